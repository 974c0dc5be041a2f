//! The builder's accumulators, fed with [`Val`]s.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Gather, Truth, Val};
use crate::aggregate::{
    Accumulator, Average, CheckedSum, Count, Distinct, Edge, Extreme, List, Numeric, Quantile, Sum,
    Summable, Variance,
};
use crate::exec::{Failure, Halt, Outcome, State};
use crate::value::{Direction, Equate, Foreign, NotNull, Nullable, Sort};

/// The accumulator `A` for values of kind `K` that are stored as `S`.
pub struct Agg<S, K, A>(pub(super) A, PhantomData<fn(S, K)>);

impl<S, K, A: Clone> Clone for Agg<S, K, A> {
    fn clone(&self) -> Self {
        custom(self.0.clone())
    }
}

#[inline(always)]
pub fn custom<S, K, A>(accumulator: A) -> Agg<S, K, A> {
    Agg(accumulator, PhantomData)
}

/// A clone of the user's own accumulator.
#[inline(always)]
pub fn prototype<S: Borrow<A>, A: Clone>(accumulator: Val<S, Foreign<A>, NotNull>) -> A {
    super::out(accumulator).borrow().clone()
}

#[inline(always)]
pub fn add<S, K, N, A: Accumulator<S>>(aggregate: &mut Agg<S, K, A>, value: &Val<S, K, N>) {
    if let Some(value) = &value.0 {
        aggregate.0.add(value);
    }
}

impl<S, K, N, A: Accumulator<S>> Gather<Val<S, K, N>> for Agg<S, K, A> {
    #[inline(always)]
    fn gather(&mut self, value: Val<S, K, N>) {
        add(self, &value);
    }
}

/// An aggregate, or the first failure among its values.
#[derive(Clone)]
pub struct Fallible<A>(pub Outcome<A>);

impl<A: Gather<V>, V> Gather<Outcome<V>> for Fallible<A> {
    #[inline(always)]
    fn gather(&mut self, value: Outcome<V>) {
        match (&mut self.0, value) {
            (Ok(aggregate), Ok(value)) => aggregate.gather(value),
            (Ok(_), Err(failure)) => self.0 = Err(failure),
            (Err(_), _) => {}
        }
    }
}

impl<A: State> State for Fallible<A> {
    const ROUNDS: bool = A::ROUNDS;

    fn merge(&mut self, later: Self) {
        match (&mut self.0, later.0) {
            (Ok(aggregate), Ok(later)) => aggregate.merge(later),
            (Ok(_), Err(failure)) => self.0 = Err(failure),
            (Err(_), _) => {}
        }
    }
}

/// The value of a row that an aggregate's `FILTER` leaves out.
#[inline(always)]
pub fn left_out<S, K, N>() -> Val<S, K, N> {
    Val::new(None)
}

#[inline(always)]
pub fn finish<S, K, A: Accumulator<S>>(
    aggregate: Agg<S, K, A>,
    column: &'static str,
) -> Outcome<A::Output> {
    aggregate.0.try_finish().ok_or(Halt::Failed(Failure::SumOverflow, column))
}

impl<S, K, A: Accumulator<S>> State for Agg<S, K, A> {
    const ROUNDS: bool = A::ROUNDS;

    #[inline]
    fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }
}

macro_rules! aggregates {
    ($($name:ident[$($bound:ident)?] $accumulator:ty;)*) => {$(
        #[inline(always)]
        pub fn $name<S, K $(: $bound)?>() -> Agg<S, K, $accumulator> {
            custom(Default::default())
        }
    )*};
}
aggregates! {
    count[] Count;
    sum[Summable] Sum<K>;
    checked_sum[Summable] CheckedSum<K>;
    avg[Numeric] Average<K>;
    min[Sort] Extreme<S, K, false>;
    max[Sort] Extreme<S, K, true>;
    first[] Edge<S, false>;
    last[] Edge<S, true>;
    list[] List<S>;
    variance[Numeric] Variance<K, false>;
    stddev[Numeric] Variance<K, true>;
}

pub fn quantile<S, K: Numeric>(fraction: f64) -> Agg<S, K, Quantile<K>> {
    custom(Quantile::new(fraction))
}

pub fn median<S, K: Numeric>() -> Agg<S, K, Quantile<K>> {
    quantile(0.5)
}

#[inline(always)]
pub fn distinct<S, K: Equate, A>(inner: Agg<S, K, A>) -> Agg<S, K, Distinct<S, K, A>> {
    custom(Distinct::new(inner.0))
}

/// What `COUNT` needs of a value, which borrows nothing from its row.
#[inline(always)]
pub fn presence<S, K, N>(value: Val<S, K, N>) -> Truth<N> {
    Val::new(value.0.map(|_| true))
}

/// The value that goes with the least or the greatest key: `MIN_BY` and `MAX_BY`.
pub struct Best<V, S, K, const MAX: bool>(Option<(Option<V>, S)>, PhantomData<fn() -> K>);

impl<V: Clone, S: Clone, K, const MAX: bool> Clone for Best<V, S, K, MAX> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<V: Clone, S: Borrow<K::Base> + Clone, K: Sort, const MAX: bool> Accumulator<(Option<V>, S)>
    for Best<V, S, K, MAX>
{
    type Output = Option<V>;
    const ROUNDS: bool = false;

    #[inline(always)]
    fn add(&mut self, pair: &(Option<V>, S)) {
        let direction = Direction { descending: MAX, nulls_first: false };
        let beaten = |best: &(_, S)| K::order(pair.1.borrow(), best.1.borrow(), direction).is_lt();
        if self.0.as_ref().is_none_or(beaten) {
            self.0 = Some(pair.clone());
        }
    }
    fn merge(&mut self, later: Self) {
        if let Some(pair) = &later.0 {
            self.add(pair);
        }
    }
    fn finish(self) -> Option<V> {
        self.0?.0
    }
}

type BestAgg<V, S, K, const MAX: bool> = Agg<(Option<V>, S), K, Best<V, S, K, MAX>>;

pub fn min_by<V, S, K: Sort>() -> BestAgg<V, S, K, false> {
    custom(Best(None, PhantomData))
}

pub fn max_by<V, S, K: Sort>() -> BestAgg<V, S, K, true> {
    custom(Best(None, PhantomData))
}

/// The input of [`Best`]: null if the key is.
#[inline(always)]
pub fn keyed<V, KV, NV, S, K, N>(
    value: Val<V, KV, NV>,
    key: Val<S, K, N>,
) -> Val<(Option<V>, S), K, Nullable> {
    Val::new(key.0.map(|key| (value.0, key)))
}
