//! Pushes blocks of tuples through the steps of a plan, into a sink.

use std::mem::take;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::context::{Context, Sink};
use super::graph::JoinKind;
use super::index::Index;
use super::key::KeySide;
use super::lookup::Candidates;
use super::pairs::Pairing;
use super::plan::{self, JoinPlan};
use super::scan::InputScan;
use super::step::JoinStep;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, NONE, Outcome, Selection};

/// What stays the same while a plan runs.
pub struct Pipeline<'r> {
    cx: Context<'r>,
    plan: &'r JoinPlan,
    /// Whether the sink may want fewer than all tuples.
    stops: bool,
    /// The indexes of each step whose input is volatile, by depth.
    volatile: Vec<(usize, Vec<Index>)>,
}

/// What changes.
struct RunState<'p> {
    sink: Sink<'p>,
    /// For a full join, whether each row of its second input has had a match.
    matched: Vec<bool>,
    /// Under `EXPLAIN ANALYZE`, the tuples that reached each depth and the time spent from there on.
    measures: Vec<(usize, Duration)>,
}

impl<'r> Pipeline<'r> {
    pub fn new(cx: Context<'r>, plan: &'r JoinPlan, stops: bool) -> Self {
        let mut volatile = Vec::new();
        for (depth, step) in
            plan.steps.iter().enumerate().filter(|(_, step)| step.indexes.is_empty())
        {
            volatile.push((
                depth,
                plan::build(&cx, step, &mut InputScan::new(&cx, step.input), &mut |_| ()),
            ));
        }
        Self { cx, plan, stops, volatile }
    }

    fn indexes(&self, depth: usize) -> &[Index] {
        let own = self.volatile.iter().find(|(at, _)| *at == depth);
        own.map_or(&self.plan.steps[depth].indexes, |(_, indexes)| indexes)
    }

