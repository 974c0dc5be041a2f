//! Aggregates of all rows, and of groups.

use super::{LazyQuery, Next};
use crate::aggregate::{
    self, Aggregate, Average, CheckedSum, CountRows, Extreme, KeptRows, Numeric, Over, Sum,
    Summable,
};
use crate::path::{Key, PathFrom, Proven, Typed};
use crate::query::stage::{Buffered, Grouping};
use crate::query::terminal::Summarize;
use crate::query::{Answer, Blocking, Run, Source};
use crate::value::Sort;

/// Defines a terminal that is `agg` with one aggregate over a path.
macro_rules! shorthands {
    ($($(#[$doc:meta])* $name:ident[$($bounds:tt)*]: $accumulator:ty => $output:ty;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name<P>(self, path: P) -> Answer<M, S, Summarize<Over<P, $accumulator>>, $output>
        where
            P: PathFrom<S::Row> + Typed<$($bounds)*>,
            M: Run<S, Summarize<Over<P, $accumulator>>, $output>,
        {
            M::run(self.source, Summarize(aggregate::$name(path)))
        }
    )*};
}

impl<S: Source, M> LazyQuery<S, M> {
    /// Computes an aggregate, or a tuple of them, in one pass.
    ///
    /// # Panics
    ///
    /// If a [`sum`](crate::sum) does not fit.
    #[inline]
    pub fn agg<A>(self, aggregate: A) -> Answer<M, S, Summarize<A>, A::Output>
    where
        A: Aggregate<S::Row, S::Item>,
        M: Run<S, Summarize<A>, A::Output>,
    {
        M::run(self.source, Summarize(aggregate))
    }

    /// The number of rows.
    #[inline]
    pub fn count(self) -> Answer<M, S, Summarize<CountRows>, usize>
    where
        M: Run<S, Summarize<CountRows>, usize>,
    {
        M::run(self.source, Summarize(CountRows))
    }

    shorthands! {
        /// The total of the non-null values, zero for none. Integers widen to `u64` or `i64`.
        ///
        /// # Panics
        ///
        /// With the field's name, if the total does not fit.
        sum[Kind: Summable]: Sum<P::Kind> => <P::Kind as Summable>::Sum;
        /// [`sum`](Self::sum), or `None` if the total does not fit.
        checked_sum[Kind: Summable]: CheckedSum<P::Kind> => Option<<P::Kind as Summable>::Sum>;
        /// The mean of the non-null values.
        avg[Kind: Numeric]: Average<P::Kind> => Option<<P::Kind as Numeric>::Mean>;
        /// The least non-null value. NaN is above every number.
        min[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, false> => Option<P::Stored>;
        /// The greatest non-null value. NaN is above every number.
        max[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, true> => Option<P::Stored>;
    }

    /// Groups by a path or a tuple of paths. Groups come in the order first seen; all nulls
    /// form one, and so do all NaNs.
    #[inline]
    pub fn group_by<K: Key<S::Row>>(self, key: K) -> GroupBy<Proven<K::Proof, S>, K, M> {
        GroupBy { query: self, key }
    }
}

/// A lazy query after [`group_by`](LazyQuery::group_by), waiting to hear what to compute.
#[must_use = "say what to compute for each group, with `agg` or `rows`"]
pub struct GroupBy<S, K, M = Blocking> {
    query: LazyQuery<S, M>,
    key: K,
}

type Grouped<S, K, A, M> = Next<
    <A as Aggregate<<S as Source>::Row, <S as Source>::Item>>::Proof,
    Buffered<S, Grouping<K, A>>,
    M,
>;

/// Defines a step that is `agg` with one aggregate over a path.
macro_rules! group_shorthands {
    ($($name:ident[$($bounds:tt)*]: $accumulator:ty;)*) => {$(
        #[doc = concat!("[`agg`](Self::agg) with [`", stringify!($name), "`](crate::", stringify!($name), "()) alone.")]
        #[inline]
        pub fn $name<P>(self, path: P) -> Grouped<S, K, Over<P, $accumulator>, M>
        where
            P: PathFrom<S::Row> + Typed<$($bounds)*>,
        {
            self.agg(aggregate::$name(path))
        }
    )*};
}

impl<S: Source, K: Key<S::Row>, M> GroupBy<S, K, M> {
    /// Gives a row `(key, aggregates)` for each group, in one pass and with memory for the groups
    /// only. Each key is cloned once.
    ///
    /// # Panics
    ///
    /// The terminal panics if a group's [`sum`](crate::sum) does not fit.
    #[inline]
    pub fn agg<A>(self, aggregate: A) -> Next<A::Proof, Buffered<S, Grouping<K, A>>, M>
    where
        A: Aggregate<S::Row, S::Item>,
    {
        LazyQuery::over(Buffered::new(self.query.source, Grouping::new(self.key, aggregate)))
    }

    /// [`agg`](Self::agg) with [`count`](crate::count()) alone.
    #[inline]
    pub fn count(self) -> Grouped<S, K, CountRows, M> {
        self.agg(CountRows)
    }

    group_shorthands! {
        sum[Kind: Summable]: Sum<P::Kind>;
        avg[Kind: Numeric]: Average<P::Kind>;
        min[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, false>;
        max[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, true>;
    }

    /// Gives a row `(key, Vec of its rows)` for each group, in linear time and memory.
    pub fn rows(self) -> LazyQuery<Buffered<S, Grouping<K, KeptRows>>, M>
    where
        S::Item: Clone,
    {
        self.agg(KeptRows)
    }
}
