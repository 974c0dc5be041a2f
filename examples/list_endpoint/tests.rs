//! Drives the server over HTTP.

use std::cmp::Reverse;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use serde_json::{Value, json};

use super::{Data, Registry, endpoint, get, serve};

async fn start() -> (Data, Registry, SocketAddr) {
    let data = Data::load(Data::SAMPLE).unwrap();
    let registry = Registry::create(&data.planes).unwrap();
    let app = endpoint::router(&data.flights, registry.clone()).unwrap();
    (data, registry, serve(app, 0).await.unwrap().0)
}

async fn page(address: SocketAddr, target: &str) -> Value {
    let (status, body) = get(address, target).await.unwrap();
    assert_eq!(status, 200, "{body}");
    serde_json::from_str(&body).unwrap()
}

#[tokio::test]
async fn the_pages_hold_what_a_plain_loop_finds_at_one_statement_each() {
    let (data, registry, address) = start().await;
    let statements = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&statements);
    let count_selects = move |context: AuthContext<'_>| {
        counter.fetch_add(usize::from(matches!(context.action, AuthAction::Select)), Relaxed);
        Authorization::Allow
    };
    registry.connection.lock().unwrap().authorizer(Some(count_selects)).unwrap();

    let mut wanted: Vec<_> = data.flights.iter().collect();
    wanted.retain(|it| it.origin != "EWR" && it.distance > 1000 && (it.month, it.day) >= (2, 8));
    wanted.sort_by_key(|it| Reverse(it.dep_delay));
    let expected = wanted.iter().map(|it| {
        let plane = data.planes.iter().find(|plane| Some(&plane.tailnum) == it.tailnum.as_ref());
        json!([it.flight, it.dep_delay, plane.map(|plane| &plane.model)])
    });

    let (mut found, mut pages_with_aircraft) = (Vec::new(), 0);
    let mut next = json!(
        "/flights?origin=in.(JFK,LGA)&distance=gt.1000&date=gte.2013-02-08\
         &order=dep_delay.DESC&limit=100"
    );
    while let Some(target) = next.as_str() {
        let reply = page(address, target).await;
        assert_eq!(reply["total"], wanted.len());
        let rows = reply["flights"].as_array().unwrap();
        let has_tailnum = wanted[found.len()..][..rows.len()].iter().any(|it| it.tailnum.is_some());
        pages_with_aircraft += usize::from(has_tailnum);
        let summary = |it: &Value| json!([it["flight"], it["dep_delay"], it["aircraft"]["model"]]);
        found.extend(rows.iter().map(summary));
        next = reply["next"].clone();
    }
    assert_eq!(found, expected.collect::<Vec<_>>());
    assert!(pages_with_aircraft > 2);
    assert_eq!(statements.load(Relaxed), pages_with_aircraft);

    let empty = page(address, "/flights?dest=eq.Z%C3%BCrich").await;
    assert_eq!(empty, json!({ "total": 0, "flights": [], "next": null }));
    assert_eq!(statements.load(Relaxed), pages_with_aircraft);
}

#[tokio::test]
async fn a_request_without_parameters_gets_the_first_page() {
    let (data, _, address) = start().await;
    let reply = page(address, "/flights").await;
    assert_eq!(reply["total"], data.flights.len());
    assert_eq!(reply["next"], "/flights?limit=20&offset=20");
}

#[tokio::test]
async fn a_bad_request_gets_a_400_with_the_message() {
    let (_, _, address) = start().await;
    for (query, message) in [
        ("orgin=eq.JFK", "there is no field `orgin` (the nearest is `origin`)"),
        ("tailnum=eq.N16961", "there is no field `tailnum`"),
        ("date=gt.Friday", "parameter `date`: expected a date such as"),
        ("limit=101", "parameter `limit`: expected at most 100 rows"),
    ] {
        let (status, body) = get(address, &format!("/flights?{query}")).await.unwrap();
        assert_eq!(status, 400, "{query}");
        assert!(body.contains(message), "{body}");
    }
}

#[tokio::test]
async fn the_rest_route_answers_with_an_array_or_a_json_error() {
    let (data, _, address) = start().await;
    let (status, body) = get(address, "/rest/flights?select=flight,to:dest").await.unwrap();
    let first = data.flights[..1000].iter().map(|it| json!({ "flight": it.flight, "to": it.dest }));
    assert_eq!((status, serde_json::from_str(&body).unwrap()), (200, Value::from_iter(first)));

    for (target, status, code) in
        [("/rest/flights?select=tailnum", 400, "42703"), ("/rest/planes", 404, "PGRST205")]
    {
        let reply = get(address, target).await.unwrap();
        let error: Value = serde_json::from_str(&reply.1).unwrap();
        assert_eq!((reply.0, &error["code"]), (status, &json!(code)));
    }
}

#[tokio::test]
async fn a_failing_database_gets_a_502() {
    let (_, registry, address) = start().await;
    registry.connection.lock().unwrap().execute_batch("DROP TABLE aircraft").unwrap();
    assert_eq!(get(address, "/flights").await.unwrap().0, 502);
}
