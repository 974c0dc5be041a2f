//! Queries that need more memory than the limit.

#[path = "../../bench/spill/workload.rs"]
mod workload;

use keyquery_datafusion::{Engine, ErrorKind};
use tempfile::tempdir;

use self::workload::Workload;
use crate::parquet::assert_error;

const LIMIT: usize = 16 << 20;

fn engine(limit: usize) -> Engine {
    Engine::local().with_memory_limit(limit)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_group_and_a_join_of_four_times_the_limit_finish() {
    let (folder, spill) = (tempdir().unwrap(), tempdir().unwrap());
    let engine = engine(LIMIT).with_spill_folder(spill.path().join("new")).unwrap();
    let workload = Workload::write(&engine, folder.path(), 4 * LIMIT as u64).await.unwrap();
    assert!(workload.file_bytes >= 4 * LIMIT as u64);
    workload.group().await.unwrap();
    workload.join(&engine).await.unwrap();

    // Both need the folder.
    spill.close().unwrap();
    assert!(workload.group().await.is_err() && workload.join(&engine).await.is_err());
}

#[tokio::test]
async fn a_limit_that_is_too_low_is_an_error() {
    let (engine, folder) = (engine(1000), tempdir().unwrap());
    let workload = Workload::write(&engine, folder.path(), 1).await.unwrap();
    assert_error(workload.group().await, ErrorKind::MemoryLimit, &["memory limit"]);
    assert_error(workload.join(&engine).await, ErrorKind::MemoryLimit, &["memory limit"]);
    let file = folder.path().join("0.parquet");
    assert_error(engine.with_spill_folder(file), ErrorKind::File, &["cannot spill", "0.parquet"]);
}
