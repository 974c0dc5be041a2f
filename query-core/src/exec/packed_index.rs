//! Leads from a short key straight to its group, with one hash and without reading the group's key.

use crate::value::{Packed, Seed};

/// It is set up once this many rows have done without it.
const WARM_UP: usize = 256;
/// Up to this many groups its slots stay in the cache.
const MOST_GROUPS: usize = 1 << 11;
/// So that a search seldom takes a second step.
const SLOTS_PER_GROUP: usize = 16;

const EMPTY: u16 = u16::MAX;

/// Open addressing over the keys themselves. It need not have every group.
#[derive(Default)]
pub struct PackedIndex {
    /// Groups, or [`EMPTY`]. Their number is a power of two.
    slots: Vec<u16>,
    /// The key of each group that a slot has.
    keys: Vec<Packed>,
    seeds: [u64; 2],
    misses: usize,
}

impl PackedIndex {
    /// The group of `key`, or else the empty slot at which the search ended.
    #[inline(always)]
    pub fn find(&self, key: Packed) -> Result<usize, usize> {
        let [a, b] = [key.words[0] ^ self.seeds[0], key.words[1] ^ self.seeds[1]];
        let product = u128::from(a) * u128::from(b);
        let hash = ((product >> 64) as u64 ^ product as u64).wrapping_mul(self.seeds[1]);
        let mut at = (hash >> 32) as usize;
        loop {
            at &= self.slots.len().wrapping_sub(1);
            let group = usize::from(*self.slots.get(at).unwrap_or(&EMPTY));
            let Some(&Packed { words: [a, b], lengths }) = self.keys.get(group) else {
                return Err(at);
            };
            if a == key.words[0] && b == key.words[1] && lengths == key.lengths {
                return Ok(group);
            }
            at += 1;
        }
    }

    /// Whether it is of no use to a table of so many groups.
    #[inline(always)]
    pub fn is_outgrown(groups: usize) -> bool {
        groups > MOST_GROUPS
    }

    /// Adds a key that `find` has missed, which is that of one of `groups`.
    #[inline(never)]
    pub fn insert(&mut self, key: Packed, group: usize, groups: usize) {
        self.misses += 1;
        if self.misses < WARM_UP {
            return;
        }
        if self.slots.len() < groups * SLOTS_PER_GROUP {
            let seed = Seed::default();
            self.seeds = [seed.hash(3_u8), seed.hash(4_u8) | 1];
            self.slots = vec![EMPTY; (groups * SLOTS_PER_GROUP).next_power_of_two()];
        }
        if let Err(slot) = self.find(key) {
            self.keys.resize(groups, key);
            (self.slots[slot], self.keys[group]) = (group as u16, key);
        }
    }
}
