//! Finds each row's group, and keeps the groups in the order first seen.

use super::group_index::GroupIndex;
use super::packed_index::PackedIndex;
use super::{BLOCK, Memory, NONE};
use crate::path::Key;
use crate::value::{Packed, Seed};

/// Beyond this many groups, most lookups wait for memory.
const CACHED_GROUPS: usize = 1 << 14;
/// Up to this many groups, looking for runs of equal keys costs more than it tends to save.
const FEW_GROUPS: usize = 256;
/// The [`GroupTable::streak`] from which the latest group is tried first, and the highest.
const STREAK: u8 = 8;
const LONGEST_STREAK: u8 = 32;

/// How rows of type `R` find their groups and are added to them.
pub trait Grouper<R> {
    type Key;
    type State;

    /// Whether equal codes mean equal keys.
    fn is_exact(&self) -> bool;
    /// See [`Coder`](crate::value::Coder).
    fn code(&self, row: &R, seed: &Seed) -> u64;
    fn same(&self, row: &R, key: &Self::Key) -> bool;
    fn packed(&self, _row: &R) -> Option<Packed> {
        None
    }
    /// Asks for what `same` reads outside the key.
    fn prefetch(&self, _key: &Self::Key) {}
    /// The group of a row whose key is new.
    fn start(&self, row: R) -> (Self::Key, Self::State);
    fn add(&self, state: &mut Self::State, row: R);
}

/// Groups with keys of type `K` and states of type `S`.
pub struct GroupTable<K, S> {
    index: GroupIndex,
    short_keys: PackedIndex,
    groups: Vec<(K, S)>,
    /// The group of the latest row, if keys have to be hashed.
    latest: usize,
    /// Rises with each row that is in the group of the row before, and falls with each other row.
    streak: u8,
}

impl<K, S> Default for GroupTable<K, S> {
    #[inline]
    fn default() -> Self {
        Self {
            index: GroupIndex::default(),
            short_keys: PackedIndex::default(),
            groups: Vec::new(),
            latest: 0,
            streak: 0,
        }
    }
}

impl<K, S> GroupTable<K, S> {
    #[inline]
    pub fn seed(&self) -> &Seed {
        &self.index.seed
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    /// Whether [`add_block`](Self::add_block) would be faster than adding rows one by one. Keys
    /// with text take more of the cache. Once it holds, it does for good.
    #[inline]
    pub fn wants_blocks(&self, has_text: bool) -> bool {
        if has_text {
            self.len() > CACHED_GROUPS / 8
        } else {
            self.len() > CACHED_GROUPS && self.is_unordered()
        }
    }

    /// Whether the keys so far came neither sorted nor in runs.
    #[inline]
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
        // After a miss that was not inserted, `latest` is past the end.
        let is_latest = || self.groups.get(self.latest).is_some_and(|(key, _)| same(key));
        let found = if follows_runs && self.streak >= STREAK && is_latest() {
            Ok(self.latest)
        } else {
            let code = code(self.seed());
            self.index
                .seek(
                    code,
                    exact,
                    #[inline(always)]
                    |at| same(&self.groups[at].0),
                )
                .ok_or(code)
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
    pub fn insert(&mut self, code: u64, exact: bool, group: (K, S)) -> usize {
        self.index.insert(code, exact);
        self.groups.push(group);
        self.groups.len() - 1
    }

    #[inline]
    pub fn state(&mut self, at: usize) -> &mut S {
        &mut self.groups[at].1
    }

    /// [`find`](Self::find), which first tries a key that has no exact code in its packed form.
    #[inline(always)]
    fn find_short(
        &mut self,
        exact: bool,
        packed: impl FnOnce() -> Option<Packed>,
        code: impl FnOnce(&Seed) -> u64,
        same: impl Fn(&K) -> bool,
    ) -> Result<usize, u64> {
        let packed = if exact || PackedIndex::is_outgrown(self.len()) { None } else { packed() };
        if let Some(key) = packed
            && let Ok(group) = self.short_keys.find(key)
        {
            return Ok(group);
        }
        let found = self.find(exact, code, same);
        if let (Some(key), Ok(group)) = (packed, found) {
            self.short_keys.insert(key, group, self.groups.len());
        }
        found
    }

    #[inline(always)]
    pub fn add<R, G: Grouper<R, Key = K, State = S>>(&mut self, grouper: &G, row: R) {
        match self.find_short(
            grouper.is_exact(),
            #[inline(always)]
            || grouper.packed(&row),
            |seed| grouper.code(&row, seed),
            |key| grouper.same(&row, key),
        ) {
            Ok(at) => grouper.add(self.state(at), row),
            Err(code) => _ = self.insert(code, grouper.is_exact(), grouper.start(row)),
        }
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
        let found = self.find_short(
            exact,
            #[inline(always)]
            || key.packed(row),
            |seed| key.code(row, seed),
            |seen| key.same(row, seen),
        );
        let at = found.unwrap_or_else(|code| self.insert(code, exact, (key.owned(row), start())));
        self.state(at)
    }

    /// Empties `rows`, at most [`BLOCK`] of them, into their groups, in order.
    ///
    /// Each step of a lookup is taken for all the rows before the next, so that the waits for
    /// memory overlap.
    #[inline(never)]
    pub fn add_block<R, G: Grouper<R, Key = K, State = S>>(
        &mut self,
        grouper: &G,
        rows: &mut Vec<R>,
    ) {
        let (mut codes, mut guesses) = ([0; BLOCK], [NONE; BLOCK]);
        let mut at = 0;
        for row in &*rows {
            codes[at] = grouper.code(row, self.seed());
            at += 1;
        }
        self.index.guess(&codes[..at], Memory::new(&self.groups), &mut guesses);
        if !grouper.is_exact() {
            if self.len() > CACHED_GROUPS {
                let guessed =
                    guesses[..at].iter().filter_map(|&guess| self.groups.get(guess as usize));
                guessed.for_each(|(key, _)| grouper.prefetch(key));
            }
            for (guess, row) in guesses.iter_mut().zip(&*rows) {
                if self.groups.get(*guess as usize).is_some_and(|(key, _)| !grouper.same(row, key))
                {
                    *guess = NONE;
                }
            }
        }
        at = 0;
        for row in rows.drain(..) {
            let (code, guess) = (codes[at % BLOCK], guesses[at % BLOCK]);
            let found = match guess {
                NONE => self
                    .index
                    .seek(code, grouper.is_exact(), |at| grouper.same(&row, &self.groups[at].0)),
                _ => Some(guess as usize),
            };
            match found {
                Some(group) => grouper.add(self.state(group), row),
                None => _ = self.insert(code, grouper.is_exact(), grouper.start(row)),
            }
            at += 1;
        }
    }

    /// [`add_block`](Self::add_block) for any number of rows.
    pub fn add_all<R>(
        &mut self,
        grouper: &impl Grouper<R, Key = K, State = S>,
        mut rows: impl ExactSizeIterator<Item = R>,
    ) {
        let mut block = Vec::new();
        while rows.len() > 0 {
            block.extend(rows.by_ref().take(BLOCK));
            self.add_block(grouper, &mut block);
        }
    }

    /// Takes in the groups of the rows that came after this table's.
    pub fn merge(
        &mut self,
        mut later: Self,
        exact: bool,
        same: fn(&K, &K) -> bool,
        merge: &dyn Fn(&mut S, S),
    ) {
        let ends = self.index.codes.last().zip(later.index.codes.first());
        if let Some((last, first)) =
            ends.filter(|_| !self.index.is_built() && !later.index.is_built())
            && last <= first
        {
            // Both ascend, so only one group can be in both.
            let (shared, mut groups) = (usize::from(last == first), later.groups.drain(..));
            for ((_, state), (_, more)) in
                self.groups.last_mut().into_iter().zip(groups.by_ref().take(shared))
            {
                merge(state, more);
            }
            self.groups.extend(groups);
            return self.index.codes.extend(&later.index.codes[shared..]);
        }
        self.add_all(&Merging { exact, same, merge }, later.into_coded());
    }

    /// The code, the key and the state of each group.
    pub fn into_coded(self) -> impl ExactSizeIterator<Item = (u64, K, S)> {
        self.index.codes.into_iter().zip(self.groups).map(|(code, (key, state))| (code, key, state))
    }

    #[inline]
    pub fn into_groups(self) -> Vec<(K, S)> {
        self.groups
    }
}

/// Treats the groups of another table as rows.
struct Merging<'m, K, S> {
    exact: bool,
    same: fn(&K, &K) -> bool,
    merge: &'m dyn Fn(&mut S, S),
}

impl<K, S> Grouper<(u64, K, S)> for Merging<'_, K, S> {
    type Key = K;
    type State = S;

