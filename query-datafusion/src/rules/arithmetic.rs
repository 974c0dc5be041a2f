//! `+ - * / %`, negation and `ABS`. Integers and decimals give the exact result or fail.

use std::ops::RangeInclusive;

use datafusion::arrow::datatypes::DataType::{
    self, Decimal128, Decimal256, Float32, Float64, Int64,
};
use datafusion::error::Result;
use datafusion::functions::expr_fn::{abs, nullif, round};
use datafusion::logical_expr::type_coercion::binary::BinaryTypeCoercer;
use datafusion::logical_expr::{Expr, Operator, binary_expr, cast, lit, try_cast};
use keyquery::__private::sql::portable::Failure;

use super::cast::operands;
use super::term::{contains, number, range_of};
use super::{Term, refuse, time};

/// The places that a `Decimal` has at most.
const MOST_PLACES: i8 = 28;
/// The digits before the point that a `Decimal` has at most.
pub(super) const MOST_DIGITS: u8 = 29;

/// `text` is the expression as written, for the message of a failure.
pub(crate) fn arithmetic(op: Operator, a: &Term, b: &Term, text: &str) -> Result<Term> {
    if a.ty.is_temporal() || b.ty.is_temporal() {
        return time::arithmetic(op, a, b);
    }
    let (a, b) = operands(a, b).map(|(a, b)| (a.or_typed(&Int64), b.or_typed(&Int64)))?;
    if !a.ty.is_numeric() || !b.ty.is_numeric() {
        return refuse(format_args!("`{text}`, which computes with {} and {}", a.ty, b.ty));
    }
    if a.ty.is_floating() || b.ty.is_floating() {
        let ty = if a.ty == Float32 && b.ty == Float32 { Float32 } else { Float64 };
        return Ok(Term::of(binary_expr(a.widened(&ty), op, b.widened(&ty)), ty, &[&a, &b]));
    }
    let divides = matches!(op, Operator::Divide | Operator::Modulo);
    let zero = number(0, &b.ty)?;
    let may_be_zero = divides && (b.ty.is_decimal() || b.range().contains(&0));
    let right =
        if may_be_zero { b.with_expr(nullif(b.unchecked(), zero.clone())) } else { b.clone() };
    let result = match a.ty.is_integer() && b.ty.is_integer() {
        true => integers(op, &a, &right, text)?,
        false => decimals(op, &a, &right, text)?,
    };
    let is_zero = b.unchecked().eq(zero).and(a.unchecked().is_not_null());
    Ok(if may_be_zero { result.failing(is_zero, Failure::DivisionByZero, text) } else { result })
}

/// The bounds of `a op b`, if an `i128` holds them.
fn bounds(op: Operator, a: &Term, b: &Term) -> Option<RangeInclusive<i128>> {
    let ((a_low, a_high), (b_low, b_high)) = (a.range().into_inner(), b.range().into_inner());
    match op {
        Operator::Plus => Some(a_low + b_low..=a_high + b_high),
        Operator::Minus => Some(a_low - b_high..=a_high - b_low),
        Operator::Multiply => {
            let times = |a: i128| Some([a.checked_mul(b_low)?, a.checked_mul(b_high)?]);
            let corners = [times(a_low)?, times(a_high)?].concat();
            Some(*corners.iter().min()?..=*corners.iter().max()?)
        }
        Operator::Modulo => {
            let most = (b_low.abs().max(b_high.abs()) - 1).max(0);
            Some(a_low.clamp(-most, 0)..=a_high.clamp(0, most))
        }
        _ if b_low >= 0 => Some(a_low.min(0)..=a_high.max(0)),
        _ => Some(a_low.min(-a_high)..=a_high.max(-a_low)),
    }
}

fn integers(op: Operator, a: &Term, b: &Term, text: &str) -> Result<Term> {
    let bounds = bounds(op, a, b);
    let fits = bounds.as_ref().is_some_and(|bounds| contains(&range_of(&Int64), bounds));
    let in_type = |ty| binary_expr(a.widened(&ty), op, b.widened(&ty));
    if fits && a.fits(&Int64) && b.fits(&Int64) {
        return Ok(Term { bounds, ..Term::of(in_type(Int64), Int64, &[a, b]) });
    }
    let wide = if bounds.is_some() { Decimal128(20, 0) } else { Decimal256(20, 0) };
    let exact = Term::of(in_type(wide.clone()), wide, &[a, b]);
    Ok(exact.narrowed(Int64, Failure::Overflow, text))
}

