//! Seeded rows with a field of every type that an engine holds.

use std::fmt::Debug;
use std::path::Path;
use std::str::FromStr;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use keyquery::prelude::*;
use keyquery_datafusion::{Dataset, Engine};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

/// Its order is neither that of its declaration nor that of its names.
#[derive(
    Value, Serialize, Deserialize, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash,
)]
#[serde(rename_all = "lowercase")]
pub enum Speed {
    Express = 2,
    Slow = 0,
    Overnight = 3,
    Usual = 1,
}

impl FromStr for Speed {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        SPEEDS.into_iter().find(|speed| format!("{speed:?}").starts_with(text)).ok_or(())
    }
}

const SPEEDS: [Speed; 4] = [Speed::Express, Speed::Slow, Speed::Overnight, Speed::Usual];

#[derive(Serialize, Deserialize, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Depot(pub u16);

/// A request may give it in octal, as `017`, which is not how its column reads that.
impl FromStr for Depot {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        u16::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).map(Self)
    }
}

#[derive(Keypath, Serialize, Deserialize, Debug, Clone, PartialEq)]
#[serde(rename_all = "PascalCase")]
pub struct Shipment {
    #[keypath(runtime)]
    pub id: u32,
    #[keypath(runtime)]
    pub boxes: u8,
    #[keypath(runtime)]
    pub balance: Option<i64>,
    #[keypath(runtime)]
    pub weight: Option<f64>,
    #[keypath(runtime)]
    pub rating: f32,
    #[keypath(runtime)]
    pub fragile: Option<bool>,
    #[keypath(runtime)]
    #[serde(rename = "to.city")]
    pub city: String,
    #[keypath(runtime)]
    pub note: Option<String>,
    #[keypath(runtime)]
    pub zone: char,
    #[keypath(runtime)]
    pub speed: Option<Speed>,
    #[keypath(runtime)]
    pub depot: Depot,
    #[keypath(runtime)]
    pub price: Option<Decimal>,
    #[keypath(runtime)]
    pub sent: NaiveDate,
    pub opens: NaiveTime,
    pub loaded: Option<NaiveDateTime>,
    #[keypath(runtime)]
    pub scanned: DateTime<Utc>,
    #[serde(skip)]
    pub cached: u8,
}

pub fn shipments(count: u32) -> Vec<Shipment> {
    let rng = &mut fastrand::Rng::with_seed(17);
    fn maybe<V>(rng: &mut fastrand::Rng, values: impl Into<Vec<V>>) -> Option<V> {
        let values = values.into();
        let at = rng.usize(..=values.len());
        values.into_iter().nth(at)
    }
    let start = NaiveDate::from_ymd_opt(1969, 12, 25).unwrap().and_time(NaiveTime::MIN);
    let shipment = |id| {
        let time = start + TimeDelta::nanoseconds(rng.i64(0..2_000_000_000_000_000));
        Shipment {
            id,
            boxes: rng.u8(..),
            balance: maybe(rng, [-7, 0, 3, 1 << 53, (1 << 53) + 1]),
            weight: maybe(rng, [f64::NAN, 0.0, -1.5, 2.25, 8.0, f64::INFINITY]),
            rating: maybe(rng, [4.1, 2.5]).unwrap_or(0.0),
            fragile: maybe(rng, [true, false]),
            city: maybe(rng, ["Oslo", "oslo", "Zürich", "a%b", "a_b!", "x\\y"])
                .unwrap_or("")
                .into(),
            note: maybe(rng, ["", "it's \"late\"", "a text too long for an inline view"])
                .map(Into::into),
            zone: maybe(rng, ['A', 'é']).unwrap_or('z'),
            speed: maybe(rng, SPEEDS),
            depot: Depot(rng.u16(10..20)),
            price: maybe(rng, [Decimal::new(1999, 2), Decimal::new(-5, 0), Decimal::new(12345, 4)]),
            sent: time.date(),
            opens: time.time(),
            loaded: maybe(rng, [time]),
            scanned: time.and_utc(),
            cached: 0,
        }
    };
    (0..count).map(shipment).collect()
}

/// The rows as a folder of three Parquet files.
pub async fn in_parquet(engine: &Engine, rows: &[Shipment], folder: &Path) -> Dataset<Shipment> {
    for (at, part) in rows.chunks(rows.len().div_ceil(3)).enumerate() {
        engine.write_parquet(part, folder.join(format!("{at}.parquet"))).await.unwrap();
    }
    engine.parquet(folder).await.unwrap()
}

/// Text that is the same for equal values: NaN is NaN, and a decimal has no zeros at its end.
pub fn shown(value: &impl Debug) -> String {
    let trim = |word: &str| match word.trim_end_matches([',', ')', ']']) {
        number if number.contains('.') && number.parse::<f64>().is_ok() => {
            format!(
                "{}{}",
                number.trim_end_matches('0').trim_end_matches('.'),
                &word[number.len()..]
            )
        }
        _ => word.to_owned(),
    };
    format!("{value:?}")
        .replace('(', "( ")
        .replace('[', "[ ")
        .split(' ')
        .map(trim)
        .collect::<Vec<_>>()
        .join(" ")
}

/// [`shown`] for rows in no particular order.
pub fn shown_sorted(rows: &[impl Debug]) -> Vec<String> {
    let mut rows: Vec<_> = rows.iter().map(shown).collect();
    rows.sort();
    rows
}
