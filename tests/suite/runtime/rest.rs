//! Whole requests, answered as PostgREST answers them.

use std::net::Ipv4Addr;
use std::time::{Duration, SystemTime};

use keyquery::prelude::*;
use keyquery::runtime::rest::{ReadRequest, Response};
use keyquery::runtime::{Options, RuntimeFields};
use serde_json::{Value, json};

use super::embedded::orders;
use super::values::event;
use super::{Product, catalog};

type Headers<'h> = &'h [(&'h str, &'h str)];

const COUNT: (&str, &str) = ("Prefer", "count=exact");
const OBJECT: (&str, &str) = ("Accept", "application/vnd.pgrst.object+json");

fn answer<T: RuntimeFields>(
    rows: &[T],
    method: &str,
    query: &str,
    headers: Headers<'_>,
    options: &Options,
) -> Response {
    match ReadRequest::<T>::parse(method, query, headers.iter().copied(), options) {
        Ok(request) => request.respond(&rows.query().apply_page(request.spec())),
        Err(error) => error.into(),
    }
}

fn get(query: &str, headers: Headers<'_>) -> Response {
    answer(&catalog(), "GET", query, headers, &Options::new())
}

fn parsed(response: Response) -> Value {
    serde_json::from_str(&response.into_body()).unwrap()
}

fn found<T: RuntimeFields>(rows: &[T], query: &str) -> Value {
    parsed(answer(rows, "GET", query, &[], &Options::new()))
}

fn ids(rows: Value) -> Vec<u64> {
    let rows = rows.as_array().unwrap_or_else(|| panic!("{rows}"));
    rows.iter().map(|row| row["id"].as_u64().unwrap()).collect()
}

#[test]
fn select_gives_marked_fields_in_the_order_asked() {
    let response = get("select=price, title:name,tags,rating&id=eq.5", &[]);
    assert_eq!(response.header("Content-Type"), Some("application/json; charset=utf-8"));
    let body = r#"[{"price":0.5,"title":"5\" nail (100%)","tags":[],"rating":null}]"#;
    assert_eq!(response.header("Content-Length"), Some(body.len().to_string().as_str()));
    assert_eq!(response.into_body(), body);

    assert_eq!(found(&orders(), "limit=1"), json!([{"id": 1}]));
    assert_eq!(
        get("select=id,id,tags&limit=1", &[]).into_body(),
        r#"[{"id":1,"tags":["home","light"]}]"#
    );
    let maker = json!([{"maker": {"country": "DE", "founded": null}}]);
    assert_eq!(found(&catalog(), "select=maker(*)&limit=1"), maker);
    assert_eq!(found(&catalog(), "select=maker&limit=1"), maker);
}

#[test]
fn values_are_written_as_postgresql_writes_them() {
    #[derive(Keypath)]
    struct Row<'a, T> {
        #[keypath(runtime)]
        text: &'a str,
        #[keypath(runtime)]
        floats: Vec<f32>,
        #[keypath(runtime)]
        generic: T,
        #[keypath(runtime)]
        host: Option<Ipv4Addr>,
        #[keypath(runtime)]
        times: Vec<SystemTime>,
    }
    let text: String = ('\0'..='\u{80}').chain(['\u{2028}', '🦀']).collect();
    let (epoch, ages) = (SystemTime::UNIX_EPOCH, Duration::from_secs(1 << 50));
    let row = Row {
        text: &text,
        floats: vec![0.1, 1e30, f32::NAN, f32::NEG_INFINITY],
        generic: u64::MAX,
        host: Some(Ipv4Addr::LOCALHOST),
        times: [epoch - Duration::from_millis(1500)]
            .into_iter()
            .chain(epoch.checked_add(ages))
            .collect(),
    };
    let times = &["1969-12-31T23:59:58.500+00:00", "infinity"][..row.times.len()];
    let expected = json!([{
        "text": text, "floats": [0.1, 1e30, "NaN", "-Infinity"], "generic": u64::MAX,
        "host": "127.0.0.1", "times": times,
    }]);
    assert_eq!(found(&[row], ""), expected);

    let (instant, local) = ("2024-03-31T07:30:00+00:00", "2024-03-31T07:30:00");
    assert_eq!(
        found(&[event(instant)], "select=utc,system,naive,day,time"),
        json!([{"utc": instant, "system": instant, "naive": local, "day": "2024-03-31", "time": "07:30:00"}]),
    );
}

