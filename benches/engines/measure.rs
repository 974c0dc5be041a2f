//! Times the three engines, and the bare passes that are our floor.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::Instant;

use answers::Answer;
use answers::cells;

use crate::Result;
use crate::peers::{PEERS, Peers};
use crate::process::Dialogue;
use crate::report::Heat;
use crate::suite::{Suite, THREADS, Workload, on_threads};

/// What one engine did with one workload on one number of threads.
pub struct Outcome {
    /// The median of the timed runs.
    pub seconds: f64,
    pub answer: Answer,
    /// Whether Polars was faster with its streaming engine.
    pub streaming: bool,
}

/// Runs every workload on `THREADS[at]` threads.
///
/// The engines take turns run by run, so that a slow spell of the machine falls on all of them.
/// The run that gives the answer is the warm-up.
pub fn heat<S: Suite>(
    db: &S,
    workloads: &[Workload<S>],
    peers: &Peers,
    at: usize,
    runs: usize,
) -> Result<Heat> {
    let threads = THREADS[at];
    let [duckdb, polars] = PEERS.map(|peer| peers.start(peer, threads));
    let mut engines: [Dialogue; 2] = [duckdb?, polars?];
    let mut heat = Heat {
        threads,
        floors: Vec::new(),
        ours: Vec::new(),
        builder: Vec::new(),
        peers: Default::default(),
    };
    on_threads(threads, || {
        for Workload { name, sql, runs: queries, builder } in workloads {
            let run = || queries[at](black_box(db));
            let ours = cells(&run());
            let [duckdb, polars] = engines.each_mut().map(|peer| peer.ask(&("answer", name, sql)));
            let builder = builder.map(|builder| move || builder[at](black_box(db)));
            let (built, mut builder_samples) = (builder.map(|run| cells(&run())), Vec::new());
            // The floor, keyquery, DuckDB, and Polars in memory and streaming.
            let mut samples = [const { Vec::new() }; 5];
            for _ in 0..runs {
                let mut times = vec![floor(db, sql, threads), seconds(run)];
                builder_samples.extend(builder.map(seconds));
                for peer in &mut engines {
                    times.extend(peer.ask::<Vec<f64>>(&("times", name, sql))?);
                }
                samples.iter_mut().zip(times).for_each(|(samples, time)| samples.push(time));
            }
            let [floor, own, duckdb_time, in_memory, streamed] = samples.map(median);
            let outcome = |seconds, answer, streaming| Outcome { seconds, answer, streaming };
            heat.floors.push(floor);
            heat.ours.push(outcome(own, ours, false));
            heat.builder
                .extend(built.map(|answer| outcome(median(builder_samples), answer, false)));
            heat.peers[0].push(outcome(duckdb_time, duckdb?, false));
            heat.peers[1].push(outcome(in_memory.min(streamed), polars?, streamed < in_memory));
            let [own, duckdb, polars] = heat.millis(heat.ours.len() - 1);
            eprintln!("  {name} on {threads}: {own:.1} ms; DuckDB {duckdb:.1}, Polars {polars:.1}");
        }
        Ok(heat)
    })
}

/// The seconds of one pass over each table that `sql` names.
fn floor<S: Suite>(db: &S, sql: &str, threads: usize) -> f64 {
    let words = BTreeSet::from_iter(sql.split([' ', ',', ')']));
    seconds(|| Vec::from_iter(words.iter().map(|word| black_box(db).scan(word, threads))))
}

/// The clock stops once the result is there, as it does for the other engines.
fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_secs_f64()
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    (samples[(samples.len() - 1) / 2] + samples[samples.len() / 2]) / 2.0
}
