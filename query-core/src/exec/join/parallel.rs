//! A join whose driver is read by several threads.

use std::ops::Range;

use super::context::{Context, Facts, Sink};
use super::plan::{self, JoinPlan};
use super::probe::Pipeline;
use super::{Join, JoinKind};
use crate::exec::{Kernel, Kernels, Outcome};

/// A join with its indexes built.
pub struct Prepared<'p> {
    facts: Facts<'p>,
    kernels: &'p [&'p (dyn Kernel + Sync)],
    plan: Option<JoinPlan>,
    stops: bool,
    is_divisible: bool,
}

impl Join<'_> {
    /// For a sink that `stops` if it may want fewer than all tuples.
    pub fn prepare(&self, stops: bool) -> Prepared<'_> {
        let Kernels::Shared(kernels) = self.kernels else {
            unreachable!("PARALLEL shares its kernels")
        };
        let cx = self.context();
        let plan = self.is_open(&cx).then(|| JoinPlan::new(&cx, plan::scans(&cx), &[])).flatten();
        // A full join's unmatched rows are known only at the end. And under a limit, other threads
        // would run a user's Rust on rows that one thread never comes to.
        let is_divisible = self.graph.inputs.iter().all(|input| input.kind != JoinKind::Full)
            && !(stops && self.graph.calls_rust);
        Prepared { facts: cx.facts, kernels, plan, stops, is_divisible }
    }
}

impl Prepared<'_> {
    fn driver_len(&self) -> usize {
        self.plan.iter().flat_map(|plan| &plan.driver).map(|driver| driver.len()).sum()
    }

    /// The number of positions that [`run`](Self::run) takes.
    pub fn positions(&self) -> usize {
        if self.is_divisible { self.driver_len() } else { 1 }
    }

    /// Gives `sink` the tuples that stem from `positions`.
    pub fn run(&self, positions: Range<usize>, sink: Sink<'_>) -> Outcome {
        let Some(plan) = &self.plan else { return Ok(()) };
        let cx = Context { facts: self.facts, kernels: Kernels::Shared(self.kernels) };
        let rows = if self.is_divisible { positions } else { 0..self.driver_len() };
        Pipeline::new(cx, plan, self.stops).run(rows, sink)
    }
}
