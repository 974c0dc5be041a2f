//! Prepares a join: narrows its inputs, orders them, and builds their indexes.
//!
//! An input that filters have thinned knows which keys can still match. It lends them, as a
//! [`KeyFilter`], to the input that probes it, which drops its other rows while it is scanned and
//! is then thinned in turn. So indexes are built from the last step to the first.

use std::sync::Arc;
use std::time::Instant;

use super::context::Context;
use super::graph::JoinKind;
use super::index::Index;
use super::key::{HashKey, SidedComparison};
use super::order::{WEAK, order};
use super::sample::SAMPLED;
use super::scan::InputScan;
use super::seek::seek_between_inputs;
use super::step::JoinStep;
use crate::exec::{BLOCK, Encoding, KeyFilter, Support};

pub struct JoinPlan {
    /// The input that is scanned, unless the join is correlated.
    pub driver: Option<InputScan>,
    pub steps: Vec<JoinStep>,
    /// The inputs in the order in which they are joined.
    pub order: Vec<usize>,
    /// Whether a test failed while the indexes were built.
    pub is_suspect: bool,
}

/// The values that one operand of an equality takes over all the runs of a correlated join.
pub struct OuterKeys {
    pub(super) filter: Arc<KeyFilter>,
    pub(super) encoding: Encoding,
}

