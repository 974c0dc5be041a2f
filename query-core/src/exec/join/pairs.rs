//! A step in which a tuple can have any number of matches.

use super::graph::JoinKind;
use super::lookup::Lookup;
use super::probe::{Progress, Run};
use super::step::Step;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, NONE, Outcome, Selection};

/// The columns of a list of pairs: a tuple's place in its block, and a row of the step's input.
const TUPLE: usize = 0;
const ROW: usize = 1;

/// Pairs the tuples of a block with candidates, tests them, and hands on the matches in order.
pub struct Pairs<'p, 'r, 's> {
    run: &'p Run<'r>,
    depth: usize,
    step: &'r Step,
    tuples: &'p Block,
    progress: &'p mut Progress<'s>,
    candidates: Pooled<Block>,
    /// The number of candidates that are tested together. It starts small if the sink may stop.
    batch: usize,
    /// For an outer join, the first tuple that has had no match and has not been handed on.
    unmatched: u32,
}

impl<'p, 'r, 's> Pairs<'p, 'r, 's> {
    pub fn new(
        run: &'p Run<'r>,
        depth: usize,
        tuples: &'p Block,
        progress: &'p mut Progress<'s>,
    ) -> Self {
        let (mut candidates, step) = (Pooled::<Block>::take(), &run.plan.steps[depth]);
        candidates.reset(2, 0);
        let batch = if run.stops { 2 } else { BLOCK };
        Self { run, depth, step, tuples, progress, candidates, batch, unmatched: 0 }
    }

    /// `origins` has each looked-up tuple's place in the block, if guards have left some out.
    pub fn add_candidates(
        &mut self,
        first: &Lookup<'_>,
        others: &[Lookup<'_>],
        origins: Option<&[u32]>,
    ) -> Outcome {
        let origin = |at: usize| origins.map_or(at as u32, |origins| origins[at]);
        if others.is_empty() && first.is_plain() {
            for at in 0..first.len() {
                for place in first.places(at).unwrap_or_default() {
                    self.add(origin(at), first.index.table.row(place))?;
                }
            }
            return Ok(());
        }
        let (run, step, tuples) = (self.run, self.step, self.tuples);
        let (mut rows, mut tuple) = (Vec::new(), Pooled::<Block>::take());
        for at in 0..first.len() {
            tuple.gather(tuples, run.joined(self.depth), &[origin(at)]);
            for lookup in std::iter::once(first).chain(others) {
                candidates(run, step, lookup, at, &mut tuple, &mut |row| match run
                    .cx
                    .facts
                    .graph
                    .existence
                {
                    true => self.add(origin(at), row),
                    false => Ok(rows.push(row)),
                })?;
            }
            // Matches come in the input's order, whichever way they were found.
            rows.sort_unstable();
            rows.dedup();
            rows.drain(..).try_for_each(|row| self.add(origin(at), row))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, tuple: u32, row: u32) -> Outcome {
        let list = &mut *self.candidates;
        append(list, tuple, row);
        if list.len() == self.batch { self.test() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Outcome {
        self.test()?;
        if self.step.kind == JoinKind::Inner {
            return Ok(());
        }
        let mut alone = Pooled::<Block>::take();
        alone.reset(2, 0);
        (self.unmatched..self.tuples.len() as u32)
            .for_each(|tuple| append(&mut alone, tuple, NONE));
        self.pass_on(&mut alone)
    }

    /// The tuples that `pairs` stand for.
    fn join(&self, pairs: &Block) -> Pooled<Block> {
        let mut joined = Pooled::<Block>::take();
        joined.gather(self.tuples, self.run.joined(self.depth), pairs.column(TUPLE));
        joined.columns[self.step.input][..pairs.len()].copy_from_slice(pairs.column(ROW));
        joined
    }

    fn pass_on(&mut self, pairs: &mut Block) -> Outcome {
        let mut joined = self.join(pairs);
        pairs.len = 0;
        self.run.pass_on(self.depth, &mut joined, self.progress)
    }

    /// Tests the candidates so far, and hands on the matches.
    fn test(&mut self) -> Outcome {
        if self.candidates.is_empty() {
            return Ok(());
        }
        let (run, step, mut joined) = (self.run, self.step, self.join(&self.candidates));
        let inputs = run.joined(self.depth + 1);
        self.batch = BLOCK.min(2 * self.batch);
        run.cx.fetch(step, &joined);
        if step.kind == JoinKind::Inner {
            self.candidates.len = 0;
            run.cx.filter(&step.conditions, inputs, &mut joined);
            return run.pass_on(self.depth, &mut joined, self.progress);
        }
        let mut selection = Pooled::<Selection>::take();
        for condition in &step.conditions {
            run.cx.select(condition.kernel, &joined, &mut selection);
            joined.retain(inputs, selection.tuples());
            self.candidates.retain(&[TUPLE, ROW], selection.tuples());
        }
        // Whether a tuple is kept alone depends on this test, so a failure cannot wait.
        let checked = if run.cx.is_suspect() {
            run.cx.recheck(Some(step.input), &mut joined)
        } else {
            Ok(())
        };
        let (matches, mut result) = (joined.len(), joined);
        result.reset(2, 0);
        for at in 0..matches {
            let [tuple, row] = [TUPLE, ROW].map(|column| self.candidates.columns[column][at]);
            let alone = std::mem::replace(&mut self.unmatched, tuple + 1)..tuple;
            for (tuple, row) in alone.map(|tuple| (tuple, NONE)).chain([(tuple, row)]) {
                append(&mut result, tuple, row);
                if result.len() == BLOCK {
                    self.pass_on(&mut result)?;
                }
            }
            self.progress
                .matched
                .get_mut(row as usize)
                .into_iter()
                .for_each(|matched| *matched = true);
        }
        self.candidates.len = 0;
        self.pass_on(&mut result).and(checked)
    }
}

#[inline(always)]
fn append(pairs: &mut Block, tuple: u32, row: u32) {
    if let [tuples, rows, ..] = &mut pairs.columns[..] {
        (tuples[pairs.len % BLOCK], rows[pairs.len % BLOCK]) = (tuple, row);
    }
    pairs.len += 1;
}

/// Gives `found` the candidates of looked-up tuple number `at`, which is alone in `tuple`.
fn candidates(
    run: &Run<'_>,
    step: &Step,
    lookup: &Lookup<'_>,
    at: usize,
    tuple: &mut Block,
    found: &mut dyn FnMut(u32) -> Outcome,
) -> Outcome {
    let index = lookup.index;
    index.failed.iter().try_for_each(|&row| found(row))?;
    let Some(places) = lookup.places(at) else { return index.all_rows().try_for_each(found) };
    let visit = &mut |place| found(index.table.row(place));
    match &index.ranges {
        Some(ranges) => ranges.search(&run.cx, step.input, tuple, places, visit),
        None => places.into_iter().try_for_each(visit),
    }
}
