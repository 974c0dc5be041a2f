//! The membership test behind `intersect` and `except`.

use std::borrow::Borrow;

use super::Transform;
use crate::exec::{DistinctKeys, GroupTable};
use crate::path::{Flow, GO, Key};
use crate::query::{Fold, Held, Hold, Merge};

/// Gathers the other side's keys. Nulls equal each other here, as they do in `distinct`.
#[derive(Clone)]
pub struct SetBuild<K, const PRESENT: bool>(pub(crate) K);

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, const PRESENT: bool> Fold<Row, Item, H>
    for SetBuild<K, PRESENT>
{
    type State = GroupTable<K::Owned, ()>;
    type Output = SetProbe<K, K::Owned, PRESENT>;

    fn start(&self, _expected: Option<usize>) -> Self::State {
        GroupTable::default()
    }
    #[inline(always)]
    fn push(&self, keys: &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        keys.group_of(&self.0, held.row(), || ());
        GO
    }
    fn finish(self, keys: Self::State) -> Self::Output {
        SetProbe(self.0, DistinctKeys::new(keys, K::BITS <= 64))
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row>, const PRESENT: bool> Merge<Row, Item, H>
    for SetBuild<K, PRESENT>
{
    fn merge(&self, keys: &mut Self::State, later: Self::State) {
        keys.merge(later, K::BITS <= 64, K::same_keys, &|(), ()| ());
    }
    fn weight(keys: &Self::State) -> usize {
        keys.len()
    }
}

/// Passes the rows whose key is in the set, or those whose key is not.
pub struct SetProbe<K, Owned, const PRESENT: bool>(K, DistinctKeys<Owned>);

impl<Row, Item: Borrow<Row>, H: Hold, K: Key<Row, Owned = Owned>, Owned, const PRESENT: bool>
    Transform<Row, Item, H> for SetProbe<K, Owned, PRESENT>
{
    type Row = Row;
    type Item = Item;
    type Hold = H;
    const NAME: &'static str = if PRESENT { "intersect" } else { "except" };

    #[inline(always)]
    fn apply(
        &self,
        held: Held<'_, Item, H>,
        emit: &mut impl FnMut(Held<'_, Item, H>) -> Flow,
    ) -> Flow {
        if self.1.contains(&self.0, held.row()) == PRESENT { emit(held) } else { GO }
    }
}
