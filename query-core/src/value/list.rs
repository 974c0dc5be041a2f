//! The right-hand side of `IN`.

use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::{Kind, Operand, Seed};

/// A list up to this long is searched from end to end.
const SHORT: usize = 12;

/// A hash on which `==` values agree, or `None` for a value that cannot be hashed.
pub type Hasher<T> = fn(&T, &Seed) -> Option<u64>;

/// The [`Hasher`] of a type that is `Hash` and `Eq`.
#[inline]
pub fn own_hash<T: Hash + ?Sized>(value: &T, seed: &Seed) -> Option<u64> {
    Some(seed.hash(value))
}

/// Values that a column of kind `K` is looked up in.
pub struct ValueList<V, K> {
    values: Vec<V>,
    /// Positions in `values`, once a long list has been searched with a hash.
    index: OnceLock<HashTable<usize>>,
    seed: Seed,
    has_null: bool,
    kind: PhantomData<fn() -> K>,
}

impl<V: Operand<K::Base>, K: Kind<Base: PartialEq>> ValueList<V, K> {
    pub fn new(values: impl IntoIterator<Item = V>) -> Self {
        let values: Vec<V> = values.into_iter().collect();
        let has_null = values.iter().any(|value| value.operand().is_none());
        Self { values, index: OnceLock::new(), seed: Seed::default(), has_null, kind: PhantomData }
    }

    #[cold]
    fn index(&self, hasher: Hasher<K::Base>) -> HashTable<usize> {
        let (values, mut index) = (&self.values, HashTable::new());
        let hash = |&at: &usize| self.hash(values[at].operand()?, hasher);
        for at in 0..values.len() {
            // NaN would take a new entry each time, all with one hash.
            let equal = |&other: &usize| values[other].operand() == values[at].operand();
            if let Some(code) = hash(&at).filter(|_| equal(&at)) {
                index.entry(code, equal, |at| hash(at).unwrap_or(0)).or_insert(at);
            }
        }
        index
    }

    #[inline]
    fn hash(&self, value: &K::Base, hasher: Hasher<K::Base>) -> Option<u64> {
        K::fingerprint(value, &self.seed).or_else(|| hasher(value, &self.seed))
    }

    /// SQL's `value IN list`: unknown if nothing matches and a null is involved. `hasher` serves a
    /// kind without a hash of its own, and must be the same each time.
    #[inline]
    pub fn test(&self, value: Option<&K::Base>, hasher: Hasher<K::Base>) -> Option<bool> {
        let Some(value) = value else {
            return self.values.is_empty().then_some(false);
        };
        let equal = |listed: &V| listed.operand() == Some(value);
        let found = match (self.values.len() > SHORT).then(|| self.hash(value, hasher)).flatten() {
            Some(code) => {
                let index = self.index.get_or_init(|| self.index(hasher));
                index.find(code, |&at| equal(&self.values[at])).is_some()
            }
            None => self.values.iter().any(equal),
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
