//! A step in which a tuple can have any number of matches.

use super::context::Context;
use super::graph::JoinKind;
use super::lookup::Candidates;
use super::step::JoinStep;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, NONE, Outcome, Selection};

/// The columns of a list of pairs: a tuple's place in its block, and a row of the step's input.
const TUPLE: usize = 0;
const ROW: usize = 1;

/// Pairs the tuples of a block with candidates, tests them, and hands on the matches in order.
pub struct Pairing<'p> {
    cx: &'p Context<'p>,
    step: &'p JoinStep,
    /// The inputs of a match, of which the step's is the last.
    inputs: &'p [usize],
    tuples: &'p Block,
    /// For a full join, whether each row of the step's input has had a match.
    matched: &'p mut [bool],
    next: &'p mut dyn FnMut(&mut Block) -> Outcome,
    candidates: Pooled<Block>,
    /// The number of candidates that are tested together. It starts small if the sink may stop.
    batch: usize,
    /// For an outer join, the first tuple that has had no match and has not been handed on.
    unmatched: u32,
    /// Whether a tuple without candidates is paired with `NONE` at once, since no test can drop one.
    pads: bool,
}

impl<'p> Pairing<'p> {
    pub fn new(
        cx: &'p Context<'p>,
        step: &'p JoinStep,
        inputs: &'p [usize],
        tuples: &'p Block,
        stops: bool,
        matched: &'p mut [bool],
        next: &'p mut dyn FnMut(&mut Block) -> Outcome,
    ) -> Self {
        let (mut candidates, batch) = (Pooled::<Block>::take(), if stops { 2 } else { BLOCK });
        candidates.reset(2, 0);
        Self {
            cx,
            step,
            inputs,
            tuples,
            matched,
            next,
            candidates,
            batch,
            unmatched: 0,
            pads: false,
        }
    }

    /// The inputs of the tuples.
    fn earlier(&self) -> &'p [usize] {
        &self.inputs[..self.inputs.len() - 1]
    }

    /// `origins` has each looked-up tuple's place in the block, if guards have left some out.
    pub fn add_candidates(
        &mut self,
        first: &Candidates<'_>,
        others: &[Candidates<'_>],
        origins: Option<&[u32]>,
    ) -> Outcome {
        let origin = |at: usize| origins.map_or(at as u32, |origins| origins[at]);
        if others.is_empty() && first.is_plain() {
            self.pads = self.step.kind == JoinKind::Left
                && self.step.conditions.is_empty()
                && origins.is_none()
                && !self.cx.is_suspect();
            for at in 0..first.len() {
                let places = first.places(at).unwrap_or_default();
                if self.pads && places.is_empty() {
                    self.add(origin(at), NONE)?;
                }
                for place in places {
                    self.add(origin(at), first.index.table.row(place))?;
                }
            }
            return Ok(());
        }
        let (cx, step, tuples) = (self.cx, self.step, self.tuples);
        let (mut rows, mut tuple) = (Vec::new(), Pooled::<Block>::take());
        for at in 0..first.len() {
            tuple.gather(tuples, self.earlier(), &[origin(at)]);
            for lookup in std::iter::once(first).chain(others) {
                candidates(cx, step, lookup, at, &mut tuple, &mut |row| {
                    if cx.facts.graph.existence {
                        return self.add(origin(at), row);
                    }
                    rows.push(row);
                    Ok(())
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
        if self.step.kind == JoinKind::Inner || self.pads {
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
        joined.gather(self.tuples, self.earlier(), pairs.column(TUPLE));
        joined.columns[self.step.input][..pairs.len()].copy_from_slice(pairs.column(ROW));
        joined
    }

    fn pass_on(&mut self, pairs: &mut Block) -> Outcome {
        let mut joined = self.join(pairs);
        pairs.len = 0;
        (self.next)(&mut joined)
    }

    /// Tests the candidates so far, and hands on the matches.
    fn test(&mut self) -> Outcome {
        if self.candidates.is_empty() {
            return Ok(());
        }
        let (cx, step, mut joined) = (self.cx, self.step, self.join(&self.candidates));
        let inputs = self.inputs;
        self.batch = BLOCK.min(2 * self.batch);
        step.fetch(cx, &joined);
        if step.kind == JoinKind::Inner || self.pads {
            self.candidates.len = 0;
            cx.filter(&step.conditions, inputs, &mut joined);
            return (self.next)(&mut joined);
        }
        let mut selection = Pooled::<Selection>::take();
        for condition in &step.conditions {
            cx.select(condition.kernel, &joined, &mut selection);
            joined.retain(inputs, selection.tuples());
            self.candidates.retain(&[TUPLE, ROW], selection.tuples());
        }
        // Whether a tuple is kept alone depends on this test, so a failure cannot wait.
        let checked =
            if cx.is_suspect() { cx.recheck(Some(step.input), &mut joined) } else { Ok(()) };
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
            if let Some(matched) = self.matched.get_mut(row as usize) {
                *matched = true;
            }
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
    cx: &Context<'_>,
    step: &JoinStep,
    lookup: &Candidates<'_>,
    at: usize,
    tuple: &mut Block,
    found: &mut dyn FnMut(u32) -> Outcome,
) -> Outcome {
    let index = lookup.index;
    index.failed.iter().try_for_each(|&row| found(row))?;
    let Some(places) = lookup.places(at) else { return index.all_rows().try_for_each(found) };
    let visit = &mut |place| found(index.table.row(place));
    match &index.ranges {
        Some(ranges) => ranges.search(cx, step.input, tuple, places, visit),
        None => places.into_iter().try_for_each(visit),
    }
}
