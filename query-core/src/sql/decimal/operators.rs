//! Comparisons and arithmetic with a decimal on either side.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops;

use rust_decimal::Decimal;

use super::{DecimalOperand, ExactNumber, from_integer};
use crate::exec::{Encoding, Failure};
use crate::predicate::comparison::Comparison;
use crate::sql::number::{Integer, Number};
use crate::sql::{
    Add, Arithmetic, Compares, Div, HashesWith, Member, Mul, Operation, Rem, Set, Signed, Sub,
};
use crate::value::{Foreign, Kind, Seed};

#[inline]
fn order<K: ExactNumber<S>, S>(decimal: &Decimal, other: &S) -> Ordering {
    match K::decimal(other) {
        Some(other) => decimal.cmp(&other),
        None if K::is_negative(other) => Ordering::Greater,
        None => Ordering::Less,
    }
}

#[diagnostic::do_not_recommend]
impl<Op: Comparison<Ordering>, K: ExactNumber<SB>, SA: Borrow<Self>, SB> Compares<Op, K, SA, SB>
    for Decimal
{
    #[inline]
    fn compare(a: &SA, b: &SB) -> bool {
        Op::apply(&order::<K, SB>(a.borrow(), b), &Ordering::Equal)
    }
}

#[diagnostic::do_not_recommend]
impl<Op: Comparison<Ordering>, A: Number + ExactNumber<SA>, SA, SB: Borrow<Decimal>>
    Compares<Op, Decimal, SA, SB> for A
{
    #[inline]
    fn compare(a: &SA, b: &SB) -> bool {
        Op::apply(&Ordering::Equal, &order::<A, SA>(b.borrow(), a))
    }
}

/// An operator on decimals.
pub trait DecimalOperation: Operation {
    fn on_decimals(a: Decimal, b: Decimal) -> Option<Decimal>;
}

#[inline]
fn compute<Op: DecimalOperation>(
    a: Option<Decimal>,
    b: Option<Decimal>,
) -> Result<Decimal, Failure> {
    if Op::DIVIDES && b.is_some_and(|b| b.is_zero()) {
        return Err(Failure::DivisionByZero);
    }
    a.zip(b).and_then(|(a, b)| Op::on_decimals(a, b)).ok_or(Failure::Overflow)
}

macro_rules! operators {
    ($($name:ident $checked:ident $op:tt;)*) => {$(
        impl DecimalOperation for $name {
            #[inline]
            fn on_decimals(a: Decimal, b: Decimal) -> Option<Decimal> {
                a.$checked(b)
            }
        }

        /// An operator that a type of the user's has with a decimal on its left.
        #[diagnostic::do_not_recommend]
        impl<T: Clone, SA: Borrow<Self>, SB: Borrow<T>> Arithmetic<$name, Foreign<T>, SA, SB> for Decimal
        where
            Self: ops::$name<T>,
        {
            type Stored = <Self as ops::$name<T>>::Output;
            type Kind = Foreign<Self::Stored>;

            fn apply(a: &SA, b: &SB) -> Result<Self::Stored, Failure> {
                Ok(*a.borrow() $op T::clone(b.borrow()))
            }
        }
    )*};
}
operators! {
    Add checked_add +;
    Sub checked_sub -;
    Mul checked_mul *;
    Div checked_div /;
    Rem checked_rem %;
}

#[diagnostic::do_not_recommend]
impl<Op: DecimalOperation, K: DecimalOperand + ExactNumber<SB>, SA: Borrow<Self>, SB>
    Arithmetic<Op, K, SA, SB> for Decimal
{
    type Stored = Self;
    type Kind = Self;

    #[inline]
    fn apply(a: &SA, b: &SB) -> Result<Self, Failure> {
        compute::<Op>(Some(*a.borrow()), K::decimal(b))
    }
}

#[diagnostic::do_not_recommend]
impl<Op: DecimalOperation, A: Number + ExactNumber<SA>, SA, SB: Borrow<Decimal>>
    Arithmetic<Op, Decimal, SA, SB> for A
{
    type Stored = Decimal;
    type Kind = Decimal;

    #[inline]
    fn apply(a: &SA, b: &SB) -> Result<Decimal, Failure> {
        compute::<Op>(A::decimal(a), Some(*b.borrow()))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Borrow<Self>> Signed<S> for Decimal {
    type Stored = Self;
    type Kind = Self;

    #[inline]
    fn negate(value: S, only_negative: bool) -> Option<Self> {
        let value = *value.borrow();
        // A negated zero would be printed with its sign.
        Some(if only_negative || value.is_zero() { value.abs() } else { -value })
    }
}

fn code(value: Option<Decimal>, seed: &Seed) -> Option<u64> {
    Decimal::fingerprint(&value?, seed)
}

/// Lets two kinds be the keys of a hash join, and the sides of `IN (query)`.
macro_rules! keys {
    ($([$($generics:tt)*] $left:ty = $of_left:expr, $right:ty = $of_right:expr;)*) => {$(
        impl<$($generics)*> HashesWith<$right> for $left {
            const ENCODING: Encoding = Encoding { bits: Decimal::BITS, domain: 0 };
            #[inline]
            fn left(&value: &$left, seed: &Seed) -> Option<u64> {
                code($of_left(value), seed)
            }
            #[inline]
            fn right(&value: &$right, seed: &Seed) -> Option<u64> {
                code($of_right(value), seed)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<V: ?Sized, L: ?Sized, $($generics)*> Member<$right, V, L> for $left {
            #[inline]
            fn is_in<S: Borrow<$right>, N>(value: &$left, set: &Set<S, $right, N>) -> bool {
                set.contains::<Self>(value)
            }
        }
    )*};
}
keys! {
    [] Decimal = Some, Decimal = Some;
    [A: Integer] Decimal = Some, A = from_integer;
    [A: Integer] A = from_integer, Decimal = Some;
}
