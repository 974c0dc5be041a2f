//! Zones, daylight saving and leap seconds.

use std::time::SystemTime;

use chrono::{DateTime, FixedOffset, NaiveDate, TimeDelta, Utc};
use chrono_tz::America::{New_York, Sao_Paulo};
use chrono_tz::Asia::Tokyo;
use chrono_tz::Pacific::Apia;
use keyquery::prelude::*;
use keyquery::time::{Weekday, days};

fn utc(text: &str) -> DateTime<Utc> {
    text.parse().unwrap()
}

fn hourly(start: &str, hours: i64) -> Vec<DateTime<Utc>> {
    (0..hours).map(|hour| utc(start) + TimeDelta::hours(hour)).collect()
}

fn hours_per_day(start: &str, zone: chrono_tz::Tz) -> Vec<(u32, usize)> {
    let day = itself().in_zone(zone).day();
    hourly(start, 72).lazy_query().group_by(day).agg(count()).all()
}

#[test]
fn a_day_has_23_or_25_hours_when_the_clocks_change() {
    assert_eq!(
        hours_per_day("2024-03-09T05:00:00Z", New_York),
        [(9, 24), (10, 23), (11, 24), (12, 1)]
    );
    assert_eq!(hours_per_day("2024-11-02T04:00:00Z", New_York), [(2, 24), (3, 25), (4, 23)]);
    // Samoa went from the 29th to the 31st.
    assert_eq!(hours_per_day("2011-12-29T10:00:00Z", Apia), [(29, 24), (31, 24), (1, 24)]);
}

#[test]
fn an_hour_is_skipped_in_spring_and_repeated_in_autumn() {
    let hour = itself().in_zone(New_York).hour();
    assert_eq!(hourly("2024-03-10T05:00:00Z", 4).query().select(hour), [0, 1, 3, 4]);
    assert_eq!(hourly("2024-11-03T04:00:00Z", 4).query().select(hour), [0, 1, 1, 2]);
    let weekend = hourly("2024-03-09T00:00:00Z", 48);
    let open = weekend.query().where_business_hours(itself().in_zone(New_York));
    let opening_in_utc = open.distinct(itself().day()).select(itself().hour());
    assert_eq!((open.count(), opening_in_utc), (16, vec![14, 13]));
}

#[test]
fn today_follows_the_zones_rules_from_any_hour_of_the_day() {
    // In São Paulo that day had no midnight.
    for (start, zone, date, length) in [
        ("2024-11-01T00:00:00Z", New_York, "2024-11-03", 25),
        ("2024-03-08T00:00:00Z", New_York, "2024-03-10", 23),
        ("2018-11-02T00:00:00Z", Sao_Paulo, "2018-11-04", 23),
    ] {
        let (times, date) = (hourly(start, 120), date.parse::<NaiveDate>().unwrap());
        let day = times.query().filter(itself().in_zone(zone).date().eq(date)).cloned();
        assert_eq!(day.len(), length);
        for &now in &day {
            assert_eq!(times.query().where_today(itself().in_zone(zone), now).cloned(), day);
            assert_eq!(times.query().where_today(itself(), now.with_timezone(&zone)).cloned(), day);
        }
    }
}

#[test]
fn one_instant_written_with_two_offsets_is_today_in_both_or_in_neither() {
    let written = ["2024-06-01T23:00:00-04:00", "2024-06-02T12:00:00+09:00"];
    let times = written.map(|text| text.parse::<DateTime<FixedOffset>>().unwrap());
    let (all, now) = (times.query(), utc("2024-06-02T10:00:00Z"));
    assert_eq!(all.where_today(itself(), now).count(), 2);
    assert_eq!(all.where_today(itself(), SystemTime::from(now)).count(), 2);
    assert_eq!(all.where_today(itself(), now.with_timezone(&New_York)).count(), 0);
    assert_eq!(all.where_today(itself().in_zone(Tokyo), now.with_timezone(&New_York)).count(), 2);
    assert_eq!(all.select(itself().day()), [1, 2]);
}

#[test]
fn a_span_is_elapsed_time_across_a_change_of_clocks() {
    let now = utc("2024-03-10T20:00:00Z").with_timezone(&New_York);
    let times = hourly("2024-03-08T00:00:00Z", 96);
    assert_eq!(times.query().where_last(itself().in_zone(New_York), days(1), now).count(), 24);
}

#[test]
fn weekdays_sort_from_monday_and_compare_with_chronos() {
    let dates: Vec<_> = NaiveDate::from_ymd_opt(2024, 6, 1).unwrap().iter_days().take(3).collect();
    let weekday = itself().weekday();
    let sorted = dates.query().order_by(weekday).select(weekday);
    assert_eq!(sorted, [Weekday::Mon, Weekday::Sat, Weekday::Sun]);
    assert_eq!(dates.query().filter(weekday.eq(chrono::Weekday::Sun)).all(), [&dates[1]]);
    for day in (0..7).map(|number| chrono::Weekday::try_from(number).unwrap()) {
        assert_eq!(format!("{:?}", Weekday::from(day)), format!("{day:?}"));
        assert_eq!(chrono::Weekday::from(Weekday::from(day)), day);
    }
}

#[test]
fn a_leap_second_lies_between_its_neighbours_and_on_its_own_day() {
    let times =
        ["2016-12-31T23:59:59.9Z", "2016-12-31T23:59:60.5Z", "2017-01-01T00:00:00Z"].map(utc);
    let all = times.query();
    assert_eq!(all.where_before(itself(), times[2]).cloned(), times[..2]);
    assert_eq!(all.where_before(itself(), times[1]).cloned(), times[..1]);
    assert_eq!(all.where_after(itself(), times[1]).cloned(), times[2..]);
    assert_eq!(all.where_today(itself(), times[0]).cloned(), times[..2]);
}

#[test]
fn times_beyond_chronos_range_become_its_nearest() {
    let at = itself().epoch_millis();
    let ends = [i64::MIN, i64::MAX];
    for zone in [Tokyo, New_York] {
        assert_eq!(ends.query().select(at.in_zone(zone).date()), [NaiveDate::MIN, NaiveDate::MAX]);
    }
    let ends = [DateTime::<Utc>::MIN_UTC, DateTime::<Utc>::MAX_UTC];
    assert_eq!(ends.query().where_last(itself(), days(u64::MAX), ends[1]).count(), 2);
    assert_eq!(ends.query().where_before(itself(), ends[0]).count(), 0);
}
