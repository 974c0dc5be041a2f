//! Sums and averages.

use std::borrow::Borrow;
use std::ops::Add;

use super::{Accumulator, Interpolate};
use crate::error::QueryError;
use crate::value::{Foreign, Kind};

/// A kind whose values can be added up.
#[diagnostic::on_unimplemented(
    message = "cannot take the sum of a column that does not hold numbers",
    label = "not a numeric column",
    note = "`sum` takes integers, floats, and types with `Add`, `Default` and `Clone`"
)]
pub trait Summable: Kind {
    /// The running total, wide enough never to wrap.
    type Total: Clone + Default;
    type Sum;
    const ROUNDS: bool;
    fn total(value: &Self::Base) -> Self::Total;
    fn combine(total: &mut Self::Total, more: Self::Total);
    /// `None` if the total does not fit.
    fn narrow(total: Self::Total) -> Option<Self::Sum>;
}

/// An integer, float or decimal kind.
#[diagnostic::on_unimplemented(
    message = "this aggregate needs a column of numbers",
    label = "not an integer or a float"
)]
pub trait Numeric: Summable {
    /// The type of a mean or a quantile: `f64`, or a decimal's own.
    type Mean: Interpolate;
    fn to_f64(value: &Self::Base) -> f64;
    fn to_mean(value: &Self::Base) -> Self::Mean;
    fn mean(total: Self::Total, count: usize) -> Self::Mean;
}

/// A 128-bit total, and how many times it has wrapped upwards.
#[derive(Clone, Copy, Default)]
pub struct Carried<T>(pub(crate) T, pub(crate) i64);

macro_rules! numbers {
    ($($ty:ty),* => $sum:ty, $total:ty, $rounds:literal,
     $widen:expr, $combine:expr, $narrow:expr, $mean:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Summable for $ty {
            type Total = $total;
            type Sum = $sum;
            const ROUNDS: bool = $rounds;
            #[inline(always)]
            fn total(value: &$ty) -> $total {
                ($widen)(*value as $sum)
            }
            #[inline(always)]
            fn combine(total: &mut $total, more: $total) {
                *total = ($combine)(*total, more);
            }
            #[inline]
            fn narrow(total: $total) -> Option<$sum> {
                ($narrow)(total)
            }
        }
        #[diagnostic::do_not_recommend]
        impl Numeric for $ty {
            type Mean = f64;
            #[inline]
            fn to_mean(value: &$ty) -> f64 {
                *value as f64
            }
            #[inline(always)]
            fn to_f64(value: &$ty) -> f64 {
                *value as f64
            }
            #[inline]
            fn mean(total: $total, count: usize) -> f64 {
                ($mean)(total, count)
            }
        }
    )*};
}

/// Divides before converting, so that a total beyond 2^53 loses nothing that the mean can hold.
fn integer_mean(total: impl Into<i128>, count: usize) -> f64 {
    let total = total.into();
    if total.unsigned_abs() < 1 << 53 {
        return total as i64 as f64 / count as f64;
    }
    (total / count as i128) as f64 + (total % count as i128) as f64 / count as f64
}

fn float_mean(total: f64, count: usize) -> f64 {
    total / count as f64
}

// A 64-bit total holds 2^47 small values, and is quicker. Should there be more, `strict_add` panics.
numbers!(u8, u16 => u64, i64, false,
    u64::cast_signed, i64::strict_add, |total| u64::try_from(total).ok(), integer_mean);
numbers!(i8, i16 => i64, i64, false, i64::from, i64::strict_add, Some, integer_mean);
// 2^63 values of 64 bits fit in an `i128`, so these additions cannot wrap.
numbers!(u32, u64, usize => u64, i128, false,
    i128::from, i128::wrapping_add, |total| u64::try_from(total).ok(), integer_mean);
numbers!(i32, i64, isize => i64, i128, false,
    i128::from, i128::wrapping_add, |total| i64::try_from(total).ok(), integer_mean);
