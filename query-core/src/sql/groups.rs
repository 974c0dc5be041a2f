//! `GROUP BY`.

use crate::exec::{BLOCK, GroupTable, Grouper, State, prefetch};
use crate::value::{Equate, Kind, Packed, Seed, Value, Whole};

/// A value, or a tree of values, that rows can be grouped by.
#[diagnostic::on_unimplemented(message = "cannot group by `{Self}`")]
pub trait GroupKey {
    const EXACT: bool;
    /// Whether it has text, which lies apart from the rows.
    const IS_INDIRECT: bool;
    fn prefetch(&self);
    fn packed(&self) -> Option<Packed>;
    fn code(&self, seed: &Seed) -> u64;
    fn same(&self, other: &Self) -> bool;
}

impl<V: Value<Kind: Equate>> GroupKey for V {
    const EXACT: bool = Whole::<V>::BITS <= 64;
    const IS_INDIRECT: bool = Whole::<V>::IS_INDIRECT;

    #[inline(always)]
    fn prefetch(&self) {
        Whole::indirect_bytes(self, prefetch);
    }
    #[inline(always)]
    fn packed(&self) -> Option<Packed> {
        Whole::packed(self)
    }
    #[inline(always)]
    fn code(&self, seed: &Seed) -> u64 {
        Whole::code(self, seed.coder(Whole::<V>::BITS)).finish()
    }
    #[inline(always)]
    fn same(&self, other: &V) -> bool {
        Whole::same(self, other)
    }
}

/// The aggregates of one group: one, or a tree of them.
pub trait Gather<V> {
    fn gather(&mut self, values: V);
}

impl Gather<()> for () {
    #[inline]
    fn gather(&mut self, (): ()) {}
}

impl<A: Gather<VA>, B: Gather<VB>, VA, VB> Gather<(VA, VB)> for (A, B) {
    #[inline(always)]
    fn gather(&mut self, (a, b): (VA, VB)) {
        self.0.gather(a);
        self.1.gather(b);
    }
}

/// Groups keys with values. Each group's state begins as a clone of this one.
struct Initial<S>(S);

impl<K: GroupKey, V, S: Gather<V> + Clone> Grouper<(K, V)> for Initial<S> {
    type Key = K;
    type State = S;

    #[inline(always)]
    fn is_exact(&self) -> bool {
        K::EXACT
    }
    #[inline(always)]
    fn code(&self, (key, _): &(K, V), seed: &Seed) -> u64 {
        key.code(seed)
    }
    #[inline(always)]
    fn same(&self, (key, _): &(K, V), other: &K) -> bool {
        key.same(other)
    }
    #[inline(always)]
    fn packed(&self, (key, _): &(K, V)) -> Option<Packed> {
        key.packed()
    }
    #[inline(always)]
    fn prefetch(&self, key: &K) {
        key.prefetch();
    }
    #[inline]
    fn start(&self, (key, values): (K, V)) -> (K, S) {
        let mut state = self.0.clone();
        state.gather(values);
        (key, state)
    }
    #[inline(always)]
    fn add(&self, state: &mut S, (_, values): (K, V)) {
        state.gather(values);
    }
}

/// Groups in the order first seen, whose states gather values `V`.
pub struct HashAggregate<K, V, S> {
    table: GroupTable<K, S>,
    initial: Initial<S>,
    /// Rows that are yet to be added, while their texts or their groups come from memory.
    waiting: Vec<(K, V)>,
    /// Whether all rows are left waiting, for another table.
    only_lists: bool,
}

#[inline]
pub fn groups<K, V, S>(initial: S) -> HashAggregate<K, V, S> {
    HashAggregate {
        table: GroupTable::default(),
        initial: Initial(initial),
        waiting: Vec::new(),
        only_lists: false,
    }
}

#[inline(always)]
pub fn group<K: GroupKey, V, S: Gather<V> + Clone>(
    groups: &mut HashAggregate<K, V, S>,
    key: K,
    values: V,
) {
    let HashAggregate { table, initial, waiting, only_lists } = groups;
    if *only_lists || table.wants_blocks(K::IS_INDIRECT) {
        key.prefetch();
        waiting.push((key, values));
        if waiting.len() == BLOCK && !*only_lists {
            table.add_block(initial, waiting);
        }
    } else {
        table.add(initial, (key, values));
    }
}

impl<K: GroupKey, V, S: Gather<V> + Clone> HashAggregate<K, V, S> {
    #[inline]
    fn catch_up(&mut self) {
        if !self.waiting.is_empty() {
            self.table.add_block(&self.initial, &mut self.waiting);
        }
    }

    #[inline]
    pub fn finish(mut self) -> Vec<(K, S)> {
        self.catch_up();
        self.table.into_groups()
    }
}

impl<K: GroupKey, V, S: Gather<V> + State + Clone> State for HashAggregate<K, V, S> {
    const ROUNDS: bool = S::ROUNDS;

    fn merge(&mut self, mut later: Self) {
        self.catch_up();
        later.catch_up();
        self.table.merge(later.table, K::EXACT, K::same, &S::merge);
    }
    fn weight(&self) -> usize {
        self.table.len()
    }
}

#[cfg(feature = "rayon")]
pub use parallel::group_parallel;

#[cfg(feature = "rayon")]
mod parallel {
    use super::{Gather, GroupKey, HashAggregate, Initial, State};
    use crate::exec::join::Join;
    use crate::exec::threads::ParallelFold;
    use crate::exec::{Block, Outcome, Tuple, group_in_shards};
    use crate::sql::join::{consume, with_parts};

    /// The finished groups of a join's tuples, on the current rayon pool.
    #[inline]
    pub fn group_parallel<
        K: GroupKey + Send,
        V: Send,
        S: Gather<V> + State + Clone + Send + Sync,
    >(
        join: &Join<'_>,
        start: impl Fn(Option<usize>) -> HashAggregate<K, V, S> + Sync,
        step: impl Fn(&mut HashAggregate<K, V, S>, Tuple<'_>) -> Outcome + Sync,
    ) -> Outcome<Vec<(K, S)>> {
        let consume = &|groups: &mut _, block: &Block| consume(groups, block, &step);
        with_parts(join, false, &start, consume, &mut split)
    }

    /// If most of the first rows have a group of their own, the groups are split among the threads,
    /// and otherwise the rows are.
    fn split<K: GroupKey + Send, V: Send, S: Gather<V> + State + Clone + Send + Sync>(
        parts: &ParallelFold<'_, HashAggregate<K, V, S>>,
    ) -> Outcome<Vec<(K, S)>> {
        let (mut sample, sampled) = parts.sample()?;
        if sampled == parts.len || sample.weight() < sampled / 4 * 3 || !sample.table.is_unordered()
        {
            return parts.resume(sample, sampled).map(HashAggregate::finish);
        }
        sample.catch_up();
        let (start, fold, initial): (_, _, Initial<S>) = (parts.start, parts.fold, sample.initial);
        group_in_shards(sample.table, sampled..parts.len, &initial, &|rows| {
            let waiting = Vec::with_capacity(rows.len());
            let mut listed = HashAggregate { waiting, only_lists: true, ..start(0) };
            fold(&mut listed, rows).map(|()| listed.waiting)
        })
    }
}
