//! The `_systemtime` and `_timestamp` filters, and `and` and `or` as steps.

use std::time::{Duration, SystemTime};

use crate::path::{PathFrom, Typed};
use crate::predicate::{Always, And, Logic, Or, Predicate, Satisfies};
use crate::query::stage::{Filter, Gate, Gated};
use crate::query::{LazyQuery, Moved, RowSetScan, Scan, Source};
use crate::time::{self, AsMillis, Derived, FilterBy, HasRows, InWindow, TimePath};

/// A negative count is no time at all.
pub fn span(unit: fn(u64) -> Duration, count: i64) -> Duration {
    unit(count.try_into().unwrap_or(0))
}

/// Defines each filter under the name that `$pick!` chooses of its two.
macro_rules! time_filters {
    ($pick:ident) => {
        time_filters! { @each $pick, SystemTime, P, |path| path;
            where_after_systemtime where_after_systemtime_parallel
                "Keeps the rows later than `time`." (time: SystemTime) is_after(time);
            where_before_systemtime where_before_systemtime_parallel
                "Keeps the rows earlier than `time`." (time: SystemTime) is_before(time);
            where_between_systemtime where_between_systemtime_parallel
                "Keeps the rows from `start` to `end`, both included."
                (start: SystemTime, end: SystemTime) is_between(start, end);
        }
        time_filters! { @each $pick, i64, Derived<P, AsMillis>, |path| path.epoch_millis();
            where_after_timestamp where_after_timestamp_parallel
                "Keeps the rows later than `millis`." (millis: i64) is_after(millis);
            where_before_timestamp where_before_timestamp_parallel
                "Keeps the rows earlier than `millis`." (millis: i64) is_before(millis);
            where_between_timestamp where_between_timestamp_parallel
                "Keeps the rows from `start` to `end`, both included."
                (start: i64, end: i64) is_between(start, end);
            where_last_days_timestamp where_last_days_timestamp_parallel
                "Keeps the last `days`, up to the system clock's now."
                (days: i64) in_last(span(time::days, days), SystemTime::now());
            where_last_hours_timestamp where_last_hours_timestamp_parallel
                "Keeps the last `hours`, up to the system clock's now."
                (hours: i64) in_last(span(time::hours, hours), SystemTime::now());
            where_last_minutes_timestamp where_last_minutes_timestamp_parallel
                "Keeps the last `minutes`, up to the system clock's now."
                (minutes: i64) in_last(span(time::minutes, minutes), SystemTime::now());
            where_next_days_timestamp where_next_days_timestamp_parallel
                "Keeps the next `days`, from the system clock's now."
                (days: i64) in_next(span(time::days, days), SystemTime::now());
            where_next_hours_timestamp where_next_hours_timestamp_parallel
                "Keeps the next `hours`, from the system clock's now."
                (hours: i64) in_next(span(time::hours, hours), SystemTime::now());
            where_next_minutes_timestamp where_next_minutes_timestamp_parallel
                "Keeps the next `minutes`, from the system clock's now."
                (minutes: i64) in_next(span(time::minutes, minutes), SystemTime::now());
        }
    };
    (@each $pick:ident, $stored:ty, $time:ty, |$path:ident| $read:expr;
     $($plain:ident $parallel:ident $doc:literal ($($argument:ident: $ty:ty),*)
       $condition:ident $arguments:tt;)*) => {$(
        $pick! { $doc $plain $parallel <P>(self, $path: P $(, $argument: $ty)*) -> Self::Output
            where
                P: PathFrom<Self::Row> + Typed<Stored = $stored>,
                Self: FilterBy<InWindow<$time>>,
            {
                self.filter_by($read.$condition $arguments)
            }
        }
    )*};
}
#[cfg(feature = "rayon")]
pub(super) use time_filters;

macro_rules! plain {
    ($doc:literal $plain:ident $parallel:ident $($rest:tt)*) => {
        #[doc = $doc]
        fn $plain $($rest)*
    };
}

/// Other names for [`TimeFilters`](crate::time::TimeFilters), on every kind of query. A
/// timestamp is in milliseconds.
pub trait FilterSpellings: HasRows {
    time_filters!(plain);
}

impl<Q: HasRows> FilterSpellings for Q {}

/// A source that can be taken apart into the filters at its end and what comes before them.
pub trait Unfilter: Source {
    type Before: Source<Row = Self::Row>;
    type Condition: Predicate<Self::Row>;
    const FILTERED: bool = false;
    fn unfilter(self) -> (Self::Before, Self::Condition);
}

impl<S: Unfilter, P: Predicate<S::Row>> Unfilter for Filter<S, P> {
    type Before = S::Before;
    type Condition = And<S::Condition, P>;
    const FILTERED: bool = true;
    fn unfilter(self) -> (S::Before, Self::Condition) {
        let (before, earlier) = self.source.unfilter();
        (before, And(earlier, self.condition))
    }
}

macro_rules! unfiltered {
    ($([$($generics:tt)*] $source:ty;)*) => {$(
        impl<$($generics)*> Unfilter for $source where Self: Source {
            type Before = Self;
            type Condition = Always;
            fn unfilter(self) -> (Self, Self::Condition) {
                (self, Always)
            }
        }
    )*};
}
unfiltered! {
    [I] Scan<I>;
    [I, Row] Moved<I, Row>;
    [T] RowSetScan<'_, T>;
    [S: Source, G: Gate<S::Row>] Gated<S, G>;
}

/// Stands before the earlier filters, so that an `or` with none before it is a plain filter.
pub struct Constant(bool);

impl Logic for Constant {}

impl<Row> Predicate<Row> for Constant {
    #[inline]
    fn holds(&self, _row: &Row) -> bool {
        self.0
    }
}

type Either<S, P, F> =
    Filter<<S as Unfilter>::Before, Or<And<Constant, <S as Unfilter>::Condition>, Satisfies<P, F>>>;

/// `and` and `or` as steps of a lazy or parallel query. They apply from left to right.
pub trait LogicSpellings<S: Source, M>: HasRows {
    /// [`where_`](LazyQuery::where_).
    fn and<P, F>(self, path: P, test: F) -> LazyQuery<Filter<S, Satisfies<P, F>>, M>
    where
        P: PathFrom<S::Row>,
        F: Fn(&P::Value) -> bool;

    /// Keeps the rows that pass the filters so far, and also those for which `test` accepts the
    /// value at `path`. It reaches back no further than a `take_lazy` or `skip_lazy`.
    fn or<P, F>(self, path: P, test: F) -> LazyQuery<Either<S, P, F>, M>
    where
        S: Unfilter,
        P: PathFrom<S::Row>,
        F: Fn(&P::Value) -> bool;
}

impl<S: Source, M> LogicSpellings<S, M> for LazyQuery<S, M> {
    fn and<P, F>(self, path: P, test: F) -> LazyQuery<Filter<S, Satisfies<P, F>>, M>
    where
        P: PathFrom<S::Row>,
        F: Fn(&P::Value) -> bool,
    {
        self.where_(path, test)
    }

    fn or<P, F>(self, path: P, test: F) -> LazyQuery<Either<S, P, F>, M>
    where
        S: Unfilter,
        P: PathFrom<S::Row>,
        F: Fn(&P::Value) -> bool,
    {
        let (source, earlier) = self.source.unfilter();
        let condition = Constant(S::FILTERED).and(earlier).or(Satisfies(path, test));
        LazyQuery::over(Filter { source, condition })
    }
}
