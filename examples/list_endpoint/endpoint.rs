//! The router, and `GET /flights`.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::routing::get;
use axum::{Json, Router};
use keyquery::lookup::BoxLookup;
use keyquery::prelude::*;
use keyquery::runtime::Options;
use serde_json::{Value, json};

use crate::aircraft::{Aircraft, Failure, Registry};
use crate::data::Flight;
use crate::listing::Listing;
use crate::rest;

const LARGEST_PAGE: usize = 100;

struct App {
    flights: Arc<[Listing]>,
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
    let rest = rest::router(Arc::clone(&app.flights));
    Ok(Router::new().route("/flights", get(list)).with_state(Arc::new(app)).merge(rest))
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
