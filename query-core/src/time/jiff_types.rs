//! jiff's dates, times and zones.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use super::calendar::{Date, Weekday};
use super::date::HasDate;
use super::derived::Derive;
use super::moment::{Absolute, Clock, Instants, Moment, SECOND, Stamp, Timeline};
use super::parts::IN_ZONE;
use super::span::{Length, Span};
use crate::value::Operand;

const EPOCH: civil::DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

#[inline]
fn since_epoch(elapsed: SignedDuration) -> Stamp {
    // Before 1970 jiff's fraction is negative, and ours counts on from the second before.
    let (seconds, nanos) = (elapsed.as_secs(), elapsed.subsec_nanos());
    Stamp::new(seconds - i64::from(nanos < 0), nanos.rem_euclid(SECOND as i32) as u32)
}

#[inline]
fn elapsed(stamp: Stamp) -> Option<SignedDuration> {
    Some(SignedDuration::new(stamp.seconds.try_into().ok()?, stamp.fraction() as i32))
}

#[inline]
fn nearest_timestamp(stamp: Stamp) -> Timestamp {
    let end = if stamp.seconds < 0 { Timestamp::MIN } else { Timestamp::MAX };
    Timestamp::floor(stamp).unwrap_or(end)
}

#[inline]
fn calendar_date(date: civil::Date) -> Date {
    Date { year: date.year().into(), month: date.month() as u32, day: date.day() as u32 }
}

/// Implements what the four types have in common, given how each finds its date.
macro_rules! moments {
    ($($ty:ty => $date:expr;)*) => {$(
        impl Moment for $ty {}

        #[diagnostic::do_not_recommend]
        impl HasDate for $ty {
            type Date = civil::Date;
            #[inline]
            fn nearest_date(&self) -> civil::Date {
                ($date)(self)
            }
        }
    )*};
}
moments! {
    Timestamp => |time: &Self| jiff::tz::Offset::UTC.to_datetime(*time).date();
    ZonedDateTime => Self::date;
    civil::DateTime => |time: &Self| time.date();
    civil::Date => Self::clone;
}

impl Clock for Timestamp {}
impl Absolute for Timestamp {}

impl Timeline for Timestamp {
    type Family = Instants;
    type Key = Self;

    #[inline]
    fn stamp(&self) -> Stamp {
        since_epoch(self.as_duration())
    }
    #[inline]
    fn key(&self) -> Self {
        *self
    }
    #[inline]
    fn floor(stamp: Stamp) -> Option<Self> {
        Self::from_duration(elapsed(stamp)?).ok()
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Self::floor(stamp)
    }
}

impl Clock for ZonedDateTime {}
impl Absolute for ZonedDateTime {}

impl Timeline for ZonedDateTime {
    type Family = Instants;
    type Key = Timestamp;

    #[inline]
    fn stamp(&self) -> Stamp {
        self.timestamp().stamp()
    }
    #[inline]
    fn key(&self) -> Timestamp {
        self.timestamp()
    }
    fn floor(stamp: Stamp) -> Option<Timestamp> {
        Timestamp::floor(stamp)
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Some(Self::new(Timestamp::floor(stamp)?, self.time_zone().clone()))
    }
    fn is_own_key() -> bool {
        false
    }
    #[inline]
    fn offset(&self) -> i32 {
        ZonedDateTime::offset(self).seconds()
    }
    #[inline]
    fn offset_at(&self, other: Stamp) -> i32 {
        self.time_zone().to_offset(nearest_timestamp(other)).seconds()
    }
    #[inline]
    fn civil(&self) -> Date {
        calendar_date(self.date())
    }
}

impl Clock for civil::DateTime {}

impl Timeline for civil::DateTime {
    type Family = Self;
    type Key = Self;

    #[inline]
    fn stamp(&self) -> Stamp {
        since_epoch(self.duration_since(EPOCH))
    }
    #[inline]
    fn key(&self) -> Self {
        *self
    }
    fn floor(stamp: Stamp) -> Option<Self> {
        EPOCH.checked_add(elapsed(stamp)?).ok()
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Self::floor(stamp)
    }
    #[inline]
    fn civil(&self) -> Date {
        calendar_date(self.date())
    }
}

impl Timeline for civil::Date {
    type Family = Self;
    type Key = Self;

    #[inline]
    fn stamp(&self) -> Stamp {
        since_epoch(self.duration_since(EPOCH.date()))
    }
    #[inline]
    fn key(&self) -> Self {
        *self
    }
    fn floor(stamp: Stamp) -> Option<Self> {
        civil::DateTime::floor(stamp).map(civil::DateTime::date)
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Self::floor(stamp)
    }
    #[inline]
    fn civil(&self) -> Date {
        calendar_date(*self)
    }
}

/// Reads an instant in a zone.
#[derive(Clone, Debug)]
pub struct InTimeZone(pub TimeZone);

impl<T: Absolute> Derive<T> for InTimeZone {
    type Output = ZonedDateTime;
    fn name(&self) -> Option<&'static str> {
        Some(IN_ZONE)
    }
    #[inline]
    fn derive(&self, time: &T) -> ZonedDateTime {
        ZonedDateTime::new(nearest_timestamp(time.stamp()), self.0.clone())
    }
}

impl Span for SignedDuration {}

impl Length for SignedDuration {
    fn nanos(self) -> i128 {
        self.as_nanos()
    }
}

impl From<civil::Weekday> for Weekday {
    fn from(day: civil::Weekday) -> Self {
        Self::ALL[day.to_monday_zero_offset() as usize]
    }
}

impl From<Weekday> for civil::Weekday {
    fn from(day: Weekday) -> Self {
        Self::Monday.wrapping_add(day as i64)
    }
}

#[diagnostic::do_not_recommend]
impl Operand<Weekday> for civil::Weekday {
    #[inline]
    fn operand(&self) -> Option<&Weekday> {
        Weekday::ALL.get(self.to_monday_zero_offset() as usize)
    }
}
