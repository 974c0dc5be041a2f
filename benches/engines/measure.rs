//! Times keyquery, and the bare passes that are its floor.

use std::collections::{BTreeSet, HashMap};
use std::hint::black_box;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::cells::cells;
use crate::suite::{Suite, THREADS, Workload, on_threads};

/// What one engine did with one workload on one number of threads.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    /// The median of the timed runs.
    pub seconds: f64,
    pub answer: Answer,
    /// Whether Polars was faster with its streaming engine.
    pub streaming: bool,
}

pub fn keyquery<S: Suite>(db: &S, workloads: &[Workload<S>], runs: usize) -> [Vec<Outcome>; 2] {
    [0, 1].map(|at| {
        let measure = |workload: &Workload<S>| {
            let run = || workload.runs[at](black_box(db));
            let answer = cells(&run());
            let seconds = median_seconds(runs, run);
            let (threads, name) = (THREADS[at], &workload.name);
            eprintln!("  keyquery on {threads}: {name}: {:.1} ms", seconds * 1e3);
            Outcome { seconds, answer, streaming: false }
        };
        on_threads(THREADS[at], || workloads.iter().map(measure).collect())
    })
}

/// For each workload, the seconds of one pass over each table that its SQL names.
pub fn floors<S: Suite>(db: &S, workloads: &[Workload<S>], runs: usize) -> [Vec<f64>; 2] {
    THREADS.map(|threads| {
        let mut passes = HashMap::new();
        let mut pass = |word| {
            *passes.entry(word).or_insert_with(|| {
                let scan = || black_box(db).scan(word, threads);
                scan().map_or(0.0, |_| median_seconds(runs, scan))
            })
        };
        let words = workloads.iter().map(|it| BTreeSet::from_iter(it.sql.split([' ', ',', ')'])));
        on_threads(threads, || words.map(|words| words.into_iter().map(&mut pass).sum()).collect())
    })
}

/// The clock stops once the result is there, as it does for the other engines.
fn median_seconds<T>(runs: usize, work: impl Fn() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        let _result = black_box(work());
        start.elapsed().as_secs_f64()
    };
    let mut samples: Vec<f64> = (0..runs).map(time).collect();
    samples.sort_by(f64::total_cmp);
    (samples[(runs - 1) / 2] + samples[runs / 2]) / 2.0
}