    fn is_exact(&self) -> bool {
        self.exact
    }
    fn code(&self, group: &(u64, K, S), _seed: &Seed) -> u64 {
        group.0
    }
    fn same(&self, group: &(u64, K, S), key: &K) -> bool {
        (self.same)(&group.1, key)
    }
    fn start(&self, (_, key, state): (u64, K, S)) -> (K, S) {
        (key, state)
    }
    fn add(&self, state: &mut S, (.., later): (u64, K, S)) {
        (self.merge)(state, later);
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
    #[inline]
    pub fn contains<Row, Q: Key<Row, Owned = K>>(&self, key: &Q, row: &Row) -> bool {
        let GroupTable { index, groups, .. } = &self.0;
        let same = |at: usize| key.same(row, &groups[at].0);
        index.find(key.code(row, &index.seed), Q::BITS <= 64, same).is_some()
    }
}

#[test]
fn a_key_that_is_missed_need_not_be_inserted() {
    let mut table = GroupTable::<usize, ()>::default();
    for key in 0..2 * FEW_GROUPS {
        let mut find = || table.find(false, |seed| seed.hash(key), |seen| *seen == key);
        let code = find().unwrap_err();
        (0..STREAK).for_each(|_| assert_eq!(find(), Err(code)));
        assert_eq!(table.insert(code, false, (key, ())), key);
    }
}

#[test]
fn tables_merge_as_if_one_had_seen_all_rows() {
    let count = |keys: &[u64]| {
        let mut table = GroupTable::<u64, usize>::default();
        for &key in keys {
            let found = table.find(true, |_| key, |_| true);
            let at = found.unwrap_or_else(|code| table.insert(code, true, (key, 0)));
            *table.state(at) += 1;
        }
        table
    };
    for keys in [[1, 1, 2, 5, 5, 5, 9], [1, 2, 3, 1, 2, 3, 4], [4, 3, 5, 6, 7, 3, 8]] {
        for (first, second) in
            (0..=7).flat_map(|second| (0..=second).map(move |first| (first, second)))
        {
            let mut merged = count(&keys[..first]);
            for later in [&keys[first..second], &keys[second..]] {
                merged.merge(count(later), true, u64::eq, &|count, more| *count += more);
            }
            assert_eq!(merged.into_groups(), count(&keys).into_groups());
        }
    }
}
