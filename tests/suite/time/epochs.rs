//! `SystemTime` and epochs, which need no feature.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use chrono::{DateTime, Datelike, Timelike};
use keyquery::prelude::*;
use keyquery::time::{EpochMillis, EpochSecs, Weekday, days};

#[derive(Keypath)]
struct Event {
    at: i64,
    ended: Option<i64>,
    retries: Vec<i64>,
}

fn events(times: impl IntoIterator<Item = i64>) -> Vec<Event> {
    times.into_iter().map(|at| Event { at, ended: None, retries: vec![] }).collect()
}

const DAY: i64 = 86_400;

#[test]
fn the_calendar_is_chronos_for_every_day_of_four_centuries_and_at_random_beyond() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut times: Vec<i64> = (-73_500..73_500).map(|day| day * DAY + rng.i64(0..DAY)).collect();
    times.extend((0..20_000).map(|_| rng.i64(-8_000_000_000_000..8_000_000_000_000)));
    let at = itself().epoch_secs();
    let (date, week) = ((at.year(), at.month(), at.day()), (at.week_year(), at.week()));
    let read = times.query().select((date, week, at.weekday(), (at.hour(), at.minute())));
    for (&seconds, (date, week, weekday, clock)) in times.iter().zip(read) {
        let time = DateTime::from_timestamp(seconds, 0).unwrap();
        assert_eq!(date, (time.year(), time.month(), time.day()));
        assert_eq!(week, (time.iso_week().year(), time.iso_week().week()), "{time}");
        assert_eq!(weekday as u32, time.weekday().num_days_from_monday());
        assert_eq!(clock, (time.hour(), time.minute()));
    }
}

#[test]
fn a_moment_before_1970_is_in_1969() {
    let expected = [(1969, 31, Weekday::Wed, Duration::from_millis(86_399_999))];
    let at = Event::at().epoch_millis();
    let parts = (at.year(), at.day(), at.weekday(), at.time_of_day());
    assert_eq!(events([-1]).query().select(parts), expected);
    let at = itself::<SystemTime>();
    let parts = (at.year(), at.day(), at.weekday(), at.time_of_day());
    assert_eq!([UNIX_EPOCH - Duration::from_millis(1)].query().select(parts), expected);
}

#[test]
fn the_last_30_days_leave_out_next_year_and_the_next_30_the_past() {
    let now = 20_000 * DAY;
    let offsets = [-31 * DAY, -30 * DAY, -30 * DAY + 1, 0, 1, 30 * DAY - 1, 30 * DAY, 365 * DAY];
    let events = events(offsets.map(|offset| now + offset));
    let (at, offset) = (Event::at().epoch_secs(), computed(|event: &Event| event.at - now));
    assert_eq!(events.query().where_last(at, days(30), now).select(offset), [-30 * DAY + 1, 0]);
    assert_eq!(events.query().where_next(at, days(30), now).select(offset), [0, 1, 30 * DAY - 1]);
}

#[test]
fn an_end_finer_than_the_column_is_not_rounded_into_a_wrong_answer() {
    let events = events(-3..=3);
    let (all, at) = (events.query(), Event::at().epoch_secs());
    for end in (-2500..=2500).step_by(250) {
        let naive = |keep: fn(&i64, &i64) -> bool| -> Vec<i64> {
            (-3..=3).filter(|second| keep(&(second * 1000), &end)).collect()
        };
        let end = EpochMillis(end);
        assert_eq!(all.where_after(at, end).select(Event::at()), naive(i64::gt));
        assert_eq!(all.where_before(at, end).select(Event::at()), naive(i64::lt));
        assert_eq!(all.where_between(at, end, 9).select(Event::at()), naive(i64::ge));
        assert_eq!(all.where_between(at, -9, end).select(Event::at()), naive(i64::le));
    }
}

