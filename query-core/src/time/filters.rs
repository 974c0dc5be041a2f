//! The time conditions as steps of any query.

use super::moment::{Clock, Moment, TimeOperand};
use super::parts::{Day, InHours, Month, Year};
use super::path::{IsToday, IsWeekday, IsWeekend, PartIs, TimePath};
use super::span::Span;
use super::window::InWindow;
use crate::path::{PathFrom, Typed};
use crate::predicate::comparison::Equal;
use crate::predicate::{Compare, Predicate, Test};
use crate::query::stage::Filter;
use crate::query::{LazyQuery, Query, Source};
use crate::source::shared::LockQuery;

/// A query, as its own steps take it: by value or by reference.
pub trait HasRows: Sized {
    type Row;
}

/// A query whose `filter` takes the condition `C`.
pub trait FilterBy<C>: HasRows {
    type Output;
    fn filter_by(self, condition: C) -> Self::Output;
}

impl<T> HasRows for &Query<'_, T> {
    type Row = T;
}

impl<'a, T, C: Predicate<T>> FilterBy<C> for &Query<'a, T> {
    type Output = Query<'a, T>;
    #[inline]
    fn filter_by(self, condition: C) -> Self::Output {
        self.filter(condition)
    }
}

impl<S: Source, M> HasRows for LazyQuery<S, M> {
    type Row = S::Row;
}

impl<S: Source, M, C: Predicate<S::Row>> FilterBy<C> for LazyQuery<S, M> {
    type Output = LazyQuery<Filter<S, C>, M>;
    #[inline]
    fn filter_by(self, condition: C) -> Self::Output {
        self.filter(condition)
    }
}

impl<T> HasRows for &LockQuery<'_, T> {
    type Row = T;
}

impl<'a, T, C: Predicate<T> + Send + Sync + 'a> FilterBy<C> for &LockQuery<'a, T> {
    type Output = LockQuery<'a, T>;
    fn filter_by(self, condition: C) -> Self::Output {
        self.filter(condition)
    }
}

macro_rules! filters {
    ($($(#[$doc:meta])* $name:ident[$($generics:tt)*]($path:ident: $bound:ident $(, $argument:ident: $ty:ty)*)
       -> $condition:ty = $make:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        fn $name<P, $($generics)*>(self, $path: P $(, $argument: $ty)*) -> Self::Output
        where
            P: PathFrom<Self::Row> + Typed<Stored: $bound>,
            Self: FilterBy<$condition>,
        {
            self.filter_by($make)
        }
    )*};
}

/// Filters by date and time, for eager, lazy, parallel, locked and async queries.
///
/// Each is `filter` with a condition of [`TimePath`], and returns what `filter` does. It takes
/// constant time for a row and never panics. A row whose time is null is dropped. The
/// [module](super) says in which zone each type is read.
pub trait TimeFilters: HasRows {
    filters! {
        /// Keeps the rows later than `time`.
        where_after[T: TimeOperand<P::Stored>](path: Moment, time: T)
            -> InWindow<P> = path.is_after(time);
        /// Keeps the rows earlier than `time`.
        where_before[T: TimeOperand<P::Stored>](path: Moment, time: T)
            -> InWindow<P> = path.is_before(time);
        /// Keeps the rows from `start` to `end`, both included.
        where_between[A: TimeOperand<P::Stored>, B: TimeOperand<P::Stored>]
            (path: Moment, start: A, end: B) -> InWindow<P> = path.is_between(start, end);
        /// Keeps the rows later than `now - span`, up to and including `now`.
        where_last[S: Span, Now: TimeOperand<P::Stored>](path: Moment, span: S, now: Now)
            -> InWindow<P> = path.in_last(span, now);
        /// Keeps the rows from `now` on that are earlier than `now + span`.
        where_next[S: Span, Now: TimeOperand<P::Stored>](path: Moment, span: S, now: Now)
            -> InWindow<P> = path.in_next(span, now);
        /// Keeps the rows with the date of `now`: in the zone given to `in_zone` if the path
        /// ends with that, and otherwise in the zone of `now`.
        where_today[Now: TimeOperand<P::Stored>](path: Moment, now: Now)
            -> IsToday<P, Now> = path.is_today(now);
        /// Keeps the rows of one year.
        where_year[](path: Moment, year: i32)
            -> PartIs<P, Year, i32> = Test::new(path.year(), Compare(Equal, year));
        /// Keeps the rows of one month, from 1 to 12, of any year.
        where_month[](path: Moment, month: u32)
            -> PartIs<P, Month, u32> = Test::new(path.month(), Compare(Equal, month));
        /// Keeps the rows of one day, from 1 to 31, of any month.
        where_day[](path: Moment, day: u32)
            -> PartIs<P, Day, u32> = Test::new(path.day(), Compare(Equal, day));
        /// Keeps the rows on a Saturday or a Sunday.
        where_weekend[](path: Moment) -> IsWeekend<P> = path.is_weekend();
        /// Keeps the rows from Monday to Friday.
        where_weekday[](path: Moment) -> IsWeekday<P> = path.is_weekday();
        /// Keeps the rows from 09:00 until just before 17:00, on any day of the week. For other
        /// hours there is [`where_hours`](Self::where_hours).
        where_business_hours[](path: Clock) -> PartIs<P, InHours> = path.in_business_hours();
        /// Keeps the rows from the hour `from` until just before the hour `until`. If `from` is
        /// the greater, as in 22 to 6, the hours run past midnight.
        where_hours[](path: Clock, from: u32, until: u32)
            -> PartIs<P, InHours> = path.in_hours(from, until);
    }
}

impl<Q: HasRows> TimeFilters for Q {}
