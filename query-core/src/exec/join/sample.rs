//! Estimates from samples. They are the same on every run, so the order of a join's rows is too.

use std::sync::Arc;

use super::context::Context;
use super::graph::InputFilter;
use super::key::{HashKey, KeySide};
use super::scan::{InputScan, Reducer};
use crate::exec::code_map::GOLDEN;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, KeyFilter};

/// From this many rows on, the share that passes a test is sampled.
pub const SAMPLED: usize = 16 * BLOCK;
/// Up to this many rows, keys are taken to be unique.
const FEW: usize = 64;

impl InputScan {
    /// About `count` different rows, in order, spread without a pattern.
    fn sample(&self, count: usize) -> Vec<u32> {
        let scatter = |n: u64| {
            let word = (n + 1).wrapping_mul(GOLDEN);
            (word ^ word >> 29).wrapping_mul(GOLDEN) >> 32
        };
        let pick = |n| self.row(((scatter(n) * self.len() as u64) >> 32) as usize);
        let mut rows: Vec<_> = (0..count as u64).map(pick).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn share(&self, cx: &Context<'_>, filters: &[InputFilter], reducers: &[Reducer]) -> f64 {
        let (rows, mut block) = (self.sample(BLOCK), Pooled::<Block>::take());
        block.load(self.input, &rows);
        self.test(cx, filters, reducers, &mut block);
        (block.len() + 1) as f64 / (rows.len() + 1) as f64
    }

    /// The share of the rows that pass the filters, as far as those may be tried.
    pub fn selectivity(&self, cx: &Context<'_>) -> f64 {
        let movable = self.filters.iter().take_while(|filter| filter.is_movable).count();
        if movable == 0 || self.len() < SAMPLED {
            return 1.0;
        }
        self.share(cx, &self.filters[..movable], &[])
    }

    /// Puts a cheap and selective filter ahead of dearer ones. It waits for a sampled row to pass it
    /// in the order written, which shows that the Rust values in it have been needed and computed.
    pub fn order_filters(&mut self, cx: &Context<'_>) {
        let mut movable = self.filters.iter().take_while(|filter| filter.is_movable);
        let Some(cheap @ 1..) = movable.position(|filter| filter.is_cheap) else { return };
        if self.len() < SAMPLED {
            return;
        }
        let mut block = Pooled::<Block>::take();
        let is_reached = self.sample(SAMPLED.min(self.len() / 16)).chunks(BLOCK).any(|rows| {
            block.load(self.input, rows);
            self.test(cx, &self.filters[..=cheap], &[], &mut block);
            !block.is_empty()
        });
        if is_reached && self.share(cx, &self.filters[cheap..=cheap], &[]) < 0.5 {
            self.filters.to_mut()[..=cheap].rotate_right(1);
        }
    }

    /// Adds a reducer where it pays: before the filters, after them, or not at all.
    pub fn reduce_by(&mut self, cx: &Context<'_>, key: HashKey, filter: Arc<KeyFilter>) {
        let mut reducer = Reducer { key, filter, share: 1.0, is_first: false };
        if self.len() >= SAMPLED && reducer.key.is_movable() {
            reducer.share = self.share(cx, &[], std::slice::from_ref(&reducer));
            if reducer.share > 0.9 {
                return;
            }
            let is_cheap = self.filters.first().is_some_and(|filter| filter.is_cheap);
            reducer.is_first = reducer.share < if is_cheap { self.selectivity(cx) } else { 0.5 };
            self.share_scan(cx, &reducer);
        }
        let place = self.reducers.partition_point(|earlier| earlier.share <= reducer.share);
        self.reducers.insert(place, reducer);
        self.is_thinned = true;
    }

    /// About how many rows have the key of a row, judged by how often two of a sample do.
    pub fn multiplicity(&mut self, cx: &Context<'_>, key: &HashKey) -> f64 {
        if self.len() > FEW && !key.is_movable() {
            self.materialize(cx);
        }
        if self.len() <= FEW {
            return 1.0;
        }
        let (mut block, mut codes) = (Pooled::<Block>::take(), Pooled::<Codes>::take());
        let (rows, mut seen) = (self.sample(3 * self.len().isqrt()), Vec::new());
        for rows in rows.chunks(BLOCK) {
            block.load(self.input, rows);
            self.test(cx, &[], &[], &mut block);
            key.encode(cx, KeySide::Own, &block, &mut codes);
            let present = (0..block.len()).filter(|&at| codes.flags[at] == 0);
            seen.extend(present.map(|at| codes.values[at]));
        }
        seen.sort_unstable();
        let pairs = |rows: usize| (rows * rows.saturating_sub(1) / 2) as f64;
        let equal: f64 = seen.chunk_by(|a, b| a == b).map(|run| pairs(run.len())).sum();
        1.0 + equal / pairs(rows.len()).max(1.0) * self.len() as f64
    }
}
