//! Inequality joins.
//!
//! The rows of each key are sorted by one operand, so each inequality on it leaves a run of them,
//! which a binary search finds. For an inequality on a second operand, a tree holds the most
//! promising row of each stretch: where that one fails, all do. With `a.start <= b.at` and
//! `b.at <= a.end` and an index of `a`, the rows are sorted by `start`, and the tree holds the
//! latest `end`.
//!
//! Operands that are numbers have *ranks*, which are kept by place, so that a search reads a row
//! only where ranks tie.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::context::Context;
use super::key::SidedComparison;
use super::scan::Keyed;
use crate::exec::block::Positions;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, JoinTable, Outcome, Selection, Support};
use crate::value::Seed;

/// The rows under a leaf of the tree.
const LEAF: u32 = 8;

pub struct Ranges {
    /// The inequalities on the operand that the rows are sorted by.
    pub sorted: Vec<SidedComparison>,
    pub second: Option<SidedComparison>,
    /// The rank of the sorted operand at each place, if it has ranks.
    ranks: Vec<u64>,
    /// What stands for the second operand at each place: its rank, or else the row.
    seconds: Vec<u64>,
    /// The most promising of `seconds` under each node. Node 1 covers all places, and node `n` has
    /// the halves `2n` and `2n + 1`.
    promising: Vec<u64>,
}

fn operand(bound: SidedComparison) -> (usize, usize) {
    (bound.comparison.kernel, bound.side)
}

fn has_ranks(cx: &Context<'_>, bound: SidedComparison) -> bool {
    cx.support(bound.comparison.kernel) == Support::Order { ranks: true }
}

/// The ranks of a bound's own operand for the tuples of `block`.
fn rank(cx: &Context<'_>, bound: SidedComparison, block: &Block) -> Pooled<Codes> {
    let mut codes = Pooled::<Codes>::take();
    codes.clear();
    cx.kernels.get(bound.comparison.kernel).encode(bound.side, block, &mut codes, &Seed::default());
    codes
}

fn ranks_by_place(
    cx: &Context<'_>,
    bound: SidedComparison,
    input: usize,
    table: &JoinTable,
) -> Vec<u64> {
    let rows = Vec::from_iter(table.all_places().map(|place| table.row(place)));
    let (mut block, mut ranks) = (Pooled::<Block>::take(), Vec::with_capacity(rows.len()));
    for rows in rows.chunks(BLOCK) {
        block.load(input, rows);
        ranks.extend_from_slice(&rank(cx, bound, &block).values[..rows.len()]);
    }
    ranks
}

impl Ranges {
    /// Prefers to sort by an operand that is bounded on both sides.
    pub fn choose(bounds: &[SidedComparison]) -> Option<Self> {
        let is_band = |a: &&SidedComparison| {
            bounds.iter().any(|b| a.own().id == b.own().id && a.side != b.side)
        };
        let id = bounds.iter().find(is_band).or(bounds.first())?.own().id;
        let (sorted, others): (Vec<_>, Vec<_>) =
            bounds.iter().partition(|bound| bound.own().id == id);
        let [ranks, seconds, promising] = [const { Vec::new() }; 3];
        Some(Self { sorted, second: others.first().copied(), ranks, seconds, promising })
    }

    /// Drops the rows with a null or a NaN, which meet no inequality. If an operand fails, the rows
    /// cannot be sorted, and stay as they are.
    pub fn drop_unordered(&self, cx: &Context<'_>, input: usize, keyed: &mut Keyed) -> Outcome {
        let (mut scratch, mut kept) = (Pooled::<Block>::take(), Vec::new());
        for &row in &keyed.rows {
            let mut is_ordered = true;
            for &bound in self.sorted[..1].iter().chain(&self.second) {
                is_ordered &= cx.compare(operand(bound), input, [row; 2], &mut scratch)?.is_some();
            }
            kept.push(is_ordered);
        }
        let (mut of_rows, mut of_codes) = (kept.iter(), kept.iter());
        keyed.rows.retain(|_| of_rows.next() == Some(&true));
        keyed.codes.retain(|_| of_codes.next() == Some(&true));
        Ok(())
    }