#[test]
fn a_timestamp_is_cut_down_to_the_fields_type() {
    let rows = [event("2024-03-31T07:30:00Z")];
    for (filter, kept) in [
        ("day=eq.2024-03-31T23:30:00.000Z", 1),
        ("day=gte.2024-03-31T23:30:00-05:00", 1),
        ("day=gt.2024-03-30T23:59:59Z", 1),
        ("day=lt.2024-03-31T12:00:00Z", 0),
        ("or=(day.in.(2024-03-31 09:00))", 1),
        ("naive=eq.2024-03-31T07:30-05:00", 1),
        ("time=eq.07:30:00%2B02", 1),
        ("utc=eq.2024-03-31T07:30-05:00", 0),
    ] {
        assert_eq!(found(&rows, filter).as_array().map(Vec::len), Some(kept), "{filter}");
    }
    assert_eq!(found(&rows, "day=eq.2024-03-31T25:00")["code"], "22P02");
}

#[test]
fn filters_choose_among_embedded_rows_and_inner_drops_the_parent() {
    let rows = orders();
    let lines = |id: u32, quantities: &[u8]| json!({"id": id, "lines": Value::from_iter(quantities.iter().map(|qty| json!({"qty": qty})))});
    let outer = json!([lines(1, &[9]), lines(2, &[3]), lines(3, &[]), lines(4, &[])]);
    assert_eq!(found(&rows, "select=id,lines(qty)&lines.qty=gt.2"), outer);
    assert_eq!(found(&rows, "select=id,lines!left(qty)&lines.qty=gt.2"), outer);
    let inner = json!([lines(1, &[9]), lines(2, &[3])]);
    assert_eq!(found(&rows, "select=id,lines!inner(qty)&lines.qty=gt.2"), inner);
    assert_eq!(
        found(&rows, "select=who:buyer(country)&buyer.country=eq.SE&id=in.(1,4)"),
        json!([{"who": null}, {"who": {"country": "SE"}}]),
    );
    assert_eq!(
        found(&rows, "select=lines(qty,maker!inner())&lines.maker.country=eq.DE&id=in.(1,4)"),
        json!([{"lines": [{"qty": 1}]}, {"lines": []}]),
    );
    for (query, expected) in [
        ("select=id,buyer!inner()", &[1, 2, 4][..]),
        ("select=id,lines()&lines.qty=gt.2&lines=is.null", &[3, 4]),
        ("select=id,lines!inner()&lines=is.null", &[]),
        ("select=id,lines!inner(maker())&lines.maker.country=eq.DE", &[1, 2, 4]),
        ("select=id,lines!inner(maker!inner())&lines.maker.country=eq.DE", &[1, 2]),
        ("lines.qty=gt.2", &[1, 2]),
    ] {
        assert_eq!(ids(found(&rows, query)), expected, "{query}");
    }
}

#[test]
fn nulls_come_first_under_desc() {
    let sorted = |order: &str| ids(parsed(get(&format!("select=id&order={order}"), &[])));
    assert_eq!(sorted("rating.desc"), [2, 5, 4, 1, 3]);
    assert_eq!(sorted("rating.desc.nullslast"), [4, 1, 3, 2, 5]);
    assert_eq!(sorted("rating"), [3, 1, 4, 2, 5]);
}