impl Term {
    /// A whole number as the type `ty`, failing where it does not fit.
    pub(super) fn narrowed(&self, ty: DataType, failure: Failure, text: &str) -> Self {
        let narrow = try_cast(self.unchecked(), ty.clone());
        let is_lost = narrow.clone().is_null().and(self.unchecked().is_not_null());
        Self::of(narrow, ty, &[self]).failing(is_lost, failure, text)
    }

    /// The digits of an integer or a decimal before the point, and after it.
    pub(super) fn digits(&self) -> (u8, i8) {
        match self.ty {
            Decimal128(precision, scale) | Decimal256(precision, scale) => {
                (precision.saturating_sub(scale.unsigned_abs()), scale)
            }
            _ => {
                let most = self.range().start().abs().max(self.range().end().abs());
                (most.checked_ilog10().unwrap_or(0) as u8 + 1, 0)
            }
        }
    }

    /// The result of decimal arithmetic, cut to what a `Decimal` holds, so that further arithmetic
    /// has room.
    pub(super) fn within_decimal(&self, failure: Failure, text: &str) -> Result<Self> {
        let (whole, places) = self.digits();
        let ty = decimal(whole.min(MOST_DIGITS), places.min(MOST_PLACES));
        let value = match places > MOST_PLACES {
            true => round(vec![self.unchecked(), lit(i64::from(MOST_PLACES))]),
            false => self.unchecked(),
        };
        let cut = Self::of(try_cast(value, ty.clone()), ty, &[self]);
        if whole < MOST_DIGITS {
            return Ok(cut);
        }
        let wide = Decimal256(76, places);
        let is_large = abs(self.widened(&wide)).gt_eq(number(1 << 96, &wide)?);
        Ok(cut.failing(is_large, failure, text))
    }
}

/// The type for this many digits before the point and after it.
pub(super) fn decimal(whole: u8, places: i8) -> DataType {
    match whole.max(1) + places.unsigned_abs() {
        precision @ ..=38 => Decimal128(precision, places),
        precision => Decimal256(precision.min(76), places),
    }
}

pub(super) fn common_decimal(a: &Term, b: &Term) -> DataType {
    decimal(a.digits().0.max(b.digits().0), a.digits().1.max(b.digits().1))
}

/// A decimal in a wider type. The optimizer takes `x % 1` for zero unless `x` may be null.
pub(super) fn dividend(value: &Term, ty: DataType) -> Expr {
    try_cast(value.unchecked(), ty)
}

fn decimals(op: Operator, a: &Term, b: &Term, text: &str) -> Result<Term> {
    let ((a_whole, mut a_places), (b_whole, b_places)) = (a.digits(), b.digits());
    if op == Operator::Divide {
        // Arrow gives a quotient four more places than its dividend has.
        a_places = a_places.max(MOST_PLACES);
    }
    let needs_256 = a_whole + b_whole + (a_places + b_places).unsigned_abs() + 5 > 38;
    let operand = |whole: u8, places: i8| {
        let precision = (whole.max(1) + places.unsigned_abs()).min(76);
        if needs_256 { Decimal256(precision, places) } else { Decimal128(precision, places) }
    };
    let (left, right) = (operand(a_whole, a_places), operand(b_whole, b_places));
    let ty = BinaryTypeCoercer::new(&left, &op, &right).get_result_type()?;
    let exact = binary_expr(dividend(a, left), op, b.widened(&right));
    Term::of(exact, ty, &[a, b]).within_decimal(Failure::Overflow, text)
}

/// `-value`, or if `only_negative` its absolute value.
pub(crate) fn negate(value: &Term, only_negative: bool, text: &str) -> Result<Term> {
    let value = value.or_typed(&Int64);
    let apply = |expr| if only_negative { abs(expr) } else { Expr::Negative(Box::new(expr)) };
    if value.ty.is_temporal() && !only_negative {
        return time::arithmetic(Operator::Multiply, &value, &Term::literal((-1_i64).into()));
    }
    if !value.ty.is_integer() {
        return Ok(value.with_expr(apply(value.unchecked())));
    }
    let most = value.range().start().abs().max(value.range().end().abs());
    if most <= i64::MAX.into() {
        let bounds = Some(-most..=most);
        return Ok(Term { bounds, ..Term::of(apply(value.widened(&Int64)), Int64, &[&value]) });
    }
    let exact =
        Term::of(apply(cast(value.unchecked(), Decimal128(20, 0))), Decimal128(20, 0), &[&value]);
    Ok(exact.narrowed(Int64, Failure::Overflow, text))
}
