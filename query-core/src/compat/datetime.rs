//! Helpers for one time at a time, for use in a `where_` closure.

use std::time::{Duration, SystemTime};

#[cfg(feature = "chrono")]
pub use chrono;

macro_rules! functions {
    ($generics:tt $($(#[$doc:meta])* $name:ident $arguments:tt -> $output:ty = $body:expr;)*) => {
        $(functions!(@one $generics $(#[$doc])* $name $arguments -> $output = $body);)*
    };
    (@one [$($generics:tt)*] $(#[$doc:meta])* $name:ident $arguments:tt -> $output:ty = $body:expr) => {
        $(#[$doc])*
        pub fn $name<$($generics)*> $arguments -> $output {
            $body
        }
    };
}

functions! { []
    /// `time > other`
    is_after_systemtime(time: &SystemTime, other: &SystemTime) -> bool = time > other;
    /// `time < other`
    is_before_systemtime(time: &SystemTime, other: &SystemTime) -> bool = time < other;
    /// `start <= time && time <= end`
    is_between_systemtime(time: &SystemTime, start: &SystemTime, end: &SystemTime) -> bool =
        (start..=end).contains(&time);
    /// Whether `time` is at most `span` from the system clock's now, on either side.
    is_within_duration_systemtime(time: &SystemTime, span: Duration) -> bool =
        time.elapsed().unwrap_or_else(|ahead| ahead.duration()) <= span;
    /// `time + span`, which panics on overflow.
    add_duration_systemtime(time: &SystemTime, span: Duration) -> SystemTime = *time + span;
    /// `time - span`, which panics on overflow.
    subtract_duration_systemtime(time: &SystemTime, span: Duration) -> SystemTime = *time - span;
}

/// Helpers for chrono's `DateTime`. Adding and subtracting panic on overflow, as in chrono.
#[cfg(feature = "chrono")]
pub mod chrono_ops {
    use chrono::{DateTime, Datelike, TimeDelta, TimeZone, Timelike};

    fn apart<Tz: TimeZone>(a: &DateTime<Tz>, b: &DateTime<Tz>) -> TimeDelta {
        (a.to_utc() - b.to_utc()).abs()
    }

    functions! { [Tz: TimeZone]
        /// `time > other`
        is_after(time: &DateTime<Tz>, other: &DateTime<Tz>) -> bool = time > other;
        /// `time < other`
        is_before(time: &DateTime<Tz>, other: &DateTime<Tz>) -> bool = time < other;
        /// `time > now`
        is_future(time: &DateTime<Tz>, now: &DateTime<Tz>) -> bool = is_after(time, now);
        /// `time < now`
        is_past(time: &DateTime<Tz>, now: &DateTime<Tz>) -> bool = is_before(time, now);
        /// `start <= time && time <= end`
        is_between(time: &DateTime<Tz>, start: &DateTime<Tz>, end: &DateTime<Tz>) -> bool =
            (start..=end).contains(&time);
        /// Whether `time` is at most `span` from `now`, on either side.
        is_within_duration(time: &DateTime<Tz>, now: &DateTime<Tz>, span: TimeDelta) -> bool =
            apart(time, now) <= span;
        /// Whether both have one date in the zone of `other`.
        is_same_day(time: &DateTime<Tz>, other: &DateTime<Tz>) -> bool =
            time.with_timezone(&other.timezone()).date_naive() == other.date_naive();
        /// Whether both have one date in the zone of `now`.
        is_today(time: &DateTime<Tz>, now: &DateTime<Tz>) -> bool = is_same_day(time, now);
        /// Whether it is Saturday or Sunday.
        is_weekend(time: &DateTime<Tz>) -> bool = !is_weekday(time);
        /// Whether it is a day from Monday to Friday.
        is_weekday(time: &DateTime<Tz>) -> bool = day_of_week(time) < 5;
        /// Whether the clock shows 09:00 or later, but not yet 17:00.
        is_business_hours(time: &DateTime<Tz>) -> bool = (9..17).contains(&time.hour());
        /// The year.
        extract_year(time: &DateTime<Tz>) -> i32 = time.year();
        /// The month, from 1.
        extract_month(time: &DateTime<Tz>) -> u32 = time.month();
        /// The day of the month, from 1.
        extract_day(time: &DateTime<Tz>) -> u32 = time.day();
        /// The hour.
        extract_hour(time: &DateTime<Tz>) -> u32 = time.hour();
        /// The minute of the hour.
        extract_minute(time: &DateTime<Tz>) -> u32 = time.minute();
        /// The second of the minute.
        extract_second(time: &DateTime<Tz>) -> u32 = time.second();
        /// The day of the week, from 0 for Monday.
        day_of_week(time: &DateTime<Tz>) -> u32 = time.weekday().num_days_from_monday();
        /// The whole days between two times, in either order.
        days_between(a: &DateTime<Tz>, b: &DateTime<Tz>) -> i64 = apart(a, b).num_days();
        /// The whole hours between two times, in either order.
        hours_between(a: &DateTime<Tz>, b: &DateTime<Tz>) -> i64 = apart(a, b).num_hours();
        /// The first 00:00:00 of the day, or `None` if the clocks skip it.
        start_of_day(time: &DateTime<Tz>) -> Option<DateTime<Tz>> =
            time.with_time(chrono::NaiveTime::MIN).earliest();
        /// The last 23:59:59 of the day, or `None` if the clocks skip it.
        end_of_day(time: &DateTime<Tz>) -> Option<DateTime<Tz>> =
            time.with_time(chrono::NaiveTime::from_hms_opt(23, 59, 59)?).latest();
    }

    macro_rules! shifts {
        ($($add:ident $subtract:ident $unit:ident;)*) => {$(
            functions! { [Tz: TimeZone]
                #[doc = concat!("The time that many ", stringify!($unit), " later.")]
                $add(time: &DateTime<Tz>, $unit: i64) -> DateTime<Tz> =
                    time.clone() + TimeDelta::$unit($unit);
                #[doc = concat!("The time that many ", stringify!($unit), " earlier.")]
                $subtract(time: &DateTime<Tz>, $unit: i64) -> DateTime<Tz> =
                    time.clone() - TimeDelta::$unit($unit);
            }
        )*};
    }
    shifts! {
        add_days subtract_days days;
        add_hours subtract_hours hours;
        add_minutes subtract_minutes minutes;
    }
}
