//! Aggregates over frames of rows.

use std::borrow::Borrow;

use super::{Agg, Val, custom, finish};
use crate::aggregate::{Accumulator, Distinct, Numeric, Quantile};
use crate::exec::{Frames, GroupTable, Outcome};
use crate::value::{Direction, Equate, Seed, Sort};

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
