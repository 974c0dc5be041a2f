//! The methods that paths to times have.

use super::calendar::Weekday;
#[cfg(feature = "chrono")]
use super::chrono_types::InZone;
use super::derived::Derived;
use super::epoch::{AsMillis, AsSecs};
#[cfg(feature = "jiff")]
use super::jiff_types::InTimeZone;
use super::moment::{Clock, Moment, TimeOperand, Timeline};
use super::parts::{self, DayOfWeek, InHours, Today};
use super::span::Span;
use super::window::{InWindow, in_window};
#[cfg(any(feature = "chrono", feature = "jiff"))]
use super::{date::CalendarDate, date::HasDate, moment::Absolute};
use crate::path::{Path, Route, Typed};
use crate::predicate::comparison::{AtLeast, Equal, Less};
use crate::predicate::{Compare, Test};

/// The condition that the part `F` of the time at `P` compares in the way `Op` with a `V`.
pub type PartIs<P, F, V = bool, Op = Equal> = Test<Derived<P, F>, Compare<Op, V>>;
pub type IsToday<P, Now> = PartIs<P, Today<<Now as TimeOperand<<P as Typed>::Stored>>::Moment>>;
pub type IsWeekend<P> = PartIs<P, DayOfWeek, Weekday, AtLeast>;
pub type IsWeekday<P> = PartIs<P, DayOfWeek, Weekday, Less>;

/// An integer that can count seconds or milliseconds.
#[diagnostic::on_unimplemented(
    message = "an epoch is an `i64`, but the column holds `{Self}`",
    note = "convert another integer with `computed(|row: &Row| i64::from(row.at))`"
)]
pub trait EpochCount {}

impl EpochCount for i64 {}

macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident: $bound:ident -> $part:ident;)*) => {$(
        $(#[$doc])*
        fn $name(self) -> Derived<Self, parts::$part>
        where
            Self: Typed<Stored: $bound>,
        {
            Derived(self, parts::$part)
        }
    )*};
}

/// The parts of a time as paths, and conditions on a time as values for `filter`.
///
/// Each takes constant time for a row and never panics. A null time has null parts, and a
/// condition on it is unknown. The [module](super) says in which zone each type is read.
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct Call { at: i64 }
///
/// // Thursday at 10:00, Thursday at 20:00 and Saturday at 10:00.
/// let calls = [10, 20, 58].map(|hour| Call { at: hour * 3600 });
/// let at = Call::at().epoch_secs();
/// let off_duty = at.is_weekend().or(at.in_business_hours().not());
/// assert_eq!(calls.query().filter(off_duty).select(at.hour()), [20, 10]);
/// ```
// `is_after` and its kin consume the path, as every method here does.
#[allow(clippy::wrong_self_convention)]
pub trait TimePath: Path {
    /// Reads an `i64` as seconds since 1970 began in UTC. Earlier times are negative.
    fn epoch_secs(self) -> Derived<Self, AsSecs>
    where
        Self: Typed<Stored: EpochCount>,
    {
        Derived(self, AsSecs)
    }

    /// Reads an `i64` as milliseconds since 1970 began in UTC. Earlier times are negative.
    fn epoch_millis(self) -> Derived<Self, AsMillis>
    where
        Self: Typed<Stored: EpochCount>,
    {
        Derived(self, AsMillis)
    }

    /// Reads an instant as a `DateTime` in `zone`, which is asked for its offset at each row.
    /// An instant beyond chrono's range, some 262,000 years, becomes the nearest within it.
    #[cfg(feature = "chrono")]
    fn in_zone<Tz: chrono::TimeZone + 'static>(self, zone: Tz) -> Derived<Self, InZone<Tz>>
    where
        Self: Typed<Stored: Absolute>,
    {
        Derived(self, InZone(zone))
    }

    /// Reads an instant as jiff's `ZonedDateTime` in `zone`, which is asked for its offset at each
    /// row. An instant beyond jiff's range, the years -9999 to 9999, becomes the nearest within it.
    #[cfg(feature = "jiff")]
    fn in_time_zone(self, zone: jiff::tz::TimeZone) -> Derived<Self, InTimeZone>
    where
        Self: Typed<Stored: Absolute>,
    {
        Derived(self, InTimeZone(zone))
    }

    /// The date: a `civil::Date` for jiff's types, and for all others chrono's `NaiveDate`, the
    /// nearest one if chrono's range ends before it.
    #[cfg(any(feature = "chrono", feature = "jiff"))]
    fn date(self) -> Derived<Self, CalendarDate>
    where
        Self: Typed<Stored: HasDate>,
    {
        Derived(self, CalendarDate)
    }

