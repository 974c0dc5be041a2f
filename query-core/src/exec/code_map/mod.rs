//! A hash table from codes to positions.

#[cfg(feature = "rayon")]
mod parallel;

use super::{BLOCK, NONE, prefetch};
use crate::value::Seed;

/// 2^64 divided by the golden ratio: a factor that carries every bit into the highest ones.
pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Up to this many entries get eight slots each, so that a lookup seldom takes a second step.
const SPARSE_ENTRIES: usize = 1 << 11;
/// Up to this many get three each; more get five for every three.
const CACHED_ENTRIES: usize = 1 << 18;

/// Fewer codes than this are searched for one by one.
const FEW_CODES: usize = 16;

/// Open addressing with linear probing. A slot has the code beside the position, so a lookup
/// waits for memory once. A code may be entered more than once.
#[derive(Default)]
pub struct CodeMap {
    /// The two halves of the code, and the position plus one. Zeroes are an empty slot.
    slots: Vec<[u32; 3]>,
    room: usize,
    keys: [u64; 2],
}

impl CodeMap {
    pub fn with_room(entries: usize) -> Self {
        let slots = match entries {
            _ if entries <= SPARSE_ENTRIES => entries * 8,
            _ if entries <= CACHED_ENTRIES => entries * 3,
            _ => entries / 3 * 5,
        };
        let seed = Seed::default();
        let keys = [seed.hash(0_u8), seed.hash(1_u8) | 1];
        Self { slots: vec![[0; 3]; slots + 1], room: entries, keys }
    }

    /// Whether it was made with room.
    #[inline]
    pub fn is_allocated(&self) -> bool {
        !self.slots.is_empty()
    }

    /// The number of entries that can still be added.
    pub fn room(&self) -> usize {
        self.room
    }

    #[inline(always)]
    fn home(&self, code: u64) -> usize {
        home(code, self.keys, self.slots.len())
    }

    #[inline]
    pub fn prefetch(&self, code: u64) {
        prefetch::line(self.slots.as_ptr().wrapping_add(self.home(code)).cast());
    }

    /// The first position under `code` that `accept` takes, or else the empty slot at which the
    /// search ended.
    #[inline(always)]
    fn search(&self, code: u64, accept: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(code);
        while let Some(&[low, high, entry]) = self.slots.get(at)
            && entry != 0
        {
            if u64::from(high) << 32 | u64::from(low) == code && accept(entry - 1) {
                return Ok(entry - 1);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
        Err(at)
    }

    /// The first position under `code` that `accept` takes, or [`NONE`].
    #[inline(always)]
    pub fn find(&self, code: u64, accept: impl Fn(u32) -> bool) -> u32 {
        self.search(code, accept).unwrap_or(NONE)
    }

    /// The first position under each of at most [`BLOCK`] codes, or [`NONE`].
    ///
    /// All searches take one step, then those that are left another, and so on. No branch depends on
    /// a slot, so none is mispredicted, and the waits for memory overlap.
    pub fn find_all(&self, codes: &[u64], found: &mut [u32]) {
        let (slots, found) = (&self.slots[..], &mut found[..codes.len()]);
        // In a sparse table a second step is rare, and so is predicted.
        if codes.len() < FEW_CODES || slots.len() <= SPARSE_ENTRIES * 8 + 1 {
            return found
                .iter_mut()
                .zip(codes)
                .for_each(|(to, &code)| *to = self.find(code, |_| true));
        }
        let (mut places, mut left, mut count) = ([0; BLOCK], [0_u8; BLOCK], 0);
        for (place, &code) in places.iter_mut().zip(codes) {
            *place = self.home(code);
            prefetch::line(slots.as_ptr().wrapping_add(*place).cast());
        }
        let goes_on = |place: usize, code: u64, found: &mut u32| {
            let [low, high, entry] = slots[place];
            *found = entry.wrapping_sub(1);
            usize::from((entry != 0) & (u64::from(high) << 32 | u64::from(low) != code))
        };
        for (at, ((&place, &code), found)) in places.iter().zip(codes).zip(&mut *found).enumerate()
        {
            left[count % BLOCK] = at as u8;
            count += goes_on(place, code, found);
        }
        while count > 0 {
            for from in 0..std::mem::take(&mut count) {
                let at = usize::from(left[from % BLOCK]);
                places[at] = if places[at] + 1 == slots.len() { 0 } else { places[at] + 1 };
                left[count % BLOCK] = at as u8;
                count += goes_on(places[at], codes[at], &mut found[at]);
            }
        }
    }

    /// Adds an entry. There must be room.
    pub fn insert(&mut self, code: u64, position: u32) {
        if let Err(slot) = self.search(code, |_| false) {
            self.fill(slot, code, position);
        }
    }

    /// The position under `code`, which becomes `position` if there is none. There must be room.
    #[inline]
    pub fn get_or_insert(&mut self, code: u64, position: u32) -> u32 {
        self.search(code, |_| true).unwrap_or_else(|slot| self.fill(slot, code, position))
    }

    #[inline]
    fn fill(&mut self, slot: usize, code: u64, position: u32) -> u32 {
        self.room -= 1;
        self.slots[slot] = [code as u32, (code >> 32) as u32, position + 1];
        position
    }
}

/// The first slot at which a code is looked for.
#[inline(always)]
fn home(code: u64, keys: [u64; 2], slots: usize) -> usize {
    let product = u128::from(code ^ keys[0]) * u128::from(keys[1]);
    let hash = ((product >> 64) as u64 ^ product as u64).wrapping_mul(GOLDEN);
    ((u128::from(hash) * slots as u128) >> 64) as usize
}

#[test]
fn a_block_of_searches_finds_what_single_ones_do() {
    for entries in [0, 300, 6000, 3 * CACHED_ENTRIES as u64 / 2] {
        let mut map = CodeMap::with_room(entries as usize);
        (0..entries).for_each(|n| map.insert(n * 2, n as u32));
        for codes in Vec::from_iter(0..entries * 2 + 40).chunks(BLOCK) {
            let mut found = [0; BLOCK];
            map.find_all(codes, &mut found);
            let expected = |&code: &u64| {
                if code % 2 == 0 && code / 2 < entries { code as u32 / 2 } else { NONE }
            };
            assert!(codes.iter().map(expected).eq(found.into_iter().take(codes.len())));
        }
    }
}
