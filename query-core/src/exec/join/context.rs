//! Calls a join's kernels.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::SharedScans;
use super::graph::{Extent, JoinCondition, JoinGraph};
use crate::exec::pool::Pooled;
use crate::exec::{Block, Codes, Kernels, Outcome, Profile, Selection, Support};
use crate::value::Seed;

/// Consumes the tuples of a join.
pub type Sink<'s> = &'s mut dyn FnMut(&Block) -> Outcome;

#[derive(Clone, Copy)]
pub struct Context<'j> {
    pub facts: Facts<'j>,
    pub kernels: Kernels<'j>,
}

/// The part of a [`Context`] that any thread may see.
#[derive(Clone, Copy)]
pub struct Facts<'j> {
    pub graph: &'static JoinGraph,
    pub extents: &'j [Extent],
    /// Whether a test has failed on a tuple that was then kept. The failure is the query's only if
    /// such a tuple gets through the whole join, so finished tuples are then tested again.
    pub suspect: &'j AtomicBool,
    /// Where to record each step, and under which line of the plan.
    pub profile: Option<(&'j Profile, usize)>,
    pub shared_scans: Option<&'j SharedScans>,
}

impl Context<'_> {
    pub fn width(&self) -> usize {
        self.facts.graph.inputs.len()
    }

    pub fn support(&self, kernel: usize) -> Support {
        self.kernels.get(kernel).support()
    }

    pub fn is_suspect(&self) -> bool {
        self.facts.suspect.load(Relaxed)
    }

    /// Finds the tuples on which a kernel's test holds or fails.
    pub fn select(&self, kernel: usize, block: &Block, selection: &mut Selection) {
        selection.failure = None;
        match self.support(kernel) {
            Support::Hash(encoding) if encoding.is_exact() => {
                self.select_equal_codes(kernel, block, selection);
            }
            _ => self.kernels.get(kernel).select(block, selection),
        }
        if selection.failure.is_some() {
            self.facts.suspect.store(true, Relaxed);
        }
    }

    /// An equality with exact codes needs no test of its own, which saves the user's build a loop.
    fn select_equal_codes(&self, kernel: usize, block: &Block, selection: &mut Selection) {
        let [left, right] = [0, 1].map(|operand| {
            let mut codes = Pooled::<Codes>::take();
            codes.clear();
            self.kernels.get(kernel).encode(operand, block, &mut codes, &Seed::default());
            codes
        });
        selection.len = 0;
        for at in 0..block.len() {
            let flags = left.flags[at] | right.flags[at];
            let equal = flags == 0 && left.values[at] == right.values[at];
            selection.tuples[selection.len] = at as u32;
            selection.len += usize::from(equal || flags & Codes::FAILED != 0);
        }
        selection.failure = left.failure.into_iter().chain(right.failure).min_by_key(|&(at, _)| at);
    }

    /// Keeps the tuples that no condition rules out. `joined` lists the columns that are in use.
    pub fn filter(&self, conditions: &[&JoinCondition], joined: &[usize], block: &mut Block) {
        if conditions.is_empty() {
            return;
        }
        let mut selection = Pooled::<Selection>::take();
        for condition in conditions {
            if !block.is_empty() {
                self.select(condition.kernel, block, &mut selection);
                block.retain(joined, selection.tuples());
            }
        }
    }

    /// Tests again whatever can fail among the filters of the inputs, and the conditions, that
    /// belong to `on`. It cuts the block short of the first tuple that fails, and gives the failure.
    pub fn recheck(&self, on: Option<usize>, block: &mut Block) -> Outcome {
        let graph = self.facts.graph;
        let inputs = (0..graph.inputs.len()).filter(|&input| graph.owner(input) == on);
        let filters = inputs.flat_map(|input| graph.inputs[input].filters);
        let filters = filters.filter(|filter| filter.can_fail).map(|filter| filter.kernel);
        let conditions = graph.conditions.iter().filter(|test| test.can_fail && test.on == on);
        let (mut selection, mut outcome) = (Pooled::<Selection>::take(), Ok(()));
        for kernel in filters.chain(conditions.map(|condition| condition.kernel)) {
            self.select(kernel, block, &mut selection);
            if let Some((at, halt)) = selection.failure {
                (block.len, outcome) = (at, Err(halt));
            }
        }
        outcome
    }

    /// Gives `sink` finished tuples, up to the first on which a test fails.
    pub fn emit(&self, block: &mut Block, sink: Sink<'_>) -> Outcome {
        let checked = if self.is_suspect() { self.recheck(None, block) } else { Ok(()) };
        self.facts.graph.text.inspect(|&kernel| self.kernels.get(kernel).prefetch(block));
        sink(block).and(checked)
    }

    /// Orders two rows of `input` by one operand of a kernel.
    pub fn compare(
        &self,
        (kernel, operand): (usize, usize),
        input: usize,
        rows: [u32; 2],
        scratch: &mut Block,
    ) -> Outcome<Option<Ordering>> {
        scratch.load(input, &rows);
        self.kernels.get(kernel).compare(operand, scratch)
    }
}

impl JoinGraph {
    /// The [`JoinCondition::on`] of the conditions that decide which rows of `input` are joined.
    pub(super) fn owner(&self, input: usize) -> Option<usize> {
        (self.inputs[input].kind != super::JoinKind::Inner).then_some(input)
    }
}
