//! However large a request or a saved spec is, reading it stays under a cap on memory.

use allocation_counter::measure;
use keyquery::prelude::*;
use keyquery::runtime::rest::ReadRequest;
use keyquery::runtime::{ErrorKind, Options};

#[derive(Keypath)]
struct Order {
    #[keypath(runtime)]
    name: String,
    #[keypath(runtime)]
    parts: Vec<Self>,
}

/// Thirty-two times the longest request.
const CAP: u64 = 512 * 1024;

#[track_caller]
fn under_the_cap<R>(read: impl FnOnce() -> R) -> R {
    let mut result = None;
    let used = measure(|| result = Some(read()));
    assert!(used.bytes_max <= CAP, "{used:?}");
    result.unwrap()
}

#[track_caller]
fn refused(query: &str) -> ErrorKind {
    under_the_cap(|| Spec::<Order>::parse(query)).unwrap_err().kind()
}

#[test]
fn a_pattern_costs_little_more_than_its_text() {
    let rows = [Order { name: "a".repeat(8000), parts: Vec::new() }];
    for pattern in ["*".repeat(16_000), "*a".repeat(8000), "*_".repeat(8000)] {
        for operator in ["like", "ilike"] {
            let query = format!("name={operator}.{pattern}");
            let spec = under_the_cap(|| Spec::<Order>::parse(&query)).unwrap();
            assert_eq!(rows.query().apply(&spec).count(), 1);
        }
    }
}

#[test]
fn nothing_is_built_on_an_unknown_name() {
    let (name, values) = ("x".repeat(8000), vec!["1"; 1000].join(","));
    let tests = vec!["name.eq.1"; 90].join(",");
    for query in [
        format!("{name}.or=({tests})"),
        format!("{name}.or=(name.gt(any).{{{values}}})"),
        format!("or=({name}.gt(any).{{{values}}})"),
        format!("parts.or=(or({name}.like(all).{{{values}}}))"),
        format!("{name}=gt(any).{{{values}}}"),
    ] {
        assert_eq!(refused(&query), ErrorKind::UnknownField);
    }
}

#[test]
fn a_request_is_refused_where_it_passes_a_limit() {
    let array = format!("name.gt(any).{{{}}}", vec!["1"; 1000].join(","));
    let group = format!("or({})", ["name.eq.1"; 40].join(","));
    for query in [
        format!("name=like.{}", "*".repeat(2_000_000)),
        "name=eq.a&".repeat(1_000_000),
        format!("or=({})", [array.as_str(); 8].join(",")),
        format!("or=({})", [group.as_str(); 40].join(",")),
        format!("name=in.({})", ",".repeat(16_000)),
        format!("order={}", vec!["a"; 8000].join(",")),
    ] {
        assert_eq!(refused(&query), ErrorKind::LimitExceeded);
    }
    let pairs = std::iter::repeat_n(("name", "eq.a"), 10_000_000);
    let error = under_the_cap(|| Spec::<Order>::from_pairs(pairs, &Options::new())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}

#[test]
fn null_tests_do_not_multiply_the_filters_below_them() {
    let tests = ["parts.is.null"; 12].join(",");
    let levels: Vec<_> = (0..8).map(|n| format!("{}or=({tests})", "parts.".repeat(n))).collect();
    assert_eq!(refused(&levels.join("&")), ErrorKind::LimitExceeded);
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_spec_is_refused_where_it_passes_a_limit() {
    let many = |item: &str, bytes: usize| format!("{item},").repeat(bytes / item.len()) + item;
    let filter = |conditions: String| format!(r#"{{"version":1,"filter":[{conditions}]}}"#);
    let test = |rest: String| filter(format!(r#"{{"field":"name",{rest}}}"#));
    let (long, short) = ("*".repeat(2_000_000), r#"{"field":"name","op":"eq","value":""}"#);
    let group = format!(r#"{{"op":"or","conditions":[{}]}}"#, many(short, 3000));
    let list = format!(r#"{{"field":"name","op":"in","values":[{}]}}"#, many(r#""a""#, 2000));
    let terms = many(r#"{"field":"name"}"#, 2_000_000);
    for (json, expected) in [
        (test(format!(r#""op":"like","value":"{long}""#)), "16384 bytes"),
        (test(format!(r#""op":"in","values":[{}]"#, many(r#""""#, 2_000_000))), "1000 values"),
        (test(format!(r#""op":"{long}","value":"""#)), "another operator"),
        (test(format!(r#""{long}":1"#)), "unknown field"),
        (filter(format!(r#"{{"field":"{long}"}}"#)), "16384 bytes"),
        (filter(format!(r#"{{"embedded":"{long}"}}"#)), "16384 bytes"),
        (filter(many(r#"{"op":""}"#, 60_000_000)), "another operator"),
        (filter(many(r#"{"op":"or","conditions":[]}"#, 2_000_000)), "at least one"),
        (filter(many(short, 2_000_000)), "100 conditions"),
        (filter(many(&group, 2_000_000)), "100 conditions"),
        (filter(many(&list, 2_000_000)), "16384 bytes"),
        (filter(r#"{"op":"or","conditions":["#.repeat(100_000)), "8 levels"),
        (format!(r#"{{"order":[{terms}],"version":1}}"#), "100 conditions"),
    ] {
        let error = under_the_cap(|| serde_json::from_str::<Spec<Order>>(&json)).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(expected) && message.len() < 500, "{message}");
    }
}

#[test]
fn a_select_is_refused_where_it_passes_a_limit() {
    let within = vec!["name!inner()"; 90].join(",");
    for (select, expected) in [
        (vec!["*"; 8000].join(","), "100 items"),
        ("parts(".repeat(2000), "8 levels"),
        (format!("{}({within})", "x".repeat(8000)), "no field"),
        ("x".repeat(2_000_000), "16384 bytes"),
    ] {
        let (query, headers) = (format!("select={select}"), [("accept", "*/*")]);
        let parse = || ReadRequest::<Order>::parse("GET", &query, headers, &Options::new());
        let message = under_the_cap(parse).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
