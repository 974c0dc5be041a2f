//! The one type that the branches of `CASE`, `COALESCE` and `UNION` come to.

use std::borrow::Borrow;

use super::number::{Number, Promoted, convert};
use super::{Null, Truth, Val};
use crate::value::{Foreign, NotNull, Nullable, Nullness, Or, Text};

/// A kind, stored as `A`, that has a type in common with the kind `K` stored as `B`.
#[diagnostic::on_unimplemented(
    message = "one column cannot hold both `{A}` and `{B}`",
    label = "these values need a common type",
    note = "convert one of them, with `as` or `.to_string()`"
)]
pub trait Common<A, K, B> {
    type Stored;
    type Kind;
    fn first(value: A) -> Self::Stored;
    fn second(value: B) -> Self::Stored;
}

macro_rules! common {
    ([$($generics:tt)*] $ka:ty: $a:ty, $kb:ty: $b:ty => $kind:ty: $stored:ty, $first:expr, $second:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Common<$a, $kb, $b> for $ka {
            type Stored = $stored;
            type Kind = $kind;
            #[inline(always)]
            fn first(value: $a) -> $stored {
                ($first)(value)
            }
            #[inline(always)]
            fn second(value: $b) -> $stored {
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

fn same<T>(value: T) -> T {
    value
}

/// The kind of an integer literal, whose type the other branch decides.
pub struct WholeLiteral;
/// The kind of a float literal: an `f32` beside an `f32`, else an `f64`.
pub struct RealLiteral;

#[inline(always)]
pub fn whole<T>(value: T) -> Val<T, WholeLiteral, NotNull> {
    Val::new(Some(value))
}

#[inline(always)]
pub fn real(value: f64) -> Val<f64, RealLiteral, NotNull> {
    Val::new(Some(value))
}

macro_rules! numbers {
    () => {};
    ($a:ty $(, $b:ty)*) => {
        common!([] $a: $a, $a: $a => $a: $a, same, same);
        $(both_ways!([] $a: $a, $b: $b => Promoted<$a, $b>: Promoted<$a, $b>, convert, convert);)*
        numbers!($($b),*);
    };
}
numbers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64);

macro_rules! beside_literals {
    ($($integer:ty),*; $($float:ty),*) => {
        $(
            both_ways!([] $integer: $integer, WholeLiteral: $integer => $integer: $integer, same, same);
            both_ways!([] $integer: $integer, RealLiteral: f64 => f64: f64, convert, same);
        )*
        $(
            both_ways!([] $float: $float, WholeLiteral: i64 => $float: $float, same, convert);
            both_ways!([] $float: $float, RealLiteral: f64 => $float: $float, same, convert);
        )*
    };
}
beside_literals!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize; f32, f64);
common!([T] WholeLiteral: T, WholeLiteral: T => WholeLiteral: T, same, same);
common!([] RealLiteral: f64, RealLiteral: f64 => RealLiteral: f64, same, same);
common!([] bool: bool, bool: bool => bool: bool, same, same);
common!([] char: char, char: char => char: char, same, same);

fn owned_text(text: impl Borrow<str>) -> String {
    text.borrow().to_owned()
}

common!(['a] Text: &'a str, Text: &'a str => Text: &'a str, same, same);
common!([A: super::OwnedText, B: super::OwnedText] Text: A, Text: B => Text: String, owned_text, owned_text);
both_ways!(['a, B: super::OwnedText] Text: &'a str, Text: B => Text: String, owned_text, owned_text);
common!([T, S] Foreign<T>: S, Foreign<T>: S => Foreign<T>: S, same, same);
both_ways!(['a, T: Clone] Foreign<T>: &'a T, Foreign<T>: T => Foreign<T>: T, T::clone, same);

/// Any kind but that of `NULL`.
pub trait NotNullLiteral {}

impl<T: Number> NotNullLiteral for T {}
impl<T> NotNullLiteral for Foreign<T> {}
impl NotNullLiteral for Text {}
impl NotNullLiteral for bool {}
impl NotNullLiteral for char {}
impl NotNullLiteral for WholeLiteral {}
impl NotNullLiteral for RealLiteral {}

both_ways!([S, K: NotNullLiteral] K: S, Null: () => K: S, same, |()| unreachable!("NULL has no value"));
common!([] Null: (), Null: () => Null: (), same, same);

/// Values, or trees of values, that have a type in common.
pub trait Unify<Other> {
    type Output;
    fn first(self) -> Self::Output;
    fn second(other: Other) -> Self::Output;
}

impl<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness> Unify<Val<B, KB, NB>>
    for Val<A, KA, NA>
{
    type Output = Val<KA::Stored, KA::Kind, Or<NA, NB>>;

    #[inline(always)]
    fn first(self) -> Self::Output {
        Val::new(self.0.map(KA::first))
    }
    #[inline(always)]
    fn second(other: Val<B, KB, NB>) -> Self::Output {
        Val::new(other.0.map(KA::second))
    }
}

impl<A: Unify<C>, B: Unify<D>, C, D> Unify<(C, D)> for (A, B) {
    type Output = (A::Output, B::Output);

    fn first(self) -> Self::Output {
        (self.0.first(), self.1.first())
    }
    fn second((c, d): (C, D)) -> Self::Output {
        (A::second(c), B::second(d))
    }
}

pub enum Branch<A, B> {
    Then(A),
    Else(B),
}

#[inline(always)]
pub fn choose<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness>(
    branch: Branch<Val<A, KA, NA>, Val<B, KB, NB>>,
) -> Val<KA::Stored, KA::Kind, Or<NA, NB>> {
    Val::new(match branch {
        Branch::Then(value) => value.0.map(KA::first),
        Branch::Else(value) => value.0.map(KA::second),
    })
}

/// `value`, or if there is none what `fallback` gives.
#[inline(always)]
pub fn or_else<A: Unify<B>, B>(value: Option<A>, fallback: impl FnOnce() -> B) -> A::Output {
    value.map_or_else(|| A::second(fallback()), A::first)
}

#[inline(always)]
pub fn coalesce<A, KA: Common<A, KB, B>, NA: Nullness, B, KB, NB: Nullness>(
    value: Val<A, KA, NA>,
    fallback: impl FnOnce() -> Val<B, KB, NB>,
) -> Val<KA::Stored, KA::Kind, NA::And<NB>> {
    Val::new(value.0.map(KA::first).or_else(|| fallback().0.map(KA::second)))
}

#[inline(always)]
pub fn null_if<S, K, N, M>(equal: &Truth<M>, value: Val<S, K, N>) -> Val<S, K, Nullable> {
    Val::new(value.0.filter(|_| equal.0 != Some(true)))
}
