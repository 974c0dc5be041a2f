//! A value inside a `query!` expression.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::marker::PhantomData;

use crate::path::Elements;
use crate::value::{
    Coder, Direction, Equate, FloatLiteral, Foreign, Kind, NotNull, Nullable, Nullness, Or, Sort,
    Text, Value, Wrap,
};

/// A value stored as `S`, following the rules of the kind `K`, null only if `N` allows.
pub struct Val<S, K, N>(pub(crate) Option<S>, PhantomData<fn() -> (K, N)>);

pub type Truth<N> = Val<bool, bool, N>;

impl<S: Clone, K, N> Clone for Val<S, K, N> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<S, K, N> Val<S, K, N> {
    #[inline(always)]
    pub(crate) fn new(value: Option<S>) -> Self {
        Self(value, PhantomData)
    }
}

#[diagnostic::do_not_recommend]
impl<S: Borrow<K::Base>, K: Kind, N: Nullness> Value for Val<S, K, N> {
    type Stored = S;
    type Kind = K;
    type Null = N;

    #[inline(always)]
    fn stored(&self) -> Option<&S> {
        if N::NULLABLE { self.0.as_ref() } else { Some(NotNull::wrap(self.0.as_ref())) }
    }
}

/// A number, `bool` or `char`.
#[inline(always)]
pub fn plain<T>(value: T) -> Val<T, T, NotNull> {
    Val::new(Some(value))
}

/// An `f64` that was written out.
#[inline(always)]
pub fn digits(value: FloatLiteral) -> Val<FloatLiteral, f64, NotNull> {
    Val::new(Some(value))
}

/// A literal as an index is shown it.
#[inline]
pub fn written(value: FloatLiteral) -> Val<FloatLiteral, Foreign<FloatLiteral>, NotNull> {
    Val::new(Some(value))
}

#[inline(always)]
pub fn text(value: &str) -> Val<&str, Text, NotNull> {
    Val::new(Some(value))
}

/// The kind of the literal `NULL`.
pub struct Null;

impl Kind for Null {
    type Base = ();
}

#[diagnostic::do_not_recommend]
impl Equate for Null {
    fn code<'s>((): &(), coder: Coder<'s>) -> Coder<'s> {
        coder
    }
    fn same((): &(), (): &()) -> bool {
        true
    }
}

#[diagnostic::do_not_recommend]
impl Sort for Null {
    fn order((): &(), (): &(), _direction: Direction) -> Ordering {
        Ordering::Equal
    }
}

pub fn null() -> Val<(), Null, Nullable> {
    Val::new(None)
}

#[inline]
pub fn unknown() -> Truth<Nullable> {
    Val::new(None)
}

/// Another copy of a value that an earlier stage computed.
#[inline(always)]
pub fn again<S: Clone, K, N>(value: &Val<S, K, N>) -> Val<S, K, N> {
    value.clone()
}

/// [`again`] for a value that may not be `Clone`.
#[inline]
pub fn by_reference<S: Borrow<K::Base>, K: Kind, N>(value: &Val<S, K, N>) -> Val<&K::Base, K, N> {
    Val::new(value.0.as_ref().map(Borrow::borrow))
}

/// The value as the user gets it: `S` or `Option<S>`.
#[inline(always)]
pub fn out<S, K, N: Nullness>(value: Val<S, K, N>) -> Wrap<N, S> {
    N::wrap(value.0)
}

#[inline(always)]
pub fn cast<S, K, N, T>(value: Val<S, K, N>, cast: impl FnOnce(S) -> T) -> Val<T, T, N> {
    Val::new(value.0.map(cast))
}

/// The value as an `Option`, whether it can be null or not.
#[inline]
pub fn if_present<S, K, N>(value: Val<S, K, N>) -> Option<S> {
    value.0
}

/// Null if `value` is `None`.
#[inline(always)]
pub fn flatten<S, K, N>(value: Option<Val<S, K, N>>) -> Val<S, K, Nullable> {
    Val::new(value.and_then(|value| value.0))
}

/// A struct on the way to a column: a row, or a field with fields, which may be missing.
pub struct Parent<'r, T: ?Sized, N>(pub(super) Option<&'r T>, pub(super) PhantomData<N>);

#[inline(always)]
pub fn present<T>(row: &T) -> Parent<'_, T, NotNull> {
    Parent(Some(row), PhantomData)
}

#[inline(always)]
pub fn optional<T>(row: Option<&T>) -> Parent<'_, T, Nullable> {
    Parent(row, PhantomData)
}

impl<'r, T, N: Nullness> Parent<'r, T, N> {
    /// Goes one field further.
    #[inline(always)]
    pub fn step<U, M: Nullness>(
        self,
        field: impl FnOnce(&'r T) -> Parent<'r, U, M>,
    ) -> Parent<'r, U, Or<N, M>> {
        Parent(self.0.and_then(|row| field(row).0), PhantomData)
    }

    /// Reads a value, which is null if the struct is missing.
    #[inline(always)]
    pub fn read<S, K, M: Nullness>(
        self,
        read: impl FnOnce(&'r T) -> Val<S, K, M>,
    ) -> Val<S, K, Or<N, M>> {
        Val::new(self.0.and_then(|row| read(row).0))
    }
}

/// The elements of a row's collection; none if it is missing.
#[inline(always)]
pub fn elements<C: Elements, N>(collection: Parent<'_, C, N>) -> impl Iterator<Item = &C::Element> {
    let mut elements = collection.0.map(C::elements);
    std::iter::from_fn(move || elements.as_mut()?.next())
}

/// The elements of a row's collection under `LEFT JOIN`. `joined` and `unmatched` give the next
/// row of the join, if there is one.
pub struct LeftUnnest<I> {
    elements: I,
    is_matched: bool,
    is_done: bool,
}

#[inline]
pub fn left_unnest<I>(elements: I) -> LeftUnnest<I> {
    LeftUnnest { elements, is_matched: false, is_done: false }
}

impl<I: Iterator> LeftUnnest<I> {
    #[inline]
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    #[inline]
    pub fn advance(&mut self) -> Option<I::Item> {
        self.elements.next()
    }

    #[inline]
    pub fn joined(&mut self, is_match: bool, element: I::Item) -> Option<Option<I::Item>> {
        self.is_matched |= is_match;
        is_match.then_some(Some(element))
    }

    #[inline]
    pub fn unmatched(&mut self) -> Option<Option<I::Item>> {
        self.is_done = true;
        (!self.is_matched).then_some(None)
    }
}
