//! Every filter on every type of time, against a loop that asks chrono.

use std::time::SystemTime;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, TimeDelta, Timelike, Utc};
use keyquery::prelude::*;

#[derive(Keypath)]
struct Row {
    id: usize,
    utc: DateTime<Utc>,
    fixed: DateTime<FixedOffset>,
    system: SystemTime,
    millis: i64,
    naive: NaiveDateTime,
    date: NaiveDate,
    maybe: Option<DateTime<Utc>>,
}

/// Times around New Year 1970, on a grid coarse enough that ends are often hit exactly.
fn random_time(rng: &mut fastrand::Rng) -> DateTime<Utc> {
    DateTime::from_timestamp_millis(rng.i64(-60..60) * 5 * 3_600_000 + rng.i64(-1..=1)).unwrap()
}

fn rows(rng: &mut fastrand::Rng) -> Vec<Row> {
    let row = |id| {
        let utc = random_time(rng);
        let fixed = utc.with_timezone(&FixedOffset::east_opt(rng.i32(-47..48) * 1800).unwrap());
        let (system, millis) = (utc.into(), utc.timestamp_millis());
        let (naive, date) = (utc.naive_utc(), utc.date_naive());
        Row { id, utc, fixed, system, millis, naive, date, maybe: rng.bool().then_some(utc) }
    };
    (0..400).map(row).collect()
}

/// `$value` reads a row's time as chrono would judge it, and `$operand` makes an operand.
macro_rules! agrees {
    ($name:ident, $path:expr, $value:expr, $operand:expr, $date:expr $(, $hours:ident)?) => {
        #[test]
        fn $name() {
            let mut rng = fastrand::Rng::with_seed(7);
            let rows = rows(&mut rng);
            let (all, path) = (rows.query(), $path);
            macro_rules! same {
                ($query:expr, $keep:expr) => {
                    let kept = rows.iter().filter(|row| ($value)(row).is_some_and($keep));
                    let kept: Vec<_> = kept.map(|row| row.id).collect();
                    assert_eq!($query.select(Row::id()), kept, stringify!($query));
                };
            }
            for _ in 0..40 {
                let [a, b] = [(); 2].map(|()| ($operand)(random_time(&mut rng)));
                let span = TimeDelta::days(rng.i64(-1..4) * 5);
                same!(all.where_after(path, a), |t| t > a);
                same!(all.where_before(path, a), |t| t < a);
                same!(all.where_between(path, a, b), |t| a <= t && t <= b);
                same!(all.where_last(path, span, a), |t| a - span < t && t <= a);
                same!(all.where_next(path, span, a), |t| a <= t && t < a + span);
                same!(all.where_today(path, a), |t| ($date)(t) == ($date)(a));
                same!(all.where_year(path, a.year()), |t| t.year() == a.year());
                same!(all.where_month(path, a.month()), |t| t.month() == a.month());
                same!(all.where_day(path, a.day()), |t| t.day() == a.day());
            }
            same!(all.where_weekend(path), |t| t.weekday().number_from_monday() > 5);
            same!(all.where_weekday(path), |t| t.weekday().number_from_monday() <= 5);
            $(same!(all.$hours(path), |t| (9..17).contains(&t.hour()));)?
        }
    };
}

macro_rules! instants_agree {
    ($($name:ident: $path:expr, $value:expr;)*) => {$(
        agrees!(
            $name,
            $path,
            |row: &Row| ($value)(row).map(DateTime::<FixedOffset>::from),
            |time: DateTime<Utc>| time.fixed_offset(),
            |time: DateTime<FixedOffset>| time.to_utc().date_naive(),
            where_business_hours
        );
    )*};
}
instants_agree! {
    utc: Row::utc(), |row: &Row| Some(row.utc);
    offsets: Row::fixed(), |row: &Row| Some(row.fixed);
    system_time: Row::system(), |row: &Row| Some(row.utc);
    epoch_millis: Row::millis().epoch_millis(), |row: &Row| Some(row.utc);
    nullable: Row::maybe(), |row: &Row| row.maybe;
}
agrees!(
    naive_date_time,
    Row::naive(),
    |row: &Row| Some(row.naive),
    |time: DateTime<Utc>| time.naive_utc(),
    |time: NaiveDateTime| time.date(),
    where_business_hours
);
agrees!(
    naive_date,
    Row::date(),
    |row: &Row| Some(row.date),
    |time: DateTime<Utc>| time.date_naive(),
    |date: NaiveDate| date
);
