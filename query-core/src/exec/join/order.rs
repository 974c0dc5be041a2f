//! Chooses the order of a join's inputs, and how the rows of each are found.
//!
//! The input with the most rows left is scanned, so that it needs no index. Then, each time, the
//! input that multiplies the rows least is joined next. A correlated join scans nothing: it starts
//! from the outer row.

use super::context::Context;
use super::graph::{JoinComparison, JoinCondition, JoinKind};
use super::key::{HashKey, SidedComparison};
use super::scan::InputScan;
use super::step::{Access, JoinStep};
use crate::exec::Support;

/// A key that more rows than this share is worth narrowing by other comparisons.
pub const WEAK: f64 = 16.0;

pub struct Orderer<'o, 'j> {
    cx: &'o Context<'j>,
    scans: &'o mut [InputScan],
    inputs: Vec<Estimate>,
}

#[derive(Clone, Copy)]
struct Estimate {
    is_joined: bool,
    selectivity: f64,
    /// The multiplicity of the latest key tried, which had this many parts.
    multiplicity: (usize, f64),
}

/// The input to scan, and the steps that follow.
pub fn order(cx: &Context<'_>, scans: &mut [InputScan]) -> (Option<usize>, Vec<JoinStep>) {
    let graph = cx.facts.graph;
    let estimate = |scan: &InputScan| {
        let is_sampled = graph.inputs.len() > 1 && !graph.inputs[scan.input].volatile;
        let selectivity = if is_sampled { scan.selectivity(cx) } else { 1.0 };
        Estimate { is_joined: false, selectivity, multiplicity: (0, 1.0) }
    };
    let mut orderer = Orderer { cx, inputs: scans.iter().map(estimate).collect(), scans };
    let driver = (!graph.correlated).then(|| orderer.driver());
    driver.inspect(|&driver| orderer.inputs[driver].is_joined = true);
    (driver, std::iter::from_fn(|| orderer.next_step()).collect())
}

impl Orderer<'_, '_> {
    fn rows(&self, input: usize) -> f64 {
        match self.cx.facts.graph.inputs[input].volatile {
            true => 1.0,
            false => self.scans[input].len() as f64 * self.inputs[input].selectivity,
        }
    }

    /// The largest of the inner-joined inputs that comparisons connect to the first.
    fn driver(&mut self) -> usize {
        let graph = self.cx.facts.graph;
        self.inputs[0].is_joined = true;
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for condition in graph.conditions.iter().filter(|test| !test.branches.is_empty()) {
                if let [a, b] = *condition.inputs
                    && self.inputs[a].is_joined != self.inputs[b].is_joined
                    && [condition.on, graph.owner(a), graph.owner(b)] == [None; 3]
                {
                    (self.inputs[a].is_joined, self.inputs[b].is_joined, grew) = (true, true, true);
                }
            }
        }
        let mut driver = 0;
        for input in 0..self.inputs.len() {
            if std::mem::take(&mut self.inputs[input].is_joined)
                && self.rows(input) > self.rows(driver)
            {
                driver = input;
            }
        }
        driver
    }

    /// The conditions that can be tested once `input` is joined, and not before.
    fn ready(&self, input: usize) -> impl Iterator<Item = &'static JoinCondition> {
        self.cx.facts.graph.conditions.iter().filter(move |condition| {
            let is_due = condition.on == Some(input)
                || (condition.on.is_none() && condition.inputs.contains(&input));
            is_due
                && condition.inputs.iter().all(|&read| read == input || self.inputs[read].is_joined)
        })
    }

    fn next_step(&mut self) -> Option<JoinStep> {
        let graph = self.cx.facts.graph;
        let first = self.inputs.iter().position(|input| !input.is_joined)?;
        let is_last = self.inputs[first + 1..].iter().all(|input| input.is_joined);
        let mut best: Option<((u8, f64), JoinStep)> = None;
        for input in first..self.inputs.len() {
            let is_inner = graph.inputs[input].kind == JoinKind::Inner;
            // An outer join waits for all that is written before it.
            if self.inputs[input].is_joined || !(is_inner || input == first) {
                continue;
            }
            let step = self.step(input, is_last);
            let cost = match &step.accesses[..] {
                _ if !is_inner => (1, 0.0),
                _ if graph.inputs[input].volatile => (0, 0.0),
                [access] if access.is_loop() => (2 + u8::from(step.conditions.is_empty()), 0.0),
                [access] if access.key.is_empty() => (0, WEAK.max(self.rows(input) / WEAK)),
                accesses => {
                    (0, accesses.len() as f64 * step.multiplicity * self.inputs[input].selectivity)
                }
            };
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, step));
            }
        }
        let (_, mut step) = best?;
        self.inputs[step.input].is_joined = true;
        step.rows = self.rows(step.input);
        Some(step)
    }

    /// Adds `comparison` to `access`, if it compares a value of `input` with known ones.
    fn offer(&self, input: usize, comparison: &'static JoinComparison, access: &mut Access) {
        for side in [0, 1] {
            let part = SidedComparison { comparison, side };
            if part.own().only_input() == Some(input) && !part.other().inputs.contains(&input) {
                match self.cx.support(comparison.kernel) {
                    Support::Hash(encoding) => access.key.parts.push((part, encoding)),
                    Support::Order { .. } => access.bounds.push(part),
                    Support::Test => {}
                }
            }
        }
    }

    fn multiplicity(&mut self, input: usize, key: &HashKey) -> f64 {
        let known = &mut self.inputs[input].multiplicity;
        if known.0 != key.parts.len() && !self.cx.facts.graph.inputs[input].volatile {
            *known = (key.parts.len(), self.scans[input].multiplicity(self.cx, key));
        }
        known.1
    }

    /// How `input` would be joined next.
    fn step(&mut self, input: usize, is_last: bool) -> JoinStep {
        let owner = self.cx.facts.graph.owner(input);
        let (mut access, mut costly, mut union) =
            (Access::default(), Access::default(), Vec::new());
        for condition in self.ready(input).filter(|condition| condition.on == owner) {
            let offer = |branch: &'static [JoinComparison], access: &mut Access| {
                branch.iter().for_each(|comparison| self.offer(input, comparison, access));
            };
            match condition.branches {
                [only] => offer(only, if condition.is_costly { &mut costly } else { &mut access }),
                several if union.is_empty() => {
                    union.resize_with(several.len(), Access::default);
                    several
                        .iter()
                        .zip(&mut union)
                        .for_each(|(branch, access)| offer(branch, access));
                    if union.iter().any(Access::is_loop) {
                        union.clear();
                    }
                }
                _ => {}
            }
        }
        let has_more = !(access.bounds.is_empty() && costly.is_loop() && union.is_empty());
        let is_sampled = !access.key.is_empty() && (has_more || !is_last);
        let multiplicity = if is_sampled { self.multiplicity(input, &access.key) } else { 1.0 };
        if !access.key.is_empty() && multiplicity <= WEAK {
            access.bounds.clear();
            union.clear();
        } else {
            access.extend(&costly);
            union.iter_mut().for_each(|branch| branch.extend(&access));
        }
        let accesses = if union.is_empty() { vec![access] } else { union };
        JoinStep::new(self.cx.facts.graph, input, accesses, self.ready(input), multiplicity)
    }
}
