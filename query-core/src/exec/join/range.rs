//! Inequality joins.
//!
//! The rows of each key are sorted by one operand, so each inequality on it leaves a run of them,
//! which a binary search finds. For an inequality on a second operand, a tree holds the most
//! promising row of each stretch: where that one fails, all do. With `a.start <= b.at` and
//! `b.at <= a.end` and an index of `a`, the rows are sorted by `start`, and the tree holds the
//! latest `end`.

use std::cmp::Ordering;
use std::ops::Range;

use super::context::Context;
use super::key::Oriented;
use super::scan::Keyed;
use crate::exec::block::Column;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, JoinTable, NONE, Outcome, Selection};

/// The rows under a leaf of the tree.
const LEAF: u32 = 4;

pub struct Ranges {
    /// The inequalities on the operand that the rows are sorted by.
    pub sorted: Vec<Oriented>,
    pub second: Option<Oriented>,
    /// Node 1 covers all places, and node `n` has the halves `2n` and `2n + 1`.
    promising: Vec<u32>,
}

fn operand(bound: Oriented) -> (usize, usize) {
    (bound.comparison.kernel, bound.side)
}

impl Ranges {
    /// Prefers to sort by an operand that is bounded on both sides.
    pub fn choose(bounds: &[Oriented]) -> Option<Self> {
        let is_band =
            |a: &&Oriented| bounds.iter().any(|b| a.own().id == b.own().id && a.side != b.side);
        let id = bounds.iter().find(is_band).or(bounds.first())?.own().id;
        let (sorted, others): (Vec<_>, Vec<_>) =
            bounds.iter().partition(|bound| bound.own().id == id);
        Some(Self { sorted, second: others.first().copied(), promising: Vec::new() })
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
        table.reorder(|rows| rows.sort_by(|&a, &b| order(self.sorted[0], [a, b])));
        let Some(second) = self.second else { return };
        // The lesser operand of an inequality is most promising when it is least.
        let mut better = |a: u32, b: u32| match (a, b) {
            (NONE, only) | (only, NONE) => only,
            _ if order(second, [a, b]).is_lt() == (second.side == 0) => a,
            _ => b,
        };
        let places = table.all_places().end;
        let leaves = places.div_ceil(LEAF).next_power_of_two() as usize;
        self.promising = vec![NONE; 2 * leaves];
        for place in 0..places {
            let leaf = &mut self.promising[leaves + (place / LEAF) as usize];
            *leaf = better(*leaf, table.row(place));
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
        [starts, ends]: [&mut Column; 2],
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

    /// Gives `visit` runs that cover those of `places` whose rows can meet the second inequality,
    /// as `holds` tells of a row.
    pub fn search(
        &self,
        places: Range<u32>,
        holds: &mut dyn FnMut(u32) -> bool,
        visit: &mut dyn FnMut(Range<u32>) -> Outcome,
    ) -> Outcome {
        let mut pending = vec![(1, 0..self.promising.len() as u32 / 2 * LEAF)];
        while let Some((node, covered)) = pending.pop() {
            let shared = covered.start.max(places.start)..covered.end.min(places.end);
            if shared.is_empty() || self.promising[node] == NONE {
                continue;
            }
            if shared.len() <= LEAF as usize {
                visit(shared)?;
            } else if holds(self.promising[node]) {
                let middle = covered.start.midpoint(covered.end);
                pending.extend([
                    (2 * node + 1, middle..covered.end),
                    (2 * node, covered.start..middle),
                ]);
            }
        }
        Ok(())
    }
}
