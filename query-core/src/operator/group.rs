//! Finds each row's group, and keeps the groups in the order first seen.

use hashbrown::HashTable;

use super::{NONE, extent, offset, position};
use crate::path::Key;
use crate::value::Seed;

/// An array is used while it has at most this many slots per group, beyond [`FREE_SLOTS`].
const SLOTS_PER_GROUP: u64 = 16;
const FREE_SLOTS: u64 = 256;

/// Groups with keys of type `K` and states of type `S`.
///
/// Callers give the key's code (see [`Coder`](crate::value::Coder)) and say whether it is exact.
pub struct GroupTable<K, S> {
    index: Index,
    groups: Vec<(K, S)>,
}

impl<K, S> Default for GroupTable<K, S> {
    #[inline]
    fn default() -> Self {
        Self { index: Index::default(), groups: Vec::new() }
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

    /// The position of the group whose key has this code and satisfies `same`.
    #[inline(always)]
    pub fn find(&self, code: u64, exact: bool, same: impl Fn(&K) -> bool) -> Option<usize> {
        self.index.find(code, exact, |at| same(&self.groups[at].0))
    }

    /// Adds a group that `find` did not find, and returns its position.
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

    /// The position of the group of `row` by `key`, if there is one.
    #[inline(always)]
    pub fn find_row<Row, Q: Key<Row, Owned = K>>(&self, key: &Q, row: &Row) -> Option<usize> {
        self.find(key.code(row, self.seed()), Q::BITS <= 64, |seen| key.same(row, seen))
    }

    /// The state of the group of `row` by `key`, which `start` begins if it is new.
    #[inline(always)]
    pub fn group_of<Row, Q: Key<Row, Owned = K>>(
        &mut self,
        key: &Q,
        row: &Row,
        start: impl FnOnce() -> S,
    ) -> &mut S {
        let (code, exact) = (key.code(row, self.seed()), Q::BITS <= 64);
        let found = self.find(code, exact, |seen| key.same(row, seen));
        let at = found.unwrap_or_else(|| self.insert(code, exact, key.owned(row), start()));
        self.state(at)
    }

    /// Takes in the groups of the rows that came after this table's.
    pub fn merge(
        &mut self,
        later: Self,
        exact: bool,
        same: impl Fn(&K, &K) -> bool,
        merge: impl Fn(&mut S, S),
    ) {
        for (code, (key, state)) in later.index.codes.into_iter().zip(later.groups) {
            match self.find(code, exact, |seen| same(seen, &key)) {
                Some(at) => merge(self.state(at), state),
                None => _ = self.insert(code, exact, key, state),
            }
        }
    }

    pub fn into_groups(self) -> Vec<(K, S)> {
        self.groups
    }
}

/// Maps codes to positions: through an array while exact codes lie close together, else through
/// a hash table. Only one of the two is in use at a time.
#[derive(Default)]
struct Index {
    seed: Seed,
    codes: Vec<u64>,
    array: Vec<u32>,
    base: u64,
    table: HashTable<(u64, u32)>,
}

impl Index {
    #[inline(always)]
    fn find(&self, code: u64, exact: bool, same: impl Fn(usize) -> bool) -> Option<usize> {
        if !exact {
            let found = self.table.find(code, |&(seen, at)| seen == code && same(at as usize));
            return found.map(|&(_, at)| at as usize);
        }
        match self.array.get(offset(code, self.base)) {
            Some(&at) => (at != NONE).then_some(at as usize),
            None => {
                let found = self.table.find(self.seed.hash(code), |&(seen, _)| seen == code);
                found.map(|&(_, at)| at as usize)
            }
        }
    }

    #[inline]
    fn insert(&mut self, code: u64, exact: bool) {
        let at = position(self.codes.len());
        self.codes.push(code);
        if let Some(slot) = self.array.get_mut(offset(code, self.base)) {
            *slot = at;
        } else if self.table.len() < self.table.capacity() {
            let hash = |&(code, _): &(u64, u32)| if exact { self.seed.hash(code) } else { code };
            self.table.insert_unique(hash(&(code, at)), (code, at), hash);
        } else {
            self.rebuild(exact);
        }
    }

    /// Runs when a code falls outside the array or the table is full. Either one is rebuilt with
    /// room to spare, so this runs a logarithmic number of times.
    #[inline(never)]
    fn rebuild(&mut self, exact: bool) {
        let (least, span) = extent(self.codes.iter().copied());
        let groups = self.codes.len();
        let numbered = self.codes.iter().copied().zip(0..);
        (self.array, self.table) = Default::default();
        if exact && span < groups as u64 * SLOTS_PER_GROUP + FREE_SLOTS {
            let margin = span / 2 + 64;
            self.base = least.saturating_sub(margin);
            self.array = vec![NONE; ((least - self.base) + span + margin) as usize];
            numbered.for_each(|(code, at)| self.array[offset(code, self.base)] = at);
        } else {
            self.table = HashTable::with_capacity((groups * 2).max(48));
            let hash = |&(code, _): &(u64, u32)| if exact { self.seed.hash(code) } else { code };
            numbered.for_each(|entry| _ = self.table.insert_unique(hash(&entry), entry, hash));
        }
    }
}
