//! Stable sorting and top-k, on ranks (see [`Rank`](crate::value::Rank)).

use std::cmp::Ordering;

use super::extent;

/// Up to this many rows are quicker to sort once than to cut down again and again.
const SORTED_WHOLE: usize = 128;

/// Orders two rows by their positions.
#[derive(Clone, Copy)]
enum Comparator<'c> {
    Local(&'c dyn Fn(usize, usize) -> Ordering),
    #[cfg(feature = "rayon")]
    Shared(&'c (dyn Fn(usize, usize) -> Ordering + Sync)),
}

/// Gathers rows and gives back the first `limit` of them in order.
///
/// It holds about twice the limit at most. Each time it fills up it keeps only the best, and the
/// last of those becomes the bar that later rows must beat.
pub struct Sorter<T> {
    /// In the order in which they came. Each is taken out once, at the end.
    rows: Vec<Option<T>>,
    ranks: Ranks,
}

/// The part of a [`Sorter`] that does not depend on the type of the rows.
struct Ranks {
    ranks: Vec<u64>,
    limit: usize,
    /// The number of rows at which it cuts.
    most: usize,
    /// Whether equal ranks mean equal keys.
    exact: bool,
    /// The rank of the last of the best rows, and once it has cut, that row's position.
    bar: u64,
    last: Option<usize>,
    /// The positions of the rows that the latest cut kept.
    kept: Vec<u64>,
}

fn held<T>(rows: &[Option<T>], at: usize) -> &T {
    rows[at].as_ref().expect("rows are taken out only at the end")
}

impl<T> Sorter<T> {
    /// `expected` is the number of rows to come, if that is known.
    #[inline]
    pub fn new(limit: usize, exact: bool, expected: Option<usize>) -> Self {
        let ranks = Ranks::new(limit, exact, expected);
        Self { rows: Vec::with_capacity(ranks.ranks.capacity()), ranks }
    }

    /// Whether a row could be among the first. `precedes` compares it with a row of equal rank.
    #[inline(always)]
    pub fn admits(&self, rank: u64, precedes: impl FnOnce(&T) -> bool) -> bool {
        let Ranks { bar, last, exact, limit, .. } = self.ranks;
        rank <= bar
            && (rank < bar
                || last.is_none_or(|last| !exact && limit > 0 && precedes(held(&self.rows, last))))
    }

    #[inline(always)]
    pub fn push(&mut self, rank: u64, row: T, compare: &impl Fn(&T, &T) -> Ordering) {
        self.ranks.ranks.push(rank);
        self.rows.push(Some(row));
        if self.rows.len() >= self.ranks.most {
            self.cut(compare);
        }
    }

    /// Takes in the rows that came after this sorter's.
    pub fn merge(&mut self, later: Self, compare: &impl Fn(&T, &T) -> Ordering) {
        self.ranks.ranks.extend(later.ranks.ranks);
        self.rows.extend(later.rows);
        if self.rows.len() >= self.ranks.most {
            self.cut(compare);
        }
    }

    #[inline(never)]
    fn cut(&mut self, compare: &impl Fn(&T, &T) -> Ordering) {
        let Self { rows, ranks } = self;
        ranks.cut(&by_position(rows, compare));
        let mut kept = 0;
        for &at in &ranks.kept {
            rows.swap(kept, at as usize);
            kept += 1;
        }
        rows.truncate(kept);
    }

    /// The first rows in order, each passed through `map`.
    #[inline]
    pub fn finish<U>(
        mut self,
        compare: &impl Fn(&T, &T) -> Ordering,
        map: impl Fn(T) -> U,
    ) -> Vec<U> {
        let order = self.ranks.finish(Comparator::Local(&by_position(&self.rows, compare)));
        self.arrange(order, map)
    }

    /// [`finish`](Self::finish) on the current rayon pool.
    #[cfg(feature = "rayon")]
    pub fn finish_parallel<U>(
        mut self,
        compare: &(impl Fn(&T, &T) -> Ordering + Sync),
        map: impl Fn(T) -> U,
    ) -> Vec<U>
    where
        T: Sync,
    {
        let order = self.ranks.finish(Comparator::Shared(&by_position(&self.rows, compare)));
        self.arrange(order, map)
    }

    /// Where sizes allow, the result takes over the memory of `order`.
    #[inline]
    fn arrange<U>(mut self, order: Vec<u64>, map: impl Fn(T) -> U) -> Vec<U> {
        let take = |at| map(self.rows[at as usize].take().expect("a position comes once"));
        order.into_iter().map(take).collect()
    }
}

#[inline]
fn by_position<T>(
    rows: &[Option<T>],
    compare: &impl Fn(&T, &T) -> Ordering,
) -> impl Fn(usize, usize) -> Ordering {
    move |a, b| compare(held(rows, a), held(rows, b))
}

impl Ranks {
    fn new(limit: usize, exact: bool, expected: Option<usize>) -> Self {
        let most = match expected {
            Some(rows @ ..=SORTED_WHOLE) => rows + 1,
            _ => 0,
        };
        let most = most.max(limit.saturating_mul(2)).max(limit.saturating_add(8));
        let ranks = Vec::with_capacity(expected.unwrap_or(0).min(most));
        Self { ranks, limit, most, exact, bar: u64::MAX, last: None, kept: Vec::new() }
    }

    /// Keeps the best `limit` ranks, in the order in which they came.
    fn cut(&mut self, compare: &dyn Fn(usize, usize) -> Ordering) {
        let mut kept = std::mem::take(&mut self.kept);
        kept.clone_from(&self.ranks);
        self.sort(&mut kept, Comparator::Local(compare));
        let last = kept.last().copied();
        self.bar = last.map_or(0, |last| self.ranks[last as usize]);
        kept.sort_unstable();
        self.last = Some(kept.partition_point(|&at| Some(at) < last));
        for (to, &from) in kept.iter().enumerate() {
            self.ranks[to] = self.ranks[from as usize];
        }
        self.ranks.truncate(kept.len());
        self.kept = kept;
    }

    fn finish(&mut self, compare: Comparator<'_>) -> Vec<u64> {
        let mut words = std::mem::take(&mut self.ranks);
        self.sort(&mut words, compare);
        words
    }

    /// Replaces ranks with the positions of the first rows, in order.
    ///
    /// Each rank becomes a word with its significant bits above the row's position. The words are
    /// sorted, and rows are compared only where those bits tie.
    fn sort(&self, words: &mut Vec<u64>, compare: Comparator<'_>) {
        let mask = u64::MAX.unbounded_shr((words.len() as u64).leading_zeros());
        let (least, span) = extent(words);
        let mut dropped = 0;
        for (word, at) in words.iter_mut().zip(0..) {
            let rank = (*word - least).unbounded_shl(span.leading_zeros());
            dropped |= rank & mask;
            *word = rank & !mask | at;
        }
        compare.sort_words(words);
        if !self.exact || dropped != 0 {
            let mut before = 0;
            for ties in words.chunk_by_mut(|a, b| a ^ b <= mask) {
                if ties.len() > 1 && before < self.limit {
                    compare.sort_ties(ties, mask);
                }
                before += ties.len();
            }
        }
        words.truncate(self.limit);
        words.iter_mut().for_each(|word| *word &= mask);
    }
}

impl Comparator<'_> {
    fn sort_words(self, words: &mut [u64]) {
        match self {
            Self::Local(_) => words.sort_unstable(),
            #[cfg(feature = "rayon")]
            Self::Shared(_) => super::threads::sort_words(words),
        }
    }

    /// Sorts words stably, by the rows whose positions they hold under `mask`.
    fn sort_ties(self, words: &mut [u64], mask: u64) {
        let row = |word: &u64| (word & mask) as usize;
        match self {
            Self::Local(compare) => words.sort_by(|a, b| compare(row(a), row(b))),
            #[cfg(feature = "rayon")]
            Self::Shared(compare) if super::threads::are_worthwhile(words.len()) => {
                use rayon::slice::ParallelSliceMut;
                super::turns::before_fork();
                words.par_sort_by(|a, b| compare(row(a), row(b)));
            }
            #[cfg(feature = "rayon")]
            Self::Shared(compare) => Self::Local(compare).sort_ties(words, mask),
        }
    }
}
