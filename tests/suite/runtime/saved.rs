use keyquery::prelude::*;
use keyquery::runtime::Options;
use serde_json::{Value, json};

use super::embedded::{Order, orders};
use super::{Product, catalog, spec};

/// Every later release must load these files as they are.
const VERSION_1: &str = include_str!("version-1.json");
/// Specs with conditions on nested rows, each with the rows that it selected when it was saved.
const VERSION_1_NESTED: &str = include_str!("version-1-nested.json");
const VERSION_2: &str = include_str!("version-2.json");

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
fn version_1_keeps_its_rows_when_it_is_saved_again_or_printed() {
    let samples: Vec<Value> = serde_json::from_str(VERSION_1_NESTED).unwrap();
    assert_eq!(samples.len(), 8);
    for sample in samples {
        let loaded: Spec<Order> = serde_json::from_value(sample["spec"].clone()).unwrap();
        let saved = json!(loaded);
        assert_eq!((&saved["version"], &saved["filter"]), (&json!(1), &sample["spec"]["filter"]));
        let printed = loaded.to_string().parse().unwrap();
        for spec in [loaded, serde_json::from_value(saved).unwrap(), printed] {
            let ids = orders().query().apply(&spec).select(Order::id());
            assert_eq!(json!(ids), sample["ids"], "{spec}");
        }
    }
}

#[test]
fn version_1_loads_and_prints_at_the_limit_on_length() {
    let saved = |spaces: usize| {
        let values = [" ".repeat(spaces) + "a"];
        let test = json!({"field": "maker.country", "not": true, "op": "in", "values": values});
        serde_json::from_value::<Spec<Product>>(json!({"version": 1, "filter": [test]}))
    };
    let most = 16_384 - "maker.country=not.in.(a)".len();
    let loaded = saved(most).unwrap();
    assert_eq!(spec(&loaded.to_string()), loaded);
    assert!(saved(most + 1).is_err());
}

#[test]
fn version_2_is_read_and_written() {
    let query = "lines.qty=gt.2&lines.or=(qty.lt.5,maker.country.eq.SE)&lines=is.null\
                 &buyer.country=not.is.null&id=eq(any).{1,2,3,4,NULL}&order=id.desc&limit=20";
    let loaded: Spec<Order> = serde_json::from_str(VERSION_2).unwrap();
    assert_eq!(loaded, query.parse().unwrap());
    assert_eq!(orders().query().apply(&loaded).select(Order::id()), [4, 1]);
    assert_eq!(json!(loaded), serde_json::from_str::<Value>(VERSION_2).unwrap());
}

#[test]
fn keys_may_be_null_and_a_struct_may_be_a_sequence() {
    let saved = json!([1, [{"field": "id", "op": "eq", "value": "1", "values": null}], [["id", true]], null]);
    let loaded: Spec<Product> = serde_json::from_value(saved).unwrap();
    assert_eq!(loaded, spec("id=eq.1&order=id.desc"));
}

#[test]
fn loading_checks_what_parsing_checks() {
    let with = |condition: Value| format!(r#"{{"version":1,"filter":[{condition}]}}"#);
    let test = json!({"field": "id", "op": "eq", "value": "1"});
    let embedded = json!({"embedded": "maker", "field": "country", "op": "eq", "value": "DE"});
    let deep = (0..9).fold(test, |inner, _| json!({"op": "or", "conditions": [inner]}));
    for (json, expected) in [
        ("{}".into(), "missing field `version`"),
        (r#"{"version":3,"cursor":1}"#.into(), "found version 3"),
        (r#"{"version":1,"version":1}"#.into(), "duplicate field `version`"),
        (with(json!({"field": "id"})), "missing field `op`"),
        (with(json!({"field": "id", "op": "unknown"})), "expected version 2"),
        (with(embedded.clone()), "expected version 2"),
        (with(json!({"op": "or", "conditions": [embedded]})), "`embedded` only on"),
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
