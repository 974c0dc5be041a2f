//! `GROUP BY` and `DISTINCT`, on aggregates from which a row can leave.

use std::any::Any;

use hashbrown::HashTable;

use super::operator::{Delta, LiveOperator, Port, TupleRef, Upstream, push_row};
use super::storage::{Arena, recycle, to_id};
use crate::exec::Outcome;
use crate::sql::GroupKey;
use crate::table::Change;
use crate::value::Seed;

/// What one row gives to a group's aggregates: a value, or a tree of them.
pub trait Arguments: 'static {
    type State: Default + Send;
    type Results: PartialEq + Send;
    fn apply(&self, state: &mut Self::State, change: Change);
    /// `texts` names each aggregate in turn, for the message of a failure.
    fn read(state: &Self::State, texts: &mut &[&'static str]) -> Outcome<Self::Results>;
}

impl Arguments for () {
    type State = ();
    type Results = ();

    fn apply(&self, (): &mut (), _change: Change) {}
    fn read((): &(), _texts: &mut &[&'static str]) -> Outcome {
        Ok(())
    }
}

impl<A: Arguments, B: Arguments> Arguments for (A, B) {
    type State = (A::State, B::State);
    type Results = (A::Results, B::Results);

    #[inline]
    fn apply(&self, (a, b): &mut Self::State, change: Change) {
        self.0.apply(a, change);
        self.1.apply(b, change);
    }
    #[inline]
    fn read((a, b): &Self::State, texts: &mut &[&'static str]) -> Outcome<Self::Results> {
        Ok((A::read(a, texts)?, B::read(b, texts)?))
    }
}

/// A key that may borrow from its row, and finds a group whose own key is a `K`.
pub trait GroupProbe<K> {
    fn is(&self, key: &K) -> bool;
}

impl<A: GroupProbe<KA>, B: GroupProbe<KB>, KA, KB> GroupProbe<(KA, KB)> for (A, B) {
    #[inline]
    fn is(&self, (a, b): &(KA, KB)) -> bool {
        self.0.is(a) && self.1.is(b)
    }
}

/// The id of its row is twice its own, plus `version`.
struct LiveGroup<K, A: Arguments> {
    key: K,
    state: A::State,
    rows: usize,
    /// Its place in the order first seen.
    rank: u64,
    /// The present results are at `version`. The others last until the refresh ends.
    results: [Option<A::Results>; 2],
    version: bool,
    is_touched: bool,
}

pub struct LiveAggregation<K, A: Arguments> {
    input: usize,
    column: usize,
    kernel: usize,
    texts: &'static [&'static str],
    /// Without `GROUP BY`, the key of the one group, which is there even if it has no rows.
    only_key: Option<fn() -> K>,
    groups: Arena<LiveGroup<K, A>>,
    index: HashTable<u32>,
    seed: Seed,
    next_rank: u64,
    touched: Vec<u32>,
    /// Which way the tuples that the kernel is given go.
    change: Change,
}

fn hash(key: &impl GroupKey, seed: &Seed) -> u64 {
    seed.hash(key.code(seed))
}

impl<K: GroupKey, A: Arguments> LiveAggregation<K, A> {
    pub(super) fn new(
        (input, column, kernel): (usize, usize, usize),
        texts: &'static [&'static str],
        only_key: Option<fn() -> K>,
    ) -> Self {
        let (groups, index, seed, next_rank, touched) = Default::default();
        let change = Change::Enters;
        Self {
            input,
            column,
            kernel,
            texts,
            only_key,
            groups,
            index,
            seed,
            next_rank,
            touched,
            change,
        }
    }

    fn open(&mut self, key: K) -> u32 {
        let Self { groups, index, seed, .. } = self;
        let (code, rank) = (hash(&key, seed), self.next_rank);
        let (state, rows, results, version) = Default::default();
        let id =
            groups.insert(LiveGroup { key, state, rows, rank, results, version, is_touched: true });
        index.insert_unique(code, id, |&id| hash(&groups[id].key, seed));
        self.next_rank += 1;
        self.touched.push(id);
        id
    }

    fn is_gone(&self, id: u32) -> bool {
        self.groups[id].rows == 0 && self.only_key.is_none()
    }

    /// Emits a group if its results have changed.
    #[inline]
    fn emit(&mut self, id: u32, width: usize, delta: &mut Delta) -> Outcome {
        let results = match self.is_gone(id) {
            true => None,
            false => Some(A::read(&self.groups[id].state, &mut { self.texts })?),
        };
        let group = &mut self.groups[id];
        let (old, new) = (usize::from(group.version), usize::from(!group.version));
        if results != group.results[old] {
            (group.results[new], group.version) = (results, !group.version);
            for (version, tuples) in [(old, &mut delta.removed), (new, &mut delta.added)] {
                if group.results[version].is_some() {
                    push_row(tuples, width, self.column, to_id(2 * id as usize + version));
                }
            }
        }
        Ok(())
    }
}

impl<K: GroupKey + Send + 'static, A: Arguments> LiveOperator for LiveAggregation<K, A> {
    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome {
        if let Some(key) = self.only_key.filter(|_| self.index.is_empty()) {
            self.open(key());
        }
        let (removed, added) = (upstream.removed(self.input), upstream.added(self.input));
        for (change, tuples) in [(Change::Leaves, removed), (Change::Enters, added)] {
            self.change = change;
            for tuple in tuples {
                upstream.run(self.kernel, tuple, self)?;
            }
        }
        (0..self.touched.len())
            .try_for_each(|at| self.emit(self.touched[at], upstream.width, delta))
    }

    fn settle(&mut self) {
        for &id in &self.touched {
            if self.is_gone(id) {
                let code = hash(&self.groups[id].key, &self.seed);
                if let Ok(entry) = self.index.find_entry(code, |&other| other == id) {
                    entry.remove();
                }
                self.groups.remove(id);
            } else {
                let group = &mut self.groups[id];
                (group.results[usize::from(!group.version)], group.is_touched) = (None, false);
            }
        }
        recycle(&mut self.touched);
    }

    fn reset(&mut self) {
        *self = Self::new((self.input, self.column, self.kernel), self.texts, self.only_key);
    }
}

impl<K: GroupKey + 'static, A: Arguments> Port<LiveAggregation<K, A>> {
    /// Counts a tuple in or out of its group. `own` makes the key of a new one.
    #[inline]
    pub fn update<P: GroupKey + GroupProbe<K>>(
        self,
        operator: &mut dyn Any,
        key: P,
        own: impl FnOnce(P) -> K,
        arguments: A,
    ) {
        let this = self.target(operator);
        let found = this.index.find(hash(&key, &this.seed), |&id| key.is(&this.groups[id].key));
        let id = found.copied().unwrap_or_else(|| this.open(own(key)));
        let group = &mut this.groups[id];
        this.change.count(&mut group.rows);
        arguments.apply(&mut group.state, this.change);
        if !std::mem::replace(&mut group.is_touched, true) {
            this.touched.push(id);
        }
    }

    /// The key and the results of a tuple's group.
    #[inline]
    pub fn group(self, tuple: TupleRef<'_>) -> (&K, &A::Results) {
        let (this, id) = self.source(tuple);
        let group = &this.groups[id / 2];
        let results = group.results[id as usize % 2].as_ref();
        (&group.key, results.expect("results last until the refresh ends"))
    }

    /// What decides between groups that tie in a sort.
    #[inline]
    pub fn rank(self, tuple: TupleRef<'_>) -> u64 {
        let (this, id) = self.source(tuple);
        this.groups[id / 2].rank
    }
}
