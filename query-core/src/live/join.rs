//! Inner and left joins, and the join that marks a row for `EXISTS` or `IN`.
//!
//! Both sides are indexed. Removed tuples are matched first, with what was there before, and added
//! ones last, with what stays or has come.

use super::filter::OnFailure;
use super::join_index::{Bucket, LiveIndex};
use super::operator::{Delta, LiveOperator, Port, RowId, TupleRef, Upstream};
use super::storage::{grown_to, recycle};
use crate::exec::Outcome;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The tuples that a join gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Emits {
    /// Each pair that matches.
    Pairs,
    /// Those, and each left tuple without a match.
    PairsOrUnmatched,
    /// Each left tuple once, marked if it has a match.
    Marks,
}

pub struct JoinKernels {
    /// Conditions on the left tuple alone, without which it matches nothing.
    pub gate: &'static [usize],
    /// The key of each side.
    pub keys: [usize; 2],
    /// The conditions on a pair, those behind the keys included.
    pub tests: &'static [usize],
}

pub struct LiveJoin {
    inputs: [usize; 2],
    emits: Emits,
    /// The column of the mark.
    column: usize,
    kernels: JoinKernels,
    sides: [LiveIndex; 2],
    /// Unless it emits only pairs, how many matches each left entry has.
    counts: Vec<u32>,
    /// A left entry, each time that it gets its first match or loses its last.
    flips: Vec<u32>,
    matches: Vec<u32>,
    pair: Vec<RowId>,
}

impl LiveJoin {
    pub fn new(
        inputs: [usize; 2],
        columns: [&[usize]; 2],
        (emits, column): (Emits, usize),
        kernels: JoinKernels,
    ) -> Self {
        let (sides, (counts, flips, matches, pair)) = (columns.map(LiveIndex::new), <_>::default());
        Self { inputs, emits, column, kernels, sides, counts, flips, matches, pair }
    }

    /// `None` for a tuple that can match nothing, and so is not kept.
    #[inline]
    fn bucket(&self, side: usize, tuple: &[RowId], upstream: &mut Upstream<'_>) -> Option<Bucket> {
        let gate = if side == LEFT { self.kernels.gate } else { &[] };
        let code = match upstream.all_hold(gate, tuple) {
            Ok(true) => upstream.run(self.kernels.keys[side], tuple, &mut ()),
            closed => closed.map(|_| None),
        };
        code.map_or(Some(Bucket::Failed), |code| code.map(Bucket::Code))
    }

    /// Lists in `matches` the entries of the other side that a tuple matches, and emits the pairs.
    fn probe(
        &mut self,
        (side, bucket, tuple): (usize, Bucket, &[RowId]),
        upstream: &mut Upstream<'_>,
        out: &mut Vec<RowId>,
    ) -> Outcome {
        let Self { emits, kernels, sides, matches, pair, .. } = self;
        let on_failure = if *emits == Emits::Pairs { OnFailure::Keep } else { OnFailure::Report };
        let (other, mut found) = (&sides[1 - side], 0);
        matches.clear();
        other.candidates(bucket, matches);
        pair.copy_from_slice(tuple);
        for at in 0..matches.len() {
            other.tuples.read(matches[at], pair);
            if on_failure.keeps(upstream.all_hold(kernels.tests, pair))? {
                matches[found] = matches[at];
                found += 1;
                if *emits != Emits::Marks {
                    out.extend_from_slice(pair);
                }
            }
        }
        matches.truncate(found);
        Ok(())
    }

    /// Emits what a left tuple gives besides its pairs.
    #[inline]
    fn emit_alone(&self, tuple: &[RowId], is_matched: bool, out: &mut Vec<RowId>) {
        if self.emits == Emits::Marks {
            let mark = out.len() + self.column;
            out.extend_from_slice(tuple);
            out[mark] = RowId::from(is_matched);
        } else if self.emits == Emits::PairsOrUnmatched && !is_matched {
            out.extend_from_slice(tuple);
        }
    }

    /// Counts a right tuple in or out of its `matches`.
    fn count_matches(&mut self, change: i32) {
        for &entry in self.matches.iter().filter(|_| self.emits != Emits::Pairs) {
            let count = &mut self.counts[entry as usize];
            let before = std::mem::replace(count, count.wrapping_add_signed(change));
            if before == 0 || *count == 0 {
                self.flips.push(entry);
            }
        }
    }

    /// Emits the left tuples that had matches and have none, or the reverse.
    fn emit_flips(&mut self, delta: &mut Delta) {
        self.flips.sort_unstable();
        for run in self.flips.chunk_by(u32::eq).filter(|run| run.len() % 2 == 1) {
            self.pair.fill(super::operator::MISSING);
            self.sides[LEFT].tuples.read(run[0], &mut self.pair);
            let is_matched = self.counts[run[0] as usize] > 0;
            self.emit_alone(&self.pair, !is_matched, &mut delta.removed);
            self.emit_alone(&self.pair, is_matched, &mut delta.added);
        }
        recycle(&mut self.flips);
    }
}

impl LiveOperator for LiveJoin {
    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome {
        let [left, right] = self.inputs;
        self.pair.resize(upstream.width, 0);
        for tuple in upstream.removed(left) {
            let mut is_matched = false;
            if let Some(bucket) = self.bucket(LEFT, tuple, upstream) {
                let entry = self.sides[LEFT].remove(bucket, tuple);
                is_matched = self.emits == Emits::Pairs || self.counts[entry as usize] > 0;
                if is_matched && self.emits != Emits::Marks {
                    self.probe((LEFT, bucket, tuple), upstream, &mut delta.removed)?;
                }
            }
            self.emit_alone(tuple, is_matched, &mut delta.removed);
        }
        for tuple in upstream.removed(right) {
            if let Some(bucket) = self.bucket(RIGHT, tuple, upstream) {
                self.sides[RIGHT].remove(bucket, tuple);
                self.probe((RIGHT, bucket, tuple), upstream, &mut delta.removed)?;
                self.count_matches(-1);
            }
        }
        for tuple in upstream.added(right) {
            if let Some(bucket) = self.bucket(RIGHT, tuple, upstream) {
                self.sides[RIGHT].insert(bucket, tuple);
                self.probe((RIGHT, bucket, tuple), upstream, &mut delta.added)?;
                self.count_matches(1);
            }
        }
        self.emit_flips(delta);
        for tuple in upstream.added(left) {
            self.matches.clear();
            if let Some(bucket) = self.bucket(LEFT, tuple, upstream) {
                let entry = self.sides[LEFT].insert(bucket, tuple);
                self.probe((LEFT, bucket, tuple), upstream, &mut delta.added)?;
                if self.emits != Emits::Pairs {
                    *grown_to(&mut self.counts, entry, 0) = self.matches.len() as u32;
                }
            }
            self.emit_alone(tuple, !self.matches.is_empty(), &mut delta.added);
        }
        recycle(&mut self.matches);
        Ok(())
    }

    fn reset(&mut self) {
        self.sides.iter_mut().for_each(LiveIndex::clear);
        self.flips.clear();
    }
}

impl Port<LiveJoin> {
    #[inline]
    pub fn is_marked(self, tuple: TupleRef<'_>) -> bool {
        self.id(tuple) == 1
    }
}
