//! `min_float`, `sum_by` and the `_timestamp` aggregates.

use std::borrow::Borrow;

use crate::aggregate::{
    self, Accumulator, Aggregate, Average, Count, Extreme, Numeric, Over, Sum, Summable,
};
use crate::path::{PathFrom, Typed};
use crate::query::terminal::Summarize;
use crate::query::{Answer, Blocking, IntoSource, LazyQuery, Query, RowSetIter, Run, Scan, Source};
use crate::shared::LockQuery;
use crate::value::Sort;

/// A query, as its terminals take it, from which one run can start.
pub trait Start<const PARALLEL: bool>: Sized {
    type Row;
    type Item: Borrow<Self::Row>;
    type Source: Source<Row = Self::Row, Item = Self::Item>;
    type Mode;
    fn start(self) -> LazyQuery<Self::Source, Self::Mode>;
}

impl<'q, 'a, T> Start<false> for &'q Query<'a, T> {
    type Row = T;
    type Item = &'a T;
    type Source = Scan<RowSetIter<'q, 'a, T>>;
    type Mode = Blocking;
    fn start(self) -> LazyQuery<Self::Source> {
        self.lazy_query()
    }
}

impl<T> Start<false> for &LockQuery<'_, T> {
    type Row = T;
    type Item = T;
    type Source = <Self as IntoSource>::Source;
    type Mode = Blocking;
    fn start(self) -> LazyQuery<Self::Source> {
        self.lazy_query()
    }
}

impl<S: Source, M> Start<false> for LazyQuery<S, M> {
    type Row = S::Row;
    type Item = S::Item;
    type Source = S;
    type Mode = M;
    fn start(self) -> Self {
        self
    }
}

/// A query that can compute the aggregate `A`.
pub trait Compute<A, const PARALLEL: bool> {
    type Output;
    fn compute(self, aggregate: A) -> Self::Output;
}

impl<Q, A, const PARALLEL: bool> Compute<A, PARALLEL> for Q
where
    Q: Start<PARALLEL, Mode: Run<Q::Source, Summarize<A>, A::Output>>,
    A: Aggregate<Q::Row, Q::Item>,
{
    type Output = Answer<Q::Mode, Q::Source, Summarize<A>, A::Output>;
    fn compute(self, aggregate: A) -> Self::Output {
        self.start().agg(aggregate)
    }
}

/// The mean of `i64`s, rounded towards zero. An `f64` could not hold every such mean.
#[derive(Clone, Default)]
pub struct WholeMean {
    total: i128,
    count: i128,
}

impl Accumulator<i64> for WholeMean {
    type Output = Option<i64>;
    const ROUNDS: bool = false;

    fn add(&mut self, value: &i64) {
        self.merge(Self { total: (*value).into(), count: 1 });
    }
    fn merge(&mut self, later: Self) {
        self.total += later.total;
        self.count += later.count;
    }
    fn finish(self) -> Option<i64> {
        self.total.checked_div(self.count).map(|mean| mean as i64)
    }
}

pub fn whole_mean<P: Typed<Stored = i64>>(path: P) -> Over<P, WholeMean> {
    aggregate::aggregate(path, WholeMean::default())
}

/// Defines the given names for each aggregate. The caller imports what the bounds mention.
macro_rules! aggregates {
    ($parallel:literal; min: $($min:ident)*; max: $($max:ident)*; sum: $($sum:ident)*;
     avg: $($avg:ident)*; whole_avg: $whole_avg:ident; count: $count:ident;) => {
        $(aggregates!(@one $parallel $min "[`min`](LazyQuery::min)."
            [Kind: Sort, Stored: Clone] Extreme<P::Stored, P::Kind, false> = aggregate::min);)*
        $(aggregates!(@one $parallel $max "[`max`](LazyQuery::max)."
            [Kind: Sort, Stored: Clone] Extreme<P::Stored, P::Kind, true> = aggregate::max);)*
        $(aggregates!(@one $parallel $sum
            "[`sum`](LazyQuery::sum), which widens integers and panics rather than wrap."
            [Kind: Summable] Sum<P::Kind> = aggregate::sum);)*
        $(aggregates!(@one $parallel $avg "[`avg`](LazyQuery::avg)."
            [Kind: Numeric] Average<P::Kind> = aggregate::avg);)*
        aggregates!(@one $parallel $whole_avg
            "The mean as `Option<i64>`, rounded towards zero. It never overflows."
            [Stored = i64] WholeMean = whole_mean);
        aggregates!(@one $parallel $count "The number of non-null values."
            [] Count = aggregate::count_values);
    };
    (@one $parallel:literal $name:ident $doc:literal [$($bounds:tt)*] $accumulator:ty = $make:path) => {
        #[doc = $doc]
        fn $name<P>(self, path: P) -> <Self as Compute<Over<P, $accumulator>, $parallel>>::Output
        where
            P: PathFrom<Self::Row> + Typed<$($bounds)*>,
            Self: Compute<Over<P, $accumulator>, $parallel>,
        {
            self.compute($make(path))
        }
    };
}
#[cfg(feature = "rayon")]
pub(super) use aggregates;

/// Other names for the aggregates of eager, lazy and locked queries. Each makes one pass.
pub trait AggregateSpellings: Start<false> {
    aggregates! {
        false;
        min: min_float min_by min_by_float min_timestamp;
        max: max_float max_by max_by_float max_timestamp;
        sum: sum_by sum_timestamp;
        avg: avg_by;
        whole_avg: avg_timestamp;
        count: count_timestamp;
    }
}

impl<Q: Start<false>> AggregateSpellings for Q {}
