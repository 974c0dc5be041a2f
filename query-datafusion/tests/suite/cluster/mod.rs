//! The other modules' checks on a cluster, and what only a cluster can get wrong.

#[path = "../../../examples/flights/report.rs"]
mod flights;
mod processes;

use futures::StreamExt;
use keyquery::prelude::*;
use keyquery_datafusion::{Dataset, Engine, ErrorKind};
use serde::{Deserialize, Serialize};
use tempfile::tempdir;
use tokio::net::TcpSocket;

use self::processes::{Cluster, wait_until};
use crate::parquet::assert_error;

#[derive(Keypath, Serialize, Deserialize)]
struct Visit {
    id: u32,
    page: u32,
}

const PATIENT: u64 = 600;
const VISITS: u32 = 400_000;

#[tokio::test(flavor = "multi_thread")]
async fn a_cluster_gives_the_answers_of_memory() {
    let cluster = Cluster::start(2, PATIENT).await;
    let engine = Engine::connect(&cluster.url).await.unwrap();
    crate::builder::check(&engine, tempdir().unwrap().path()).await;
    crate::spec::check(&engine, tempdir().unwrap().path(), 5).await;
    crate::csv::check(&engine, tempdir().unwrap().path()).await;
    let report = async |engine| flights::report(engine, tempdir().unwrap().path()).await.unwrap();
    let local = Engine::local();
    assert_eq!(report(&engine).await, report(&local).await);
    let far = engine.rows(&[Visit { id: 1, page: 2 }]).unwrap().lazy_query().skip(1 << 32);
    assert_error(far.count().await, ErrorKind::Unsupported, &["2^32"]);
    assert!(cluster.executors.iter().all(|executor| executor.jobs() > 0));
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