    pub fn sort(&mut self, cx: &Context<'_>, input: usize, table: &mut JoinTable) {
        let mut scratch = Pooled::<Block>::take();
        let mut order = |bound, rows| {
            cx.compare(operand(bound), input, rows, &mut scratch)
                .ok()
                .flatten()
                .unwrap_or(Ordering::Equal)
        };
        let first = self.sorted[0];
        if self.sorted.iter().all(|&bound| has_ranks(cx, bound)) {
            self.ranks = ranks_by_place(cx, first, input, table);
        }
        let mut ranked = Vec::new();
        table.reorder(|places, rows| {
            let ranks = self.ranks.get_mut(places).unwrap_or_default();
            ranked.clear();
            ranked.extend(
                rows.iter().enumerate().map(|(at, &row)| (*ranks.get(at).unwrap_or(&0), row)),
            );
            ranked.sort_unstable();
            for ties in ranked.chunk_by_mut(|a, b| a.0 == b.0) {
                ties.sort_by(|a, b| order(first, [a.1, b.1]));
            }
            rows.iter_mut().zip(&ranked).for_each(|(to, &(_, row))| *to = row);
            ranks.iter_mut().zip(&ranked).for_each(|(to, &(rank, _))| *to = rank);
        });
        let Some(second) = self.second else { return };
        let is_ranked = has_ranks(cx, second);
        self.seconds = match is_ranked {
            true => ranks_by_place(cx, second, input, table),
            false => table.all_places().map(|place| table.row(place).into()).collect(),
        };
        // The lesser operand of an inequality is most promising when it is least.
        let mut better = |a: u64, b: u64| {
            let order = if is_ranked { a.cmp(&b) } else { order(second, [a as u32, b as u32]) };
            if order.is_lt() == (second.side == 0) { a } else { b }
        };
        let leaves = self.seconds.len().div_ceil(LEAF as usize).next_power_of_two();
        self.promising = vec![self.seconds.last().copied().unwrap_or(0); 2 * leaves];
        for (leaf, seconds) in
            self.promising[leaves..].iter_mut().zip(self.seconds.chunks(LEAF as usize))
        {
            *leaf = seconds[1..].iter().fold(seconds[0], |best, &next| better(best, next));
        }
        for node in (1..leaves).rev() {
            self.promising[node] = better(self.promising[2 * node], self.promising[2 * node + 1]);
        }
    }

    /// Narrows each tuple's places to those that meet the inequalities on the sorted operand. All
    /// tuples take each step of their binary searches together. It says whether no test failed;
    /// otherwise some places may remain that do not.
    pub fn narrow(
        &self,
        cx: &Context<'_>,
        (input, table): (usize, &JoinTable),
        block: &mut Block,
        [starts, ends]: [&mut Positions; 2],
    ) -> bool {
        let len = block.len();
        let Some(any) = (0..len).find(|&at| starts[at] < ends[at]) else { return true };
        let (any, mut selection) = (table.row(starts[any]), Pooled::<Selection>::take());
        let mut search = Pooled::<Block>::take();
        search.reset(2, len);
        let [lows, highs, ..] = &mut search.columns[..] else { unreachable!("it has two columns") };
        for bound in &self.sorted {
            lows[..len].copy_from_slice(&starts[..len]);
            highs[..len].copy_from_slice(&ends[..len]);
            if !self.ranks.is_empty() {
                self.narrow_to_ties(&rank(cx, bound.flipped(), block), &mut lows[..len], highs);
            }
            // The lesser operand meets its inequality on the first rows, the greater on the last.
            let holds_first = bound.side == 0;
            while lows[..len] != highs[..len] {
                for at in 0..len.min(BLOCK) {
                    let is_open = lows[at] < highs[at];
                    block.columns[input][at] =
                        if is_open { table.row(lows[at].midpoint(highs[at])) } else { any };
                }
                cx.select(bound.comparison.kernel, block, &mut selection);
                if selection.failure.is_some() {
                    return false;
                }
                let mut holding = selection.tuples().iter().peekable();
                for at in 0..len.min(BLOCK) {
                    let holds = holding.next_if_eq(&&(at as u32)).is_some();
                    let middle = lows[at].midpoint(highs[at]);
                    match (lows[at] < highs[at], holds == holds_first) {
                        (true, true) => lows[at] = middle + 1,
                        (true, false) => highs[at] = middle,
                        _ => {}
                    }
                }
            }
            let narrowed = if holds_first { &mut *ends } else { &mut *starts };
            narrowed[..len].copy_from_slice(&lows[..len]);
        }
        true
    }

