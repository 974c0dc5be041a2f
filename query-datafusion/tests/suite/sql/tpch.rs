//! The 22 TPC-H queries over Parquet files, against the same queries in memory.

#[allow(dead_code, reason = "the benchmark uses the rest")]
#[path = "../../../bench/tpch/workload.rs"]
mod workload;

use answers::{cells, compare};
use keyquery_datafusion::Engine;

use self::workload::{Database, Datasets, QUERIES};

/// The least at which every query finds rows.
const SCALE: f64 = 0.02;

pub async fn check(engine: &Engine) {
    let (folder, memory) = (tempfile::tempdir().unwrap(), tpch::data::Database::generate(SCALE));
    let datasets =
        Datasets::write(engine, &Database::generate(SCALE), folder.path()).await.unwrap();
    for ((on_engine, in_memory), number) in QUERIES.iter().zip(tpch::queries::SERIAL).zip(1..) {
        let answer =
            on_engine(&datasets).await.unwrap_or_else(|error| panic!("Q{number}: {error}"));
        let answer = cells(&answer);
        assert!(!answer.is_empty(), "Q{number} finds nothing");
        assert_eq!(compare(&answer, &cells(&in_memory(&memory))), Ok(()), "Q{number}");
    }
}

#[tokio::test]
async fn tpch_agrees_with_memory() {
    check(&Engine::local()).await;
}
