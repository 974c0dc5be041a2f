//! What the rows of one stage are folded into: a list, or the first rows of an order.

use std::cmp::Ordering;

use super::Val;
use crate::operator::{OneThread, Sorter};
use crate::path::{Flow, GO, STOP};
use crate::value::{Direction, Kind, Rank, Sort, Value, Whole};

/// A state that one run of rows leaves, and that the state of the next run can be merged into.
pub trait Partial: Sized {
    /// Whether the result can depend, by rounding, on where the rows were split.
    const ROUNDS: bool = false;
    /// Whether `weight` can be more than zero.
    const WEIGHS: bool = false;
    fn merge(&mut self, later: Self);

    /// The number of entries that `merge` would have to look up.
    fn weight(&self) -> usize {
        0
    }

    /// Whether it may want fewer than all rows.
    #[inline(always)]
    fn stops(&self) -> bool {
        false
    }
}

impl Partial for () {
    fn merge(&mut self, (): ()) {}
}

impl<A: Partial, B: Partial> Partial for (A, B) {
    const ROUNDS: bool = A::ROUNDS || B::ROUNDS;

    #[inline]
    fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
        self.1.merge(later.1);
    }
}

/// The rows that `OFFSET` and `LIMIT` leave.
#[derive(Clone, Copy)]
pub struct Cut {
    skip: usize,
    /// The number of rows needed before skipping.
    end: usize,
}

/// A count of rows.
#[diagnostic::on_unimplemented(
    message = "`LIMIT` and `OFFSET` take an integer, not `{S}`",
    label = "not an integer"
)]
pub trait RowCount<S> {
    fn rows(value: S) -> Option<usize>;
}

#[diagnostic::do_not_recommend]
impl<A: super::number::Integer> RowCount<A> for A {
    #[inline]
    fn rows(value: A) -> Option<usize> {
        let (counts, rows) = value.to_ordered();
        counts.then(|| rows.try_into().unwrap_or(usize::MAX))
    }
}

/// A null or a negative number stands for no limit, and for no offset.
#[inline]
pub fn rows<S, K: RowCount<S>, N>(count: Val<S, K, N>) -> Option<usize> {
    count.0.and_then(K::rows)
}

impl Cut {
    pub const ALL: Self = Self { skip: 0, end: usize::MAX };

    /// `wanted` is how many rows the consumer reads at most.
    #[inline]
    pub fn new(offset: Option<usize>, limit: Option<usize>, wanted: usize) -> Self {
        let skip = offset.unwrap_or(0);
        Self { skip, end: skip.saturating_add(limit.unwrap_or(usize::MAX).min(wanted)) }
    }

    pub(super) fn end(self) -> usize {
        self.end
    }

    #[inline]
    fn apply<T>(self, mut rows: Vec<T>) -> Vec<T> {
        rows.truncate(self.end);
        rows.drain(..self.skip.min(rows.len()));
        rows
    }
}

/// Rows in the order in which they come.
pub struct Listing<T> {
    rows: Vec<T>,
    cut: Cut,
}

impl<T> Listing<T> {
    #[inline]
    pub fn new(cut: Cut, expected: Option<usize>) -> Self {
        Self { rows: Vec::with_capacity(expected.unwrap_or(0).min(cut.end)), cut }
    }

    #[inline(always)]
    pub fn push(&mut self, row: T) -> Flow {
        self.rows.push(row);
        if self.rows.len() >= self.cut.end { STOP } else { GO }
    }

    #[inline]
    pub fn finish(self) -> Vec<T> {
        self.cut.apply(self.rows)
    }
}

impl<T> Partial for Listing<T> {
    fn merge(&mut self, later: Self) {
        self.rows.extend(later.rows);
    }
    #[inline(always)]
    fn stops(&self) -> bool {
        self.cut.end != usize::MAX
    }
}

/// One part of an `ORDER BY`.
pub struct Part<V, const DESCENDING: bool, const NULLS_FIRST: bool>(V);

#[inline(always)]
pub fn part<S, K: Sort, N, const DESCENDING: bool, const NULLS_FIRST: bool>(
    value: Val<S, K, N>,
) -> Part<Val<S, K, N>, DESCENDING, NULLS_FIRST> {
    Part(value)
}

impl<V, const D: bool, const N: bool> Part<V, D, N> {
    const DIRECTION: Direction = Direction { descending: D, nulls_first: N };
}

/// A [`Part`], or a tree of them.
pub trait SortKey {
    const BITS: u32;
    fn compare(&self, other: &Self) -> Ordering;
    fn rank(&self, rank: &mut Rank);
}

impl<V: Value<Kind: Sort>, const D: bool, const N: bool> SortKey for Part<V, D, N> {
    const BITS: u32 = Whole::<V>::BITS;

    #[inline(always)]
    fn compare(&self, other: &Self) -> Ordering {
        Whole::order(&self.0, &other.0, Self::DIRECTION)
    }
    #[inline(always)]
    fn rank(&self, rank: &mut Rank) {
        Whole::rank(&self.0, rank, Self::DIRECTION);
    }
}

impl SortKey for () {
    const BITS: u32 = 0;

    fn compare(&self, (): &()) -> Ordering {
        Ordering::Equal
    }
    fn rank(&self, _rank: &mut Rank) {}
}

impl<A: SortKey, B: SortKey> SortKey for (A, B) {
    const BITS: u32 = A::BITS + B::BITS;

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0).then_with(|| self.1.compare(&other.1))
    }
    #[inline(always)]
    fn rank(&self, rank: &mut Rank) {
        self.0.rank(rank);
        self.1.rank(rank);
    }
}

/// Rows with their sort keys; under a limit, only the best so far.
pub struct Sorted<K, T> {
    sorter: Sorter<(K, T)>,
    cut: Cut,
}

fn by_key<K: SortKey, T>(a: &(K, T), b: &(K, T)) -> Ordering {
    a.0.compare(&b.0)
}

impl<K: SortKey, T> Sorted<K, T> {
    #[inline]
    pub fn new(cut: Cut, expected: Option<usize>) -> Self {
        Self { sorter: Sorter::new(cut.end, K::BITS <= 64, expected), cut }
    }

    /// `row` is only called if the row can be among the first.
    #[inline(always)]
    pub fn push(&mut self, key: K, row: impl FnOnce() -> T) {
        let mut rank = Rank::default();
        key.rank(&mut rank);
        let rank = rank.finish();
        if self.sorter.admits(rank, |last| key.compare(&last.0).is_lt()) {
            self.sorter.push(rank, (key, row()), &by_key);
        }
    }

    pub fn finish(self) -> Vec<T> {
        self.cut.apply(self.sorter.finish_as::<_, OneThread, _>(&by_key, |(_, row)| row))
    }

    #[cfg(feature = "rayon")]
    pub fn finish_parallel(self) -> Vec<T>
    where
        (K, T): Sync,
    {
        use crate::source::parallel::Threads;
        self.cut.apply(self.sorter.finish_as::<_, Threads, _>(&by_key, |(_, row)| row))
    }
}

impl<K: SortKey, T> Partial for Sorted<K, T> {
    fn merge(&mut self, later: Self) {
        self.sorter.merge(later.sorter, &by_key);
    }
}
