//! Every filter on each of jiff's types, against a loop that asks jiff.

use fastrand::Rng;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};
use keyquery::{prelude::*, time::Weekday};

#[derive(Keypath)]
struct Row {
    id: usize,
    instant: Option<Timestamp>,
    zoned: ZonedDateTime,
    millis: i64,
    civil: civil::DateTime,
    date: civil::Date,
}

/// A zone whose clocks go back at the start of 1970.
fn zone() -> TimeZone {
    TimeZone::posix("AAA-10BBB,J274,J2/3").unwrap()
}

/// Times around New Year 1970, on a grid coarse enough that ends are often hit exactly.
fn random_time(rng: &mut Rng) -> ZonedDateTime {
    let millis = rng.i64(-60..60) * 5 * 3_600_000 + rng.i64(-1..=1);
    ZonedDateTime::new(Timestamp::from_millisecond(millis).unwrap(), zone())
}

fn rows(rng: &mut Rng) -> Vec<Row> {
    let row = |id| {
        let zoned = random_time(rng);
        let (instant, civil) = (zoned.timestamp(), zoned.datetime());
        let (millis, date) = (instant.as_millisecond(), civil.date());
        Row { id, instant: rng.bool().then_some(instant), zoned, millis, civil, date }
    };
    (0..300).map(row).collect()
}

fn utc(time: Timestamp) -> civil::DateTime {
    TimeZone::UTC.to_datetime(time)
}

/// `$value` reads a row's time, `$operand` makes one of that type, and `$clock` reads its clock.
macro_rules! agrees {
    ($name:ident, $path:expr, $value:expr, $operand:expr, $clock:expr $(, $hours:ident)?) => {
        #[test]
        fn $name() {
            let mut rng = Rng::with_seed(7);
            let rows = rows(&mut rng);
            let (all, clock) = (rows.query(), $clock);
            macro_rules! same {
                ($query:expr, $keep:expr) => {
                    let kept = rows.iter().filter(|row| ($value)(row).as_ref().is_some_and($keep));
                    let kept: Vec<_> = kept.map(|row| row.id).collect();
                    assert_eq!($query.select(Row::id()), kept, stringify!($query));
                };
            }
            for _ in 0..30 {
                let [a, b] = [(); 2].map(|()| ($operand)(random_time(&mut rng)));
                let (a, b, span) = (&a, &b, SignedDuration::from_hours(rng.i64(-1..4) * 120));
                let (now, date) = (|| Clone::clone(a), clock(a).date());
                same!(all.where_after($path, now()), |t| t > a);
                same!(all.where_before($path, now()), |t| t < a);
                same!(all.where_between($path, now(), Clone::clone(b)), |t| a <= t && t <= b);
                let (start, end) = (a.checked_sub(span).unwrap(), a.checked_add(span).unwrap());
                same!(all.where_last($path, span, now()), |t| &start < t && t <= a);
                same!(all.where_next($path, span, now()), |t| a <= t && t < &end);
                same!(all.where_today($path, now()), |t| clock(t).date() == date);
                same!(all.filter($path.date().eq(date)), |t| clock(t).date() == date);
                same!(all.where_year($path, date.year().into()), |t| clock(t).year() == date.year());
                same!(all.where_day($path, date.day() as u32), |t| clock(t).day() == date.day());
                let weekday = date.weekday();
                same!(all.filter($path.weekday().eq(weekday)), |t| clock(t).weekday() == weekday);
                assert_eq!(civil::Weekday::from(Weekday::from(weekday)), weekday);
            }
            same!(all.where_month($path, 12), |t| clock(t).month() == 12);
            $(same!(all.$hours($path), |t| (9..17).contains(&clock(t).hour()));)?
        }
    };
}

agrees!(
    timestamps,
    Row::instant(),
    |row: &Row| row.instant,
    |time: ZonedDateTime| time.timestamp(),
    |time: &Timestamp| utc(*time),
    where_business_hours
);
agrees!(
    zoned,
    Row::zoned(),
    |row: &Row| Some(row.zoned.clone()),
    std::convert::identity,
    ZonedDateTime::datetime,
    where_business_hours
);
agrees!(
    epochs_in_a_zone,
    Row::millis().epoch_millis().in_time_zone(zone()),
    |row: &Row| Some(row.zoned.clone()),
    std::convert::identity,
    ZonedDateTime::datetime,
    where_business_hours
);
agrees!(
    civil_times,
    Row::civil(),
    |row: &Row| Some(row.civil),
    |time: ZonedDateTime| time.datetime(),
    |time: &civil::DateTime| *time,
    where_business_hours
);
agrees!(
    civil_dates,
    Row::date(),
    |row: &Row| Some(row.date),
    |time: ZonedDateTime| time.date(),
    |date: &civil::Date| date.at(0, 0, 0, 0)
);

#[test]
fn the_ends_of_the_range_do_not_panic() {
    let instants = [Timestamp::MIN, Timestamp::MAX];
    let (instants, at) = (instants.query(), itself::<Timestamp>());
    assert_eq!(instants.where_last(at, SignedDuration::MAX, Timestamp::MAX).count(), 2);
    assert_eq!(instants.where_before(at, Timestamp::MIN).count(), 0);
    assert_eq!(instants.select(at.date()), instants.map(|time| utc(*time).date()));

    let dates = [civil::Date::MIN, civil::Date::MAX];
    let date = itself::<civil::Date>();
    assert_eq!(dates.query().where_between(date, dates[0], dates[1]).count(), 2);
    assert_eq!(dates.query().where_next(date, SignedDuration::MAX, dates[1]).count(), 1);

    let far = itself::<i64>().epoch_secs().in_time_zone(TimeZone::UTC).year();
    assert_eq!([i64::MIN, i64::MAX].query().select(far), [-9999, 9999]);
}

#[test]
fn an_ordered_index_serves_a_timestamp() {
    let mut table = Table::new(Row::id()).ordered_index(Row::instant());
    table.insert_all(rows(&mut Rng::with_seed(1))).unwrap();
    let late = table.lazy_query().where_after(Row::instant(), std::time::UNIX_EPOCH);
    assert!(late.explain().starts_with("index instant: range"));
    let expected = table.iter().filter(|row| row.instant > Some(Timestamp::UNIX_EPOCH));
    assert_eq!(late.count(), expected.count());
}
