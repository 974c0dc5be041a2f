//! `Decimal` as a number. It meets integers and literals exactly, and floats only through a cast.

mod functions;
mod operators;

use std::borrow::Borrow;
use std::cmp::Ordering;

use rust_decimal::Decimal;

pub use self::functions::to_decimal;
use super::common::{both_ways, common};
use super::fill::fills;
use super::frame_offset::{RangeKey, short_of_bound};
use super::number::{Integer, Number};
use super::{Common, Fill, NotNullLiteral, RealLiteral, WholeLiteral};
use crate::value::{FloatLiteral, Kind, NotNull, whole_decimal};

/// A kind that may be an [`ExactNumber`]. As it has no parameter, the compiler knows which are not.
pub trait DecimalOperand: Kind {}

impl<A: Number> DecimalOperand for A {}
impl DecimalOperand for Decimal {}

/// A kind whose values, stored as `S`, are decimals without rounding.
pub trait ExactNumber<S>: DecimalOperand {
    /// `None` if it is beyond every decimal.
    fn decimal(value: &S) -> Option<Decimal>;
    fn is_negative(value: &S) -> bool;
}

impl<S: Borrow<Self>> ExactNumber<S> for Decimal {
    #[inline]
    fn decimal(value: &S) -> Option<Self> {
        Some(*value.borrow())
    }
    fn is_negative(value: &S) -> bool {
        *value.borrow() < Self::ZERO
    }
}

impl<A: Integer> ExactNumber<A> for A {
    #[inline]
    fn decimal(value: &A) -> Option<Decimal> {
        from_integer(*value)
    }
    fn is_negative(value: &A) -> bool {
        !value.to_ordered().0
    }
}

/// The macro makes an operand of this type only of digits that a decimal holds.
impl ExactNumber<FloatLiteral> for f64 {
    #[inline]
    fn decimal(value: &FloatLiteral) -> Option<Decimal> {
        value.decimal()
    }
    fn is_negative(value: &FloatLiteral) -> bool {
        value.float < 0.0
    }
}

#[inline]
fn from_integer<A: Integer>(value: A) -> Option<Decimal> {
    whole_decimal(value.to_i128()?)
}

fn from_literal(literal: FloatLiteral) -> Option<Decimal> {
    literal.decimal()
}

fn copied(value: impl Borrow<Decimal>) -> Option<Decimal> {
    Some(*value.borrow())
}

impl NotNullLiteral for Decimal {}
common!([S] Decimal: S, Decimal: S => Decimal: S, Some, Some);
both_ways!(['a] Decimal: &'a Decimal, Decimal: Decimal => Decimal: Decimal, copied, Some);
both_ways!([S: Borrow<Decimal>, A: Integer] Decimal: S, A: A => Decimal: Decimal, copied, from_integer);
both_ways!([S: Borrow<Decimal>] Decimal: S, WholeLiteral: i64 => Decimal: Decimal, copied, from_integer);
both_ways!([S: Borrow<Decimal>] Decimal: S, RealLiteral: FloatLiteral => Decimal: Decimal, copied, from_literal);
both_ways!([S: Borrow<Decimal>] Decimal: S, f64: FloatLiteral => Decimal: Decimal, copied, from_literal);

fills!([S: Borrow<Decimal>,] Decimal: S => Decimal = copied);
fills!(['a,] Decimal: &'a Decimal => &'a Decimal = Some);
fills!([A: Integer,] A: A => Decimal = from_integer);

#[diagnostic::do_not_recommend]
impl<O: ExactNumber<S>, S> RangeKey<O, S> for Decimal {
    /// `None` if it is beyond every decimal.
    type Offset = Option<Self>;
    fn offset(offset: S) -> Option<Option<Self>> {
        (!O::is_negative(&offset)).then(|| O::decimal(&offset))
    }
    fn compare(value: &Self, base: &Self, offset: &Option<Self>, adds: bool) -> Ordering {
        let bound = offset.and_then(|offset| base.checked_add(if adds { offset } else { -offset }));
        bound.map_or(short_of_bound(adds), |bound| value.cmp(&bound))
    }
}
