//! The `_parallel` spellings.

use std::time::SystemTime;

use rayon::iter::{IntoParallelIterator, ParallelIterator};

use super::aggregates::{Compute, Start, WholeMean, aggregates, whole_mean};
use super::filters::{span, time_filters};
use crate::aggregate::{self, Average, Count, Extreme, Numeric, Over, Sum, Summable};
use crate::path::{JoinKey, Meets, PathFrom, Project, Typed};
use crate::predicate::{ByRef, Predicate};
use crate::query::stage::Filter;
use crate::query::{Given, JoinQuery, LazyQuery, Query, Queryable, RowSetScan, Source};
use crate::source::parallel::{ParQueryable, Parallel, Split};
use crate::time::{
    self, AsMillis, Clock, Day, Derived, FilterBy, HasRows, InHours, InWindow, IsToday, IsWeekday,
    IsWeekend, Moment, Month, PartIs, TimeFilters, TimeOperand, TimePath, Year,
};
use crate::value::Sort;

type Threaded<'a, T> = LazyQuery<RowSetScan<'a, T>, Parallel>;

/// Holds the constructor of a parallel query, which is a [`LazyQuery`].
#[derive(Debug)]
pub enum LazyParallelQuery {}

impl LazyParallelQuery {
    /// [`par_query`](ParQueryable::par_query).
    #[allow(clippy::new_ret_no_self)]
    pub fn new<C: Queryable<Row: Sync> + ?Sized>(rows: &C) -> Threaded<'_, C::Row> {
        rows.par_query()
    }
}

/// Gives collections `lazy_parallel_query`.
pub trait LazyParallelQueryExt: Queryable {
    /// [`par_query`](ParQueryable::par_query).
    fn lazy_parallel_query(&self) -> Threaded<'_, Self::Row>
    where
        Self::Row: Sync,
    {
        self.par_query()
    }
}

impl<C: Queryable + ?Sized> LazyParallelQueryExt for C {}

/// A filtered collection, which can be read again without being used up.
pub trait Reread: Source {
    type Again<'q>: Split<Row = Self::Row, Item = Self::Item, Hold = Given>
    where
        Self: 'q;
    fn again(&self) -> Self::Again<'_>;
}

impl<T: Sync> Reread for RowSetScan<'_, T> {
    type Again<'q>
        = Self
    where
        Self: 'q;
    fn again(&self) -> Self {
        Self::new(self.rows.clone())
    }
}

impl<S: Reread, P: Predicate<S::Row> + Sync> Reread for Filter<S, P> {
    type Again<'q>
        = Filter<S::Again<'q>, ByRef<'q, P>>
    where
        Self: 'q;
    fn again(&self) -> Self::Again<'_> {
        Filter { source: self.source.again(), condition: ByRef(&self.condition) }
    }
}

impl<'q, S: Reread> Start<true> for &'q LazyQuery<S, Parallel> {
    type Row = S::Row;
    type Item = S::Item;
    type Source = S::Again<'q>;
    type Mode = Parallel;
    fn start(self) -> LazyQuery<Self::Source, Parallel> {
        LazyQuery::over(self.source.again())
    }
}

impl<'a, T> Start<true> for &Query<'a, T> {
    type Row = T;
    type Item = &'a T;
    type Source = RowSetScan<'a, T>;
    type Mode = Parallel;
    fn start(self) -> Threaded<'a, T> {
        threaded(self)
    }
}

/// `par_query`, for as long as the rows live rather than the query.
fn threaded<'a, T>(query: &Query<'a, T>) -> Threaded<'a, T> {
    LazyQuery::over(RowSetScan::new(query.rows.clone()))
}

/// Terminals that run an eager query, or a filtered [`par_query`](ParQueryable::par_query), on
/// the current rayon pool. They borrow the query, and give rows in the collection's order.
pub trait ParallelSpellings:
    Start<true, Mode = Parallel, Item: Send + Sync, Source: Split<Hold = Given>>
{
    aggregates! {
        true;
        min: min_parallel min_by_parallel min_by_float_parallel min_timestamp_parallel;
        max: max_parallel max_by_parallel max_by_float_parallel max_timestamp_parallel;
        sum: sum_parallel sum_by_parallel sum_timestamp_parallel;
        avg: avg_parallel avg_by_parallel;
        whole_avg: avg_timestamp_parallel;
        count: count_timestamp_parallel;
    }

    /// [`all`](LazyQuery::all).
    fn all_parallel(self) -> Vec<Self::Item> {
        self.start().all()
    }

    /// [`all`](LazyQuery::all).
    fn collect_parallel(self) -> Vec<Self::Item> {
        self.all_parallel()
    }

    /// [`first`](LazyQuery::first).
    fn first_parallel(self) -> Option<Self::Item> {
        self.start().first()
    }

    /// [`count`](LazyQuery::count).
    fn count_parallel(self) -> usize {
        self.start().count()
    }

    /// [`exists`](LazyQuery::exists).
    fn exists_parallel(self) -> bool {
        self.start().exists()
    }

    /// [`exists`](LazyQuery::exists).
    fn any_parallel(self) -> bool {
        self.exists_parallel()
    }

    /// [`all_match`](LazyQuery::all_match).
    fn all_match_parallel(self, test: impl Fn(&Self::Row) -> bool + Sync) -> bool {
        self.start().all_match(test)
    }

    /// [`find`](LazyQuery::find).
    fn find_parallel(self, test: impl Fn(&Self::Row) -> bool + Sync) -> Option<Self::Item> {
        self.start().find(test)
    }

    /// Lists the rows, then calls `visit` on them from several threads, in no fixed order.
    fn for_each_parallel(self, visit: impl Fn(Self::Item) + Send + Sync) {
        let rows = self.all_parallel();
        crate::exec::turns::before_fork();
        rows.into_par_iter().for_each(visit);
    }

    /// Lists the rows, then folds them in order on this thread.
    fn fold_parallel<B>(self, init: B, step: impl FnMut(B, Self::Item) -> B) -> B {
        self.all_parallel().into_iter().fold(init, step)
    }

    /// [`select`](LazyQuery::select), then `all`.
    fn select_parallel<P: Project<Self::Row, Output: Send> + Sync>(
        self,
        path: P,
    ) -> Vec<P::Output> {
        self.start().select(path).all()
    }

    /// [`map`](LazyQuery::map), then `all`.
    fn map_items_parallel<T: Send>(self, map: impl Fn(Self::Item) -> T + Sync) -> Vec<T> {
        self.start().map(map).all()
    }

    /// [`limit`](LazyQuery::limit), then `all`.
    fn take_parallel(self, rows: usize) -> Vec<Self::Item> {
        self.start().limit(rows).all()
    }

    /// [`skip`](LazyQuery::skip), then `all`.
    fn skip_parallel(self, rows: usize) -> Vec<Self::Item> {
        self.start().skip(rows).all()
    }
}

