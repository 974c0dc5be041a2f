//! The other modules' checks on a cluster, and what only a cluster can get wrong.

#[path = "../../../examples/flights/report.rs"]
mod flights;
mod processes;

use std::time::Duration;

use futures::StreamExt;
use keyquery::prelude::*;
use keyquery_datafusion::{Dataset, Engine, ErrorKind};
use serde::{Deserialize, Serialize};
use tempfile::tempdir;
use tokio::net::TcpSocket;
use tokio::time::timeout;

use self::processes::{Cluster, wait_until};
use crate::parquet::assert_error;

#[derive(Keypath, Serialize, Deserialize)]
struct Visit {
    id: u32,
    page: u32,
}

const PATIENT: u64 = 600;
const VISITS: u32 = 400_000;

/// Defines tests that each check something on a new cluster, both of whose executors take part.
macro_rules! on_a_cluster {
    ($($name:ident: $check:expr;)*) => {$(
        #[tokio::test(flavor = "multi_thread")]
        async fn $name() {
            let cluster = Cluster::start(2, PATIENT).await;
            let check = $check;
            let engine = Engine::connect(&cluster.url).await.unwrap();
            timeout(Duration::from_secs(PATIENT), check(&engine)).await.unwrap();
            assert!(cluster.executors.iter().all(|executor| executor.jobs() > 0));
        }
    )*};
}
on_a_cluster! {
    builder: crate::builder::check;
    specs: async |engine: &Engine| crate::spec::check(engine, 5).await;
    csv_files: crate::csv::check;
    flights_report: same_report;
    sql_values: crate::sql::values::check;
    sql_functions: crate::sql::functions::check;
    sql_subqueries: crate::sql::subqueries::check;
    tpch_queries: crate::sql::tpch::check;
}

async fn same_report(engine: &Engine) {
    let folder = tempdir().unwrap();
    let local = flights::report(&Engine::local(), folder.path()).await.unwrap();
    assert_eq!(flights::report(engine, folder.path()).await.unwrap(), local);
}

#[tokio::test]
async fn an_offset_beyond_32_bits_is_refused() {
    let cluster = Cluster::start(0, PATIENT).await;
    let visits = Engine::connect(&cluster.url).await.unwrap().rows(&[Visit { id: 1, page: 2 }]);
    assert_error(
        visits.unwrap().lazy_query().skip(1 << 32).count().await,
        ErrorKind::Unsupported,
        &["2^32"],
    );
}

async fn visits(engine: &Engine, folder: &std::path::Path) -> Dataset<Visit> {
    let visits: Vec<_> = (0..VISITS).map(|id| Visit { id, page: id % (VISITS / 4) }).collect();
    for (at, part) in visits.chunks(visits.len() / 8).enumerate() {
        engine.write_parquet(part, folder.join(format!("{at}.parquet"))).await.unwrap();
    }
    engine.parquet(folder).await.unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn an_answer_is_not_cut_short_when_an_executor_dies() {
    let (mut cluster, folder) = (Cluster::start(2, 5).await, tempdir().unwrap());
    let engine = Engine::connect(&cluster.url).await.unwrap();
    let pages = visits(&engine, folder.path()).await.lazy_query().group_by(Visit::page()).count();
    let answer = tokio::spawn(pages.all());
    wait_until("the executor has written rows", || cluster.executors[0].jobs() > 0).await;
    assert!(!answer.is_finished());
    cluster.executors[0].kill();

    match answer.await.unwrap() {
        Ok(mut pages) => {
            pages.sort_unstable();
            assert!(pages.into_iter().eq((0..VISITS / 4).map(|page| (page, 4))));
        }
        Err(error) => {
            assert!(matches!(error.kind(), ErrorKind::Connection | ErrorKind::Engine), "{error:?}")
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn dropping_a_stream_cancels_its_job() {
    // Without executors, the job would wait for ever.
    let cluster = Cluster::start(0, PATIENT).await;
    let engine = Engine::connect(&cluster.url).await.unwrap();
    let mut pages = engine
        .rows(&[Visit { id: 1, page: 2 }])
        .unwrap()
        .lazy_query()
        .select(Visit::page())
        .stream();
    let jobs = || cluster.scheduler.running_job_number();
    tokio::select! {
        answer = pages.next() => panic!("{answer:?}"),
        () = wait_until("the job runs", || jobs() == 1) => drop(pages),
    }
    wait_until("the job has gone", || jobs() == 0).await;
}

#[tokio::test]
async fn an_unreachable_scheduler_is_an_error() {
    // The port is ours, and nothing listens on it.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let url = format!("df://{}", socket.local_addr().unwrap());
    assert_error(Engine::connect(&url).await, ErrorKind::Connection, &[&url, "refused"]);
    assert_error(Engine::connect("a scheduler").await, ErrorKind::Connection, &["df://host:50050"]);
}