numbers!(f32 => f32, f64, true, f64::from, f64::add, |total| Some(total as f32), float_mean);
numbers!(f64 => f64, f64, true, f64::from, f64::add, Some, float_mean);

macro_rules! widest {
    ($($ty:ty),*) => {$(
        numbers!($ty => $ty, Carried<$ty>, false,
            |value| Carried(value, 0),
            |a: Carried<$ty>, b: Carried<$ty>| {
                let (sum, wrapped) = a.0.overflowing_add(b.0);
                let carry = i64::from(wrapped) * if b.0 > 0 { 1 } else { -1 };
                Carried(sum, a.1 + b.1 + carry)
            },
            |total: Carried<$ty>| (total.1 == 0).then_some(total.0),
            |total: Carried<$ty>, count| {
                float_mean(total.0 as f64 + total.1 as f64 * 2f64.powi(128), count)
            });
    )*};
}
widest!(u128, i128);

#[diagnostic::do_not_recommend]
impl<T: Add<Output = T> + Default + Clone> Summable for Foreign<T> {
    type Total = T;
    type Sum = T;
    const ROUNDS: bool = true;

    #[inline]
    fn total(value: &T) -> T {
        value.clone()
    }
    #[inline]
    fn combine(total: &mut T, more: T) {
        *total = std::mem::take(total) + more;
    }
    fn narrow(total: T) -> Option<T> {
        Some(total)
    }
}

macro_rules! totalling {
    ($(#[$doc:meta])* $name:ident $(, $count:ident)?) => {
        $(#[$doc])*
        pub struct $name<K: Summable> {
            total: K::Total,
            $($count: usize,)?
        }

        impl<K: Summable> Default for $name<K> {
            #[inline]
            fn default() -> Self {
                Self { total: K::Total::default(), $($count: 0)? }
            }
        }

        impl<K: Summable> Clone for $name<K> {
            #[inline]
            fn clone(&self) -> Self {
                Self { total: self.total.clone(), $($count: self.$count)? }
            }
        }

        impl<K: Summable<Total: Copy>> Copy for $name<K> {}
    };
    (@add $($count:ident)?) => {
        const ROUNDS: bool = K::ROUNDS;

        #[inline(always)]
        fn add(&mut self, value: &V) {
            K::combine(&mut self.total, K::total(value.borrow()));
            $(self.$count += 1;)?
        }
        #[inline]
        fn merge(&mut self, later: Self) {
            K::combine(&mut self.total, later.total);
            $(self.$count += later.$count;)?
        }
    };
}
totalling!(
    #[doc = "The total; it panics if that does not fit."]
    Sum
);
totalling!(
    #[doc = "The total, or `None` if it does not fit."]
    CheckedSum
);
totalling!(
    #[doc = "The mean."]
    Average,
    count
);

impl<K: Summable, V: Borrow<K::Base>> Accumulator<V> for Sum<K> {
    type Output = K::Sum;
    totalling!(@add);

    fn finish(self) -> K::Sum {
        K::narrow(self.total)
            .unwrap_or_else(|| QueryError::sum_overflow::<K::Sum>("a column").panic())
    }
    #[inline]
    fn try_finish(self) -> Option<K::Sum> {
        K::narrow(self.total)
    }
}

impl<K: Summable, V: Borrow<K::Base>> Accumulator<V> for CheckedSum<K> {
    type Output = Option<K::Sum>;
    totalling!(@add);

    fn finish(self) -> Option<K::Sum> {
        K::narrow(self.total)
    }
}

impl<K: Numeric, V: Borrow<K::Base>> Accumulator<V> for Average<K> {
    type Output = Option<K::Mean>;
    totalling!(@add count);

    #[inline]
    fn finish(self) -> Option<K::Mean> {
        (self.count > 0).then(|| K::mean(self.total, self.count))
    }
}
