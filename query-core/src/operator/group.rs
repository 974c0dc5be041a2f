//! Finds each row's group, and keeps the groups in the order first seen.

use super::group_index::GroupIndex;
use super::{BLOCK, prefetch};
use crate::path::Key;
use crate::value::Seed;

/// Beyond this many groups, most lookups wait for memory.
const CACHED_GROUPS: usize = 1 << 14;
/// Up to this many groups, looking for runs of equal keys costs more than it tends to save.
const FEW_GROUPS: usize = 256;
/// The [`GroupTable::streak`] from which the latest group is tried first, and the highest.
const STREAK: u8 = 8;
const LONGEST_STREAK: u8 = 32;

/// Groups with keys of type `K` and states of type `S`.
///
/// Callers give the key's code (see [`Coder`](crate::value::Coder)) and say whether it is exact.
pub struct GroupTable<K, S> {
    index: GroupIndex,
    groups: Vec<(K, S)>,
    /// The group of the latest row, if keys have to be hashed.
    latest: usize,
    /// Rises with each row that is in the group of the row before, and falls with each other row.
    streak: u8,
}

impl<K, S> Default for GroupTable<K, S> {
    #[inline]
    fn default() -> Self {
        Self { index: GroupIndex::default(), groups: Vec::new(), latest: 0, streak: 0 }
    }
}

impl<K, S> GroupTable<K, S> {
    #[inline(always)]
    pub fn seed(&self) -> &Seed {
        &self.index.seed
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    /// Whether [`absorb`](Self::absorb) would be faster than finding groups one by one.
    #[inline(always)]
    pub fn wants_batches(&self) -> bool {
        self.len() > CACHED_GROUPS && self.is_unordered()
    }

    /// Whether the keys so far came neither sorted nor in runs.
    #[inline(always)]
    pub fn is_unordered(&self) -> bool {
        self.index.is_built() && self.streak < STREAK
    }

    /// The position of the group whose key satisfies `same`, or else the key's code. Rows that
    /// come in runs of equal keys are spared the hashing.
    #[inline(always)]
    pub fn find(
        &mut self,
        exact: bool,
        code: impl FnOnce(&Seed) -> u64,
        same: impl Fn(&K) -> bool,
    ) -> Result<usize, u64> {
        let follows_runs = !exact && self.len() > FEW_GROUPS;
        let found = if follows_runs && self.streak >= STREAK && same(&self.groups[self.latest].0) {
            Ok(self.latest)
        } else {
            let code = code(self.seed());
            self.index.seek(code, exact, |at| same(&self.groups[at].0)).ok_or(code)
        };
        if follows_runs {
            let at = found.unwrap_or(self.len());
            let raised = self.streak + 3 * u8::from(at == self.latest);
            (self.latest, self.streak) = (at, raised.saturating_sub(1).min(LONGEST_STREAK));
        }
        found
    }

    /// Adds the group that `find` has just missed, and returns its position.
    #[inline]
    pub fn insert(&mut self, code: u64, exact: bool, key: K, state: S) -> usize {
        self.index.insert(code, exact);
        self.groups.push((key, state));
        self.groups.len() - 1
    }

    #[inline(always)]
    pub fn state(&mut self, at: usize) -> &mut S {
        &mut self.groups[at].1
    }

    /// The state of the group of `row` by `key`, which `start` begins if it is new.
    #[inline(always)]
    pub fn group_of<Row, Q: Key<Row, Owned = K>>(
        &mut self,
        key: &Q,
        row: &Row,
        start: impl FnOnce() -> S,
    ) -> &mut S {
        let exact = Q::BITS <= 64;
        let found = self.find(exact, |seed| key.code(row, seed), |seen| key.same(row, seen));
        let at = found.unwrap_or_else(|code| self.insert(code, exact, key.owned(row), start()));
        self.state(at)
    }

    /// Empties `batch`, of at most [`BLOCK`] codes, keys and values, into their groups, in order.
    ///
    /// Each step of a lookup is taken for the whole batch before the next, so that the waits for
    /// memory overlap.
    #[inline]
    pub fn absorb<V>(
        &mut self,
        batch: &mut Vec<(u64, K, V)>,
        exact: bool,
        same: impl Fn(&K, &K) -> bool,
        start: impl Fn(V) -> S,
        add: impl Fn(&mut S, V),
    ) {
        batch.iter().for_each(|(code, ..)| self.index.expect(*code, exact));
        let mut guesses = [usize::MAX; BLOCK];
        for (guess, (code, ..)) in guesses.iter_mut().zip(&*batch) {
            if let Some(at) = self.index.find(*code, exact, |_| true) {
                prefetch(&self.groups[at]);
                *guess = at;
            }
        }
        for (guess, (_, key, _)) in guesses.iter_mut().zip(&*batch).filter(|_| !exact) {
            if self.groups.get(*guess).is_some_and(|(seen, _)| !same(seen, key)) {
                *guess = usize::MAX;
            }
        }
        debug_assert!(batch.len() <= BLOCK);
        for (guess, (code, key, value)) in guesses.into_iter().zip(batch.drain(..)) {
            let seek = || self.index.seek(code, exact, |at| same(&self.groups[at].0, &key));
            match (guess != usize::MAX).then_some(guess).or_else(seek) {
                Some(at) => add(self.state(at), value),
                None => _ = self.insert(code, exact, key, start(value)),
            }
        }
    }

    /// Takes in the groups of the rows that came after this table's.
    pub fn merge(
        &mut self,
        later: Self,
        exact: bool,
        same: impl Fn(&K, &K) -> bool,
        merge: impl Fn(&mut S, S),
    ) {
        self.absorb_all(later.into_coded(), exact, same, |state| state, merge);
    }

    /// [`absorb`](Self::absorb) for any number of rows.
    pub fn absorb_all<V>(
        &mut self,
        mut rows: impl ExactSizeIterator<Item = (u64, K, V)>,
        exact: bool,
        same: impl Fn(&K, &K) -> bool,
        start: impl Fn(V) -> S,
        add: impl Fn(&mut S, V),
    ) {
        let mut batch = Vec::new();
        while rows.len() > 0 {
            batch.extend(rows.by_ref().take(BLOCK));
            self.absorb(&mut batch, exact, &same, &start, &add);
        }
    }

    /// The code, the key and the state of each group.
    pub fn into_coded(self) -> impl ExactSizeIterator<Item = (u64, K, S)> {
        self.index.codes.into_iter().zip(self.groups).map(|(code, (key, state))| (code, key, state))
    }

    pub fn into_groups(self) -> Vec<(K, S)> {
        self.groups
    }
}

/// The keys of a finished [`GroupTable`].
pub struct DistinctKeys<K>(GroupTable<K, ()>);

impl<K> DistinctKeys<K> {
    pub fn new(mut keys: GroupTable<K, ()>, exact: bool) -> Self {
        if !keys.index.is_built() {
            keys.index.rebuild(exact);
        }
        Self(keys)
    }

    /// Whether `key` of `row` is among them.
    #[inline(always)]
    pub fn contains<Row, Q: Key<Row, Owned = K>>(&self, key: &Q, row: &Row) -> bool {
        let GroupTable { index, groups, .. } = &self.0;
        let same = |at: usize| key.same(row, &groups[at].0);
        index.find(key.code(row, &index.seed), Q::BITS <= 64, same).is_some()
    }
}
