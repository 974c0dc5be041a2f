//! Casts. Between numbers they are Rust's `as`: an integer wraps, and a float saturates.

use datafusion::arrow::datatypes::DataType::{
    self, Boolean, Decimal128, Decimal256, Float64, Utf8,
};
use datafusion::error::Result;
use datafusion::functions::expr_fn::{btrim, coalesce, isnan, regexp_like, round};
use datafusion::logical_expr::{Expr, cast, lit, try_cast};
use keyquery::__private::sql::portable::Failure;

use super::arithmetic::{MOST_DIGITS, decimal};
use super::failure::when;
use super::term::{number, range_of};
use super::{Disguise, Term, refuse};

fn trimmed(text: &Term) -> Expr {
    btrim(vec![text.unchecked(), lit(" \t\n\x0c\r")])
}

fn matches(text: Expr, pattern: &str) -> Expr {
    regexp_like(text, lit(pattern), None)
}

/// `reads_text` tells `CAST` from `as`, to which text can only be a `char` or an enum.
pub(crate) fn cast_to_number(
    value: &Term,
    ty: DataType,
    reads_text: bool,
    text: &str,
) -> Result<Term> {
    let converted = |expr| Term::of(expr, ty.clone(), &[value]);
    let (least, most) = range_of(&ty).into_inner();
    Ok(match &value.ty {
        from if from.is_string() && reads_text && value.disguise.is_none() => {
            let digits = trimmed(value);
            let parsed = try_cast(digits.clone(), ty.clone());
            let is_lost = parsed.clone().is_null().and(digits.clone().is_not_null());
            if ty.is_floating() {
                return Ok(converted(parsed).failing(is_lost, Failure::InvalidText, text));
            }
            let form = if ty.is_signed_integer() { "^[-+]?[0-9]+$" } else { "^[+]?[0-9]+$" };
            let checked =
                converted(parsed).failing(!matches(digits, form), Failure::InvalidText, text);
            checked.failing(is_lost, Failure::Overflow, text)
        }
        DataType::Null => value.or_typed(&ty),
        Boolean => Term { bounds: Some(0..=1), ..converted(value.widened(&ty)) },
        from if !from.is_numeric() => {
            return refuse(format_args!("`{text}`, a cast of a `char` or an enum"));
        }
        // Through its digits, which are read as the nearest float.
        from if from.is_decimal() && ty.is_floating() => {
            converted(cast(cast(value.widened(from), Utf8), ty.clone()))
        }
        _ if ty.is_floating() => converted(value.widened(&ty)),
        from if from.is_integer() && value.fits(&ty) => {
            Term { bounds: Some(value.range()), ..converted(value.widened(&ty)) }
        }
        from if from.is_integer() => {
            let wide = Decimal128(21, 0);
            let (size, least) = (number(most - least + 1, &wide)?, number(least, &wide)?);
            let offset = (value.widened(&wide) - least.clone()) % size.clone();
            converted(try_cast((offset + size.clone()) % size + least, ty.clone()))
        }
        from => {
            let (x, zero) = (value.unchecked(), number(0, from)?);
            let nan = from.is_floating().then(|| (isnan(x.clone()), lit(0)));
            let ends = [
                (x.clone().lt(zero.clone()), number(least, &ty)?),
                (x.clone().gt(zero), number(most, &ty)?),
            ];
            let nan = nan.map(|(is_nan, zero)| (is_nan, cast(zero, ty.clone())));
            let beyond = when(nan.into_iter().chain(ends), None);
            converted(coalesce(vec![try_cast(x, ty.clone()), beyond]))
        }
    })
}

/// `shape` is the precision and the scale.
pub(crate) fn cast_to_decimal(value: &Term, shape: Option<(u8, i8)>, text: &str) -> Result<Term> {
    let value = value.beside(&Decimal128(1, 0));
    let exact = if value.ty.is_floating() || value.ty.is_string() {
        let (digits, failure) = match value.ty.is_floating() {
            true => (cast(value.unchecked(), Utf8), Failure::Overflow),
            false => (trimmed(&value), Failure::InvalidText),
        };
        let ty = decimal(MOST_DIGITS, 28);
        let mut parsed = try_cast(digits.clone(), ty.clone());
        if value.ty.is_floating() {
            // The digits of a very large or small float have an exponent, which Arrow cannot read.
            let scaled = try_cast(value.widened(&Float64), ty.clone());
            parsed = coalesce(vec![parsed, scaled]);
        }
        let is_lost = parsed.clone().is_null().and(digits.is_not_null());
        Term::of(parsed, ty, &[&value]).failing(is_lost, failure, text)
    } else {
        let ty = decimal(value.digits().0, value.digits().1);
        Term::of(value.widened(&ty), ty, &[&value])
    };
    let Some((precision, scale)) = shape else { return Ok(exact) };
    let rounded =
        round(vec![exact.widened(&Decimal256(76, exact.digits().1)), lit(i64::from(scale))]);
    Ok(exact.with_expr(rounded).narrowed(Decimal128(precision, scale), Failure::Overflow, text))
}

/// Two operands as they meet. A float beside a decimal can only be a `CASE` of literals.
pub(super) fn operands(a: &Term, b: &Term) -> Result<(Term, Term)> {
    let read = |value: &Term, other: &Term| match value.beside(&other.ty) {
        value if value.ty.is_floating() && other.ty.is_decimal() => {
            Ok(Term { failures: value.failures.clone(), ..cast_to_decimal(&value, None, "")? })
        }
        value => Result::<_>::Ok(value),
    };
    Ok((read(a, b)?, read(b, a)?))
}

/// The text of `Display`, for the types of which Arrow writes the same.
pub(crate) fn cast_to_text(value: &Term, text: &str) -> Result<Term> {
    match &value.ty {
        _ if value.disguise == Some(Disguise::OwnType) => refuse(format_args!(
            "`{text}`, which calls your own `Display`; select the value and format it in Rust"
        )),
        ty if ty.is_string() => Ok(Term::of(value.unchecked(), ty.clone(), &[value])),
        ty if ty.is_integer() || matches!(ty, Boolean | DataType::Date32 | DataType::Null) => {
            Ok(Term::of(value.widened(&Utf8), Utf8, &[value]))
        }
        _ => refuse(format_args!(
            "`{text}`: only integers, `bool`s and dates become text there, so select the value and format it in Rust"
        )),
    }
}
