//! `GET /flights`

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::routing::get;
use axum::{Json, Router};
use chrono::NaiveDate;
use keyquery::lookup::BoxLookup;
use keyquery::prelude::*;
use keyquery::runtime::Options;
use serde_json::{Value, json};

use crate::aircraft::{Aircraft, Failure, Registry};
use crate::data::Flight;

const LARGEST_PAGE: usize = 100;

/// A flight as the endpoint shows it. Requests can name the marked fields and no others.
#[derive(Keypath)]
struct Listing {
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
    tailnum: Option<String>,
}

impl Listing {
    fn of(row: &Flight) -> Result<Self, String> {
        let Flight { year, month, day, flight, dep_delay, distance, .. } = *row;
        let Flight { carrier, origin, dest, tailnum, .. } = row.clone();
        let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())
            .ok_or_else(|| format!("{year}-{month}-{day} is not a date"))?;
        Ok(Self { date, carrier, flight, origin, dest, dep_delay, distance, tailnum })
    }

    fn to_json(&self, aircraft: Option<&Aircraft>) -> Value {
        json!({
            "date": self.date.to_string(), "carrier": self.carrier, "flight": self.flight,
            "origin": self.origin, "dest": self.dest, "dep_delay": self.dep_delay,
            "distance": self.distance, "aircraft": aircraft,
        })
    }
}

struct App {
    flights: Vec<Listing>,
    options: Options,
    aircraft: BoxLookup<String, Aircraft, Failure>,
}

pub fn router(flights: &[Flight], registry: Registry) -> Result<Router, String> {
    let fetch = move |tailnums| registry.clone().fetch(tailnums);
    let app = App {
        flights: flights.iter().map(Listing::of).collect::<Result<_, _>>()?,
        options: Options::new().default_page_size(20).max_page_size(LARGEST_PAGE),
        aircraft: Lookup::new(Aircraft::tailnum(), fetch).batch_size(LARGEST_PAGE).boxed(),
    };
    Ok(Router::new().route("/flights", get(list)).with_state(Arc::new(app)))
}

async fn list(State(app): State<Arc<App>>, uri: Uri) -> Result<Json<Value>, (StatusCode, String)> {
    let spec = Spec::<Listing>::parse_with(uri.query().unwrap_or_default(), &app.options)
        .map_err(|error| (StatusCode::BAD_REQUEST, error.to_string()))?;
    let page = app.flights.query().apply_page(&spec);

    let aircraft = app.aircraft.load(&page.rows, Listing::tailnum()).await.map_err(|error| {
        eprintln!("{error}");
        (StatusCode::BAD_GATEWAY, "the aircraft registry failed".to_owned())
    })?;
    let show = |row: &&Listing| row.to_json(aircraft.matches(row, Listing::tailnum()).first());
    let flights: Vec<Value> = page.rows.iter().map(show).collect();

    let end = spec.offset() + flights.len();
    let more = !flights.is_empty() && end < page.total;
    let next = more.then(|| format!("/flights?{}", spec.with_offset(end)));
    Ok(Json(json!({ "total": page.total, "flights": flights, "next": next })))
}
