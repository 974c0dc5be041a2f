//! Totals that a value can be subtracted from without leaving a trace.

use std::mem;
use std::ops::{Add, Sub};

use super::change::Change;
use super::exact::ExactSum;
use crate::aggregate::{Carried, Summable};
use crate::value::Foreign;

pub trait Subtractable: Summable {
    type Running: Default + Send + Sync;
    fn apply(running: &mut Self::Running, value: &Self::Base, change: Change);
    fn settle(running: &Self::Running) -> Self::Total;
}

macro_rules! subtractable {
    ($($ty:ty),* => $running:ty, |$total:ident, $value:ident, $change:ident| $apply:expr, $settle:expr) => {$(
        impl Subtractable for $ty {
            type Running = $running;
            #[inline]
            fn apply($total: &mut Self::Running, &$value: &$ty, $change: Change) {
                $apply
            }
            #[inline]
            fn settle(running: &Self::Running) -> Self::Total {
                $settle(running)
            }
        }
    )*};
}

subtractable!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => Self::Total,
    |total, value, change| match change {
        Change::Enters => *total += Self::total(&value),
        Change::Leaves => *total -= Self::total(&value),
    },
    Clone::clone);

subtractable!(u128, i128 => Carried<Self>,
    |total, value, change| match change {
        Change::Enters => Self::combine(total, Self::total(&value)),
        Change::Leaves => {
            let (rest, wrapped) = total.0.overflowing_sub(value);
            *total = Carried(rest, total.1 - i64::from(wrapped) * if value > 0 { 1 } else { -1 });
        }
    },
    Clone::clone);

subtractable!(f32, f64 => ExactSum,
    |total, value, change| total.apply(Self::total(&value), change),
    ExactSum::rounded);

#[cfg(feature = "rust_decimal")]
subtractable!(rust_decimal::Decimal => crate::aggregate::DecimalTotal,
    |total, value, change| {
        Self::combine(total, Self::total(&if change == Change::Enters { value } else { -value }));
    },
    Clone::clone);

impl<T> Subtractable for Foreign<T>
where
    T: Add<Output = T> + Sub<Output = T> + Default + Clone + Send + Sync,
{
    type Running = T;

    fn apply(total: &mut T, value: &T, change: Change) {
        *total = match change {
            Change::Enters => mem::take(total) + value.clone(),
            Change::Leaves => mem::take(total) - value.clone(),
        };
    }
    fn settle(total: &T) -> T {
        total.clone()
    }
}
