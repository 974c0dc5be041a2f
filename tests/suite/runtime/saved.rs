use keyquery::prelude::*;
use keyquery::runtime::Options;
use serde_json::{Value, json};

use super::{Product, catalog, spec};

/// Every later release must load this file as it is.
const VERSION_1: &str = include_str!("version-1.json");

#[test]
fn version_1_is_read_and_written() {
    let expected = spec(
        "id=neq.9&price=gt.0&price=gte.0.5&price=lt.1000&price=lte.250&name=not.like.x*\
         &maker.country=in.(DE,\"S,E\",US)&name=is.not_null&active=not.is.false\
         &or=(rating.is.null,active.is.true,not.and(name.ilike.ч*,size.eq.Small))\
         &order=rating.desc.nullsfirst,id&limit=20&offset=1",
    );
    let loaded: Spec<Product> = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(loaded, expected);
    assert_eq!(catalog().query().apply(&loaded).select(Product::id()), [4, 1]);
    assert_eq!(json!(loaded), serde_json::from_str::<Value>(VERSION_1).unwrap());
    assert_eq!(serde_json::from_str::<Spec<Product>>(r#"{"version":1}"#).unwrap(), Spec::default());
}

#[test]
fn loading_checks_what_parsing_checks() {
    let with = |condition: Value| format!(r#"{{"version":1,"filter":[{condition}]}}"#);
    let test = json!({"field": "id", "op": "eq", "value": "1"});
    let deep = (0..9).fold(test, |inner, _| json!({"op": "or", "conditions": [inner]}));
    for (json, expected) in [
        ("{}".into(), "missing field `version`"),
        (r#"{"version":2,"cursor":1}"#.into(), "found version 2"),
        (r#"{"version":1,"filters":[]}"#.into(), "unknown field `filters`"),
        (r#"{"version":1,"limit":1001}"#.into(), "at most 1000 rows"),
        (r#"{"version":1,"order":[{"field":"cost"}]}"#.into(), "`order[0]`: there is no field"),
        (with(json!({"field": "cost", "op": "eq", "value": "1"})), "`filter[0]`: there is no"),
        (with(json!({"field": "id", "op": "eq", "value": "x"})), "a whole number"),
        (with(json!({"field": "id", "op": "near", "value": "1"})), "found `near`"),
        (with(json!({"field": "id", "op": "in", "value": "1"})), "`values`"),
        (with(json!({"op": "eq", "value": "1"})), "`field`"),
        (with(json!({"op": "or", "conditions": []})), "at least one"),
        (with(json!({"field": "id", "op": "in", "values": vec!["1"; 1001]})), "1000 values"),
        (with(json!({"field": "name", "op": "eq", "value": "x".repeat(20_000)})), "16384 bytes"),
        (with(deep), "8 levels"),
    ] {
        let message = serde_json::from_str::<Spec<Product>>(&json).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_spec_loads_under_the_options_that_made_it() {
    let options = Options::new().max_page_size(5000).max_depth(32);
    let query = format!("limit=5000&or=({}id.in.(1){}", "or(".repeat(31), ")".repeat(32));
    let spec = Spec::<Product>::parse_with(&query, &options).unwrap();
    let json = serde_json::to_string(&spec).unwrap();
    let reader = &mut serde_json::Deserializer::from_str(&json);
    assert_eq!(Spec::deserialize_with(reader, &options).unwrap(), spec);
}
