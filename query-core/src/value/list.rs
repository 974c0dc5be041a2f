//! The right-hand side of `IN`.

use std::fmt;
use std::marker::PhantomData;

use hashbrown::HashTable;

use super::{Kind, Operand, Seed};

/// A list up to this long is searched from end to end.
const SHORT: usize = 12;

/// Values that a column of kind `K` is looked up in.
pub struct ValueList<V, K> {
    values: Vec<V>,
    /// Positions in `values`; empty if the list is short or the kind has no hash.
    index: HashTable<usize>,
    seed: Seed,
    has_null: bool,
    kind: PhantomData<fn() -> K>,
}

impl<V: Operand<K::Base>, K: Kind<Base: PartialEq>> ValueList<V, K> {
    pub fn new(values: impl IntoIterator<Item = V>) -> Self {
        let values: Vec<V> = values.into_iter().collect();
        let seed = Seed::default();
        let hash = |&at: &usize| K::fingerprint(values[at].operand()?, &seed);
        let mut index = HashTable::new();
        if values.len() > SHORT {
            for at in 0..values.len() {
                // NaN would take a new entry each time, all with one hash.
                let equal = |&other: &usize| values[other].operand() == values[at].operand();
                if let Some(code) = hash(&at).filter(|_| equal(&at)) {
                    index.entry(code, equal, |at| hash(at).unwrap_or(0)).or_insert(at);
                }
            }
        }
        let has_null = values.iter().any(|value| value.operand().is_none());
        Self { values, index, seed, has_null, kind: PhantomData }
    }

    /// SQL's `value IN list`: unknown if nothing matches and a null is involved.
    #[inline]
    pub fn test(&self, value: Option<&K::Base>) -> Option<bool> {
        let Some(value) = value else {
            return self.values.is_empty().then_some(false);
        };
        let equal = |listed: &V| listed.operand() == Some(value);
        let found = if self.index.is_empty() {
            self.values.iter().any(equal)
        } else {
            K::fingerprint(value, &self.seed)
                .is_some_and(|code| self.index.find(code, |&at| equal(&self.values[at])).is_some())
        };
        (found || !self.has_null).then_some(found)
    }

    pub fn values(&self) -> &[V] {
        &self.values
    }
}

impl<V: Clone, K> Clone for ValueList<V, K> {
    fn clone(&self) -> Self {
        let (values, index, seed) = (self.values.clone(), self.index.clone(), self.seed.clone());
        Self { values, index, seed, ..*self }
    }
}

impl<V: fmt::Debug, K> fmt::Debug for ValueList<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}
