//! Variance and quantiles.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Accumulator, Numeric};
use crate::value::{Direction, Sort};

/// The sample variance, or its square root, by Welford's method.
pub struct Variance<K, const ROOT: bool> {
    count: f64,
    mean: f64,
    squares: f64,
    kind: PhantomData<fn() -> K>,
}

impl<K, const ROOT: bool> Default for Variance<K, ROOT> {
    fn default() -> Self {
        Self { count: 0.0, mean: 0.0, squares: 0.0, kind: PhantomData }
    }
}

impl<K, const ROOT: bool> Clone for Variance<K, ROOT> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, const ROOT: bool> Copy for Variance<K, ROOT> {}

impl<K: Numeric, V: Borrow<K::Base>, const ROOT: bool> Accumulator<V> for Variance<K, ROOT> {
    type Output = Option<f64>;

    #[inline]
    fn add(&mut self, value: &V) {
        let value = K::to_f64(value.borrow());
        let step = value - self.mean;
        self.count += 1.0;
        self.mean += step / self.count;
        self.squares += step * (value - self.mean);
    }
    fn merge(&mut self, later: Self) {
        if self.count == 0.0 {
            *self = later;
        } else if later.count > 0.0 {
            let (step, count) = (later.mean - self.mean, self.count + later.count);
            self.squares += later.squares + step * step * (self.count * later.count / count);
            self.mean += step * (later.count / count);
            self.count = count;
        }
    }
    fn finish(self) -> Option<f64> {
        let variance = (self.count > 1.0).then(|| self.squares / (self.count - 1.0))?;
        Some(if ROOT { variance.sqrt() } else { variance })
    }
}

/// A number that has others between any two.
pub trait Interpolate: Sort<Base = Self> + Copy + PartialEq + Send + Sync {
    /// The value that lies `weight` of the way from `low` to `high`.
    fn between(low: Self, high: Self, weight: f64) -> Self;
}

impl Interpolate for f64 {
    fn between(low: f64, high: f64, weight: f64) -> f64 {
        low * (1.0 - weight) + high * weight
    }
}

/// A quantile, interpolated linearly between the two nearest values.
pub struct Quantile<K: Numeric> {
    fraction: f64,
    values: Vec<K::Mean>,
}

impl<K: Numeric> Quantile<K> {
    /// Panics unless `fraction` is in `0.0..=1.0`.
    #[track_caller]
    pub fn new(fraction: f64) -> Self {
        assert!((0.0..=1.0).contains(&fraction), "a quantile lies in 0.0..=1.0, not {fraction}");
        Self { fraction, values: Vec::new() }
    }

    pub(crate) fn fraction(&self) -> f64 {
        self.fraction
    }
}

impl<K: Numeric> Clone for Quantile<K> {
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), ..*self }
    }
}

impl<K: Numeric, V: Borrow<K::Base>> Accumulator<V> for Quantile<K> {
    type Output = Option<K::Mean>;
    const ROUNDS: bool = false;

    #[inline]
    fn add(&mut self, value: &V) {
        self.values.push(K::to_mean(value.borrow()));
    }
    fn merge(&mut self, later: Self) {
        self.values.extend(later.values);
    }
    fn finish(mut self) -> Option<K::Mean> {
        let order = |a: &K::Mean, b: &K::Mean| K::Mean::order(a, b, Direction::default());
        let place = self.values.len().checked_sub(1)? as f64 * self.fraction;
        let (_, &mut low, above) = self.values.select_nth_unstable_by(place as usize, order);
        Some(match above.iter().copied().min_by(order) {
            Some(high) if place.fract() > 0.0 && high != low => {
                K::Mean::between(low, high, place.fract())
            }
            _ => low,
        })
    }
}
