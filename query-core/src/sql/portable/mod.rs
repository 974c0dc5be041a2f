//! What `query! { ON engine .. }` hands to an engine in another crate: the plan as data, and the
//! types of the result's columns.

mod plan;

use std::marker::PhantomData;
use std::ops::Deref;

pub use self::plan::*;
use super::Val;
use super::number::Number;
pub use super::text::TOO_LONG;
use crate::error::FailureSlot;
pub use crate::exec::Failure;
use crate::exec::Outcome;
use crate::value::Kind;

/// What can stand after `ON`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an engine",
    label = "expected an `Engine` of the crate keyquery-datafusion"
)]
pub trait Backend {
    type Statement;
    /// The last query is the outermost.
    fn statement(&self, queries: &'static [Query]) -> Self::Statement;
}

impl<E: Backend> Backend for &E {
    type Statement = E::Statement;
    fn statement(&self, queries: &'static [Query]) -> E::Statement {
        E::statement(self, queries)
    }
}

impl<E: Backend> Backend for std::sync::Arc<E> {
    type Statement = E::Statement;
    fn statement(&self, queries: &'static [Query]) -> E::Statement {
        E::statement(self, queries)
    }
}

/// The type that `query` gives. It is checked as a query in memory is, but never run or compiled.
pub fn type_of_columns<T>(
    _query: impl FnOnce(&FailureSlot) -> Outcome<T>,
) -> PhantomData<fn() -> T> {
    PhantomData
}

/// The type that a value of this kind is compared as.
pub fn base_of<S, K: Kind, N>(_value: &Outcome<Val<S, K, N>>) -> PhantomData<K::Base> {
    PhantomData
}

/// Finds out whether a `T` borrows, as `probe` finds its class. `owned` then has its owned type.
pub fn owning<T>(_value: &T) -> IfNumeric<T> {
    IfNumeric(IfLent(NotLent(PhantomData)))
}

/// Comes first, to take a type that still waits for that of an integer literal.
pub struct IfNumeric<T>(IfLent<T>);
pub struct IfLent<T>(NotLent<T>);
pub struct NotLent<T>(PhantomData<T>);

pub trait Numbers {}

impl<T: Number> Numbers for T {}
impl<T: Numbers> Numbers for Option<T> {}
impl<T: Numbers> Numbers for Vec<T> {}

impl<T: Numbers> IfNumeric<T> {
    pub fn owned(&self) -> PhantomData<T> {
        PhantomData
    }
}

impl<T> Deref for IfNumeric<T> {
    type Target = IfLent<T>;
    fn deref(&self) -> &IfLent<T> {
        &self.0
    }
}

impl<T> Deref for IfLent<T> {
    type Target = NotLent<T>;
    fn deref(&self) -> &NotLent<T> {
        &self.0
    }
}

impl<T> NotLent<T> {
    pub fn owned(&self) -> PhantomData<T> {
        PhantomData
    }
}

impl<T: Lent> IfLent<T> {
    pub fn owned(&self) -> PhantomData<T::Owned> {
        PhantomData
    }
}

/// A type that borrows from a row.
pub trait Lent {
    type Owned;
}

impl Lent for &str {
    type Owned = String;
}

impl<T> Lent for &T {
    type Owned = T;
}

impl<T: Lent> Lent for Option<T> {
    type Owned = Option<T::Owned>;
}

impl<T: Lent> Lent for Vec<T> {
    type Owned = Vec<T::Owned>;
}
