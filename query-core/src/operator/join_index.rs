//! Leads from a key's code to the positions of the entries that have it.
//!
//! A code first becomes a *slot*, a small number, in one of three ways. The slot then gives the
//! positions in one of three ways. Both are chosen from the codes at hand.

use hashbrown::HashTable;

use super::prefetch::prefetch_entry;
use super::{BLOCK, NONE, extent, offset, position};
use crate::value::Seed;

/// Every code in range gets a slot if that makes at most this many slots per entry.
const SLOTS_PER_ENTRY: u64 = 6;
/// Failing that, a bitmap is used if it has at most this many bits per entry.
const BITS_PER_ENTRY: u64 = 512;
/// Slots that fit in the processor's cache, so that a bitmap would save nothing.
const CACHED_SLOTS: u64 = 1 << 15;

/// One of a block of rows that are looked up together.
#[derive(Clone, Copy, Default)]
pub struct Probe {
    pub code: u64,
    /// The row's position in its block.
    pub row: u32,
}

pub struct JoinIndex {
    slots: Slots,
    layout: Layout,
}

enum Slots {
    /// The code's distance from `base`.
    Dense { base: u64 },
    /// The number of lesser codes, counted in a bitmap that starts at `base`.
    Ranked { base: u64, words: Vec<RankedWord> },
    /// The number of codes that were seen before it.
    Hashed(HashTable<(u64, u32)>),
}

enum Layout {
    /// Entry `n` is alone in slot `n`, as in a table that is sorted by a unique key.
    Same { slots: usize },
    /// The only entry of each slot, or [`NONE`].
    Unique(Vec<u32>),
    /// Slot `n` has the entries `order[starts[n]..starts[n + 1]]`. If the entries came sorted by
    /// slot, `order` would only count upwards, and is empty.
    Repeated { starts: Vec<u32>, order: Vec<u32> },
}

#[derive(Clone, Copy, Default)]
struct RankedWord {
    bits: u32,
    /// The bits set in all earlier words.
    before: u32,
}

impl JoinIndex {
    pub fn new(seed: &Seed, mut codes: Vec<u64>) -> Self {
        let (slots, count) = Slots::assign(seed, &mut codes);
        Self { slots, layout: Layout::new(&codes, count) }
    }

    /// The positions of the entries with this code, in ascending order.
    #[inline(always)]
    pub fn positions(
        &self,
        seed: &Seed,
        code: Option<u64>,
    ) -> impl Iterator<Item = usize> + use<'_> {
        let slot = code.map_or(usize::MAX, |code| self.slots.find(seed, code));
        self.layout.positions(slot)
    }

    /// Replaces each probe's code with its slot, for [`matches`](Self::matches).
    pub fn look_up(&self, seed: &Seed, probes: &mut [Probe]) {
        if let Slots::Hashed(table) = &self.slots
            && table.len() as u64 > CACHED_SLOTS
        {
            probes.iter().for_each(|probe| prefetch_entry(table, seed.hash(probe.code)));
        }
        // The compiler makes a loop of its own for each kind of slots.
        probes.iter_mut().for_each(|probe| probe.code = self.slots.find(seed, probe.code) as u64);
    }

    /// Fills `found` with the row and the entry's position of each match of the first `probes`,
    /// until it has a few blocks' worth. Returns the other probes.
    pub fn matches<'p>(&self, probes: &'p [Probe], found: &mut Vec<(u32, u32)>) -> &'p [Probe] {
        found.clear();
        if let Layout::Repeated { .. } = self.layout {
            let mut probes = probes.iter();
            while found.len() < 2 * BLOCK
                && let Some(probe) = probes.next()
            {
                let positions = self.layout.positions(probe.code as usize);
                found.extend(positions.map(|at| (probe.row, at as u32)));
            }
            return probes.as_slice();
        }
        found.resize(probes.len(), (0, 0));
        let (all, mut count) = (&mut found[..], 0);
        for probe in probes {
            let at = self.layout.only(probe.code as usize);
            all[count] = (probe.row, at);
            count += usize::from(at != NONE);
        }
        found.truncate(count);
        &[]
    }
}

