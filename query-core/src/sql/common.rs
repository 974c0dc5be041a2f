//! The one type that the branches of `CASE`, `COALESCE` and `UNION` come to.

use std::borrow::Borrow;

use super::number::{Number, Promoted};
use super::{Null, Truth, Val};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{
    Base, Direction, FloatLiteral, Foreign, NotNull, Nullable, Nullness, Or, Sort, Text,
};

/// A kind, stored as `A`, that has a type in common with the kind `K` stored as `B`.
#[diagnostic::on_unimplemented(
    message = "one column cannot hold both `{A}` and `{B}`",
    label = "these values need a common type",
    note = "convert one of them, with `as` or `.to_string()`"
)]
pub trait Common<A, K, B> {
    type Stored;
    type Kind;
    /// `None` if the value does not fit.
    fn first(value: A) -> Option<Self::Stored>;
    fn second(value: B) -> Option<Self::Stored>;
}

macro_rules! common {
    ([$($generics:tt)*] $ka:ty: $a:ty, $kb:ty: $b:ty => $kind:ty: $stored:ty, $first:expr, $second:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Common<$a, $kb, $b> for $ka {
            type Stored = $stored;
            type Kind = $kind;
            #[inline]
            fn first(value: $a) -> Option<$stored> {
                ($first)(value)
            }
            #[inline]
            fn second(value: $b) -> Option<$stored> {
                ($second)(value)
            }
        }
    };
}

macro_rules! both_ways {
    ($generics:tt $ka:ty: $a:ty, $kb:ty: $b:ty => $kind:ty: $stored:ty, $first:expr, $second:expr) => {
        common!($generics $ka: $a, $kb: $b => $kind: $stored, $first, $second);
        common!($generics $kb: $b, $ka: $a => $kind: $stored, $second, $first);
    };
}

pub(super) use {both_ways, common};

/// The kind of an integer literal, whose type the other branch decides.
pub struct WholeLiteral;
/// The kind of a float literal: an `f32` beside an `f32`, else an `f64`.
pub struct RealLiteral;

#[inline]
pub fn whole<T>(value: T) -> Val<T, WholeLiteral, NotNull> {
    Val::new(Some(value))
}

#[inline]
pub fn real(value: FloatLiteral) -> Val<FloatLiteral, RealLiteral, NotNull> {
    Val::new(Some(value))
}

fn float<T: Number>(literal: FloatLiteral) -> Option<T> {
    T::from_number(literal.float)
}

macro_rules! numbers {
    () => {};
    ($a:ty $(, $b:ty)*) => {
        common!([] $a: $a, $a: $a => $a: $a, Some, Some);
        $(both_ways!([] $a: $a, $b: $b => Promoted<$a, $b>: Promoted<$a, $b>, Number::from_number, Number::from_number);)*
        numbers!($($b),*);
    };
}
numbers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64);

macro_rules! beside_literals {
    ($($integer:ty),*; $($float:ty),*) => {
        $(
            both_ways!([] $integer: $integer, WholeLiteral: $integer => $integer: $integer, Some, Some);
            both_ways!([] $integer: $integer, RealLiteral: FloatLiteral => f64: f64, Number::from_number, float);
        )*
        $(
            both_ways!([] $float: $float, WholeLiteral: i64 => $float: $float, Some, Number::from_number);
            both_ways!([] $float: $float, RealLiteral: FloatLiteral => $float: $float, Some, float);
        )*
    };
}
beside_literals!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize; f32, f64);
common!([T] WholeLiteral: T, WholeLiteral: T => WholeLiteral: T, Some, Some);
common!([] RealLiteral: FloatLiteral, RealLiteral: FloatLiteral => RealLiteral: FloatLiteral, Some, Some);
common!([] f64: FloatLiteral, f64: FloatLiteral => f64: FloatLiteral, Some, Some);
both_ways!([A: Number] A: A, f64: FloatLiteral => f64: f64, Number::from_number, float);
common!([] bool: bool, bool: bool => bool: bool, Some, Some);
common!([] char: char, char: char => char: char, Some, Some);

pub(super) fn owned_text(text: impl Borrow<str>) -> Option<String> {
    Some(text.borrow().to_owned())
}

