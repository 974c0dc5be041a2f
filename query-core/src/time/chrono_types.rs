//! chrono's dates, times and zones.

use std::any::TypeId;
use std::time::SystemTime;

use chrono::{
    DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone, Utc,
};

use super::calendar::{Date, Weekday};
use super::date::HasDate;
use super::derived::Derive;
use super::epoch::{EpochMillis, EpochSecs};
use super::moment::{Absolute, Clock, Instants, Moment, SECOND, Stamp, Timeline};
use super::parts::IN_ZONE;
use super::span::{Length, Span};
use crate::value::Operand;

#[inline]
fn utc(stamp: Stamp) -> Option<DateTime<Utc>> {
    let seconds = i64::try_from(stamp.seconds).ok()?;
    // chrono allows a leap second only at the end of a minute.
    DateTime::from_timestamp(seconds, stamp.nanos)
        .or_else(|| DateTime::from_timestamp(seconds, stamp.fraction()))
}

#[inline]
fn nearest_utc(stamp: Stamp) -> NaiveDateTime {
    let end = if stamp.seconds < 0 { NaiveDateTime::MIN } else { NaiveDateTime::MAX };
    utc(stamp).map_or(end, |time| time.naive_utc())
}

#[inline]
fn nearest_date(Date { year, month, day }: Date) -> NaiveDate {
    let end = if year < 0 { NaiveDate::MIN } else { NaiveDate::MAX };
    NaiveDate::from_ymd_opt(year, month, day).unwrap_or(end)
}

#[inline]
fn civil(date: &impl Datelike) -> Date {
    Date { year: date.year(), month: date.month(), day: date.day() }
}

impl<Tz: TimeZone + 'static> Moment for DateTime<Tz> {}
impl<Tz: TimeZone + 'static> Clock for DateTime<Tz> {}
impl<Tz: TimeZone + 'static> Absolute for DateTime<Tz> {}

impl<Tz: TimeZone + 'static> Timeline for DateTime<Tz> {
    type Family = Instants;
    type Key = DateTime<Utc>;

    #[inline]
    fn stamp(&self) -> Stamp {
        Stamp::new(self.timestamp(), self.timestamp_subsec_nanos())
    }
    #[inline]
    fn key(&self) -> DateTime<Utc> {
        self.to_utc()
    }
    fn floor(stamp: Stamp) -> Option<DateTime<Utc>> {
        utc(stamp)
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Some(utc(stamp)?.with_timezone(&self.timezone()))
    }
    fn is_own_key() -> bool {
        TypeId::of::<Tz>() == TypeId::of::<Utc>()
    }
    #[inline]
    fn offset(&self) -> i32 {
        DateTime::offset(self).fix().local_minus_utc()
    }
    #[inline]
    fn offset_at(&self, other: Stamp) -> i32 {
        self.timezone().offset_from_utc_datetime(&nearest_utc(other)).fix().local_minus_utc()
    }
    #[inline]
    fn civil(&self) -> Date {
        // `naive_local` would panic within a day of the ends of chrono's range.
        match self.naive_utc().checked_add_offset(DateTime::offset(self).fix()) {
            Some(local) => civil(&local),
            None => Date::of(self.clock().0),
        }
    }
}

macro_rules! naive {
    ($ty:ty, $to_time:expr, $from_time:expr) => {
        impl Moment for $ty {}

        impl Timeline for $ty {
            type Family = Self;
            type Key = Self;

            #[inline]
            fn stamp(&self) -> Stamp {
                ($to_time)(*self).and_utc().stamp()
            }
            #[inline]
            fn key(&self) -> Self {
                *self
            }
            fn floor(stamp: Stamp) -> Option<Self> {
                utc(stamp).as_ref().map($from_time)
            }
            fn moved_to(&self, stamp: Stamp) -> Option<Self> {
                Self::floor(stamp)
            }
            #[inline]
            fn civil(&self) -> Date {
                civil(self)
            }
        }
    };
}
naive!(NaiveDateTime, std::convert::identity::<Self>, DateTime::naive_utc);
naive!(NaiveDate, |date: Self| date.and_time(NaiveTime::MIN), DateTime::date_naive);

impl Clock for NaiveDateTime {}

macro_rules! has_naive_date {
    ($([$($generics:tt)*] $ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> HasDate for $ty {
            type Date = NaiveDate;
            #[inline]
            fn nearest_date(&self) -> NaiveDate {
                nearest_date(self.civil())
            }
        }
    )*};
}
has_naive_date!([Tz: TimeZone + 'static] DateTime<Tz>, [] NaiveDateTime, [] NaiveDate);
has_naive_date!([] SystemTime, [] EpochSecs, [] EpochMillis);

/// Reads an instant in a zone.
#[derive(Clone, Copy, Debug)]
pub struct InZone<Tz>(pub Tz);

impl<T: Absolute, Tz: TimeZone> Derive<T> for InZone<Tz> {
    type Output = DateTime<Tz>;
    fn name(&self) -> Option<&'static str> {
        Some(IN_ZONE)
    }
    #[inline]
    fn derive(&self, time: &T) -> DateTime<Tz> {
        self.0.from_utc_datetime(&nearest_utc(time.stamp()))
    }
}

impl Span for TimeDelta {}

impl Length for TimeDelta {
    fn nanos(self) -> i128 {
        i128::from(self.num_seconds()) * i128::from(SECOND) + i128::from(self.subsec_nanos())
    }
}

impl From<chrono::Weekday> for Weekday {
    fn from(day: chrono::Weekday) -> Self {
        Self::ALL[day.num_days_from_monday() as usize]
    }
}

impl From<Weekday> for chrono::Weekday {
    fn from(day: Weekday) -> Self {
        [Self::Mon, Self::Tue, Self::Wed, Self::Thu, Self::Fri, Self::Sat, Self::Sun][day as usize]
    }
}

#[diagnostic::do_not_recommend]
impl Operand<Weekday> for chrono::Weekday {
    #[inline]
    fn operand(&self) -> Option<&Weekday> {
        Weekday::ALL.get(self.num_days_from_monday() as usize)
    }
}
