//! Quantiles of frames, from a count of how often each value is in the frame.

use super::Frames;

/// A multiset of ranks that finds its `n`th member in O(log n) steps: a Fenwick tree.
struct RankCounts(Vec<usize>);

impl RankCounts {
    fn change(&mut self, rank: usize, by: isize) {
        let mut at = rank;
        while let Some(count) = self.0.get_mut(at) {
            *count = count.wrapping_add_signed(by);
            at |= at + 1;
        }
    }

    fn nth(&self, mut n: usize) -> usize {
        let mut rank = 0;
        for level in (0..=self.0.len().ilog2()).rev() {
            if let Some(&count) = self.0.get(rank + (1 << level) - 1).filter(|&&count| count <= n) {
                (rank, n) = (rank + (1 << level), n - count);
            }
        }
        rank
    }
}

/// The ranks of the two values that a quantile lies between, and how far towards the second.
pub type Interpolation = (usize, usize, f64);

impl Frames {
    /// Where the quantile of each frame lies, unless it has no value. `ranks` has the dense rank of
    /// the value at each place, from zero.
    pub fn quantiles(
        &self,
        ranks: &[Option<usize>],
        fraction: f64,
        distinct: bool,
    ) -> Vec<Option<Interpolation>> {
        let values = ranks.iter().flatten().max().map_or(0, |highest| highest + 1);
        let mut counts = RankCounts(vec![0; values]);
        let mut copies = vec![0_usize; if distinct { values } else { 0 }];
        let (mut covered, mut len) = (0..0, 0_usize);
        self.by_row(|span| {
            let entering = &ranks[covered.end.max(span.start)..span.end];
            let leaving = &ranks[covered.start..covered.end.min(span.start)];
            for (ranks, by) in [(entering, 1), (leaving, -1)] {
                for &rank in ranks.iter().flatten() {
                    if let Some(copies) = copies.get_mut(rank) {
                        let before = std::mem::replace(copies, copies.wrapping_add_signed(by));
                        if before > 0 && *copies > 0 {
                            continue;
                        }
                    }
                    counts.change(rank, by);
                    len = len.wrapping_add_signed(by);
                }
            }
            covered = span;
            let exact = len.checked_sub(1)? as f64 * fraction;
            let low = counts.nth(exact as usize);
            let high = if exact.fract() > 0.0 { counts.nth(exact as usize + 1) } else { low };
            Some((low, high, exact.fract()))
        })
    }
}
