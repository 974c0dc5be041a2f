//! Rounding, powers and casts of decimals.

use std::borrow::Borrow;

use rust_decimal::Decimal;

use super::{ExactNumber, from_integer};
use crate::exec::{Failure, Halt, Outcome};
use crate::sql::math::{float_power, with_zeros};
use crate::sql::number::{Integer, Number};
use crate::sql::{Casts, Mathematical, Power, Rounding, Val};
use crate::value::{FloatLiteral, Text, nearest_f64};

const MOST_PLACES: i64 = 28;

/// The result has `places` places where they fit, so 5 is printed as 5.00 when rounded to two.
fn rounded(value: Decimal, places: i64, rounding: Rounding) -> Option<Decimal> {
    let scale = places.clamp(0, MOST_PLACES) as u32;
    if places >= value.scale().into() {
        let padded = |scale| {
            let mantissa = with_zeros(value.mantissa(), u64::from(scale - value.scale()))?;
            Decimal::try_from_i128_with_scale(mantissa, scale).ok()
        };
        return (value.scale()..=scale).rev().find_map(padded);
    }
    let kept = rounding.drop_digits(value.mantissa(), places.abs_diff(value.scale().into()));
    Decimal::try_from_i128_with_scale(with_zeros(kept, places.min(0).unsigned_abs())?, scale).ok()
}

fn from_text(text: &str) -> Result<Decimal, Failure> {
    // Rust's floats are written as SQL's numbers are, while `Decimal` also takes underscores.
    let float = text.parse::<f64>().ok().filter(|float| !float.is_nan());
    let float = float.ok_or(Failure::InvalidText)?;
    let exact =
        if text.contains(['e', 'E']) { Decimal::from_scientific(text) } else { text.parse() };
    exact.or_else(|_| format!("{float:.28}").parse()).map_err(|_| Failure::Overflow)
}

fn from_float(float: impl ToString) -> Result<Decimal, Failure> {
    from_text(&float.to_string()).map_err(|_| Failure::Overflow)
}

#[diagnostic::do_not_recommend]
impl<S: Borrow<Self>> Mathematical<S> for Decimal {
    type Rounded = Self;
    type Real = Self;

    fn round(value: S, places: i64, rounding: Rounding) -> Option<Self> {
        rounded(*value.borrow(), places, rounding)
    }
    fn sqrt(value: S) -> Option<Self> {
        let value = *value.borrow();
        if value <= Self::ZERO {
            return value.is_zero().then_some(Self::ZERO);
        }
        // A step of Newton's method doubles the 15 digits that the float has right.
        let guess = from_float(nearest_f64(value).sqrt()).ok()?;
        Some(((guess + value / guess) / Self::from(2)).normalize())
    }
}

/// By repeated squaring.
fn whole_power(mut base: Decimal, mut exponent: u128) -> Option<Decimal> {
    let mut power = Decimal::ONE;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = power.checked_mul(base)?;
        }
        exponent /= 2;
        base = if exponent > 0 { base.checked_mul(base)? } else { base };
    }
    Some(power)
}

fn decimal_power(base: Option<Decimal>, exponent: Option<Decimal>) -> Result<Decimal, Failure> {
    let (base, exponent) = base.zip(exponent).ok_or(Failure::Overflow)?;
    let exponent = exponent.normalize();
    if exponent.scale() > 0 {
        return from_float(float_power(nearest_f64(base), nearest_f64(exponent))?);
    }
    let count = exponent.mantissa().unsigned_abs();
    let power = if exponent >= Decimal::ZERO {
        whole_power(base, count)
    } else if base.is_zero() {
        return Err(Failure::OutOfDomain);
    } else if base.abs() < Decimal::ONE {
        // A power of a small number would lose its digits before it is inverted.
        whole_power(Decimal::ONE / base, count)
    } else {
        Some(whole_power(base, count).map_or(Decimal::ZERO, |power| Decimal::ONE / power))
    };
    power.ok_or(Failure::Overflow)
}

