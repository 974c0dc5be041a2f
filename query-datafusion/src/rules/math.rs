//! `ROUND` and its kin, `POWER` and `SQRT`.

use datafusion::arrow::datatypes::DataType::{Decimal256, Float64, Int64};
use datafusion::arrow::datatypes::i256;
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions::expr_fn::{self, abs, isnan, signum};
use datafusion::logical_expr::{Expr, cast, lit};
use keyquery::__private::sql::Rounding;
use keyquery::__private::sql::portable::Failure;

use super::arithmetic::{decimal, dividend};
use super::failure::when;
use super::term::number;
use super::{Term, refuse};

fn is_finite(value: Expr) -> Expr {
    abs(value).lt(lit(f64::INFINITY))
}

pub(crate) fn round(
    value: &Term,
    places: Option<&Term>,
    rounding: Rounding,
    text: &str,
) -> Result<Term> {
    let value = value.or_typed(&Int64);
    let places =
        places.map_or(Ok(Some(0)), |places| places.constant_integer("a number of places"))?;
    let Some(places) = places else {
        return Ok(value.with_expr(when([(lit(false), value.unchecked())], None)).nullable());
    };
    if value.ty.is_floating() {
        return Ok(value.with_expr(cast(of_float(&value, places, rounding), value.ty.clone())));
    }
    let (whole, scale) = value.digits();
    let exact = if places >= scale.into() {
        value.clone()
    } else {
        // In units of its last place, the value is a whole number.
        let (ty, dropped) = (Decimal256(70, scale), (i128::from(scale) - places).min(60) as u32);
        let ten = i256::from(10);
        let units = |count| lit(ScalarValue::Decimal256(Some(count), 70, scale));
        let (unit, zero) = (ten.wrapping_pow(dropped), number(0, &ty)?);
        let half = units(unit / i256::from(2));
        let (x, unit) = (dividend(&value, ty), units(unit));
        let rest = x.clone() % unit.clone();
        let (up, down) = match rounding {
            Rounding::Nearest => (rest.clone().gt_eq(half.clone()), rest.clone().lt_eq(-half)),
            Rounding::Floor => (lit(false), rest.clone().lt(zero.clone())),
            Rounding::Ceiling => (rest.clone().gt(zero.clone()), lit(false)),
            Rounding::TowardsZero => (lit(false), lit(false)),
        };
        let rounded = x - rest + when([(up, unit.clone()), (down, -unit)], Some(zero));
        let ty = decimal(whole.max((-places).clamp(0, 40) as u8) + 1, places.max(0) as i8);
        Term::of(cast(rounded, ty.clone()), ty, &[&value])
    };
    match value.ty.is_integer() {
        true if exact.ty.is_integer() && exact.fits(&Int64) => Ok(Term {
            bounds: Some(exact.range()),
            ..Term::of(exact.widened(&Int64), Int64, &[&exact])
        }),
        true => Ok(exact.narrowed(Int64, Failure::Overflow, text)),
        false => exact.within_decimal(Failure::Overflow, text),
    }
}

/// A float counts as the decimal that it was written as, so 1.005 has a half in its third place.
fn of_float(value: &Term, places: i128, rounding: Rounding) -> Expr {
    let (x, nearest) = (value.widened(&Float64), |x| expr_fn::round(vec![x]));
    if places == 0 {
        return match rounding {
            Rounding::Nearest => nearest(x),
            Rounding::Floor => expr_fn::floor(x + lit(0.0)),
            Rounding::Ceiling => expr_fn::ceil(x),
            Rounding::TowardsZero => expr_fn::trunc(vec![x]),
        };
    }
    let (size, power) = (abs(x.clone()), lit(10_f64.powi(places.abs().min(308) as i32)));
    let scaled =
        if places > 0 { size.clone() * power.clone() } else { size.clone() / power.clone() };
    let of_units = |units: Expr| {
        let exact = if places > 0 { units / power.clone() } else { units * power.clone() };
        cast(cast(exact, value.ty.clone()), Float64)
    };
    let step = |test: Expr| cast(test, Float64);
    let near = nearest(scaled.clone());
    let at = |offset: f64| of_units(near.clone() + lit(offset));
    let (is_above, is_below) = (at(0.0).gt(size.clone()), at(0.0).lt(size.clone()));
    let is_negative = x.clone().lt(lit(0.0));
    let correction = match rounding {
        Rounding::Nearest => {
            step(is_below.and(size.clone().gt_eq(at(0.5)))) - step(is_above.and(size.lt(at(-0.5))))
        }
        Rounding::TowardsZero => -step(is_above),
        Rounding::Floor => when([(is_negative, step(is_below))], Some(-step(is_above))),
        Rounding::Ceiling => when([(is_negative, -step(is_above))], Some(step(is_below))),
    };
    let rounded = of_units(near + correction) * signum(x.clone()) + lit(0.0);
    when([(scaled.lt(lit((1_u64 << 52) as f64)), rounded)], Some(x))
}

fn real(value: &Term, text: &str) -> Result<Expr> {
    match value.ty.is_decimal() {
        true => refuse(format_args!("`{text}` on a decimal; cast it to REAL first")),
        false => Ok(value.widened(&Float64)),
    }
}

pub(crate) fn sqrt(value: &Term, text: &str) -> Result<Term> {
    let x = real(value, text)?;
    let is_negative = x.clone().lt(lit(0.0)).and(!isnan(x.clone()));
    Ok(Term::of(expr_fn::sqrt(abs(x)), Float64, &[value]).failing(
        is_negative,
        Failure::OutOfDomain,
        text,
    ))
}

pub(crate) fn power(base: &Term, exponent: &Term, text: &str) -> Result<Term> {
    let (x, y) = (real(base, text)?, real(exponent, text)?);
    // DataFusion's own error for this would come ahead of a guard.
    let divides_by_zero = expr_fn::iszero(x.clone()).and(y.clone().lt(lit(0.0)));
    let power =
        expr_fn::power(when([(divides_by_zero, lit(f64::NAN))], Some(x.clone())), y.clone());
    let has_numbers = is_finite(x).and(is_finite(y));
    Ok(Term::of(power.clone(), Float64, &[base, exponent])
        .failing(has_numbers.clone().and(isnan(power.clone())), Failure::OutOfDomain, text)
        .failing(has_numbers.and(!is_finite(power)), Failure::Overflow, text))
}