#[test]
fn the_ends_of_every_range_neither_panic_nor_wrap() {
    let events = events([i64::MIN, 0, i64::MAX]);
    let (all, millis, secs) =
        (events.query(), Event::at().epoch_millis(), Event::at().epoch_secs());
    assert_eq!(all.where_after(millis, i64::MAX).count(), 0);
    assert_eq!(all.where_before(millis, i64::MIN).count(), 0);
    assert_eq!(all.where_between(millis, i64::MIN, i64::MAX).count(), 3);
    assert_eq!(all.where_between(millis, 1, -1).count(), 0);
    assert_eq!(all.where_after(millis, EpochSecs(i64::MAX)).count(), 0);
    assert_eq!(all.where_after(millis, EpochSecs(i64::MIN)).count(), 3);
    assert_eq!(all.where_before(millis, EpochSecs(i64::MAX)).count(), 3);
    assert_eq!(all.where_last(secs, Duration::MAX, 0).count(), 2);
    assert_eq!(all.where_next(secs, days(u64::MAX), 0).count(), 2);
    assert_eq!(all.where_today(secs, i64::MAX).count(), 1);
    assert_eq!(all.select(secs.year()), [i32::MIN, 1970, i32::MAX]);
    assert_eq!(all.where_weekend(secs).count() + all.where_weekday(secs).count(), 3);
    assert!(all.select(secs.week()).iter().all(|week| (1..=53).contains(week)));
    assert_eq!([UNIX_EPOCH].query().where_last(itself(), Duration::MAX, UNIX_EPOCH).count(), 1);
}

#[test]
fn a_null_time_meets_neither_a_condition_nor_its_opposite() {
    let mut events = events([0, 1, 2]);
    (events[0].ended, events[2].ended) = (Some(2 * DAY), Some(-DAY));
    let (all, ended) = (events.query(), Event::ended().epoch_secs());
    assert_eq!(all.where_after(ended, 0).select(Event::at()), [0]);
    assert_eq!(all.filter(ended.is_after(0).not()).select(Event::at()), [2]);
    assert_eq!(all.filter(ended.is_weekend().not()).select(Event::at()), [2]);
    assert_eq!(all.filter(ended.is_today(-1).not()).select(Event::at()), [0]);
    assert_eq!(all.select(ended.year()), [Some(1970), None, Some(1969)]);
    assert_eq!(all.order_by(ended.year()).select(Event::at()), [2, 0, 1]);
    assert_eq!(all.max(ended), Some(EpochSecs(2 * DAY)));
}

#[test]
fn a_list_of_times_matches_by_any_or_by_all() {
    let mut events = events([0, 1, 2]);
    (events[0].retries, events[1].retries) = (vec![1, 9], vec![8, 9]);
    let retry = Event::retries().each().epoch_secs();
    assert_eq!(events.query().where_after(retry, 5).select(Event::at()), [0, 1]);
    assert_eq!(events.query().filter(retry.is_after(5).all()).select(Event::at()), [1, 2]);
}

#[test]
fn hours_are_half_open_and_can_run_past_midnight() {
    let events = events([9 * 3600 - 1, 9 * 3600, 17 * 3600 - 1, 17 * 3600, 23 * 3600, DAY]);
    let (all, at) = (events.query(), Event::at().epoch_secs());
    assert_eq!(all.where_business_hours(at).select(at.hour()), [9, 16]);
    assert_eq!(all.where_hours(at, 8, 18).select(at.hour()), [8, 9, 16, 17]);
    assert_eq!(all.where_hours(at, 22, 9).select(at.hour()), [8, 23, 0]);
    assert_eq!((all.where_hours(at, 0, 24).count(), all.where_hours(at, 9, 9).count()), (6, 0));
}

#[test]
fn the_mean_of_six_million_timestamps_is_exact() {
    let times = (0..6_000_001).map(|step: i64| 1_790_000_000_000 + step);
    let mean = LazyQuery::from_iter(times).avg(itself::<i64>().epoch_millis());
    assert_eq!(mean, Some(1_790_003_000_000.0));
}