impl<Q> ParallelSpellings for Q where
    Q: Start<true, Mode = Parallel, Item: Send + Sync, Source: Split<Hold = Given>>
{
}

macro_rules! parallel {
    ($doc:literal $plain:ident $parallel:ident $($rest:tt)*) => {
        #[doc = $doc]
        fn $parallel $($rest)*
    };
}

macro_rules! renamed {
    ($($name:ident = $filter:ident[$($operand:ident)*]($bound:ident $(, $argument:ident: $ty:ty)*)
       -> $condition:ty;)*) => {$(
        #[doc = concat!("[`TimeFilters::", stringify!($filter), "`].")]
        fn $name<P, $($operand: TimeOperand<P::Stored>),*>(
            self,
            path: P
            $(, $argument: $ty)*
        ) -> Self::Output
        where
            P: PathFrom<Self::Row> + Typed<Stored: $bound>,
            Self: FilterBy<$condition>,
        {
            self.$filter(path $(, $argument)*)
        }
    )*};
}

/// The time filters with `_parallel` added to their names. A timestamp is in milliseconds.
pub trait ParallelFilterSpellings: HasRows {
    time_filters!(parallel);

    renamed! {
        where_after_parallel = where_after[T](Moment, time: T) -> InWindow<P>;
        where_before_parallel = where_before[T](Moment, time: T) -> InWindow<P>;
        where_between_parallel = where_between[A B](Moment, start: A, end: B) -> InWindow<P>;
        where_today_parallel = where_today[Now](Moment, now: Now) -> IsToday<P, Now>;
        where_year_parallel = where_year[](Moment, year: i32) -> PartIs<P, Year, i32>;
        where_month_parallel = where_month[](Moment, month: u32) -> PartIs<P, Month, u32>;
        where_day_parallel = where_day[](Moment, day: u32) -> PartIs<P, Day, u32>;
        where_weekend_parallel = where_weekend[](Moment) -> IsWeekend<P>;
        where_weekday_parallel = where_weekday[](Moment) -> IsWeekday<P>;
        where_business_hours_parallel = where_business_hours[](Clock) -> PartIs<P, InHours>;
    }
}

impl<S: Source> ParallelFilterSpellings for LazyQuery<S, Parallel> {}

/// The two sides of a join. It seals [`ParallelJoinExt`].
pub trait Sides<'a, L, R> {
    fn sides(&self) -> (Threaded<'a, L>, Threaded<'a, R>);
}

impl<'a, L, R> Sides<'a, L, R> for JoinQuery<'a, L, R> {
    fn sides(&self) -> (Threaded<'a, L>, Threaded<'a, R>) {
        (threaded(&self.left), threaded(&self.right))
    }
}

/// The joins of a [`JoinQuery`] on several threads. The rows and their order are the same.
pub trait ParallelJoinExt<'a, L: Sync + 'a, R: Sync + 'a>: Sides<'a, L, R> {
    /// [`JoinQuery::inner_join`], on the current rayon pool.
    fn inner_join_parallel<LK, RK, T: Send>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl Fn(&'a L, &'a R) -> T + Sync,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R> + Send + Sync,
        RK: JoinKey<R> + Send + Sync,
    {
        let (left, right) = self.sides();
        left.join(right, left_key, right_key).map(|(left, right)| map(left, right)).all()
    }

    /// [`JoinQuery::left_join`], on the current rayon pool.
    fn left_join_parallel<LK, RK, T: Send>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl Fn(&'a L, Option<&'a R>) -> T + Sync,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R> + Send + Sync,
        RK: JoinKey<R> + Send + Sync,
    {
        let (left, right) = self.sides();
        left.left_join(right, left_key, right_key).map(|(left, right)| map(left, right)).all()
    }

    /// [`JoinQuery::inner_join_where`], on the current rayon pool.
    fn inner_join_where_parallel<LK, RK, T: Send>(
        &self,
        left_key: LK,
        right_key: RK,
        test: impl Fn(&'a L, &'a R) -> bool + Sync,
        map: impl Fn(&'a L, &'a R) -> T + Sync,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R> + Send + Sync,
        RK: JoinKey<R> + Send + Sync,
    {
        let (left, right) = self.sides();
        left.join(right, left_key, right_key)
            .where_row(|&(left, right)| test(left, right))
            .map(|(left, right)| map(left, right))
            .all()
    }
}

impl<'a, L: Sync, R: Sync> ParallelJoinExt<'a, L, R> for JoinQuery<'a, L, R> {}
