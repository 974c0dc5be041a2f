//! `x as type`, and `CAST`, which also reads text.

use std::borrow::Borrow;
use std::num::{IntErrorKind, ParseIntError};
use std::str::FromStr;

use super::number::Number;
use super::{Null, TextArgument, Val};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{Foreign, Nullness, Text};

/// A kind, stored as `S`, whose values can be handed to Rust's `as T`.
#[diagnostic::on_unimplemented(
    message = "cannot cast `{S}` to `{T}` with `as`",
    label = "not a number",
    note = "to read text as a number, write `CAST(x AS {T})`"
)]
pub trait Casts<S, T> {
    type Operand;
    fn operand(value: S) -> Self::Operand;
}

/// [`Casts`] for `CAST`.
#[diagnostic::on_unimplemented(
    message = "cannot cast `{S}` to `{T}`",
    label = "not a number or text"
)]
pub trait Parses<S, T> {
    type Operand;
    fn operand(value: S) -> Result<Self::Operand, Failure>;
}

macro_rules! as_it_is {
    ($([$($generics:tt)*] $kind:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S, T, $($generics)*> Casts<S, T> for $kind {
            type Operand = S;
            #[inline(always)]
            fn operand(value: S) -> S {
                value
            }
        }
    )*};
}
as_it_is!([A: Number] A, [F] Foreign<F>, [] bool, [] char, [] Null);

/// Every kind that has [`Casts`].
pub trait NotText {}

impl<A: Number> NotText for A {}
impl<F> NotText for Foreign<F> {}
impl NotText for bool {}
impl NotText for char {}
impl NotText for Null {}
#[cfg(feature = "rust_decimal")]
impl NotText for rust_decimal::Decimal {}

#[diagnostic::do_not_recommend]
impl<S, T, K: NotText + Casts<S, T>> Parses<S, T> for K {
    type Operand = K::Operand;
    #[inline(always)]
    fn operand(value: S) -> Result<K::Operand, Failure> {
        Ok(K::operand(value))
    }
}

macro_rules! from_text {
    ($failure:expr => $($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Borrow<str>> Parses<S, $ty> for Text {
            type Operand = $ty;
            fn operand(text: S) -> Result<$ty, Failure> {
                text.borrow().trim_ascii().parse().map_err($failure)
            }
        }
    )*};
}
from_text!(integer_failure => u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
from_text!(|_| Failure::InvalidText => f32 f64 char);

fn integer_failure(error: ParseIntError) -> Failure {
    match error.kind() {
        IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => Failure::Overflow,
        _ => Failure::InvalidText,
    }
}

#[inline(always)]
pub fn convert<T, S, K: Casts<S, T>, N>(
    value: Val<S, K, N>,
    cast: impl FnOnce(K::Operand) -> T,
) -> Val<T, T, N> {
    Val::new(value.0.map(K::operand).map(cast))
}

#[inline]
pub fn convert_or_parse<T, S, K: Parses<S, T>, N>(
    value: Val<S, K, N>,
    cast: impl FnOnce(K::Operand) -> T,
    text: &'static str,
) -> Outcome<Val<T, T, N>> {
    match value.0.map(K::operand).transpose() {
        Ok(operand) => Ok(Val::new(operand.map(cast))),
        Err(failure) => Err(Halt::Failed(failure, text)),
    }
}

/// `CAST` of text to any type, as that type or an `Option` of it.
pub fn parse<T: FromStr, S, K: TextArgument<S>, N: Nullness>(
    value: Val<S, K, N>,
    text: &'static str,
) -> Outcome<N::Wrap<T>> {
    let parsed = value.0.map(|value| K::text(&value).trim_ascii().parse()).transpose();
    parsed.map(N::wrap).map_err(|_| Halt::Failed(Failure::InvalidText, text))
}

/// Expands to its second block if the feature `rust_decimal` is on, else to its first.
#[cfg(feature = "rust_decimal")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_decimal {
    ($error:block $cast:block) => {
        $cast
    };
}

#[cfg(not(feature = "rust_decimal"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_decimal {
    ($error:block $cast:block) => {
        $error
    };
}

pub use crate::__with_decimal as with_decimal;
