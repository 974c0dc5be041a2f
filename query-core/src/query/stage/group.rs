//! `group_by` with its aggregates.

use std::borrow::Borrow;

use super::Barrier;
use crate::aggregate::Aggregate;
use crate::operator::GroupTable;
use crate::path::{Flow, GO, Key};
use crate::query::{Fold, Held, Hold, Merge};

#[derive(Clone)]
pub struct Grouping<K, A> {
    pub(crate) key: K,
    pub(crate) aggregate: A,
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

    fn finish(self, groups: Self::State) -> Self::Output {
        let finish = |(key, state)| (key, self.aggregate.finish(state));
        groups.into_groups().into_iter().map(finish).collect()
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, A: Aggregate<Row, Item>> Merge<Row, Item, H>
    for Grouping<K, A>
{
    const ROUNDS: bool = A::ROUNDS;

    fn merge(&self, groups: &mut Self::State, later: Self::State) {
        let merge = |state: &mut _, later| self.aggregate.merge(state, later);
        groups.merge(later, K::BITS <= 64, K::same_keys, merge);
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
}
