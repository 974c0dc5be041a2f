//! `GROUP BY ROLLUP`. A group's key is its level, and the keys written, null above their level.

use super::{Val, plain};
use crate::value::{NotNull, Nullable};

type Level = Val<usize, usize, NotNull>;

/// From the level that keeps all keys down to 0.
#[inline]
pub fn levels(count: usize) -> impl Iterator<Item = Level> {
    (0..count).rev().map(plain)
}

/// A part of the key of a group, as the grand total has it.
pub trait TotalKey {
    fn of_total() -> Self;
}

impl TotalKey for Level {
    fn of_total() -> Self {
        plain(0)
    }
}

impl<S, K> TotalKey for Val<S, K, Nullable> {
    fn of_total() -> Self {
        Self::new(None)
    }
}

impl<A: TotalKey, B: TotalKey> TotalKey for (A, B) {
    fn of_total() -> Self {
        (A::of_total(), B::of_total())
    }
}

/// `groups`, or if there were no rows, the grand total in its `initial` state.
pub fn with_total<K: TotalKey, S>(
    mut groups: Vec<(K, S)>,
    initial: impl FnOnce() -> S,
) -> Vec<(K, S)> {
    if groups.is_empty() {
        groups.push((K::of_total(), initial()));
    }
    groups
}
