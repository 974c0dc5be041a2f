//! The distinct keys of one load, numbered in the order first seen.

use super::keys::{KeyFor, Keys};
use crate::exec::GroupIndex;
use crate::value::{Equate, Kind, Seed, Text};

/// The value rules of a key path, apart from its type, which users could not write down.
pub struct Rules<K> {
    exact: bool,
    code: fn(&K, &Seed) -> Option<u64>,
    same: fn(&K, &K) -> bool,
}

impl<K> Rules<K> {
    pub fn of<Row, P: Keys<Row, Key = K>>() -> Self {
        Self {
            exact: P::BITS <= 64,
            code: |key, seed| Some(P::encode(key, seed.coder(P::BITS))?.finish()),
            same: P::same,
        }
    }
}

impl<K> Clone for Rules<K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Rules<K> {}

/// Distinct keys. A key's number is called its *slot*.
pub struct KeySet<K> {
    rules: Rules<K>,
    slots: GroupIndex,
    keys: Vec<K>,
}

impl<K> KeySet<K> {
    pub fn new(rules: Rules<K>) -> Self {
        let mut slots = GroupIndex::default();
        slots.rebuild(rules.exact);
        Self { rules, slots, keys: Vec::new() }
    }

    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    #[inline]
    fn find(&self, code: u64, key: &K) -> Option<usize> {
        self.slots.find(code, self.rules.exact, |slot| (self.rules.same)(&self.keys[slot], key))
    }

    #[inline]
    pub fn slot(&self, key: &K) -> Option<usize> {
        self.find((self.rules.code)(key, &self.slots.seed)?, key)
    }

    /// Adds a key, unless it is there already or can match nothing.
    #[inline]
    pub fn add(&mut self, key: K) {
        if let Some(code) = (self.rules.code)(&key, &self.slots.seed)
            && self.find(code, &key).is_none()
        {
            self.slots.insert(code, self.rules.exact);
            self.keys.push(key);
        }
    }

    #[inline]
    pub fn add_from<T>(&mut self, row: &T, path: &impl Keys<T, Key: KeyFor<K>>) {
        path.keys(row, &mut |key| self.add(key.into_key()));
    }
}

impl<K> Extend<K> for KeySet<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        keys.into_iter().for_each(|key| self.add(key));
    }
}

impl<K: Clone> Clone for KeySet<K> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.rules);
        copy.extend(self.keys.iter().cloned());
        copy
    }
}

/// What loaded rows with keys of type `K` can be asked for.
#[diagnostic::on_unimplemented(
    message = "cannot find a key of `{K}` with a `{Self}`",
    label = "expected a reference to the key or to an `Option` of it"
)]
pub trait AsKey<K> {
    fn slot_in(&self, keys: &KeySet<K>) -> Option<usize>;
}

#[diagnostic::do_not_recommend]
impl<K> AsKey<K> for K {
    #[inline]
    fn slot_in(&self, keys: &KeySet<K>) -> Option<usize> {
        keys.slot(self)
    }
}

#[diagnostic::do_not_recommend]
impl<K> AsKey<K> for Option<K> {
    #[inline]
    fn slot_in(&self, keys: &KeySet<K>) -> Option<usize> {
        keys.slot(self.as_ref()?)
    }
}

#[diagnostic::do_not_recommend]
impl AsKey<String> for str {
    #[inline]
    fn slot_in(&self, keys: &KeySet<String>) -> Option<usize> {
        let code = Text::code(self, keys.slots.seed.coder(Text::BITS)).finish();
        keys.slots.find(code, keys.rules.exact, |slot| keys.keys[slot] == self)
    }
}

#[diagnostic::do_not_recommend]
impl AsKey<String> for &str {
    #[inline]
    fn slot_in(&self, keys: &KeySet<String>) -> Option<usize> {
        str::slot_in(self, keys)
    }
}
