//! Sums, means and quantiles of decimals.

use rust_decimal::Decimal;

use super::{Interpolate, Numeric, Summable};
use crate::value::{Foreign, nearest_f64};

/// An exact total, `whole + rest / 10^scale`. So its result depends on no order of addition.
#[derive(Clone, Copy, Default)]
pub struct DecimalTotal {
    whole: i128,
    rest: i128,
    scale: u32,
}

impl DecimalTotal {
    /// The same total with less than one in `rest`, at a scale that is no lower.
    fn carried(self, scale: u32) -> Self {
        let one = 10_i128.pow(self.scale);
        let rest = self.rest % one * 10_i128.pow(scale - self.scale);
        Self { whole: self.whole.strict_add(self.rest / one), rest, scale }
    }

    fn carry_and_add(&mut self, more: Self) {
        let scale = self.scale.max(more.scale);
        let (a, b) = (self.carried(scale), more.carried(scale));
        *self = Self { whole: a.whole.strict_add(b.whole), rest: a.rest + b.rest, scale };
    }

    /// The nearest decimal, unless the total is beyond them all.
    fn rounded(self) -> Option<Decimal> {
        let decimal = |mantissa, scale| Decimal::try_from_i128_with_scale(mantissa, scale).ok();
        let Self { mut whole, mut rest, scale } = self.carried(self.scale);
        let one = 10_i128.pow(scale);
        if whole.signum() * rest.signum() < 0 {
            (whole, rest) = (whole + rest.signum(), rest - rest.signum() * one);
        }
        let exact =
            whole.checked_mul(one).and_then(|units| decimal(units.checked_add(rest)?, scale));
        exact.or_else(|| decimal(whole, 0)?.checked_add(decimal(rest, scale)?))
    }
}

#[diagnostic::do_not_recommend]
impl Summable for Decimal {
    type Total = DecimalTotal;
    type Sum = Self;
    const ROUNDS: bool = false;

    #[inline]
    fn total(value: &Self) -> DecimalTotal {
        DecimalTotal { whole: 0, rest: value.mantissa(), scale: value.scale() }
    }
    #[inline]
    fn combine(total: &mut DecimalTotal, more: DecimalTotal) {
        match total.rest.checked_add(more.rest) {
            Some(rest) if total.scale == more.scale && more.whole == 0 => total.rest = rest,
            _ => total.carry_and_add(more),
        }
    }
    fn narrow(total: DecimalTotal) -> Option<Self> {
        total.rounded()
    }
}

#[diagnostic::do_not_recommend]
impl Numeric for Decimal {
    type Mean = Self;

    fn to_f64(value: &Self) -> f64 {
        nearest_f64(*value)
    }
    fn to_mean(value: &Self) -> Self {
        *value
    }
    fn mean(total: DecimalTotal, count: usize) -> Self {
        if let Some(sum) = total.rounded() {
            return sum / Self::from(count);
        }
        // The whole part is divided first, since the mean fits where the sum does not.
        let (total, divisor) = (total.carried(total.scale), count as i128);
        let remainder = DecimalTotal { whole: total.whole % divisor, ..total };
        let mut mean = Self::total(&Self::mean(remainder, count));
        mean.whole = total.whole / divisor;
        mean.rounded().expect("a mean lies between its values")
    }
}

#[diagnostic::do_not_recommend]
impl Numeric for Foreign<Decimal> {
    type Mean = Decimal;

    fn to_f64(value: &Decimal) -> f64 {
        nearest_f64(*value)
    }
    fn to_mean(value: &Decimal) -> Decimal {
        *value
    }
    fn mean(total: Decimal, count: usize) -> Decimal {
        total / Decimal::from(count)
    }
}

impl Interpolate for Decimal {
    fn between(low: Self, high: Self, weight: f64) -> Self {
        // Nine places leave out the error that a weight such as 0.7 has as a float.
        let weight = Self::new((weight * 1e9).round() as i64, 9).normalize();
        match high.checked_sub(low) {
            Some(distance) => low.checked_add(distance * weight).unwrap_or(high),
            None => low * (Self::ONE - weight) + high * weight,
        }
    }
}
