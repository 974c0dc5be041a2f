//! What the rows of one stage are folded into: a list, or the first rows of an order.

use std::cmp::Ordering;

use super::Val;
use crate::exec::{Halt, Outcome, Sorter, State};
use crate::value::{Direction, Kind, Rank, Sort, Value, Whole};

/// The rows that `OFFSET` and `LIMIT` leave.
#[derive(Clone, Copy)]
pub struct Cut {
    skip: usize,
    /// The number of rows needed before skipping.
    end: usize,
}

/// A count of rows, or of buckets.
#[diagnostic::on_unimplemented(
    message = "LIMIT, OFFSET, ROWS and NTILE take an integer, not `{S}`",
    label = "not an integer"
)]
pub trait RowCount<S> {
    /// `None` if it is negative.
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
        let kept = limit.unwrap_or(usize::MAX).min(wanted);
        let skip = offset.filter(|_| kept > 0).unwrap_or(0);
        Self { skip, end: skip.saturating_add(kept) }
    }

    pub(crate) fn skipped(self) -> usize {
        self.skip
    }

    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    /// Only a query with an `OFFSET` `SKIPS`, and pays for that code.
    #[inline]
    fn apply<T, const SKIPS: bool>(self, mut rows: Vec<T>) -> Vec<T> {
        rows.truncate(self.end);
        if SKIPS {
            rows.drain(..self.skip.min(rows.len()));
        }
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
    pub fn push(&mut self, row: T) -> Outcome {
        self.rows.push(row);
        if self.rows.len() >= self.cut.end { Err(Halt::Enough) } else { Ok(()) }
    }

    #[inline]
    pub fn finish<const SKIPS: bool>(self) -> Vec<T> {
        self.cut.apply::<T, SKIPS>(self.rows)
    }
}

impl<T> State for Listing<T> {
    fn merge(&mut self, later: Self) {
        self.rows.extend(later.rows);
    }
    #[inline(always)]
    fn stops(&self) -> bool {
        self.cut.end != usize::MAX
    }
    #[inline(always)]
    fn is_full(&self) -> bool {
        self.rows.len() >= self.cut.end
    }
}

/// One part of an `ORDER BY`.
#[derive(Clone)]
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
pub trait OrderKey {
    const BITS: u32;
    fn compare(&self, other: &Self) -> Ordering;
    fn rank(&self, rank: &mut Rank);
}

impl<V: Value<Kind: Sort>, const D: bool, const N: bool> OrderKey for Part<V, D, N> {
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

impl<K: OrderKey> OrderKey for &K {
    const BITS: u32 = K::BITS;

    fn compare(&self, other: &Self) -> Ordering {
        K::compare(self, other)
    }
    fn rank(&self, rank: &mut Rank) {
        K::rank(self, rank);
    }
}

impl OrderKey for () {
    const BITS: u32 = 0;

    fn compare(&self, (): &()) -> Ordering {
        Ordering::Equal
    }
    fn rank(&self, _rank: &mut Rank) {}
}

impl<A: OrderKey, B: OrderKey> OrderKey for (A, B) {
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

fn by_key<K: OrderKey, T>(a: &(K, T), b: &(K, T)) -> Ordering {
    a.0.compare(&b.0)
}

impl<K: OrderKey, T> Sorted<K, T> {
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

    #[inline]
    pub fn finish<const SKIPS: bool>(self) -> Vec<T> {
        self.cut.apply::<T, SKIPS>(self.sorter.finish(&by_key, |(_, row)| row))
    }

    #[cfg(feature = "rayon")]
    pub fn finish_parallel<const SKIPS: bool>(self) -> Vec<T>
    where
        (K, T): Sync,
    {
        self.cut.apply::<T, SKIPS>(self.sorter.finish_parallel(&by_key, |(_, row)| row))
    }
}

impl<K: OrderKey, T> State for Sorted<K, T> {
    fn merge(&mut self, later: Self) {
        self.sorter.merge(later.sorter, &by_key);
    }
}

/// The rows, unless one has failed. Under a limit, only the rows that are kept can fail a query.
#[inline]
pub fn settle<T>(rows: Vec<Outcome<T>>) -> Outcome<Vec<T>> {
    let mut settled = Vec::with_capacity(rows.len());
    for row in rows {
        settled.push(row?);
    }
    Ok(settled)
}
