//! Window functions that read a frame of rows.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::Sub;

use super::{Agg, Fill, Val, custom, fill, finish};
use crate::aggregate::{Accumulator, Distinct, Numeric, Quantile};
use crate::exec::{Failure, Frames, GroupTable, Halt, Outcome};
use crate::value::{Direction, Equate, Foreign, Nullable, Seed, Sort};

/// A kind along which a `RANGE` frame can be measured.
#[diagnostic::on_unimplemented(
    message = "a RANGE frame cannot measure an offset along this ORDER BY key",
    label = "not a number, nor a type whose differences can be compared",
    note = "to count rows instead, write ROWS"
)]
pub trait RangeKey: Sort {
    type Offset;
    fn is_valid(offset: &Self::Offset) -> bool;
    /// Compares `value` with `base + offset` if `adds`, else with `base - offset`.
    fn compare(
        value: &Self::Base,
        base: &Self::Base,
        offset: &Self::Offset,
        adds: bool,
    ) -> Ordering;
}

/// [`RangeKey::compare`] by the distance from a lower value to a higher, since the sum may not fit.
fn compare_by_distance<T: Ord, D: PartialOrd>(
    (value, base, offset, adds): (&T, &T, &D, bool),
    distance: impl Fn(&T, &T) -> D,
) -> Ordering {
    let (low, high) = if adds { (base, value) } else { (value, base) };
    let beyond = (low <= high).then(|| distance(low, high).partial_cmp(offset)).flatten();
    let beyond = beyond.unwrap_or(Ordering::Less);
    if adds { beyond } else { beyond.reverse() }
}

macro_rules! integer_keys {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl RangeKey for $ty {
            type Offset = i128;
            fn is_valid(offset: &i128) -> bool {
                *offset >= 0
            }
            #[inline]
            fn compare(value: &$ty, base: &$ty, offset: &i128, adds: bool) -> Ordering {
                let offset = &offset.unsigned_abs();
                compare_by_distance((value, base, offset, adds), |a, b| a.abs_diff(*b) as u128)
            }
        }
    )*};
}
integer_keys!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

