//! The `n` of `n PRECEDING` and `n FOLLOWING`.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::Sub;

use super::number::{Integer, Number};
use super::{RowCount, Val};
use crate::exec::{Failure, Halt, Outcome};
use crate::time::Moment;
use crate::time::internals::{CalendarInterval, shifted};
use crate::value::{Base, Direction, Foreign, Sort};

/// A kind along which a `RANGE` frame measures offsets of the kind `O`, stored as `S`.
#[diagnostic::on_unimplemented(
    message = "a RANGE frame cannot measure this offset along a key of `{Key}`",
    label = "not a distance between two such keys",
    note = "an integer takes an integer, any other number a number, and a date or a time an INTERVAL or a duration",
    note = "to count rows instead, write ROWS"
)]
pub trait RangeKey<O, S, Key: ?Sized = Base<Self>>: Sort {
    type Offset;
    /// `None` if it is negative or NaN.
    fn offset(offset: S) -> Option<Self::Offset>;
    /// Compares `value` with `base + offset` if `adds`, else with `base - offset`.
    fn compare(
        value: &Self::Base,
        base: &Self::Base,
        offset: &Self::Offset,
        adds: bool,
    ) -> Ordering;
}

/// How any value compares with a bound that its type cannot hold.
pub(super) fn short_of_bound(adds: bool) -> Ordering {
    if adds { Ordering::Less } else { Ordering::Greater }
}

/// [`RangeKey::compare`] by the distance from a lower value to a higher, since the sum may not fit.
fn compare_by_distance<T: Ord, D: PartialOrd>(
    (value, base, offset, adds): (&T, &T, &D, bool),
    distance: impl Fn(&T, &T) -> D,
) -> Ordering {
    let (low, high) = if adds { (base, value) } else { (value, base) };
    let beyond = (low <= high).then(|| distance(low, high).partial_cmp(offset)).flatten();
    beyond.map_or(short_of_bound(adds), |beyond| if adds { beyond } else { beyond.reverse() })
}

macro_rules! integer_keys {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<A: Integer, S: Borrow<A>> RangeKey<A, S> for $ty {
            type Offset = u128;
            fn offset(offset: S) -> Option<u128> {
                let (is_natural, magnitude) = offset.borrow().to_ordered();
                is_natural.then_some(magnitude)
            }
            #[inline]
            fn compare(value: &$ty, base: &$ty, offset: &u128, adds: bool) -> Ordering {
                compare_by_distance((value, base, offset, adds), |a, b| a.abs_diff(*b) as u128)
            }
        }
    )*};
}
integer_keys!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

macro_rules! float_keys {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<A: Number, S: Borrow<A>> RangeKey<A, S> for $ty {
            type Offset = $ty;
            fn offset(offset: S) -> Option<$ty> {
                <$ty>::from_number(*offset.borrow()).filter(|offset| *offset >= 0.0)
            }
            #[inline]
            fn compare(value: &$ty, base: &$ty, offset: &$ty, adds: bool) -> Ordering {
                let bound = if adds { base + offset } else { base - offset };
                // An infinite offset back from an infinite key reaches every number, as in PostgreSQL.
                if bound.is_nan() && !base.is_nan() && !value.is_nan() {
                    return Ordering::Equal;
                }
                Self::order(value, &bound, Direction::default())
            }
        }
    )*};
}
float_keys!(f32 f64);

/// Implements `RangeKey` for the types whose differences are of the type `D`.
macro_rules! keys_with_differences {
    ($([$($generics:tt)*] $kind:ty: $stored:ty = $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Ord + Clone + Sub<Output = D>, $($generics)*> RangeKey<$kind, $stored> for Foreign<T> {
            type Offset = D;
            fn offset(offset: $stored) -> Option<D> {
                ($convert)(offset).filter(|offset| *offset >= D::default())
            }
            fn compare(value: &T, base: &T, offset: &D, adds: bool) -> Ordering {
                compare_by_distance((value, base, offset, adds), |low, high| high.clone() - low.clone())
            }
        }
    )*};
}
keys_with_differences! {
    [D: PartialOrd + Default + Clone, S: Borrow<D>] Foreign<D>: S = |offset: S| Some(D::clone(offset.borrow()));
    [D: Number + Default, A: Integer] A: A = D::from_number;
}

#[diagnostic::do_not_recommend]
impl<T: Moment + Ord> RangeKey<CalendarInterval, CalendarInterval> for Foreign<T> {
    type Offset = CalendarInterval;
    fn offset(offset: CalendarInterval) -> Option<CalendarInterval> {
        (offset.nominal_nanos() >= 0).then_some(offset)
    }
    fn compare(value: &T, base: &T, offset: &CalendarInterval, adds: bool) -> Ordering {
        let bound = || {
            let signed = offset.times(if adds { 1 } else { -1 }).ok()?;
            // A date cannot hold the hours, so they are added to its stamp.
            Some(
                shifted(base, CalendarInterval { nanos: 0, ..signed })?
                    .stamp()
                    .plus(signed.nanos.into()),
            )
        };
        let value = value.stamp().plus(0);
        bound().map_or(short_of_bound(adds), |bound| {
            (value.seconds, value.nanos).cmp(&(bound.seconds, bound.nanos))
        })
    }
}

/// The offset of a `ROWS` frame.
pub fn row_offset<S, K: RowCount<S>, N>(
    offset: Val<S, K, N>,
    text: &'static str,
) -> Outcome<usize> {
    offset.0.and_then(K::rows).ok_or(Halt::Failed(Failure::InvalidOffset, text))
}

/// One argument, so that a mismatch between the two is one error.
type KeysAndOffset<'k, K, O> = (&'k [K], O);

/// The comparison for a `FrameBound::Value` that lies `offset` from the current row's key. For a
/// null key the bound is the other nulls.
pub fn range_bound<S: Borrow<K::Base>, K: RangeKey<O, SO>, N, SO, O, NO>(
    (keys, offset): KeysAndOffset<'_, Val<S, K, N>, Val<SO, O, NO>>,
    text: &'static str,
    follows: bool,
    (descending, nulls_first): (bool, bool),
) -> Outcome<impl Fn(usize, usize) -> Ordering> {
    let offset = offset.0.and_then(K::offset).ok_or(Halt::Failed(Failure::InvalidOffset, text))?;
    let direction = Direction { descending, nulls_first };
    let key = |row: usize| keys[row].0.as_ref().map(S::borrow);
    Ok(move |row, current| match (key(row), key(current)) {
        (Some(value), Some(base)) => {
            direction.apply(K::compare(value, base, &offset, follows != descending))
        }
        (value, base) => direction.compare::<K>(value, base),
    })
}