#[test]
fn status_and_content_range_describe_the_page() {
    let cases: [(&str, Headers<'_>, _, _); 13] = [
        ("", &[], 200, "0-4/*"),
        ("limit=2", &[], 200, "0-1/*"),
        ("id=eq.9", &[], 200, "*/*"),
        ("offset=9", &[], 200, "*/*"),
        ("", &[COUNT], 200, "0-4/5"),
        ("offset=1&limit=2", &[COUNT], 206, "1-2/5"),
        ("limit=0", &[("prefer", "tx=commit, count=planned")], 206, "*/5"),
        ("id=eq.9", &[COUNT], 200, "*/0"),
        ("offset=5", &[COUNT], 206, "*/5"),
        ("offset=6", &[COUNT], 416, "*/5"),
        ("", &[("Range", "3-"), COUNT], 206, "3-4/5"),
        ("limit=3", &[("Range", "1-9")], 200, "1-2/*"),
        ("", &[("Range", "bytes=0-1")], 200, "0-4/*"),
    ];
    for (query, headers, status, range) in cases {
        let response = get(&format!("select=id&{query}"), headers);
        assert_eq!(
            (response.status(), response.header("content-range")),
            (status, Some(range)),
            "{query}"
        );
    }
    assert_eq!(get("select=id", &[COUNT]).header("preference-applied"), Some("count=exact"));
}

#[test]
fn a_page_is_lowered_to_the_largest() {
    let rows = vec![Product::default(); 1200];
    let size = |query: &str, options| {
        ids(parsed(answer(&rows, "GET", &format!("select=id&{query}"), &[], &options))).len()
    };
    assert_eq!(size("", Options::new()), 1000);
    assert_eq!(size("limit=5000", Options::new()), 1000);
    assert_eq!(size("limit=5000", Options::new().max_page_size(1100)), 1100);
    assert_eq!(size("", Options::new().default_page_size(7)), 7);
}

#[test]
fn head_has_the_headers_of_get_and_no_body() {
    for query in ["select=id&limit=2", "select=id&offset=9", "select=cost"] {
        let (head, get) =
            (answer(&catalog(), "HEAD", query, &[COUNT], &Options::new()), get(query, &[COUNT]));
        assert_eq!(head.status(), get.status());
        assert!(head.headers().eq(get.headers()));
        assert_eq!(head.into_body(), "");
    }
}

#[test]
fn accept_chooses_the_media_type() {
    let query = "select=name,rating&id=eq.2";
    let array = r#"[{"name":"Desk, oak","rating":null}]"#;
    for (accept, media_type, body) in [
        ("text/html, */*;q=0.8", "application/json", array),
        ("text/csv;q=0.5, application/json", "application/json", array),
        (OBJECT.1, OBJECT.1, &array[1..array.len() - 1]),
        (
            "application/vnd.pgrst.array+json; nulls=stripped",
            "application/vnd.pgrst.array+json;nulls=stripped",
            r#"[{"name":"Desk, oak"}]"#,
        ),
        ("TEXT/CSV", "text/csv", "name,rating\n\"Desk, oak\","),
    ] {
        let response = get(query, &[("accept", accept)]);
        assert_eq!(response.header("content-type"), Some(&*format!("{media_type}; charset=utf-8")));
        assert_eq!(response.into_body(), body);
    }
}

#[test]
fn errors_are_json_with_postgrests_codes() {
    let (long_alias, wide) =
        (format!("select={}:id", "a".repeat(64)), format!("select=id{}", ",id".repeat(100)));
    let cases: [(&str, Headers<'_>, _, _, _); 18] = [
        ("select=id", &[OBJECT], 406, "PGRST116", "contains 5 rows"),
        ("select=id&id=eq.9", &[OBJECT], 406, "PGRST116", "contains 0 rows"),
        ("select=id", &[("Accept", "text/xml, */*;q=0")], 406, "PGRST107", "text/csv"),
        ("select=id", &[("Range", "3-1")], 416, "PGRST103", "ends before"),
        ("select=id&offset=6", &[COUNT], 416, "PGRST103", "only 5 rows"),
        ("select=cost", &[], 400, "42703", "no field `cost`"),
        ("select=maker(margin)", &[], 400, "42703", "no field `maker.margin`"),
        ("select=id&prise=eq.1", &[], 400, "42703", "meant `price`"),
        ("select=id&id=eq.x", &[], 400, "22P02", "a whole number"),
        ("select=id&id=1", &[], 400, "PGRST100", "an operator"),
        ("select=id&id=like.1", &[], 404, "42883", "for text"),
        ("select=size", &[], 404, "42883", "no `Display`"),
        ("select=id::text", &[], 400, "PGRST100", "casts"),
        ("select=id,", &[], 400, "PGRST100", "the name of a field"),
        ("select=id(a)", &[], 400, "42703", "no field `id.a`"),
        ("select=id(*)", &[], 400, "PGRST100", "no fields of its own"),
        (&long_alias, &[], 400, "PGRST100", "63 bytes"),
        (&wide, &[], 400, "54000", "100 items"),
    ];
    for (query, headers, status, code, expected) in cases {
        let response = get(query, headers);
        assert_eq!(response.status(), status, "{query}");
        let error = parsed(response);
        assert!(error.as_object().unwrap().keys().eq(["code", "details", "hint", "message"]));
        assert_eq!(error["code"], code, "{query}");
        assert!(error.to_string().contains(expected), "{error}");
    }
    let response = answer(&catalog(), "POST", "", &[], &Options::new());
    assert_eq!((response.status(), response.header("allow")), (405, Some("GET, HEAD")));
}

#[test]
fn a_request_may_cross_threads() {
    let request =
        ReadRequest::<Product>::parse("GET", "select=id&id=eq.2", [OBJECT], &Options::new());
    let request = request.unwrap();
    let respond = move || request.respond(&catalog().query().apply_page(request.spec()));
    assert_eq!(parsed(std::thread::spawn(respond).join().unwrap()), json!({"id": 2}));
}