macro_rules! float_keys {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl RangeKey for $ty {
            type Offset = $ty;
            fn is_valid(offset: &$ty) -> bool {
                *offset >= 0.0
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

#[diagnostic::do_not_recommend]
impl<T: Ord + Clone + Sub<Output: PartialOrd + Default>> RangeKey for Foreign<T> {
    type Offset = T::Output;
    fn is_valid(offset: &T::Output) -> bool {
        *offset >= T::Output::default()
    }
    fn compare(value: &T, base: &T, offset: &T::Output, adds: bool) -> Ordering {
        compare_by_distance((value, base, offset, adds), |low, high| high.clone() - low.clone())
    }
}

/// The offset of a `ROWS` frame.
pub fn row_offset(offset: i128, text: &'static str) -> Outcome<usize> {
    if offset < 0 {
        return Err(Halt::Failed(Failure::InvalidOffset, text));
    }
    Ok(offset.try_into().unwrap_or(usize::MAX))
}

/// The comparison for a `FrameBound::Value` that lies `offset` from the current row's key. For a
/// null key the bound is the other nulls.
pub fn range_bound<S: Borrow<K::Base>, K: RangeKey, N, SO, KO: Fill<SO, NO, K::Offset>, NO>(
    keys: &[Val<S, K, N>],
    (offset, text): (Val<SO, KO, NO>, &'static str),
    follows: bool,
    (descending, nulls_first): (bool, bool),
) -> Outcome<impl Fn(usize, usize) -> Ordering> {
    let offset = fill(offset, text)?;
    if !K::is_valid(&offset) {
        return Err(Halt::Failed(Failure::InvalidOffset, text));
    }
    let direction = Direction { descending, nulls_first };
    let key = |row: usize| keys[row].0.as_ref().map(S::borrow);
    Ok(move |row, current| match (key(row), key(current)) {
        (Some(value), Some(base)) => {
            direction.apply(K::compare(value, base, &offset, follows != descending))
        }
        (value, base) => direction.compare::<K>(value, base),
    })
}

/// `FIRST_VALUE` and `LAST_VALUE`.
pub fn outermost<S: Clone, K, N>(
    frames: &Frames,
    values: Vec<Val<S, K, N>>,
    last: bool,
) -> Vec<Val<S, K, Nullable>> {
    let value = |row: Option<usize>| Val::new(row.and_then(|row| values[row].0.clone()));
    frames.outermost(last).into_iter().map(value).collect()
}

fn arranged<S, K, N>(frames: &Frames, values: Vec<Val<S, K, N>>) -> Vec<Option<S>> {
    frames.arrange(values.into_iter().map(|value| value.0).collect())
}

fn fold<S, K, A: Accumulator<S, Output: Clone>>(
    frames: &Frames,
    (start, column): (Agg<S, K, A>, &'static str),
    values: &[Option<S>],
    repeats: &[Option<usize>],
    is_built_in: bool,
) -> Vec<Outcome<A::Output>> {
    let add = |state: &mut A, place: usize| {
        if let Some(value) = &values[place] {
            state.add(value);
        }
    };
    let merge = (is_built_in || A::ASSOCIATIVE).then_some(A::merge);
    let finish = |state| finish::<S, K, A>(custom(state), column);
    frames.fold(&start.0, repeats, add, merge, is_built_in && A::ROUNDS, finish)
}

/// An aggregate over each row's frame. Every built-in aggregate is associative.
pub fn framed<S, K, N, A: Accumulator<S, Output: Clone>>(
    frames: &Frames,
    aggregate: (Agg<S, K, A>, &'static str),
    values: Vec<Val<S, K, N>>,
    is_built_in: bool,
) -> Vec<Outcome<A::Output>> {
    fold(frames, aggregate, &arranged(frames, values), &[], is_built_in)
}

/// The aggregate inside `DISTINCT`, for the functions here that leave out repeats themselves.
pub fn inside_distinct<S, K, A: Accumulator<S>>(
    aggregate: Agg<S, K, Distinct<S, K, A>>,
) -> Agg<S, K, A> {
    custom(aggregate.0.into_inner())
}

/// An aggregate over the different values in each row's frame.
pub fn framed_distinct<S: Borrow<K::Base>, K: Equate, N, A: Accumulator<S, Output: Clone>>(
    frames: &Frames,
    aggregate: (Agg<S, K, A>, &'static str),
    values: Vec<Val<S, K, N>>,
    is_built_in: bool,
) -> Vec<Outcome<A::Output>> {
    let values = arranged(frames, values);
    let (mut repeats, mut latest) = (vec![None; values.len()], Vec::new());
    let mut seen = GroupTable::<&K::Base, ()>::default();
    for (place, value) in values.iter().enumerate() {
        let Some(value) = value.as_ref().map(S::borrow) else { continue };
        let code = |seed: &Seed| K::code(value, seed.coder(K::BITS)).finish();
        match seen.find(K::BITS <= 64, code, |seen| K::same(seen, value)) {
            Ok(number) => repeats[std::mem::replace(&mut latest[number], place)] = Some(place),
            Err(code) => {
                seen.insert(code, K::BITS <= 64, (value, ()));
                latest.push(place);
            }
        }
    }
    fold(frames, aggregate, &values, &repeats, is_built_in)
}

/// A quantile of each row's frame.
pub fn framed_quantile<S: Borrow<K::Base>, K: Sort + Numeric, N, T>(
    frames: &Frames,
    (start, column): (Agg<S, K, Quantile<K>>, &'static str),
    values: Vec<Val<S, K, N>>,
    distinct: bool,
) -> Vec<Outcome<T>>
where
    Quantile<K>: Accumulator<S, Output = T>,
{
    let values = arranged(frames, values);
    let mut ranks = vec![None; values.len()];
    let present = values.into_iter().zip(0_usize..).filter_map(|(value, at)| Some((value?, at)));
    let order = |a: &(S, _), b: &(S, _)| K::order(a.0.borrow(), b.0.borrow(), Direction::default());
    let mut sorted: Vec<_> = present.collect();
    sorted.sort_unstable_by(order);
    let by_rank: Vec<_> = sorted.chunk_by(|a, b| order(a, b).is_eq()).collect();
    for (rank, equal) in by_rank.iter().enumerate() {
        equal.iter().for_each(|&(_, place)| ranks[place] = Some(rank));
    }
    // The accumulator interpolates, so the result is the one that it gives for the whole frame.
    let interpolate = |between: Option<_>| {
        let mut pair = Quantile::<K>::new(between.map_or(0.0, |(_, _, towards)| towards));
        if let Some((low, high, _)) = between {
            [low, high].into_iter().for_each(|rank: usize| pair.add(&by_rank[rank][0].0));
        }
        finish::<S, K, _>(custom(pair), column)
    };
    frames.quantiles(&ranks, start.0.fraction(), distinct).into_iter().map(interpolate).collect()
}
