use std::net::Ipv4Addr;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::SystemTime;

use chrono::{DateTime, FixedOffset, Local, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use keyquery::prelude::*;
use keyquery::runtime::{ErrorKind, RuntimeFields};

/// Whether `query` keeps `row`, or why it is refused.
fn keeps<T: RuntimeFields>(row: &T, query: &str) -> Result<bool, ErrorKind> {
    let spec = Spec::<T>::parse(query).map_err(|error| error.kind())?;
    Ok(std::slice::from_ref(row).query().apply(&spec).exists())
}

#[derive(Keypath)]
pub(super) struct Event {
    #[keypath(runtime)]
    utc: DateTime<Utc>,
    #[keypath(runtime)]
    fixed: Option<DateTime<FixedOffset>>,
    #[keypath(runtime)]
    local: DateTime<Local>,
    #[keypath(runtime)]
    system: SystemTime,
    #[keypath(runtime)]
    naive: NaiveDateTime,
    #[keypath(runtime)]
    day: NaiveDate,
    #[keypath(runtime)]
    time: NaiveTime,
}

pub(super) fn event(at: &str) -> Event {
    let utc: DateTime<Utc> = at.parse().unwrap();
    let (naive, day, time) = (utc.naive_utc(), utc.date_naive(), utc.time());
    Event { utc, fixed: Some(utc.into()), local: utc.into(), system: utc.into(), naive, day, time }
}

#[test]
fn instants_are_read_as_browsers_send_them() {
    let row = event("2024-03-31T07:30:00Z");
    for field in ["utc", "fixed", "local", "system"] {
        for text in [
            "2024-03-31T07:30:00.000Z",
            "2024-03-31T07%3A30",
            "2024-03-31+07:30:00",
            "2024-03-31t07:30z",
            "2024-03-31T09:30:00%2B02:00",
            "2024-03-31T09:30:00+02:00",
            "2024-03-31T09:30+0200",
            "2024-03-31 02:30:00-05",
            "2024-03-31 07:30:00 UTC",
            "2024-03-31 09:30:00 +02:00",
        ] {
            assert_eq!(keeps(&row, &format!("{field}=eq.{text}")), Ok(true), "{field} {text}");
        }
        assert_eq!(keeps(&row, &format!("{field}=gt.2024-03-31&{field}=lt.2024-04-01")), Ok(true));
        assert_eq!(keeps(&row, &format!("{field}=gte.2024-03-31T07:30:00.001Z")), Ok(false));
        for text in ["2024-02-30", "01-02-03", "2024-03-31T25:00", "2024-03-31T07:30x", "today"] {
            let refused = keeps(&row, &format!("{field}=eq.{text}"));
            assert_eq!(refused, Err(ErrorKind::InvalidValue), "{field} {text}");
        }
    }
    let before_1970 = "1969-12-31T23:59:58.250Z";
    assert_eq!(keeps(&event(before_1970), &format!("system=eq.{before_1970}")), Ok(true));
}

#[test]
fn dates_and_times_without_a_zone() {
    let row = event("2024-03-31T07:30:00Z");
    for query in [
        "naive=eq.2024-03-31T07:30",
        "naive=eq.2024-03-31T07:30:00.000Z",
        "day=in.(2024-03-30,2024-03-31)",
        "day=eq.2024-03-31T00:00:00.000Z",
        "time=eq.07:30",
        "or=(time.lt.07:30:00.5)&order=day,time,system",
    ] {
        assert_eq!(keeps(&row, query), Ok(true), "{query}");
    }
    for query in ["naive=eq.2024-03-31T07:30-05:00", "day=eq.2024-03-31T07:30", "time=eq.7"] {
        assert_eq!(keeps(&row, query), Err(ErrorKind::InvalidValue), "{query}");
    }
}

static PARSED: AtomicUsize = AtomicUsize::new(0);

/// It has no order, no `Clone`, and an error that cannot be shown.
#[derive(PartialEq)]
struct Colour(String);

impl FromStr for Colour {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        PARSED.fetch_add(1, Relaxed);
        ["red", "blue"].contains(&text).then(|| Self(text.into())).ok_or(())
    }
}

#[test]
fn a_value_is_converted_once_and_its_type_decides_the_operators() {
    #[derive(Keypath)]
    struct Shirt(#[keypath(runtime, rename = "colour")] Option<Colour>);

    let shirts: Vec<_> = (0..1000).map(|n| Shirt((n < 10).then(|| Colour("red".into())))).collect();
    let spec = Spec::<Shirt>::parse("colour=in.(red,blue)").unwrap();
    assert_eq!(PARSED.load(Relaxed), 2);
    assert_eq!(shirts.query().apply(&spec).count(), 10);
    assert_eq!(PARSED.load(Relaxed), 2);

    assert_eq!(keeps(&shirts[0], "colour=eq.green"), Err(ErrorKind::InvalidValue));
    assert_eq!(keeps(&shirts[0], "colour=gt.red"), Err(ErrorKind::Unsupported));
    assert_eq!(keeps(&shirts[0], "order=colour"), Err(ErrorKind::Unsupported));
}

#[test]
fn types_from_other_crates_and_extreme_numbers() {
    #[derive(Keypath)]
    struct Row {
        #[keypath(runtime)]
        id: uuid::Uuid,
        #[keypath(runtime)]
        total: rust_decimal::Decimal,
        #[keypath(runtime)]
        host: Ipv4Addr,
        #[keypath(runtime)]
        big: u64,
        #[keypath(runtime)]
        huge: i128,
        #[keypath(runtime)]
        single: f32,
        #[keypath(runtime)]
        grade: char,
    }
    let row = Row {
        id: uuid::Uuid::nil(),
        total: rust_decimal::Decimal::new(150, 2),
        host: Ipv4Addr::LOCALHOST,
        big: u64::MAX,
        huge: i128::MIN,
        single: 0.1,
        grade: 'é',
    };
    let query = format!(
        "id=eq.{}&total=eq.1.5&or=(host.eq.127.0.0.1)&big=gt.{}&huge=eq.{}&single=eq.0.1\
         &grade=eq.é&order=id,total,huge",
        row.id,
        u64::MAX - 1,
        i128::MIN
    );
    assert_eq!(keeps(&row, &query), Ok(true));
    assert_eq!(keeps(&row, "total=lt.1.5"), Ok(false));
}
