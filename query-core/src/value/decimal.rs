//! The value rules of `Decimal`.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::{Coder, Datum, Direction, Equate, FloatLiteral, Inspect, IsOperand, Kind, Seed, Sort};

/// In `query!` a decimal is its own kind, as other numbers are. To the builder it is `Foreign`.
impl Kind for Decimal {
    type Base = Self;

    #[inline]
    fn fingerprint(value: &Self, seed: &Seed) -> Option<u64> {
        Some(seed.hash(value))
    }
}

#[diagnostic::do_not_recommend]
impl Equate for Decimal {
    #[inline]
    fn code<'s>(value: &Self, coder: Coder<'s>) -> Coder<'s> {
        coder.hash(value)
    }
    #[inline]
    fn same(a: &Self, b: &Self) -> bool {
        a == b
    }
}

#[diagnostic::do_not_recommend]
impl Sort for Decimal {
    #[inline]
    fn order(a: &Self, b: &Self, direction: Direction) -> Ordering {
        direction.apply(a.cmp(b))
    }
}

impl Inspect for Decimal {
    fn datum(value: &Self) -> Datum<'_> {
        Datum::Other(value)
    }
}

impl FloatLiteral {
    #[inline]
    pub(crate) fn decimal(&self) -> Option<Decimal> {
        let (mantissa, scale) = (*self.digits)?;
        Decimal::try_from_i128_with_scale(mantissa, scale).ok()
    }
}

#[inline]
pub fn whole_decimal(value: i128) -> Option<Decimal> {
    Decimal::try_from_i128_with_scale(value, 0).ok()
}

/// The `f64` that the decimal's digits are read as.
pub fn nearest_f64(value: Decimal) -> f64 {
    // Where both of its operands are exact, a division rounds once.
    if value.mantissa().unsigned_abs() < 1 << f64::MANTISSA_DIGITS && value.scale() <= 22 {
        return value.mantissa() as f64 / 10_i128.pow(value.scale()) as f64;
    }
    value.to_string().parse().expect("a decimal is written as a float is")
}

/// An integer type whose every value a `Decimal` holds exactly.
pub trait ExactInteger: Into<Decimal> {}

macro_rules! exact_integers {
    ($($ty:ty)*) => {$(impl ExactInteger for $ty {})*};
}
exact_integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

/// The integer is converted once, so the test and any index see a `Decimal`.
#[diagnostic::do_not_recommend]
impl<I: ExactInteger> IsOperand<Decimal, Decimal> for I {
    #[inline]
    fn same(self) -> Decimal {
        self.into()
    }
}