common!(['a] Text: &'a str, Text: &'a str => Text: &'a str, Some, Some);
common!([A: super::OwnedText, B: super::OwnedText] Text: A, Text: B => Text: String, owned_text, owned_text);
both_ways!(['a, B: super::OwnedText] Text: &'a str, Text: B => Text: String, owned_text, owned_text);
common!([T, S] Foreign<T>: S, Foreign<T>: S => Foreign<T>: S, Some, Some);
both_ways!(['a, T: Clone] Foreign<T>: &'a T, Foreign<T>: T => Foreign<T>: T, |value| Some(T::clone(value)), Some);

/// Any kind but that of `NULL`.
pub trait NotNullLiteral {}

impl<T: Number> NotNullLiteral for T {}
impl<T> NotNullLiteral for Foreign<T> {}
impl NotNullLiteral for Text {}
impl NotNullLiteral for bool {}
impl NotNullLiteral for char {}
impl NotNullLiteral for WholeLiteral {}
impl NotNullLiteral for RealLiteral {}

both_ways!([S, K: NotNullLiteral] K: S, Null: () => K: S, Some, |()| None);
common!([] Null: (), Null: () => Null: (), Some, Some);

/// Converts a value that may be null. `text` names it, should it not fit.
#[inline]
fn converted<A, B>(
    value: Option<A>,
    convert: impl Fn(A) -> Option<B>,
    text: &'static str,
) -> Outcome<Option<B>> {
    let Some(value) = value else { return Ok(None) };
    match convert(value) {
        None => Err(Halt::Failed(Failure::Overflow, text)),
        converted => Ok(converted),
    }
}

/// Values, or trees of values, that have a type in common.
pub trait Unify<Other> {
    type Output;
    fn first(self, text: &'static str) -> Outcome<Self::Output>;
    fn second(other: Other, text: &'static str) -> Outcome<Self::Output>;
}

impl<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness> Unify<Val<B, KB, NB>>
    for Val<A, KA, NA>
{
    type Output = Val<KA::Stored, KA::Kind, Or<NA, NB>>;

    #[inline]
    fn first(self, text: &'static str) -> Outcome<Self::Output> {
        converted(self.0, KA::first, text).map(Val::new)
    }
    #[inline]
    fn second(other: Val<B, KB, NB>, text: &'static str) -> Outcome<Self::Output> {
        converted(other.0, KA::second, text).map(Val::new)
    }
}

impl<A: Unify<C>, B: Unify<D>, C, D> Unify<(C, D)> for (A, B) {
    type Output = (A::Output, B::Output);

    fn first(self, text: &'static str) -> Outcome<Self::Output> {
        Ok((self.0.first(text)?, self.1.first(text)?))
    }
    fn second((c, d): (C, D), text: &'static str) -> Outcome<Self::Output> {
        Ok((A::second(c, text)?, B::second(d, text)?))
    }
}

pub enum Branch<A, B> {
    Then(A),
    Else(B),
}

type Chosen<A, KA, B, KB, N> =
    Outcome<Val<<KA as Common<A, KB, B>>::Stored, <KA as Common<A, KB, B>>::Kind, N>>;

/// One of two branches, in the type that they have in common.
#[inline]
pub fn choose<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness>(
    branch: Branch<Val<A, KA, NA>, Val<B, KB, NB>>,
    text: &'static str,
) -> Chosen<A, KA, B, KB, Or<NA, NB>> {
    match branch {
        Branch::Then(value) => converted(value.0, KA::first, text),
        Branch::Else(value) => converted(value.0, KA::second, text),
    }
    .map(Val::new)
}

/// [`choose`] where the first branch is taken only if it is not null.
#[inline]
pub fn coalesce<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness>(
    branch: Branch<Val<A, KA, NA>, Val<B, KB, NB>>,
    text: &'static str,
) -> Chosen<A, KA, B, KB, NA::And<NB>> {
    choose(branch, text).map(|value| Val::new(value.0))
}

/// `GREATEST` of two values, or else `LEAST`. It is null only if both are.
#[inline]
pub fn extreme<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness>(
    (a, b): (Val<A, KA, NA>, Val<B, KB, NB>),
    greatest: bool,
    text: &'static str,
) -> Chosen<A, KA, B, KB, NA::And<NB>>
where
    KA::Kind: Sort,
    KA::Stored: Borrow<Base<KA::Kind>>,
{
    let (a, b) = (converted(a.0, KA::first, text)?, converted(b.0, KA::second, text)?);
    let direction = Direction { descending: greatest, nulls_first: false };
    let order = direction
        .compare::<KA::Kind>(a.as_ref().map(Borrow::borrow), b.as_ref().map(Borrow::borrow));
    Ok(Val::new(if order.is_le() { a } else { b }))
}

#[inline]
pub fn null_if<S, K, N, M>(equal: &Truth<M>, value: Val<S, K, N>) -> Val<S, K, Nullable> {
    Val::new(value.0.filter(|_| equal.0 != Some(true)))
}
