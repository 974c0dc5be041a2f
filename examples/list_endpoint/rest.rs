//! `GET /rest/flights`, for PostgREST's clients.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::{self, HeaderMap, Method, StatusCode, Uri};
use axum::routing::any;
use keyquery::prelude::*;
use keyquery::runtime::Options;
use keyquery::runtime::rest::{ReadRequest, RequestError, Response};

use crate::listing::Listing;

pub fn router(flights: Arc<[Listing]>) -> Router {
    Router::new().route("/rest/{table}", any(read)).with_state(flights)
}

async fn read(
    State(flights): State<Arc<[Listing]>>,
    Path(table): Path<String>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
) -> Result<http::Response<String>, StatusCode> {
    let query = uri.query().unwrap_or_default();
    let request = match table.as_str() {
        "flights" => {
            ReadRequest::<Listing>::parse(method.as_str(), query, &headers, &Options::new())
        }
        other => Err(RequestError::unknown_table(other)),
    };
    let response = match request {
        Ok(request) => request.respond(&flights.lazy_query().apply_page(request.spec())),
        Err(error) => Response::from(error),
    };

    let start = http::Response::builder().status(response.status());
    let head = response.headers().fold(start, |head, (name, value)| head.header(name, value));
    head.body(response.into_body()).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}