    parts! {
        /// The year, as `i32`. It saturates.
        year: Moment -> Year;
        /// The month, from 1 to 12, as `u32`.
        month: Moment -> Month;
        /// The day of the month, from 1 to 31, as `u32`.
        day: Moment -> Day;
        /// The ISO 8601 week, from 1 to 53, as `u32`. Across years, pair it with
        /// [`week_year`](Self::week_year).
        week: Moment -> Week;
        /// The year that the ISO 8601 week belongs to, as `i32`. Around New Year it can differ
        /// from [`year`](Self::year).
        week_year: Moment -> WeekYear;
        /// The day of the week, as a [`Weekday`].
        weekday: Moment -> DayOfWeek;
        /// The hour, from 0 to 23, as `u32`.
        hour: Clock -> Hour;
        /// The minute of the hour, from 0 to 59, as `u32`.
        minute: Clock -> Minute;
        /// What the clock shows, as a `Duration` from 00:00.
        time_of_day: Clock -> TimeOfDay;
    }

    /// `path > time`
    fn is_after<T>(self, time: T) -> InWindow<Self>
    where
        Self: Typed<Stored: Moment>,
        T: TimeOperand<Self::Stored>,
    {
        in_window(self, Some(time.into_moment().stamp()), None)
    }

    /// `path < time`
    fn is_before<T>(self, time: T) -> InWindow<Self>
    where
        Self: Typed<Stored: Moment>,
        T: TimeOperand<Self::Stored>,
    {
        in_window(self, None, Some(time.into_moment().stamp().previous()))
    }

    /// `start <= path && path <= end`
    fn is_between<A, B>(self, start: A, end: B) -> InWindow<Self>
    where
        Self: Typed<Stored: Moment>,
        A: TimeOperand<Self::Stored>,
        B: TimeOperand<Self::Stored>,
    {
        let (start, end) = (start.into_moment().stamp(), end.into_moment().stamp());
        in_window(self, Some(start.previous()), Some(end))
    }

    /// `now - span < path && path <= now`
    fn in_last<S: Span, Now>(self, span: S, now: Now) -> InWindow<Self>
    where
        Self: Typed<Stored: Moment>,
        Now: TimeOperand<Self::Stored>,
    {
        let now = now.into_moment().stamp();
        in_window(self, Some(now.plus(-span.nanos())), Some(now))
    }

    /// `now <= path && path < now + span`
    fn in_next<S: Span, Now>(self, span: S, now: Now) -> InWindow<Self>
    where
        Self: Typed<Stored: Moment>,
        Now: TimeOperand<Self::Stored>,
    {
        let now = now.into_moment().stamp();
        in_window(self, Some(now.previous()), Some(now.plus(span.nanos()).previous()))
    }

    /// The time has the date of `now`. Both are read in one zone: the one given to `in_zone` or
    /// `in_time_zone` if the path ends with that, and otherwise the zone of `now`.
    fn is_today<Now>(self, now: Now) -> IsToday<Self, Now>
    where
        Self: Typed<Stored: Moment>,
        Now: TimeOperand<Self::Stored>,
    {
        let today = Today::new(&self, now.into_moment());
        Test::new(Derived(self, today), Compare(Equal, true))
    }

    /// The time is on a Saturday or a Sunday.
    fn is_weekend(self) -> IsWeekend<Self>
    where
        Self: Typed<Stored: Moment>,
    {
        Test::new(self.weekday(), Compare(AtLeast, Weekday::Sat))
    }

    /// The time is on a day from Monday to Friday.
    fn is_weekday(self) -> IsWeekday<Self>
    where
        Self: Typed<Stored: Moment>,
    {
        Test::new(self.weekday(), Compare(Less, Weekday::Sat))
    }

    /// The clock shows 09:00 or later, but not yet 17:00, on any day of the week.
    fn in_business_hours(self) -> PartIs<Self, InHours>
    where
        Self: Typed<Stored: Clock>,
    {
        self.in_hours(9, 17)
    }

    /// The clock shows the hour `from` or later, but not yet the hour `until`. If `from` is the
    /// greater, as in 22 to 6, the hours run past midnight.
    fn in_hours(self, from: u32, until: u32) -> PartIs<Self, InHours>
    where
        Self: Typed<Stored: Clock>,
    {
        Test::new(Derived(self, InHours { from, until }), Compare(Equal, true))
    }
}

// `Path` implies `Route`. With `Path` alone, `time.month()` without chrono's `Datelike` in scope
// would be told that a time is not a path.
impl<P: Path + Route> TimePath for P {}
