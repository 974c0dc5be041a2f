//! The other modules' checks on a cluster, and what only a cluster can get wrong.

mod processes;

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

const VISITS: u32 = 400_000;

#[tokio::test(flavor = "multi_thread")]
async fn a_cluster_gives_the_answers_of_memory() {
    let cluster = Cluster::start().await;
    let engine = Engine::connect(&cluster.url).await.unwrap();
    crate::builder::check(&engine, tempdir().unwrap().path()).await;
    crate::spec::check(&engine, tempdir().unwrap().path(), 5).await;
    crate::csv::check(&engine, tempdir().unwrap().path()).await;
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
    let (mut cluster, folder) = (Cluster::start().await, tempdir().unwrap());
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

#[tokio::test]
async fn an_unreachable_scheduler_is_an_error() {
    // The port is ours, and nothing listens on it.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let url = format!("df://{}", socket.local_addr().unwrap());
    assert_error(Engine::connect(&url).await, ErrorKind::Connection, &[&url, "refused"]);
    assert_error(Engine::connect("a scheduler").await, ErrorKind::Connection, &["df://host:50050"]);
}