#[diagnostic::do_not_recommend]
impl<K: ExactNumber<SB>, SA: Borrow<Self>, SB> Power<K, SA, SB> for Decimal {
    type Output = Self;
    fn power(base: &SA, exponent: &SB) -> Result<Self, Failure> {
        decimal_power(Some(*base.borrow()), K::decimal(exponent))
    }
}

#[diagnostic::do_not_recommend]
impl<A: Number + ExactNumber<SA>, SA, SB: Borrow<Decimal>> Power<Decimal, SA, SB> for A {
    type Output = Decimal;
    fn power(base: &SA, exponent: &SB) -> Result<Decimal, Failure> {
        decimal_power(A::decimal(base), Some(*exponent.borrow()))
    }
}

/// As for a float, a cast to an integer drops the fraction and saturates.
macro_rules! casts {
    ($($integer:ty)*; $($float:ty)*) => {
        $(casts!(@ $integer = |value| {
            let whole = Rounding::TowardsZero.drop_digits(value.mantissa(), value.scale().into());
            Number::from_number(whole).unwrap_or(if whole < 0 { <$integer>::MIN } else { <$integer>::MAX })
        });)*
        $(casts!(@ $float = |value| nearest_f64(value) as $float);)*
    };
    (@ $ty:ty = |$value:ident| $cast:expr) => {
        #[diagnostic::do_not_recommend]
        impl<S: Borrow<Self>> Casts<S, $ty> for Decimal {
            type Operand = $ty;
            fn operand(value: S) -> $ty {
                let $value = *value.borrow();
                $cast
            }
        }
    };
}
casts!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize; f32 f64);

/// A kind, stored as `S`, that `CAST(x AS DECIMAL)` takes.
#[diagnostic::on_unimplemented(
    message = "cannot cast `{S}` to DECIMAL",
    label = "not a number or text"
)]
pub trait CastsToDecimal<S> {
    fn cast(value: S) -> Result<Decimal, Failure>;
}

macro_rules! casts_to_decimal {
    ($([$($generics:tt)*] $kind:ty: $stored:ty = |$value:ident| $cast:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> CastsToDecimal<$stored> for $kind {
            fn cast($value: $stored) -> Result<Decimal, Failure> {
                $cast
            }
        }
    )*};
}
casts_to_decimal! {
    [S: Borrow<Decimal>] Decimal: S = |value| Ok(*value.borrow());
    [A: Integer] A: A = |value| from_integer(value).ok_or(Failure::Overflow);
    [] f32: f32 = |value| from_float(value);
    [] f64: f64 = |value| from_float(value);
    [] f64: FloatLiteral = |value| value.decimal().ok_or(Failure::Overflow);
    [S: Borrow<str>] Text: S = |text| from_text(text.borrow().trim_ascii());
}

/// `shape` is the precision and the scale in `DECIMAL(10, 2)`.
pub fn to_decimal<S, K: CastsToDecimal<S>, N>(
    value: Val<S, K, N>,
    shape: Option<(u32, u32)>,
    text: &'static str,
) -> Outcome<Val<Decimal, Decimal, N>> {
    let cast = value.0.map(|value| shaped(K::cast(value)?, shape));
    cast.transpose().map(Val::new).map_err(|failure| Halt::Failed(failure, text))
}

fn shaped(value: Decimal, shape: Option<(u32, u32)>) -> Result<Decimal, Failure> {
    let Some((precision, scale)) = shape else { return Ok(value) };
    let value = rounded(value, scale.into(), Rounding::Nearest).ok_or(Failure::Overflow)?;
    let digits = u64::from(precision - scale) + u64::from(value.scale());
    let fits = Rounding::TowardsZero.drop_digits(value.mantissa(), digits) == 0;
    if fits { Ok(value) } else { Err(Failure::Overflow) }
}