impl Slots {
    /// Replaces each code with its slot. Also returns the number of slots.
    fn assign(seed: &Seed, codes: &mut [u64]) -> (Self, usize) {
        let entries = u64::from(position(codes.len()));
        let (base, span) = extent(codes.iter().copied());
        // Over sorted unique codes a bitmap needs no second array, so it wins sooner.
        let per_entry = if codes.is_sorted_by(|a, b| a < b) { 1 } else { SLOTS_PER_ENTRY };
        if span <= (entries * per_entry).max(CACHED_SLOTS.min(entries * 32)) {
            codes.iter_mut().for_each(|code| *code -= base);
            return (Self::Dense { base }, span as usize + usize::from(entries > 0));
        }
        if span <= entries * BITS_PER_ENTRY {
            let mut words = vec![RankedWord::default(); span as usize / 32 + 1];
            for at in codes.iter().map(|&code| offset(code, base)) {
                words[at / 32].bits |= 1 << (at % 32);
            }
            let mut different = 0;
            for word in &mut words {
                word.before = different;
                different += word.bits.count_ones();
            }
            codes.iter_mut().for_each(|code| *code = rank(&words, offset(*code, base)) as u64);
            return (Self::Ranked { base, words }, different as usize);
        }
        let mut table = HashTable::with_capacity(codes.len());
        let hash = |&(code, _): &(u64, u32)| seed.hash(code);
        for codes in codes.chunks_mut(BLOCK / 2) {
            if entries > CACHED_SLOTS {
                codes.iter().for_each(|&code| prefetch_entry(&table, seed.hash(code)));
            }
            for code in codes {
                let next = table.len() as u32;
                let entry = table.entry(seed.hash(*code), |&(seen, _)| seen == *code, hash);
                *code = entry.or_insert((*code, next)).get().1.into();
            }
        }
        let count = table.len();
        (Self::Hashed(table), count)
    }

    /// A code that no entry has gets an empty slot, or one out of bounds.
    #[inline(always)]
    fn find(&self, seed: &Seed, code: u64) -> usize {
        match self {
            Self::Dense { base } => offset(code, *base),
            Self::Ranked { base, words } => rank(words, offset(code, *base)),
            Self::Hashed(table) => {
                let found = table.find(seed.hash(code), |&(seen, _)| seen == code);
                found.map_or(usize::MAX, |&(_, slot)| slot as usize)
            }
        }
    }
}

/// The number of bits set before bit `at`, or `usize::MAX` if that one is not set.
#[inline(always)]
fn rank(words: &[RankedWord], at: usize) -> usize {
    let bit = 1 << (at % 32);
    match words.get(at / 32) {
        Some(word) if word.bits & bit != 0 => {
            (word.before + (word.bits & (bit - 1)).count_ones()) as usize
        }
        _ => usize::MAX,
    }
}

impl Layout {
    /// `slots` has the slot of each entry, which is less than `count`.
    fn new(slots: &[u64], count: usize) -> Self {
        if slots.iter().copied().eq(0..count as u64) {
            return Self::Same { slots: count };
        }
        let entries = || slots.iter().map(|&slot| slot as usize).zip(0..slots.len() as u32);
        let mut starts = vec![NONE; count + 1];
        if slots.len() <= count
            && entries().all(|(slot, at)| std::mem::replace(&mut starts[slot], at) == NONE)
        {
            return Self::Unique(starts);
        }
        starts.fill(0);
        if slots.is_sorted() {
            // A slot starts where the last one with entries ends.
            entries().for_each(|(slot, at)| starts[slot + 1] = at + 1);
            let mut end = 0;
            for start in &mut starts {
                end = end.max(*start);
                *start = end;
            }
            return Self::Repeated { starts, order: Vec::new() };
        }
        // A counting sort, which leaves each slot's entries side by side.
        entries().for_each(|(slot, _)| starts[slot] += 1);
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut order = vec![0; slots.len()];
        for (slot, at) in entries().rev() {
            starts[slot] -= 1;
            order[starts[slot] as usize] = at;
        }
        Self::Repeated { starts, order }
    }

    /// The position of a slot's entry, or [`NONE`], where no slot has several.
    #[inline(always)]
    fn only(&self, slot: usize) -> u32 {
        match self {
            Self::Same { slots } if slot < *slots => slot as u32,
            Self::Unique(entries) => entries.get(slot).copied().unwrap_or(NONE),
            _ => NONE,
        }
    }

    #[inline(always)]
    fn positions(&self, slot: usize) -> impl Iterator<Item = usize> {
        let (places, order) = match self {
            Self::Repeated { starts, order }
                if let Some(&[start, end, ..]) = starts.get(slot..) =>
            {
                (start..end, &order[..])
            }
            // No position comes after `NONE`, so its range is empty.
            _ => (self.only(slot)..self.only(slot).saturating_add(1), &[][..]),
        };
        places.map(|place| order.get(place as usize).map_or(place, |&at| at) as usize)
    }
}