/// For some equalities, by kernel, the outer keys if they are known.
pub type LentKeys<'k> = &'k [(usize, &'k Option<OuterKeys>)];

pub fn scans(cx: &Context<'_>) -> Vec<InputScan> {
    (0..cx.width()).map(|input| InputScan::new(cx, input)).collect()
}

impl JoinPlan {
    /// `None` if the join has no rows, whatever the outer row.
    pub fn new(cx: &Context<'_>, mut scans: Vec<InputScan>, lent: LentKeys<'_>) -> Option<Self> {
        let graph = cx.facts.graph;
        let is_needed = |scan: &InputScan| {
            graph.owner(scan.input).is_none()
                && !graph.inputs[scan.input].volatile
                && graph.inputs.iter().all(|input| input.kind != JoinKind::Full)
        };
        if scans.iter().any(|scan| scan.len() == 0 && is_needed(scan)) {
            return None;
        }
        if cx.facts.extents.iter().any(|extent| extent.is_indexed) {
            seek_between_inputs(cx, &mut scans);
        }
        scans.iter_mut().for_each(|scan| scan.order_filters(cx));
        let (driver, steps) = order(cx, &mut scans);
        let mut builder = Builder { cx, scans, steps, driver, lenders: Vec::new() };
        builder.borrow_outer_keys(lent);
        builder.build_all();
        let Builder { mut scans, steps, .. } = builder;
        let order = driver.into_iter().chain(steps.iter().map(|step| step.input)).collect();
        let driver = driver.map(|driver| scans.swap_remove(driver));
        Some(Self { driver, steps, order, is_suspect: cx.is_suspect() })
    }
}

/// The indexes of a step over the rows of `scan`. `inspect` sees the codes of a lone key.
pub fn build(
    cx: &Context<'_>,
    step: &JoinStep,
    scan: &mut InputScan,
    inspect: &mut dyn FnMut(&[u64]),
) -> Vec<Index> {
    let start = cx.facts.profile.map(|_| Instant::now());
    if step.accesses.len() > 1 {
        scan.materialize(cx);
    }
    let mut rows = 0;
    let index = |access: &super::step::Access| {
        let keyed = scan.keyed(cx, Some(&access.key).filter(|key| !key.is_empty()));
        if keyed.failed.is_empty() {
            inspect(&keyed.codes);
        }
        rows = rows.max(keyed.rows.len());
        Index::new(cx, step.input, access, keyed)
    };
    let indexes = step.accesses.iter().map(index).collect();
    if let Some(((profile, line), start)) = cx.facts.profile.zip(start) {
        let method = format!("build {}", scan.describe(cx));
        profile.step(line, 0, method, rows, start.elapsed());
    }
    indexes
}

struct Builder<'b, 'j> {
    cx: &'b Context<'j>,
    scans: Vec<InputScan>,
    steps: Vec<JoinStep>,
    driver: Option<usize>,
    /// The steps that have lent their keys.
    lenders: Vec<(usize, Arc<KeyFilter>)>,
}

impl Builder<'_, '_> {
    /// Whether the rows of `input` may be reduced by a filter of `key`. Hashed codes differ from
    /// run to run, and with them the rows that slip through, which a user's Rust must not see.
    fn can_reduce(&self, input: usize, key: &HashKey) -> bool {
        let graph = self.cx.facts.graph;
        (key.is_exact() || !graph.calls_rust)
            && !graph.inputs[input].volatile
            // A small input gains nothing itself, but passes the reduction on.
            && (self.scans[input].len() >= BLOCK || self.scans.iter().any(|scan| scan.len() >= SAMPLED))
    }

    fn reduce(&mut self, input: usize, key: HashKey, filter: &Arc<KeyFilter>) {
        if self.can_reduce(input, &key) {
            self.scans[input].reduce_by(self.cx, key, filter.clone());
        }
    }

    fn borrow_outer_keys(&mut self, lent: LentKeys<'_>) {
        let branches =
            self.cx.facts.graph.conditions.iter().flat_map(|condition| condition.branches);
        for &(kernel, keys) in lent {
            let mut comparisons = branches.clone().copied().flatten();
            if let Some(keys) = keys
                && self.cx.support(kernel) == Support::Hash(keys.encoding)
                && let Some(comparison) = comparisons.find(|comparison| comparison.kernel == kernel)
                && let Some(input) = comparison.operands[1].only_input()
            {
                let key = HashKey {
                    parts: vec![(SidedComparison { comparison, side: 1 }, keys.encoding)],
                };
                self.reduce(input, key, &keys.filter);
            }
        }
    }

    fn build_all(&mut self) {
        let inner = self.steps.iter().take_while(|step| step.kind == JoinKind::Inner).count();
        for at in (0..inner).rev() {
            if let Some(prober) = self.borrower(at) {
                self.build(at, Some(prober));
            } else {
                self.lend_parts(at);
            }
        }
        for at in 0..self.steps.len() {
            if self.steps[at].indexes.is_empty() {
                match self.steps[at].kind {
                    JoinKind::Inner if at < inner => self.borrow_sideways(at),
                    JoinKind::Left => self.borrow_from_prober(at),
                    _ => {}
                }
                self.build(at, None);
            }
        }
    }

    /// The input that probes a step, if that step's keys are likely to rule out many of its rows.
    fn borrower(&self, at: usize) -> Option<usize> {
        let step = &self.steps[at];
        let (key, scan) = (step.key()?, &self.scans[step.input]);
        let prober = key.only_other_input()?;
        let gains =
            |own: &JoinStep| own.multiplicity > WEAK || 2 * scan.len() < self.scans[prober].len();
        let is_small = self.scans[prober].len() >= 8 * SAMPLED.max(8 * scan.len());
        let is_worthwhile = scan.is_thinned
            || is_small
            || self.steps.iter().any(|own| own.input == prober && gains(own));
        (is_worthwhile && (self.can_reduce(prober, key) || self.steps.len() > 1)).then_some(prober)
    }

    /// Where several inputs together probe a thinned step, lends each the part that it supplies.
    fn lend_parts(&mut self, at: usize) {
        let input = self.steps[at].input;
        let Some(key) = self.steps[at].key().filter(|key| key.is_movable()).cloned() else {
            return;
        };
        if !self.scans[input].is_thinned || key.only_other_input().is_some() {
            return;
        }
        for part in key.parts {
            let key = HashKey { parts: vec![part] };
            if let Some(prober) = key.only_other_input()
                && key.flipped().is_movable()
                && self.scans[prober].len() >= SAMPLED.max(4 * self.steps[at].rows as usize)
            {
                self.scans[input].materialize(self.cx);
                let keyed = self.scans[input].keyed(self.cx, Some(&key));
                if keyed.failed.is_empty() {
                    self.reduce(prober, key.flipped(), &Arc::new(KeyFilter::new(&keyed.codes)));
                }
            }
        }
    }

    /// Reduces a step by the keys of each step that is probed with values that it is probed with.
    fn borrow_sideways(&mut self, at: usize) {
        for (lender, filter) in self.lenders.clone() {
            let (Some(lent), Some(own)) = (self.steps[lender].key(), self.steps[at].key()) else {
                continue;
            };
            let counterpart = |&(lent, encoding): &(SidedComparison, Encoding)| {
                let mut own = own.parts.iter().copied();
                own.find(|&(own, codes)| own.other().id == lent.other().id && codes == encoding)
            };
            if let Some(parts) = lent.parts.iter().map(counterpart).collect() {
                self.reduce(self.steps[at].input, HashKey { parts }, &filter);
            }
        }
    }

    /// Reduces the large side of a left join by the keys of a small input that probes it.
    fn borrow_from_prober(&mut self, at: usize) {
        let (step, graph) = (&self.steps[at], self.cx.facts.graph);
        let Some((key, prober)) =
            step.key().and_then(|key| Some((key.clone(), key.only_other_input()?)))
        else {
            return;
        };
        let (input, probe) = (step.input, key.flipped());
        if graph.owner(prober).is_none()
            && Some(prober) == self.driver
            && probe.is_movable()
            && self.scans[input].len() >= SAMPLED
            && self.scans[prober].len() as f64 * self.scans[prober].selectivity(self.cx) * 16.0
                < step.rows
        {
            self.scans[prober].materialize(self.cx);
            let keyed = self.scans[prober].keyed(self.cx, Some(&probe));
            if keyed.failed.is_empty() {
                self.reduce(input, key, &Arc::new(KeyFilter::new(&keyed.codes)));
            }
        }
    }

    fn build(&mut self, at: usize, borrower: Option<usize>) {
        let step = &self.steps[at];
        if self.cx.facts.graph.inputs[step.input].volatile {
            return;
        }
        let mut filter = None;
        let probes = borrower.map(|borrower| self.scans[borrower].len());
        let mut lend = |codes: &[u64]| {
            filter = probes.map(|rows| Arc::new(KeyFilter::for_probes(codes, rows)))
        };
        let indexes = build(self.cx, step, &mut self.scans[step.input], &mut lend);
        if let (Some(borrower), Some(filter), Some(key)) = (borrower, filter, step.key()) {
            self.reduce(borrower, key.flipped(), &filter);
            self.lenders.push((at, filter));
        }
        self.steps[at].indexes = indexes;
    }
}
