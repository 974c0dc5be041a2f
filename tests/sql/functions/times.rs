use std::time::{Duration, UNIX_EPOCH};

use chrono::{DateTime, Datelike, Months, NaiveDate, TimeDelta, TimeZone, Timelike, Utc};
use chrono_tz::America::New_York;
use fastrand::Rng;
use jiff::civil;
use keyquery::QueryErrorKind::Overflow;
use keyquery::prelude::*;

fn date(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).unwrap()
}

#[test]
fn a_literal_compares_with_every_type_of_time() {
    let noon = Utc.with_ymd_and_hms(2025, 1, 31, 12, 0, 0).unwrap();
    let instant = jiff::Timestamp::from_second(noon.timestamp()).unwrap();
    let zoned = jiff::ZonedDateTime::new(instant, jiff::tz::TimeZone::UTC);
    let system = UNIX_EPOCH + Duration::from_secs(noon.timestamp() as u64);
    let rows = [(
        noon,
        Some(noon.naive_utc()),
        noon.date_naive(),
        instant,
        zoned,
        civil::date(2025, 1, 31),
        system,
    )];
    let found = query! {
        SELECT COUNT(*) FROM rows r
        WHERE r.0 > DATE "2025-01-31" AND r.1 = TIMESTAMP "2025-01-31 12:00" AND DATE "2025-01-31" = r.2
            AND r.2 < TIMESTAMP "2025-01-31 00:00:00.001" AND r.3 = TIMESTAMP "2025-01-31T13:30:00+01:30"
            AND r.4 BETWEEN DATE "2025-01-31" AND DATE "2025-01-31" + INTERVAL "1" DAY
            AND r.5 IN (DATE "2024-02-29", "2025-01-31") AND "2025-02-01" > r.6
            AND r.2 = CAST(r.0 AS DATE) AND DATE(r.4) = CAST("2025-01-31" AS DATE)
    };
    assert_eq!(found.all(), [1]);
    assert_eq!(
        query!(SELECT t FROM ["2025-1-1", "2025-01-01"] t WHERE t = "2025-01-01").all(),
        ["2025-01-01"]
    );
}

#[test]
fn optional_dates() {
    let days = [Some(date(2024, 2, 29)), None];
    let rows = shown! {
        SELECT EXTRACT(MONTH FROM d), DATE_TRUNC("quarter", d), d + INTERVAL "1 year" AS a, d < DATE "2025-01-01" AS b,
            COALESCE(d, DATE "9999-12-31") AS c, EXTRACT(DAY FROM DATE "2024-03-10" - d) AS e,
            LEAST(DATE "2024-01-01", d), d - 2 * INTERVAL "1 week" AS f
        FROM days d
    };
    let some = "Some(2), Some(2024-01-01), Some(2025-02-28), Some(true), 2024-02-29, Some(10), 2024-01-01, Some(2024-02-15)";
    assert_eq!(rows, [some, "None, None, None, None, 9999-12-31, None, 2024-01-01, None"]);
    let alone = shown!(SELECT DATE "2025-01-31" + INTERVAL "1 month 01:30" AS a, EXTRACT(DOW FROM DATE "2025-01-05"));
    assert_eq!(alone, ["2025-02-28 01:30:00, 0"]);
}

#[test]
fn fields_and_arithmetic_agree_with_chrono_and_between_libraries() {
    let mut rng = Rng::with_seed(8);
    let mut time =
        || DateTime::from_timestamp(rng.i64(-8e9 as i64..8e9 as i64), 250_000_000).unwrap();
    let times: Vec<_> = (0..2000).map(|n| (time().naive_utc(), n % 41 - 20)).collect();
    macro_rules! fields {
        ($times:ident) => {
            query! {
                SELECT [EXTRACT(YEAR FROM t.0), EXTRACT(QUARTER FROM t.0), EXTRACT(WEEK FROM t.0), EXTRACT(ISOYEAR FROM t.0),
                    EXTRACT(DOY FROM t.0), EXTRACT(DOW FROM t.0), EXTRACT(ISODOW FROM t.0), EXTRACT(DAY FROM t.0),
                    DATE_PART("hour", t.0), EXTRACT(MINUTE FROM t.0)] AS whole, EXTRACT(SECOND FROM t.0) AS second,
                    [EXTRACT(EPOCH FROM DATE_TRUNC(YEAR, t.0)), EXTRACT(EPOCH FROM DATE_TRUNC(WEEK, t.0)),
                    EXTRACT(EPOCH FROM DATE_TRUNC(MINUTE, t.0)),
                    EXTRACT(EPOCH FROM t.0 + t.1 * INTERVAL "1 month" - INTERVAL "3 days 2 hours")] AS epochs
                FROM $times t
            }
            .map(|row| (row.whole, row.second, row.epochs))
            .all()
        };
    }
    let rows = fields!(times);
    for (&(time, months), row) in times.iter().zip(&rows) {
        let (week, weekday) = (time.iso_week(), time.weekday());
        let whole = [
            time.year() as u32,
            time.month0() / 3 + 1,
            week.week(),
            week.year() as u32,
            time.ordinal(),
            weekday.num_days_from_sunday(),
            weekday.number_from_monday(),
            time.day(),
            time.hour(),
            time.minute(),
        ];
        let step = Months::new(i32::unsigned_abs(months));
        let moved = if months < 0 { time - step } else { time + step } - TimeDelta::hours(74);
        let monday = time.date() - TimeDelta::days(weekday.num_days_from_monday().into());
        let minute = time.date().and_hms_opt(time.hour(), time.minute(), 0).unwrap();
        let epochs = [date(time.year(), 1, 1).into(), monday.into(), minute, moved];
        let epochs = epochs.map(|time| time.and_utc().timestamp_millis() as f64 / 1000.0);
        assert_eq!(*row, (whole.map(i64::from), f64::from(time.second()) + 0.25, epochs), "{time}");
    }
    let of_jiff = |(time, months): &(chrono::NaiveDateTime, i32)| {
        (time.to_string().parse::<civil::DateTime>().unwrap(), *months)
    };
    let times: Vec<_> = times.iter().map(of_jiff).collect();
    assert_eq!(fields!(times), rows);
}

