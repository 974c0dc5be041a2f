//! What can be read off a time's calendar and clock.

use std::time::Duration;

use super::calendar::{self, DAY, Weekday};
use super::derived::Derive;
use super::moment::{Clock, Moment, Timeline};
use crate::path::{Route, Step};
use crate::value::{Datum, Foreign, NotNull, Value};

/// The step that `in_zone` and `in_time_zone` add to a path.
pub const IN_ZONE: &str = "in_zone()";

#[diagnostic::do_not_recommend]
impl Value for Weekday {
    type Stored = Self;
    type Kind = Foreign<Self>;
    type Null = NotNull;
    #[inline]
    fn stored(&self) -> Option<&Self> {
        Some(self)
    }
    fn datum(value: &Self) -> Datum<'_> {
        Datum::Other(value)
    }
}

macro_rules! parts {
    ($($part:ident $name:literal: $bound:ident -> $output:ty = |$time:ident| $read:expr;)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $part;

        impl<T: $bound> Derive<T> for $part {
            type Output = $output;
            fn name(&self) -> Option<&'static str> {
                Some($name)
            }
            #[inline]
            fn derive(&self, $time: &T) -> $output {
                $read
            }
        }
    )*};
}
parts! {
    Year "year()": Moment -> i32 = |time| time.civil().year;
    Month "month()": Moment -> u32 = |time| time.civil().month;
    Day "day()": Moment -> u32 = |time| time.civil().day;
    Week "week()": Moment -> u32 = |time| calendar::iso_week(time.clock().0).1;
    WeekYear "week_year()": Moment -> i32 = |time| calendar::iso_week(time.clock().0).0;
    DayOfWeek "weekday()": Moment -> Weekday = |time| Weekday::of(time.clock().0);
    Hour "hour()": Clock -> u32 = |time| time.clock().1 / 3600;
    Minute "minute()": Clock -> u32 = |time| time.clock().1 / 60 % 60;
    TimeOfDay "time_of_day()": Clock -> Duration =
        |time| Duration::new(time.clock().1.into(), time.stamp().fraction());
}

/// Whether the hour is in `from..until`, which may run past midnight.
#[derive(Clone, Copy, Debug)]
pub struct InHours {
    pub from: u32,
    pub until: u32,
}

impl<T: Clock> Derive<T> for InHours {
    type Output = bool;
    fn name(&self) -> Option<&'static str> {
        Some("in_hours()")
    }
    #[inline]
    fn derive(&self, time: &T) -> bool {
        let hour = Hour.derive(time);
        let (begun, not_over) = (hour >= self.from, hour < self.until);
        if self.from <= self.until { begun & not_over } else { begun | not_over }
    }
}

/// Whether a time has the same date as `now`, with both read in one zone.
#[derive(Clone, Copy, Debug)]
pub struct Today<Now> {
    now: Now,
    /// Whether that zone is the column's, rather than that of `now`.
    in_zone: bool,
}

impl<Now> Today<Now> {
    pub fn new(column: &impl Route, now: Now) -> Self {
        let mut in_zone = false;
        column.steps(&mut |step| in_zone = step == Step::Opaque(IN_ZONE));
        Self { now, in_zone }
    }
}

impl<T: Moment, Now: Timeline> Derive<T> for Today<Now> {
    type Output = bool;
    fn name(&self) -> Option<&'static str> {
        Some("is_today()")
    }
    #[inline]
    fn derive(&self, time: &T) -> bool {
        if self.in_zone { same_day(time, &self.now) } else { same_day(&self.now, time) }
    }
}

/// Whether `other` is on the date of `time`, in the zone of `time`.
#[inline]
fn same_day(time: &impl Timeline, other: &impl Timeline) -> bool {
    let other = other.stamp();
    // An offset is less than a day either way, so most rows need no look at the zone's rules.
    (time.stamp().seconds - other.seconds).abs() < i128::from(3 * DAY)
        && other.on_clock(time.offset_at(other)).0 == time.clock().0
}
