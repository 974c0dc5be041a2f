//! `ROUND` and its kin, `POWER` and `SQRT`.

use std::borrow::Borrow;

use super::Val;
use super::number::{Integer, Number};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{Nullness, Or};

/// The kind of an argument that counts places or characters.
#[diagnostic::on_unimplemented(
    message = "expected an integer, found `{S}`",
    label = "not an integer"
)]
pub trait WholeNumber<S> {
    fn saturated(value: S) -> i64;
}

#[diagnostic::do_not_recommend]
impl<A: Integer> WholeNumber<A> for A {
    #[inline]
    fn saturated(value: A) -> i64 {
        let end = if value.to_ordered().0 { i64::MAX } else { i64::MIN };
        i64::from_number(value).unwrap_or(end)
    }
}

#[derive(Clone, Copy)]
pub enum Rounding {
    /// Halves go away from zero.
    Nearest,
    Floor,
    Ceiling,
    TowardsZero,
}

impl Rounding {
    /// Whether the magnitude goes up, given that something is dropped.
    fn grows(self, is_negative: bool, drops_half: bool) -> bool {
        match self {
            Self::Nearest => drops_half,
            Self::Floor => is_negative,
            Self::Ceiling => !is_negative,
            Self::TowardsZero => false,
        }
    }

    /// `value` without its last `digits`.
    pub(super) fn drop_digits(self, value: i128, digits: u64) -> i128 {
        let unit = digits.try_into().ok().and_then(|digits| 10_i128.checked_pow(digits));
        let (kept, dropped) = unit.map_or((0, value), |unit| (value / unit, value % unit));
        let drops_half = unit.is_some_and(|unit| dropped.abs() >= unit / 2);
        kept + i128::from(self.grows(value < 0, drops_half)) * dropped.signum()
    }

    /// A float counts as the decimal that it was written as, so 1.005 has a half in its third place.
    /// `nearest` gives the value of the float's own type that a decimal would be read as.
    fn of_float(self, value: f64, places: i64, nearest: fn(f64) -> f64) -> f64 {
        if places == 0 {
            return match self {
                Self::Nearest => value.round(),
                Self::Floor => value.floor(),
                Self::Ceiling => value.ceil(),
                Self::TowardsZero => value.trunc(),
            };
        }
        let (size, power) = (value.abs(), 10_f64.powi(places.unsigned_abs().min(308) as i32));
        let scaled = if places > 0 { size * power } else { size / power };
        if !scaled.is_finite() || scaled >= (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64 {
            return value;
        }
        let of_units = |units: f64| nearest(if places > 0 { units / power } else { units * power });
        let near = scaled.round();
        let below = if of_units(near) <= size { near } else { near - 1.0 };
        let grows =
            of_units(below) < size && self.grows(value < 0.0, size >= of_units(below + 0.5));
        // Adding zero turns -0.0 into 0.0.
        of_units(below + f64::from(u8::from(grows))).copysign(value) + 0.0
    }
}

/// `value` with `zeros` more digits.
pub(super) fn with_zeros(value: i128, zeros: u64) -> Option<i128> {
    if value == 0 {
        Some(0)
    } else {
        value.checked_mul(10_i128.checked_pow(zeros.try_into().ok()?)?)
    }
}

/// The kind of numbers, decimals among them, that are stored as `S`.
#[diagnostic::on_unimplemented(
    message = "this function needs a number, not `{S}`",
    label = "not a number",
    note = "a `Decimal` needs keyquery's feature `rust_decimal`"
)]
pub trait Mathematical<S> {
    type Rounded;
    /// The type of a root.
    type Real;
    /// `None` if the result does not fit.
    fn round(value: S, places: i64, rounding: Rounding) -> Option<Self::Rounded>;
    /// `None` for a negative number.
    fn sqrt(value: S) -> Option<Self::Real>;
}

#[diagnostic::do_not_recommend]
impl<A: Number> Mathematical<A> for A {
    type Rounded = A::Wide;
    type Real = f64;

    #[inline]
    fn round(value: A, places: i64, rounding: Rounding) -> Option<A::Wide> {
        if !A::INTEGER {
            let nearest = |float: f64| A::from_number(float).map_or(float, A::to_f64);
            let rounded = rounding.of_float(value.to_f64(), places, nearest);
            let fits = rounded.is_finite() || !value.to_f64().is_finite();
            return Number::from_number(rounded).filter(|_| fits);
        }
        let digits = places.min(0).unsigned_abs();
        Number::from_number(with_zeros(rounding.drop_digits(value.to_i128()?, digits), digits)?)
    }
    #[inline]
    fn sqrt(value: A) -> Option<f64> {
        if value.to_f64() < 0.0 { None } else { Some(value.to_f64().sqrt()) }
    }
}

type NumberVal<T, N> = Outcome<Val<T, T, N>>;

#[inline]
pub fn round<S, K: Mathematical<S>, N: Nullness, P, KP: WholeNumber<P>, NP: Nullness>(
    value: Val<S, K, N>,
    places: Val<P, KP, NP>,
    rounding: Rounding,
    text: &'static str,
) -> NumberVal<K::Rounded, Or<N, NP>> {
    let (Some(value), Some(places)) = (value.0, places.0) else { return Ok(Val::new(None)) };
    let rounded = K::round(value, KP::saturated(places), rounding);
    Ok(Val::new(Some(rounded.ok_or(Halt::Failed(Failure::Overflow, text))?)))
}

#[inline]
pub fn sqrt<S, K: Mathematical<S>, N>(
    value: Val<S, K, N>,
    text: &'static str,
) -> NumberVal<K::Real, N> {
    let root = value.0.map(|value| K::sqrt(value).ok_or(Halt::Failed(Failure::OutOfDomain, text)));
    root.transpose().map(Val::new)
}

/// A kind, stored as `SA`, that can be raised to a power of the kind `K` stored as `SB`.
#[diagnostic::on_unimplemented(
    message = "cannot raise `{SA}` to a power of `{SB}`",
    label = "not two numbers",
    note = "CAST a float that meets a `Decimal`"
)]
pub trait Power<K, SA, SB> {
    type Output;
    fn power(base: &SA, exponent: &SB) -> Result<Self::Output, Failure>;
}

#[diagnostic::do_not_recommend]
impl<A: Number, B: Number, SA: Borrow<A>, SB: Borrow<B>> Power<B, SA, SB> for A {
    type Output = f64;
    #[inline]
    fn power(base: &SA, exponent: &SB) -> Result<f64, Failure> {
        float_power(A::to_f64(*base.borrow()), B::to_f64(*exponent.borrow()))
    }
}

pub(super) fn float_power(base: f64, exponent: f64) -> Result<f64, Failure> {
    let power = base.powf(exponent);
    if power.is_finite() || !base.is_finite() || !exponent.is_finite() {
        Ok(power)
    } else if power.is_nan() || base == 0.0 {
        Err(Failure::OutOfDomain)
    } else {
        Err(Failure::Overflow)
    }
}

#[inline]
pub fn power<SA, KA: Power<KB, SA, SB>, NA: Nullness, SB, KB, NB: Nullness>(
    (base, exponent): (Val<SA, KA, NA>, Val<SB, KB, NB>),
    text: &'static str,
) -> NumberVal<KA::Output, Or<NA, NB>> {
    let power = base.0.zip(exponent.0).map(|(base, exponent)| KA::power(&base, &exponent));
    power.transpose().map(Val::new).map_err(|failure| Halt::Failed(failure, text))
}
