//! A hash index. It holds no keys: rows whose keys have the same 64-bit hash share a list.

use std::collections::{BTreeSet, btree_set};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::key::KeyHasher;
use super::{Hashed, IndexKey};
use crate::table::follower::Follower;
use crate::table::slots::Slot;
use crate::value::Datum;

pub struct HashIndex<P> {
    hasher: KeyHasher<P>,
    lists: HashTable<(u64, Postings)>,
}

impl<P> HashIndex<P> {
    pub fn new(key: P) -> Self {
        Self { hasher: KeyHasher::new(key), lists: HashTable::new() }
    }
}

impl<P> Clone for HashIndex<P> {
    fn clone(&self) -> Self {
        Self { hasher: self.hasher.clone(), lists: self.lists.clone() }
    }
}

impl<T, P: IndexKey<T>> Follower<T> for HashIndex<P> {
    fn add(&mut self, slot: Slot, row: &T) {
        self.hasher.of_row(row, |hash| {
            match self.lists.entry(hash, |list| list.0 == hash, |list| list.0) {
                Entry::Occupied(list) => list.into_mut().1.insert(slot),
                Entry::Vacant(list) => _ = list.insert((hash, Postings::One(slot))),
            }
        });
    }

    fn remove(&mut self, slot: Slot, row: &T) {
        self.hasher.of_row(row, |hash| {
            if let Ok(mut list) = self.lists.find_entry(hash, |list| list.0 == hash)
                && list.get_mut().1.emptied_of(slot)
            {
                list.remove();
            }
        });
    }

    fn replace(&mut self, slot: Slot, old: &T, new: &T) {
        if !self.hasher.unchanged(old, new) {
            self.remove(slot, old);
            self.add(slot, new);
        }
    }

    fn clear(&mut self) {
        self.lists = HashTable::new();
    }
}

impl<T, P: IndexKey<T>> Hashed<T> for HashIndex<P> {
    fn postings(&self, values: &[Datum<'_>]) -> Option<&Postings> {
        let hash = self.hasher.of_values(values)?;
        self.lists.find(hash, |list| list.0 == hash).map(|list| &list.1)
    }
}

/// The rows under one key, in the table's order.
#[derive(Clone)]
pub enum Postings {
    One(Slot),
    // The box keeps an entry small when most keys have one row.
    #[allow(clippy::box_collection)]
    Many(Box<BTreeSet<Slot>>),
}

impl Postings {
    fn insert(&mut self, slot: Slot) {
        match self {
            Self::One(only) => *self = Self::Many(Box::new([*only, slot].into())),
            Self::Many(slots) => _ = slots.insert(slot),
        }
    }

    /// Takes `slot` out, and says whether it was the last.
    fn emptied_of(&mut self, slot: Slot) -> bool {
        match self {
            Self::One(only) => *only == slot,
            Self::Many(slots) => slots.remove(&slot) && slots.is_empty(),
        }
    }

    pub fn iter(&self) -> PostingsIter<'_> {
        match self {
            Self::One(only) => PostingsIter { only: Some(*only), many: Default::default() },
            Self::Many(slots) => PostingsIter { only: None, many: slots.iter() },
        }
    }
}

#[derive(Clone, Default)]
pub struct PostingsIter<'a> {
    only: Option<Slot>,
    many: btree_set::Iter<'a, Slot>,
}

impl Iterator for PostingsIter<'_> {
    type Item = Slot;

    #[inline]
    fn next(&mut self) -> Option<Slot> {
        self.many.next().copied().or_else(|| self.only.take())
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.many.len() + usize::from(self.only.is_some());
        (len, Some(len))
    }
}

impl ExactSizeIterator for PostingsIter<'_> {}
