//! `group_by` with its aggregates.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::Barrier;
use crate::aggregate::Aggregate;
use crate::error::FailureSlot;
use crate::exec::{GroupTable, Grouper, prefetch};
use crate::path::{Flow, GO, Key};
use crate::query::{Fold, Held, Hold, Merge};
use crate::value::Seed;

#[derive(Clone)]
pub struct Grouping<K, A> {
    key: K,
    aggregate: A,
    failures: FailureSlot,
}

impl<K, A> Grouping<K, A> {
    #[inline]
    pub(crate) fn new(key: K, aggregate: A) -> Self {
        Self { key, aggregate, failures: FailureSlot::default() }
    }
}

/// A grouping of items that are `Row`s.
struct ByPath<'g, K, A, Row>(&'g Grouping<K, A>, PhantomData<fn(&Row)>);

impl<Row, Item: Borrow<Row>, K: Key<Row>, A: Aggregate<Row, Item>> Grouper<Item>
    for ByPath<'_, K, A, Row>
{
    type Key = K::Owned;
    type State = A::State;

    #[inline]
    fn is_exact(&self) -> bool {
        K::BITS <= 64
    }
    #[inline]
    fn code(&self, item: &Item, seed: &Seed) -> u64 {
        self.0.key.code(item.borrow(), seed)
    }
    #[inline]
    fn same(&self, item: &Item, key: &K::Owned) -> bool {
        self.0.key.same(item.borrow(), key)
    }
    #[inline]
    fn prefetch(&self, key: &K::Owned) {
        K::indirect_bytes(key, prefetch);
    }
    fn start(&self, item: Item) -> (K::Owned, A::State) {
        let (key, mut state) = (self.0.key.owned(item.borrow()), self.0.aggregate.start());
        self.add(&mut state, item);
        (key, state)
    }
    #[inline]
    fn add(&self, state: &mut A::State, item: Item) {
        self.0.aggregate.add(state, item.borrow(), &item);
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, A: Aggregate<Row, Item>> Fold<Row, Item, H>
    for Grouping<K, A>
{
    type State = GroupTable<K::Owned, A::State>;
    type Output = Vec<(K::Owned, A::Output)>;

    #[inline]
    fn start(&self, _expected: Option<usize>) -> Self::State {
        GroupTable::default()
    }

    #[inline(always)]
    fn push(&self, groups: &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        let state = groups.group_of(&self.key, held.row(), || self.aggregate.start());
        self.aggregate.add(state, held.row(), held.item());
        GO
    }

    #[inline(always)]
    fn wants_blocks(groups: &Self::State) -> bool {
        groups.wants_blocks(K::IS_INDIRECT)
    }

    fn push_block(&self, groups: &mut Self::State, items: &mut Vec<Item>) {
        groups.add_block(&ByPath(self, PhantomData), items);
    }

    fn finish(self, groups: Self::State) -> Self::Output {
        let finish = |(key, state)| Ok((key, self.aggregate.finish(state)?));
        let groups: Result<_, _> = groups.into_groups().into_iter().map(finish).collect();
        groups.map_err(|error| self.failures.report(error)).unwrap_or_default()
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, A: Aggregate<Row, Item>> Merge<Row, Item, H>
    for Grouping<K, A>
{
    const ROUNDS: bool = A::ROUNDS;

    fn merge(&self, groups: &mut Self::State, later: Self::State) {
        let merge = |state: &mut _, later| self.aggregate.merge(state, later);
        groups.merge(later, K::BITS <= 64, K::same_keys, &merge);
    }

    fn weight(groups: &Self::State) -> usize {
        groups.len()
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, A: Aggregate<Row, Item>> Barrier<Row, Item, H>
    for Grouping<K, A>
{
    type Row = (K::Owned, A::Output);
    type Item = (K::Owned, A::Output);

    fn describe(&self) -> String {
        "group".into()
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.failures = failures.clone();
    }
}
