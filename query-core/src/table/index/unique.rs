//! A unique index. It holds no keys: it compares with the rows themselves.

use hashbrown::HashTable;

use super::key::KeyHasher;
use super::{IndexKey, Unique};
use crate::table::follower::Follower;
use crate::table::slots::{Slot, Slots};
use crate::value::Datum;

pub struct UniqueIndex<P> {
    hasher: KeyHasher<P>,
    entries: HashTable<TaggedSlot>,
}

/// A row, and half of its key's hash: enough to grow the table without reading rows.
#[derive(Clone, Copy, PartialEq)]
struct TaggedSlot {
    tag: u32,
    slot: Slot,
}

/// The hash table reads both ends of a hash, so the tag is put at both.
#[inline]
fn spread(tag: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(tag)
}

impl<P> UniqueIndex<P> {
    pub fn new(key: P) -> Self {
        Self { hasher: KeyHasher::new(key), entries: HashTable::new() }
    }

    #[inline]
    fn search(&self, hash: u64, accepts: impl Fn(Slot) -> bool) -> Option<Slot> {
        let tag = hash as u32;
        let found = self.entries.find(spread(tag), |entry| entry.tag == tag && accepts(entry.slot));
        found.map(|entry| entry.slot)
    }
}

impl<P> Clone for UniqueIndex<P> {
    fn clone(&self) -> Self {
        Self { hasher: self.hasher.clone(), entries: self.entries.clone() }
    }
}

impl<T, P: IndexKey<T>> Follower<T> for UniqueIndex<P> {
    fn add(&mut self, slot: Slot, row: &T) {
        self.hasher.of_row(row, |hash| {
            let new = TaggedSlot { tag: hash as u32, slot };
            let rehash = |entry: &TaggedSlot| spread(entry.tag);
            self.entries.entry(rehash(&new), |&entry| entry == new, rehash).or_insert(new);
        });
    }

    fn remove(&mut self, slot: Slot, row: &T) {
        self.hasher.of_row(row, |hash| {
            let old = TaggedSlot { tag: hash as u32, slot };
            if let Ok(found) = self.entries.find_entry(spread(old.tag), |&entry| entry == old) {
                found.remove();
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
        self.entries = HashTable::new();
    }
}

impl<T, P: IndexKey<T>> Unique<T> for UniqueIndex<P> {
    fn conflicts(&self, row: &T, replaced: Option<Slot>, rows: &Slots<T>) -> bool {
        if replaced.is_some_and(|slot| self.hasher.unchanged(&rows[slot], row)) {
            return false;
        }
        let key = &*self.hasher.key;
        let rival = |slot| Some(slot) != replaced && key.meets(row, key, &rows[slot]);
        let mut taken = false;
        self.hasher.of_row(row, |hash| taken |= self.search(hash, rival).is_some());
        taken
    }

    fn find(&self, values: &[Datum<'_>], rows: &Slots<T>) -> Option<Option<Slot>> {
        let hash = self.hasher.of_values(values)?;
        Some(self.search(hash, |slot| self.hasher.key.has_values(&rows[slot], &mut values.iter())))
    }
}