    /// Narrows each tuple's places to those whose rank is its own. The tuples halve their stretches
    /// in turn, so that the waits for memory overlap.
    fn narrow_to_ties(&self, probes: &Codes, lows: &mut [u32], highs: &mut [u32]) {
        let (mut sizes, len) = ([0; BLOCK], lows.len());
        for at in (0..len).filter(|&at| probes.flags[at] == 0) {
            sizes[at] = highs[at] - lows[at];
        }
        while sizes[..len].iter().any(|&size| size > 1) {
            for ((low, size), &probe) in lows.iter_mut().zip(&mut sizes).zip(&probes.values) {
                let half = *size / 2;
                let is_less = self.ranks.get((*low + half) as usize).is_some_and(|&it| it < probe);
                *low += select_unpredictable(is_less, half, 0);
                *size -= half;
            }
        }
        for (at, (low, high)) in lows.iter_mut().zip(highs).enumerate() {
            if sizes[at] > 0 {
                let probe = probes.values[at];
                *low += u32::from(self.ranks[*low as usize] < probe);
                let rest = &self.ranks[*low as usize..*high as usize];
                let near = rest.iter().take(4).position(|&rank| rank > probe);
                *high = *low
                    + near.unwrap_or_else(|| rest.partition_point(|&rank| rank == probe)) as u32;
            }
        }
    }

    /// Gives `visit` those of `places` whose rows can meet the second inequality with the one tuple
    /// in `tuple`, and perhaps some more.
    pub fn search(
        &self,
        cx: &Context<'_>,
        input: usize,
        tuple: &mut Block,
        mut places: Range<u32>,
        visit: &mut dyn FnMut(u32) -> Outcome,
    ) -> Outcome {
        let Some(second) = self.second.filter(|_| places.len() > LEAF as usize) else {
            return places.try_for_each(visit);
        };
        let all = 0..self.promising.len() as u32 / 2 * LEAF;
        if has_ranks(cx, second) {
            let probe = rank(cx, second.flipped(), tuple);
            let (flags, probe) = (probe.flags[0], probe.values[0]);
            let mut holds = |own: u64| match flags {
                0 if second.side == 0 => own <= probe,
                0 => own >= probe,
                flags => flags & Codes::FAILED != 0,
            };
            return self.descend((1, all), &places, &mut holds, visit);
        }
        let mut selection = Pooled::<Selection>::take();
        let mut holds = |row: u64| {
            tuple.columns[input][0] = row as u32;
            cx.select(second.comparison.kernel, tuple, &mut selection);
            selection.len > 0
        };
        self.descend((1, all), &places, &mut holds, visit)
    }

    fn descend(
        &self,
        (node, covered): (usize, Range<u32>),
        places: &Range<u32>,
        holds: &mut impl FnMut(u64) -> bool,
        visit: &mut dyn FnMut(u32) -> Outcome,
    ) -> Outcome {
        let shared = covered.start.max(places.start)..covered.end.min(places.end);
        if shared.is_empty() || !holds(self.promising[node]) {
            return Ok(());
        }
        if covered.len() == LEAF as usize {
            return shared.filter(|&place| holds(self.seconds[place as usize])).try_for_each(visit);
        }
        let middle = covered.start.midpoint(covered.end);
        self.descend((2 * node, covered.start..middle), places, holds, visit)?;
        self.descend((2 * node + 1, middle..covered.end), places, holds, visit)
    }
}