    /// The inputs that are joined before the step at `depth`.
    fn joined(&self, depth: usize) -> &'r [usize] {
        &self.plan.order[..depth + usize::from(self.plan.driver.is_some())]
    }

    /// Joins the driver's rows in `range`, or if there is no driver, the outer row.
    pub fn run(&self, range: Range<usize>, sink: Sink<'_>) -> Outcome {
        let (steps, profile) = (&self.plan.steps, self.cx.facts.profile);
        let full = steps.last().filter(|step| step.kind == JoinKind::Full);
        let mut progress = RunState {
            sink,
            matched: full
                .map_or(Vec::new(), |step| vec![false; self.cx.facts.extents[step.input].len]),
            measures: profile.map_or(Vec::new(), |_| vec![Default::default(); steps.len() + 1]),
        };
        let start = profile.map(|_| Instant::now());
        let mut outcome = match &self.plan.driver {
            Some(scan) => scan
                .read(&self.cx, range, self.stops, &mut |block| self.push(0, block, &mut progress)),
            None => {
                let mut outer = Pooled::<Block>::take();
                outer.reset(self.cx.width(), 1);
                self.push(0, &mut outer, &mut progress)
            }
        };
        if let (Some(step), Ok(())) = (full, outcome) {
            outcome = self.push_unmatched(step, &mut progress);
        }
        start.inspect(|start| self.record(&progress.measures, start.elapsed()));
        outcome
    }

    fn push_unmatched(&self, step: &JoinStep, progress: &mut RunState<'_>) -> Outcome {
        let (scan, matched) = (InputScan::new(&self.cx, step.input), take(&mut progress.matched));
        scan.read(&self.cx, 0..scan.len(), self.stops, &mut |block| {
            let rows = block.column(step.input).iter().zip(0..);
            let alone: Vec<u32> =
                rows.filter(|&(&row, _)| !matched[row as usize]).map(|(_, at)| at).collect();
            block.retain(&[step.input], &alone);
            block.columns[1 - step.input].fill(NONE);
            self.push(self.plan.steps.len(), block, progress)
        })
    }

    fn record(&self, measures: &[(usize, Duration)], total: Duration) {
        let Some((profile, line)) = self.cx.facts.profile else { return };
        if let Some(scan) = &self.plan.driver {
            let method = format!("scan {}", scan.describe(&self.cx));
            profile.step(line, 1, method, measures[0].0, total.saturating_sub(measures[0].1));
        }
        for (depth, (step, pair)) in self.plan.steps.iter().zip(measures.windows(2)).enumerate() {
            let method = step.describe(self.cx.facts.graph, self.indexes(depth));
            profile.step(line, depth + 2, method, pair[1].0, pair[0].1.saturating_sub(pair[1].1));
        }
    }

    /// Takes the tuples of `block` through the steps from `depth` on.
    fn push(&self, depth: usize, block: &mut Block, progress: &mut RunState<'_>) -> Outcome {
        if block.is_empty() {
            return Ok(());
        }
        let start = (!progress.measures.is_empty()).then(|| (block.len(), Instant::now()));
        let outcome = match self.plan.steps.get(depth) {
            Some(step) => self.join(depth, step, block, progress),
            None => self.cx.emit(block, progress.sink),
        };
        if let Some((tuples, start)) = start {
            progress.measures[depth].0 += tuples;
            progress.measures[depth].1 += start.elapsed();
        }
        outcome
    }

    /// Hands on the tuples that the step at `depth` has made.
    fn pass_on(&self, depth: usize, block: &mut Block, progress: &mut RunState<'_>) -> Outcome {
        self.cx.filter(&self.plan.steps[depth].after, self.joined(depth + 1), block);
        self.push(depth + 1, block, progress)
    }

    fn join(
        &self,
        depth: usize,
        step: &JoinStep,
        block: &mut Block,
        progress: &mut RunState<'_>,
    ) -> Outcome {
        let mut codes = Pooled::<Codes>::take();
        let indexes = self.indexes(depth);
        if let ([access], [index]) = (&step.accesses[..], indexes)
            && index.table.is_unique()
            && index.failed.is_empty()
            && step.guards.is_empty()
            && (step.kind == JoinKind::Inner
                || (step.kind == JoinKind::Left
                    && step.conditions.is_empty()
                    && !self.cx.is_suspect()))
        {
            access.key.encode(&self.cx, KeySide::Other, block, &mut codes);
            if codes.failure.is_none() {
                self.join_in_place(depth, step, index, &codes, block);
                drop(codes);
                return self.pass_on(depth, block, progress);
            }
        }
        let mut guarded = None;
        if !step.guards.is_empty() {
            guarded = Some(self.guard(depth, step, block));
        }
        let (probing, origins) = match &mut guarded {
            Some((block, origins)) => (&mut **block, Some(&origins[..])),
            None => (&mut *block, None),
        };
        let mut lookups = step.accesses.iter().zip(indexes).map(|(access, index)| {
            Candidates::new(&self.cx, step.input, access, index, probing, &mut codes)
        });
        let first = lookups.next().expect("a step has an access");
        let others: Vec<_> = lookups.collect();
        drop(codes);
        let mut matched =
            if step.kind == JoinKind::Full { take(&mut progress.matched) } else { Vec::new() };
        let next = &mut |block: &mut Block| self.pass_on(depth, block, progress);
        let mut pairs = Pairing::new(
            &self.cx,
            step,
            self.joined(depth + 1),
            block,
            self.stops,
            &mut matched,
            next,
        );
        pairs.add_candidates(&first, &others, origins)?;
        pairs.finish()?;
        if step.kind == JoinKind::Full {
            progress.matched = matched;
        }
        Ok(())
    }

    /// Where no key repeats, a tuple has one match at most, and the block can be used again.
    fn join_in_place(
        &self,
        depth: usize,
        step: &JoinStep,
        index: &Index,
        codes: &Codes,
        block: &mut Block,
    ) {
        let len = block.len();
        (block.ahead, block.distance) = (block.ahead.further(len), 0);
        let rows = &mut block.columns[step.input][..len];
        index.table.find_slots(&codes.values[..len], rows);
        index.table.find_rows(rows);
        if codes.flagged {
            rows.iter_mut()
                .zip(codes.flags)
                .for_each(|(row, flags)| *row |= u32::from(flags != 0) * NONE);
        }
        if step.kind == JoinKind::Inner && rows.contains(&NONE) {
            let (mut found, mut count) = (Pooled::<Selection>::take(), 0);
            for (at, &row) in rows.iter().enumerate() {
                found.tuples[count % BLOCK] = at as u32;
                count += usize::from(row != NONE);
            }
            block.retain(self.joined(depth + 1), &found.tuples[..count]);
        }
        step.fetch(&self.cx, block);
        self.cx.filter(&step.conditions, self.joined(depth + 1), block);
    }

    /// The tuples that the step's guards let through, and their places in `block`.
    fn guard(&self, depth: usize, step: &JoinStep, block: &Block) -> (Pooled<Block>, Vec<u32>) {
        let (mut passed, mut selection) = (Pooled::<Block>::take(), Pooled::<Selection>::take());
        let mut origins: Vec<u32> = (0..block.len() as u32).collect();
        passed.gather(block, self.joined(depth), &origins);
        for guard in &step.guards {
            self.cx.select(guard.kernel, &passed, &mut selection);
            passed.retain(self.joined(depth), selection.tuples());
            origins = selection.tuples().iter().map(|&at| origins[at as usize]).collect();
        }
        (passed, origins)
    }
}
