//! A group and a join whose state is as large as their files. The tests run them too.

use std::fs;
use std::path::Path;

use futures::TryStreamExt;
use keyquery::prelude::*;
use keyquery_datafusion::{Dataset, Engine, Result};
use serde::{Deserialize, Serialize};

const FILE_ROWS: u64 = 50_000;
const TOKEN_BYTES: u64 = 96;

#[derive(Keypath, Serialize, Deserialize)]
struct Request {
    id: u64,
    /// Random text, which does not compress. Two requests far apart share each.
    token: String,
}

pub struct Workload {
    requests: Dataset<Request>,
    rows: u64,
    pub file_bytes: u64,
}

impl Workload {
    /// Writes at least `bytes` of Parquet into `folder`.
    pub async fn write(engine: &Engine, folder: &Path, bytes: u64) -> Result<Self> {
        let files = bytes.div_ceil(TOKEN_BYTES * FILE_ROWS).next_multiple_of(2);
        let (rows, mut file_bytes) = (files * FILE_ROWS, 0);
        for file in 0..files {
            let request = |id| {
                let mut rng = fastrand::Rng::with_seed(id % (rows / 2));
                Request { id, token: (0..TOKEN_BYTES).map(|_| rng.alphanumeric()).collect() }
            };
            let requests: Vec<_> =
                (file * FILE_ROWS..).take(FILE_ROWS as usize).map(request).collect();
            let path = folder.join(format!("{file}.parquet"));
            engine.write_parquet(&requests, &path).await?;
            file_bytes += fs::metadata(path).expect("the file has just been written").len();
        }
        Ok(Self { requests: engine.parquet(folder).await?, rows, file_bytes })
    }

    /// Streams the groups of each token, and checks them.
    pub async fn group(&self) -> Result<()> {
        let id = Request::id();
        let groups = self.requests.lazy_query().group_by(Request::token()).agg((min(id), max(id)));
        let pairs =
            groups.stream().map_ok(|(_, (first, last))| first.zip(last).unwrap_or_default());
        self.check(pairs).await
    }

    /// Streams the pairs of requests with one token, and checks them.
    pub async fn join(&self, engine: &Engine) -> Result<()> {
        let requests = &self.requests;
        let pairs = query! {
            ON engine SELECT a.id AS first, b.id AS last
            FROM requests a JOIN requests b ON a.token = b.token WHERE a.id < b.id
        };
        self.check(pairs.stream().map_ok(|pair| (pair.first, pair.last))).await
    }

    async fn check(&self, pairs: impl futures::Stream<Item = Result<(u64, u64)>>) -> Result<()> {
        let half = self.rows / 2;
        let add = async |(count, sum), (first, last)| {
            assert_eq!(first + half, last);
            Ok((count + 1, sum + first))
        };
        assert_eq!(pairs.try_fold((0, 0), add).await?, (half, half * (half - 1) / 2));
        Ok(())
    }
}
