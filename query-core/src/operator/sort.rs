//! Stable sorting and top-k, on ranks (see [`Rank`](crate::value::Rank)).

use std::cmp::Ordering;

use super::extent;

/// Up to this many rows are sorted where they stand.
const FEW: usize = 24;
/// Up to this many rows are quicker to sort once than to cut down again and again.
const SORTED_WHOLE: usize = 128;

/// The two sorts that [`Sorter`] needs, so that they can run on one thread or on many.
pub trait SortEngine<T, C> {
    fn sort_words(words: &mut [u64]);
    /// Sorts words stably, by the rows whose positions they hold under `mask`.
    fn sort_ties(words: &mut [u64], mask: u64, rows: &[T], compare: &C);
}

pub struct OneThread;

impl<T, C: Fn(&T, &T) -> Ordering> SortEngine<T, C> for OneThread {
    fn sort_words(words: &mut [u64]) {
        words.sort_unstable();
    }
    fn sort_ties(words: &mut [u64], mask: u64, rows: &[T], compare: &C) {
        words.sort_by(|a, b| compare(&rows[(a & mask) as usize], &rows[(b & mask) as usize]));
    }
}

/// Gathers rows and gives back the first `limit` of them in order.
///
/// It holds about twice the limit at most. Each time it fills up it sorts and cuts, and the last
/// row kept becomes the bar that later rows must beat.
pub struct Sorter<T> {
    ranks: Vec<u64>,
    rows: Vec<T>,
    limit: usize,
    /// The number of rows at which it cuts.
    most: usize,
    /// Whether equal ranks mean equal keys.
    exact: bool,
    /// The rank of `rows[limit - 1]`, once `cut` is set.
    bar: u64,
    cut: bool,
}

impl<T> Sorter<T> {
    /// `expected` is the number of rows to come, if that is known.
    pub fn new(limit: usize, exact: bool, expected: Option<usize>) -> Self {
        let most = match expected {
            Some(rows @ ..=SORTED_WHOLE) => rows + 1,
            _ => 0,
        };
        let most = most.max(limit.saturating_mul(2)).max(limit.saturating_add(8));
        let room = expected.unwrap_or(0).min(most);
        let (ranks, rows) = (Vec::with_capacity(room), Vec::with_capacity(room));
        Self { ranks, rows, limit, most, exact, bar: u64::MAX, cut: false }
    }

    /// Whether a row could be among the first. `precedes` compares it with a row of equal rank.
    #[inline(always)]
    pub fn admits(&self, rank: u64, precedes: impl FnOnce(&T) -> bool) -> bool {
        if rank > self.bar {
            return false;
        }
        let last = || self.limit.checked_sub(1).map(|last| &self.rows[last]);
        rank < self.bar || !self.cut || (!self.exact && last().is_some_and(precedes))
    }

    #[inline(always)]
    pub fn push(&mut self, rank: u64, row: T, compare: &impl Fn(&T, &T) -> Ordering) {
        self.ranks.push(rank);
        self.rows.push(row);
        if self.rows.len() >= self.most {
            self.cut_down(compare);
        }
    }

    /// Takes in the rows that came after this sorter's.
    pub fn merge(&mut self, later: Self, compare: &impl Fn(&T, &T) -> Ordering) {
        self.ranks.extend(later.ranks);
        self.rows.extend(later.rows);
        if self.rows.len() >= self.most {
            self.cut_down(compare);
        }
    }

    #[inline(never)]
    fn cut_down<C: Fn(&T, &T) -> Ordering>(&mut self, compare: &C) {
        if self.rows.len() <= FEW {
            self.insertion_sort(compare);
            self.ranks.truncate(self.limit);
            self.rows.truncate(self.limit);
        } else {
            let ranks = self.ranks.clone();
            let order = self.sorted_positions::<C, OneThread>(compare);
            self.ranks = order.iter().map(|&at| ranks[at as usize]).collect();
            self.rows = arrange(std::mem::take(&mut self.rows).into_iter(), order);
        }
        self.bar = self.ranks.last().copied().unwrap_or(0);
        self.cut = true;
    }

    pub fn finish<C: Fn(&T, &T) -> Ordering, E: SortEngine<T, C>>(self, compare: &C) -> Vec<T> {
        self.finish_as::<C, E, T>(compare, |row| row)
    }

    /// The first rows in order, each passed through `map`.
    pub fn finish_as<C, E, U>(mut self, compare: &C, map: impl Fn(T) -> U) -> Vec<U>
    where
        C: Fn(&T, &T) -> Ordering,
        E: SortEngine<T, C>,
    {
        if self.rows.len() <= FEW {
            self.insertion_sort(compare);
            return self.rows.into_iter().take(self.limit).map(map).collect();
        }
        let order = self.sorted_positions::<C, E>(compare);
        arrange(self.rows.into_iter().map(map), order)
    }

    fn insertion_sort(&mut self, compare: &impl Fn(&T, &T) -> Ordering) {
        let Self { ranks, rows, exact, .. } = self;
        for next in 1..rows.len() {
            for at in (1..=next).rev() {
                let tied = ranks[at] == ranks[at - 1] && !*exact;
                if ranks[at] < ranks[at - 1] || (tied && compare(&rows[at], &rows[at - 1]).is_lt())
                {
                    ranks.swap(at, at - 1);
                    rows.swap(at, at - 1);
                } else {
                    break;
                }
            }
        }
    }

    /// Turns each rank into a word with the rank's significant bits above the row's position,
    /// sorts the words, and compares rows only where those bits tie.
    fn sorted_positions<C, E: SortEngine<T, C>>(&mut self, compare: &C) -> Vec<u64> {
        let mut words = std::mem::take(&mut self.ranks);
        let mask = u64::MAX >> (words.len() as u64).leading_zeros();
        let (least, span) = extent(words.iter().copied());
        let mut dropped = 0;
        for (word, at) in words.iter_mut().zip(0..) {
            let rank = (*word - least).unbounded_shl(span.leading_zeros());
            dropped |= rank & mask;
            *word = rank & !mask | at;
        }
        E::sort_words(&mut words);
        if !self.exact || dropped != 0 {
            for ties in words.chunk_by_mut(|a, b| a ^ b <= mask).filter(|ties| ties.len() > 1) {
                E::sort_ties(ties, mask, &self.rows, compare);
            }
        }
        words.truncate(self.limit);
        words.iter_mut().for_each(|word| *word &= mask);
        words
    }
}

/// The rows at the positions in `order`. Where sizes allow, both steps reuse their input's memory.
fn arrange<T>(rows: impl Iterator<Item = T>, order: Vec<u64>) -> Vec<T> {
    let mut rows: Vec<_> = rows.map(Some).collect();
    order.into_iter().map(|at| rows[at as usize].take().expect("a position comes once")).collect()
}
