//! The rows that both routes serve.

use chrono::NaiveDate;
use keyquery::Keypath;
use serde_json::{Value, json};

use crate::aircraft::Aircraft;
use crate::data::Flight;

/// A flight as the routes show it. Requests can name the marked fields and no others.
#[derive(Keypath)]
pub struct Listing {
    #[keypath(runtime)]
    date: NaiveDate,
    #[keypath(runtime)]
    carrier: String,
    #[keypath(runtime)]
    flight: u32,
    #[keypath(runtime)]
    origin: String,
    #[keypath(runtime)]
    dest: String,
    #[keypath(runtime)]
    dep_delay: Option<i32>,
    #[keypath(runtime)]
    distance: u32,
    pub tailnum: Option<String>,
}

impl Listing {
    pub fn of(row: &Flight) -> Result<Self, String> {
        let Flight { year, month, day, flight, dep_delay, distance, .. } = *row;
        let Flight { carrier, origin, dest, tailnum, .. } = row.clone();
        let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())
            .ok_or_else(|| format!("{year}-{month}-{day} is not a date"))?;
        Ok(Self { date, carrier, flight, origin, dest, dep_delay, distance, tailnum })
    }

    pub fn to_json(&self, aircraft: Option<&Aircraft>) -> Value {
        json!({
            "date": self.date.to_string(), "carrier": self.carrier, "flight": self.flight,
            "origin": self.origin, "dest": self.dest, "dep_delay": self.dep_delay,
            "distance": self.distance, "aircraft": aircraft,
        })
    }
}
