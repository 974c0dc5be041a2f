//! What `EXPLAIN ANALYZE` measures.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The rows and the time of each step of a plan, added up over all threads and runs.
pub struct Profile {
    plan: &'static str,
    /// The rows that the operator on each line of the plan has produced.
    rows: Vec<AtomicUsize>,
    timed: Mutex<BTreeMap<Entry, (usize, Duration)>>,
}

/// A line of the plan, and for a step that a join takes at run time, its place and its method.
type Entry = (usize, Option<(usize, String)>);

impl Profile {
    pub fn new(plan: &'static str) -> Self {
        Self {
            plan,
            rows: plan.lines().map(|_| AtomicUsize::new(0)).collect(),
            timed: Mutex::default(),
        }
    }

    #[inline]
    pub fn count(&self, line: usize, rows: usize) {
        self.rows[line].fetch_add(rows, Relaxed);
    }

    pub fn now() -> Instant {
        Instant::now()
    }

    /// Records the time of the pipeline that began at `start`, and ends in the operator on `line`.
    pub fn time(&self, line: usize, start: Instant) {
        self.add((line, None), 0, start.elapsed());
    }

    /// Records step number `place` of the join on a line of the plan.
    pub(super) fn step(
        &self,
        line: usize,
        place: usize,
        method: String,
        rows: usize,
        time: Duration,
    ) {
        self.add((line, Some((place, method))), rows, time);
    }

    fn add(&self, step: Entry, rows: usize, time: Duration) {
        let mut timed = self.timed.lock().unwrap_or_else(PoisonError::into_inner);
        let measure = timed.entry(step).or_default();
        *measure = (measure.0 + rows, measure.1 + time);
    }

    /// The plan, with what was measured on the lines in `measured`.
    pub fn report(&self, measured: &[usize]) -> String {
        let timed = self.timed.lock().unwrap_or_else(PoisonError::into_inner);
        let mut lines = Vec::new();
        for (line, text) in self.plan.lines().enumerate() {
            let rows = self.rows[line].load(Relaxed);
            lines.push(match timed.get(&(line, None)) {
                Some((_, time)) => format!("{text} (rows={rows}, time={time:.1?})"),
                None if measured.contains(&line) => format!("{text} (rows={rows})"),
                None => text.to_owned(),
            });
            let indent = text.len() - text.trim_start().len();
            for ((_, step), (rows, time)) in timed.range((line, None)..(line + 1, None)) {
                let describe = |(_, method): &(_, _)| {
                    format!("{:indent$}  -> {method} (rows={rows}, time={time:.1?})", "")
                };
                lines.extend(step.as_ref().map(describe));
            }
        }
        lines.join("\n")
    }
}