#[test]
fn days_follow_the_clock_of_the_zone() {
    let times = [(3, 8, 2), (11, 1, 1)].map(|(month, day, hour)| {
        New_York.with_ymd_and_hms(2025, month, day, hour, 30, 0).unwrap()
    });
    let rows = shown! {
        SELECT t + INTERVAL "1 day" AS a, t + INTERVAL "24 hours" AS b, DATE_TRUNC("day", t + INTERVAL "30 hours"),
            DATE_TRUNC("hour", t + INTERVAL "24 hours") AS c, DATE_TRUNC("day", t) = DATE "2025-03-08" AS d
        FROM times t
    };
    let expected = [
        "2025-03-09T03:30:00EDT, 2025-03-09T03:30:00EDT, 2025-03-09T00:00:00EST, 2025-03-09T03:00:00EDT, true",
        "2025-11-02T01:30:00EST, 2025-11-02T01:30:00EDT, 2025-11-02T00:00:00EDT, 2025-11-02T01:00:00EDT, false",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn differences_and_frames_meet_intervals() {
    let days =
        [1, 2, 9].map(|day| (date(2025, 1, day), civil::datetime(2025, 1, day as i8, 6, 0, 0, 0)));
    let rows = shown! {
        SELECT d.0 - DATE "2025-01-01" >= INTERVAL "1 week" AS late, EXTRACT(EPOCH FROM d.1 - DATE "2025-01-01"),
            COUNT(*) OVER (ORDER BY d.0 RANGE INTERVAL "6 days" PRECEDING)
        FROM days d
    };
    assert_eq!(rows, ["false, 21600.0, 1", "false, 108000.0, 2", "true, 712800.0, 1"]);
}

#[test]
fn a_time_out_of_range_is_an_error() {
    let add = |months: i64| failure!(SELECT d + { months } * INTERVAL "1 month 1 day" FROM [NaiveDate::MAX] d);
    assert_eq!([1, 1 << 34, i64::MAX, i64::MIN].map(add), [Overflow; 4]);
    assert_eq!(
        failure!(SELECT d - INTERVAL "9223372036854775807 days" FROM [civil::Date::MIN] d),
        Overflow
    );
}

#[test]
fn a_literal_searches_an_index() {
    #[derive(Keypath)]
    struct Visit {
        id: u32,
        day: NaiveDate,
    }
    let mut visits = Table::new(Visit::id()).ordered_index(Visit::day());
    visits
        .insert_all(
            (0..99).map(|id| Visit { id, day: date(2025, 1, 1) + TimeDelta::days(id.into()) }),
        )
        .unwrap();
    let plan =
        query!(EXPLAIN SELECT v FROM visits v WHERE v.day < DATE "2025-01-01" + INTERVAL "2 days");
    assert!(plan.contains("index day"), "{plan}");
    let early = query!(SELECT v.id FROM visits v WHERE v.day >= DATE "2025-01-02" AND v.day < TIMESTAMP "2025-01-03 10:00");
    assert_eq!(early.all(), [1, 2]);
}

#[test]
fn a_string_takes_any_letter_case() {
    let days = [(date(2025, 1, 31),)];
    let rows = shown!(
        "select date_trunc('Month', d.0 + interval '1' month), extract(doy from d.0) from days d
        where d.0 between date '2025-01-01' and '2025-02-01'::date"
    );
    assert_eq!(rows, ["2025-02-01, 31"]);
}

#[test]
fn text_that_is_chosen_beside_a_date_is_a_date() {
    let rows = [(Some(date(2025, 3, 1)), Some("soon")), (None, None)];
    let ends = query!("SELECT coalesce(r.0, '2099-01-01') FROM rows r").all();
    assert_eq!(ends, [date(2025, 3, 1), date(2099, 1, 1)]);
    let starts = query!(SELECT LEAST("2025-06-01", r.0) FROM rows r).all();
    assert_eq!(starts, [date(2025, 3, 1), date(2025, 6, 1)]);
    let texts: Vec<&str> = query!(SELECT COALESCE(r.1, "2099-01-01") FROM rows r).all();
    assert_eq!(texts, ["soon", "2099-01-01"]);
}

#[test]
fn a_question_mark_reaches_a_method_of_a_difference() {
    let stays = [(date(2025, 3, 1), Some(date(2025, 3, 4))), (date(2025, 3, 1), None)];
    assert_eq!(query!(SELECT (s.1? - s.0).num_days() FROM stays s).all(), [Some(3), None]);
}
