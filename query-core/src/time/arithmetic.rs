//! Moves a time along its own calendar and clock, by PostgreSQL's rules.

use super::calendar::{DAY, Date, Weekday};
use super::moment::{SECOND, Stamp, Timeline};

/// The parts are kept apart, because months differ in length, and so do days where clocks change.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct CalendarInterval {
    pub months: i64,
    pub days: i64,
    pub nanos: i64,
}

/// What `DATE_TRUNC` cuts a time down to.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum TimeUnit {
    Year,
    Quarter,
    Month,
    Week,
    Day,
    Hour,
    Minute,
    Second,
}

/// The time at which the clock of `zone` shows this. If it shows it twice, the second; if it skips
/// it, the time at which it would have.
pub fn at_wall_clock<T: Timeline>(zone: &T, day: i64, second: u32, nanos: u32) -> Option<T> {
    let clock = day.checked_mul(DAY)?.checked_add(second.into())?;
    let behind = |seconds: i64| Stamp { seconds: i128::from(clock) - i128::from(seconds), nanos };
    let later = zone.offset_at(behind(-DAY));
    let is_shown = zone.offset_at(behind(later.into())) == later;
    zone.moved_to(behind(if is_shown { later } else { zone.offset_at(behind(DAY)) }.into()))
}

/// Adds the months, then the days, then the rest. `None` if the type has no such time.
pub fn shifted<T: Timeline>(time: &T, interval: CalendarInterval) -> Option<T> {
    let on_day = |time: &T, day| at_wall_clock(time, day, time.clock().1, time.stamp().nanos);
    let mut moved = None;
    if interval.months != 0 {
        moved = Some(on_day(time, time.civil().plus_months(interval.months)?.number())?);
    }
    if interval.days != 0 {
        let time = moved.as_ref().unwrap_or(time);
        moved = Some(on_day(time, time.clock().0.checked_add(interval.days)?)?);
    }
    match moved {
        Some(_) if interval.nanos == 0 => moved,
        _ => time.moved_to(moved.as_ref().unwrap_or(time).stamp().plus(interval.nanos.into())),
    }
}

/// The start of the `unit` that holds `time`. A week starts on Monday.
pub fn truncated<T: Timeline>(time: &T, unit: TimeUnit) -> Option<T> {
    let (day, second) = time.clock();
    let first_of = |months: u32| {
        let date = Date::of(day);
        Date { month: date.month - (date.month - 1) % months, day: 1, ..date }.number()
    };
    let back_to = |seconds: u32| {
        let start = Stamp { nanos: 0, ..time.stamp() };
        time.moved_to(start.plus(-i128::from(second % seconds) * i128::from(SECOND)))
    };
    let day = match unit {
        TimeUnit::Year => first_of(12),
        TimeUnit::Quarter => first_of(3),
        TimeUnit::Month => first_of(1),
        TimeUnit::Week => day - Weekday::of(day) as i64,
        TimeUnit::Day => day,
        TimeUnit::Hour => return back_to(3600),
        TimeUnit::Minute => return back_to(60),
        TimeUnit::Second => return back_to(1),
    };
    at_wall_clock(time, day, 0, 0)
}
