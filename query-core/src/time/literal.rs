//! `DATE ".."` and `TIMESTAMP ".."`, until they meet a column.

use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::fmt;
use std::time::SystemTime;

use super::arithmetic::at_wall_clock;
use super::calendar::{DAY, Date};
use super::moment::{SECOND, Stamp, Timeline};

/// What a calendar and a clock show, in no zone unless there is an offset.
#[derive(Clone, Copy)]
pub struct TimeLiteral {
    date: Date,
    second: u32,
    nanos: u32,
    offset: Option<i32>,
}

impl TimeLiteral {
    /// The macro has checked the parts.
    #[inline]
    pub fn new(date: (i32, u32, u32), second: u32, nanos: u32, offset: Option<i32>) -> Self {
        let (year, month, day) = date;
        Self { date: Date { year, month, day }, second, nanos, offset }
    }

    /// How `time` lies to this. Without an offset, this is read in the zone of `time`.
    #[inline]
    pub(crate) fn order_of<T: Timeline>(&self, time: &T) -> Ordering {
        if self.offset.is_some() {
            let (a, b) = (time.stamp(), self.stamp());
            return (a.seconds, a.nanos).cmp(&(b.seconds, b.nanos));
        }
        let by_clock = || (time.clock().1, time.stamp().nanos).cmp(&(self.second, self.nanos));
        time.civil().cmp(&self.date).then_with(by_clock)
    }

    /// This as a `T`, in the zone of `time`.
    pub(crate) fn beside<T: Timeline>(&self, time: &T) -> Option<T> {
        match self.offset {
            Some(_) => time.moved_to(self.stamp()),
            None => at_wall_clock(time, self.date.number(), self.second, self.nanos),
        }
    }

    /// This as a type that needs no zone, if that has it exactly.
    pub(crate) fn exactly<T: Timeline<Key = T>>(&self) -> Option<T> {
        T::floor(self.stamp()).filter(|time| self.order_of(time).is_eq())
    }

    /// [`exactly`](Self::exactly), for a type that is known at run time.
    pub(crate) fn to_type(self, to: TypeId) -> Option<Box<dyn Any>> {
        macro_rules! try_each {
            ($($ty:ty),*) => {{$(
                if to == TypeId::of::<$ty>() {
                    return Some(Box::new(self.exactly::<$ty>()?));
                }
            )*}};
        }
        try_each!(SystemTime);
        #[cfg(feature = "chrono")]
        try_each!(chrono::NaiveDate, chrono::NaiveDateTime, chrono::DateTime<chrono::Utc>);
        #[cfg(feature = "jiff")]
        try_each!(jiff::civil::Date, jiff::civil::DateTime, jiff::Timestamp);
        None
    }
}

impl Timeline for TimeLiteral {
    type Family = Self;
    type Key = i128;

    #[inline]
    fn stamp(&self) -> Stamp {
        let clock = self.date.number() * DAY + i64::from(self.second);
        Stamp::new(clock - i64::from(self.offset()), self.nanos)
    }
    fn key(&self) -> i128 {
        self.stamp().seconds * i128::from(SECOND) + i128::from(self.nanos)
    }
    fn floor(stamp: Stamp) -> Option<i128> {
        Some(stamp.seconds * i128::from(SECOND) + i128::from(stamp.fraction()))
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        const MILLION_YEARS: u128 = 1 << 45;
        let (day, second) = stamp.on_clock(self.offset());
        let moved = Self { date: Date::of(day), second, nanos: stamp.fraction(), ..*self };
        (stamp.seconds.unsigned_abs() < MILLION_YEARS).then_some(moved)
    }
    fn offset(&self) -> i32 {
        self.offset.unwrap_or(0)
    }
    fn offset_at(&self, _other: Stamp) -> i32 {
        self.offset()
    }
    fn civil(&self) -> Date {
        self.date
    }
}

impl PartialEq for TimeLiteral {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl PartialOrd for TimeLiteral {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.key().partial_cmp(&other.key())
    }
}

impl fmt::Display for TimeLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { date: Date { year, month, day }, second, nanos, offset } = *self;
        write!(f, "{year:04}-{month:02}-{day:02}")?;
        if second > 0 || nanos > 0 || offset.is_some() {
            write!(f, " {:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)?;
        }
        if nanos > 0 {
            f.write_str(format!(".{nanos:09}").trim_end_matches('0'))?;
        }
        let Some(offset) = offset else { return Ok(()) };
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
        write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

impl fmt::Debug for TimeLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
