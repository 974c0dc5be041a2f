//! Cuts rows into parts, folds each on some thread, and merges the results in order.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::operator::SortEngine;
use crate::path::Flow;
use crate::source::turns::before_fork;

/// The fewest rows worth handing to another thread.
pub const PART: usize = 1 << 14;
/// The most parts, when their states are cheap to merge.
const LIGHT_PARTS: usize = 64;
/// The number of parts when states are dear to merge and rounding ties the cuts to the data.
const HEAVY_PARTS: usize = 4;

/// A fold over `len` rows.
pub struct Partition {
    pub len: usize,
    /// Whether the result depends on the cuts, which must then not depend on the threads.
    pub rounds: bool,
    /// Whether the fold can stop early.
    pub stops: bool,
    /// Whether its state can grow dear to merge.
    pub weighs: bool,
}

impl Partition {
    /// A fold that stops or weighs takes its first rows on the calling thread. If they leave a
    /// heavy state, as grouping by a key with many values does, the rest is cut into few parts,
    /// since each part's groups have to be looked up again.
    pub fn reduce<S: Send>(
        &self,
        start: impl Fn(usize) -> S + Sync,
        fold: impl Fn(&mut S, Range<usize>) -> Flow + Sync,
        merge: impl Fn(&mut S, S),
        weight: impl Fn(&S) -> usize,
    ) -> S {
        let mut sample = start(self.len);
        if fold(&mut sample, 0..self.sampled()).is_break() {
            return sample;
        }
        self.resume(sample, start, fold, merge, weight)
    }

    /// The number of rows that are folded first, on the calling thread.
    pub fn sampled(&self) -> usize {
        let alone = self.len < 2 * PART || (rayon::current_num_threads() == 1 && !self.rounds);
        match () {
            () if alone => self.len,
            () if self.weighs || self.stops => PART,
            () => 0,
        }
    }

    /// [`reduce`](Self::reduce), given the state after the sampled rows.
    pub fn resume<S: Send>(
        &self,
        sample: S,
        start: impl Fn(usize) -> S + Sync,
        fold: impl Fn(&mut S, Range<usize>) -> Flow + Sync,
        merge: impl Fn(&mut S, S),
        weight: impl Fn(&S) -> usize,
    ) -> S {
        let (threads, sampled) = (rayon::current_num_threads(), self.sampled());
        if sampled == self.len {
            return sample;
        }
        let parts = match weight(&sample) > PART / 16 {
            true if self.rounds => HEAVY_PARTS,
            true => threads,
            false => LIGHT_PARTS,
        };
        // The first part has to hold the sample. Without one, smaller parts even out the work.
        let parts = parts.min(self.len / sampled.max(PART / 4));
        let size = self.len.div_ceil(parts);
        let mut states = Vec::from([Some(sample)]);
        states.resize_with(parts, || None);
        let stopped_at = AtomicUsize::new(usize::MAX);
        before_fork();
        states.par_iter_mut().enumerate().with_max_len(1).for_each(|(part, state)| {
            if !self.stops || part < stopped_at.load(Relaxed) {
                let rows = (part * size).max(sampled)..((part + 1) * size).min(self.len);
                // A local state keeps threads off each other's cache lines.
                let mut own = state.take().unwrap_or_else(|| start(rows.len()));
                if fold(&mut own, rows).is_break() {
                    stopped_at.fetch_min(part, Relaxed);
                }
                *state = Some(own);
            }
        });
        let merged = states.into_iter().flatten().reduce(|mut state, later| {
            merge(&mut state, later);
            state
        });
        merged.expect("the first part always runs")
    }
}

/// Sorts on the current pool.
pub struct Threads;

impl<T: Sync, C: Fn(&T, &T) -> Ordering + Sync> SortEngine<T, C> for Threads {
    fn sort_words(words: &mut [u64]) {
        let threads = rayon::current_num_threads();
        sort_halves(words, threads);
    }

    fn sort_ties(words: &mut [u64], mask: u64, rows: &[T], compare: &C) {
        let by_row =
            |a: &u64, b: &u64| compare(&rows[(a & mask) as usize], &rows[(b & mask) as usize]);
        if words.len() < 2 * PART {
            return words.sort_by(by_row);
        }
        before_fork();
        words.par_sort_by(by_row);
    }
}

/// Splits at the median until each thread has a piece, because std sorts words faster than rayon.
fn sort_halves(words: &mut [u64], threads: usize) {
    if threads == 1 || words.len() < 2 * PART {
        return words.sort_unstable();
    }
    let (low, _, high) = words.select_nth_unstable(words.len() / 2);
    let threads = threads.div_ceil(2);
    before_fork();
    rayon::join(|| sort_halves(low, threads), || sort_halves(high, threads));
}
