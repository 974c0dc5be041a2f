//! Filters and columns reach the Parquet scan.

use chrono::NaiveDate;
use keyquery::query;
use keyquery_datafusion::Engine;
use serde::{Deserialize, Serialize};

use super::Both;

#[derive(Serialize, Deserialize)]
struct Trip {
    id: u32,
    miles: u16,
    fare: f64,
    city: String,
    day: NaiveDate,
    note: String,
}

/// The line of each scan in a plan.
fn scans(plan: &str) -> Vec<&str> {
    plan.lines().filter(|line| line.contains("file_type=parquet")).collect()
}

#[tokio::test]
async fn a_scan_reads_only_what_is_needed_and_skips_by_its_filters() {
    let (engine, day) = (Engine::local(), NaiveDate::from_ymd_opt(2025, 1, 31).unwrap());
    let trip = |id| Trip { id, miles: 7, fare: 2.5, city: "Oslo".into(), day, note: String::new() };
    let trips = Both::new(&engine, (0..4).map(trip)).await;
    let (trips, least) = (&trips.dataset, 5_i64);

    let filtered = query! {
        ON engine WITH every AS (SELECT * FROM trips) SELECT t.id FROM every t
        WHERE t.miles > least AND t.fare < 9 AND t.city IN ("Oslo", "Rome") AND t.day >= "2025-01-01"
            AND 100 / t.id > 1
    };
    let plan = filtered.explain().await.unwrap();
    let [scan] = scans(&plan)[..] else { panic!("{plan}") };
    assert!(
        ["miles_max", "fare_min", "city_min", "day_max"].iter().all(|bound| scan.contains(bound)),
        "{scan}"
    );
    assert!(!scan.contains("note"), "{scan}");

    let joined = query! {
        ON engine SELECT a.city FROM trips a JOIN trips b ON a.id = b.id + 1
        WHERE b.miles > 5 AND EXISTS (SELECT * FROM trips c WHERE c.id = a.id AND c.fare > 1)
    };
    let plan = joined.explain().await.unwrap();
    let has = |text| scans(&plan).iter().filter(|scan| scan.contains(text)).count();
    assert_eq!(
        [has("id"), has("miles_max"), has("fare_max"), has("city"), has("note")],
        [3, 1, 1, 1, 0],
        "{plan}"
    );
    assert_eq!(plan.matches("HashJoinExec").count(), 2, "{plan}");
}
