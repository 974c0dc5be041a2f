//! An aggregate over each different value once, from which values can leave.

use std::borrow::Borrow;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Change, Reversible};
use crate::aggregate::Distinct;
use crate::value::{Equate, Seed};

impl<V, K: Equate, A: Reversible<V>> Reversible<V> for Distinct<V, K, A>
where
    V: Borrow<K::Base> + Clone + Send + Sync,
{
    type Output = A::Output;
    /// How many times each value is present, and the aggregate of the different ones.
    type State = (HashTable<(V, usize)>, A::State);

    fn apply((counts, inner): &mut Self::State, value: &V, change: Change) {
        let seed = Seed::default();
        let hash = |value: &V| K::code(value.borrow(), seed.coder(u32::MAX)).finish();
        let is_same = |(seen, _): &(V, usize)| K::same(seen.borrow(), value.borrow());
        match counts.entry(hash(value), is_same, |(seen, _)| hash(seen)) {
            Entry::Vacant(first) => {
                A::apply(inner, &first.insert((value.clone(), 1)).get().0, change)
            }
            Entry::Occupied(last) if change == Change::Leaves && last.get().1 == 1 => {
                let ((seen, _), _) = last.remove();
                A::apply(inner, &seen, change);
            }
            Entry::Occupied(mut entry) => change.count(&mut entry.get_mut().1),
        }
    }

    fn read((_, inner): &Self::State) -> Option<A::Output> {
        A::read(inner)
    }
}
