//! Rust values that read no row.

use std::cell::{Cell, LazyCell};
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::LazyLock;

/// A value that is computed when it is first needed.
pub trait OnDemand {
    fn is_ready(&self) -> bool;
}

impl<T, F: FnOnce() -> T> OnDemand for LazyCell<T, F> {
    #[inline(always)]
    fn is_ready(&self) -> bool {
        Self::get(self).is_some()
    }
}

impl<T, F: FnOnce() -> T> OnDemand for LazyLock<T, F> {
    #[inline(always)]
    fn is_ready(&self) -> bool {
        Self::get(self).is_some()
    }
}

/// Whether a condition may read its values: they are ready, or the conditions before it hold.
#[inline(always)]
pub fn may_read(are_ready: bool, is_needed: bool) -> bool {
    are_ready || {
        std::hint::cold_path();
        is_needed
    }
}

/// A constant of a `PARALLEL` query. Its `defer` leaves it to the thread that first needs it, if
/// the variables that it `reads` and its value can go there, and else computes it at once.
pub fn shared_constant<R, T, F: FnOnce() -> T>(_reads: R, compute: F) -> Portable<R, T, F> {
    Portable(ThreadBound(Cell::new(Some(compute))), PhantomData)
}

/// Stands for a variable's type without borrowing it.
pub fn type_of<T: ?Sized>(_variable: &T) -> PhantomData<T> {
    PhantomData
}

pub struct Portable<R, T, F>(ThreadBound<F>, PhantomData<(R, T)>);
pub struct ThreadBound<F>(Cell<Option<F>>);

impl<R, T, F> Deref for Portable<R, T, F> {
    type Target = ThreadBound<F>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<R: Sync, T: Send + Sync, F: FnOnce() -> T> Portable<R, T, F> {
    pub fn defer(&self) -> LazyLock<T, F> {
        LazyLock::new(self.take())
    }
}

impl<T, F: FnOnce() -> T> ThreadBound<F> {
    pub fn defer(&self) -> Evaluated<T> {
        Evaluated(self.take()())
    }

    fn take(&self) -> F {
        self.0.take().expect("a constant is deferred once")
    }
}

pub struct Evaluated<T>(T);

impl<T> Deref for Evaluated<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> OnDemand for Evaluated<T> {
    #[inline]
    fn is_ready(&self) -> bool {
        true
    }
}
