//! Run-time specs on a dataset, against the same specs in memory.

use keyquery::prelude::*;
use keyquery_datafusion::{Engine, ErrorKind};

use crate::shipments::{Shipment, in_parquet, shipments};

const TESTS: &[&str] = &[
    "boxes.gte.128",
    "balance.in.(3,9007199254740993)",
    "balance.in.()",
    "balance.is.null",
    "weight.gt.1",
    "weight.neq.NaN",
    "rating.eq.4.1",
    "fragile.is.false",
    "fragile.is.true",
    "fragile.eq.yes",
    "city.ilike.O*",
    "city.like.a\\%*",
    "city.lt.a",
    "note.is.not_null",
    "zone.eq.é",
    "speed.eq.Ex",
    "speed.gt.Usual",
    "speed.gt.Overnight",
    "speed.in.(Slow,U)",
    "speed.in.()",
    "depot.lte.14",
    "price.gt.1.23449",
    "sent.lt.1970-01-03",
    "scanned.gte.1970-01-02T09:30-02:00",
];

const SORTS: &[&str] =
    &["weight.desc", "speed", "speed.desc.nullsfirst", "city", "price", "depot.desc"];

#[tokio::test]
async fn on_the_local_engine() {
    check(&Engine::local(), 40).await;
}

/// Each test and its negation, and then `random` combinations.
pub async fn check(engine: &Engine, random: usize) {
    let folder = tempfile::tempdir().unwrap();
    let rows = shipments(200);
    let dataset = in_parquet(engine, &rows, folder.path()).await;
    for test in TESTS {
        let [yes, no] =
            ["and", "not.and"].map(|word| Spec::<Shipment>::parse(&format!("{word}=({test})")));
        let counts = (count().filter(yes.unwrap().filter()), count().filter(no.unwrap().filter()));
        assert_eq!(
            dataset.lazy_query().agg(counts.clone()).await.unwrap(),
            rows.query().agg(counts),
            "{test}"
        );
    }
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..random {
        let [a, b, c] = [(); 3].map(|()| rng.choice(TESTS).unwrap());
        let (not, sort) = (rng.choice(["", "not."]).unwrap(), rng.choice(SORTS).unwrap());
        let request =
            format!("{not}or=({a},and({b},{c}))&order={sort},id&offset={}&limit=20", rng.u8(..9));
        let spec = Spec::parse(&request).unwrap();
        let page = dataset.lazy_query().apply_page(&spec).await.unwrap();
        let expected = rows.query().apply_page(&spec);
        assert!(
            page.rows.iter().map(|it| it.id).eq(expected.rows.iter().map(|it| it.id)),
            "{request}"
        );
        assert_eq!(page.total, expected.total, "{request}");
    }
}

#[tokio::test]
async fn a_newtype_that_is_parsed_unlike_its_column_is_refused() {
    let dataset = Engine::local().rows(&shipments(5)).unwrap();
    let spec = Spec::parse("depot=eq.017").unwrap();
    let error = dataset.lazy_query().apply(&spec).all().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("`depot` with \"017\""), "{error}");
}
