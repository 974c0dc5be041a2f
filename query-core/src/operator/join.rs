//! The build side of a hash join.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{KeyFilter, NONE, extent, offset, position};
use crate::value::Seed;

/// An array of heads is used if it has at most this many slots per entry.
const SLOTS_PER_ENTRY: u64 = 6;
/// Failing that, a bitmap is used if it has at most this many bits per entry.
const BITS_PER_ENTRY: u64 = 512;

/// Gathers the entries of a [`JoinTable`]: a key's code (see [`Coder`](crate::value::Coder)) and
/// what to find under it.
pub struct JoinBuilder<T> {
    seed: Seed,
    codes: Vec<u64>,
    entries: Vec<T>,
}

impl<T> JoinBuilder<T> {
    #[inline]
    pub fn new(expected: usize) -> Self {
        let (codes, entries) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Self { seed: Seed::default(), codes, entries }
    }

    #[inline(always)]
    pub fn seed(&self) -> &Seed {
        &self.seed
    }

    #[inline(always)]
    pub fn push(&mut self, code: u64, entry: T) {
        self.codes.push(code);
        self.entries.push(entry);
    }

    /// Takes in the entries that came after this builder's.
    pub fn merge(&mut self, later: Self) {
        self.codes.extend(later.codes);
        self.entries.extend(later.entries);
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn key_filter(&self) -> KeyFilter {
        KeyFilter::new(&self.codes)
    }

    pub fn finish(self) -> JoinTable<T> {
        JoinTable { index: Index::new(self.seed, &self.codes), entries: self.entries }
    }
}

/// Finds the entries with a given code, in the order in which they were pushed.
///
/// Entries that share a code are chained through one array, so there is no allocation per key,
/// and repeated keys cost no more to insert than different ones.
pub struct JoinTable<T> {
    index: Index,
    entries: Vec<T>,
}

impl<T> JoinTable<T> {
    #[inline(always)]
    pub fn seed(&self) -> &Seed {
        &self.index.seed
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The positions of the entries with this code.
    #[inline(always)]
    pub fn positions(&self, code: Option<u64>) -> impl Iterator<Item = usize> {
        let mut at = code.map_or(NONE, |code| self.index.head(code));
        std::iter::from_fn(move || {
            let found = (at != NONE).then_some(at as usize)?;
            at = self.index.next.get(found).copied().unwrap_or(NONE);
            Some(found)
        })
    }

    #[inline(always)]
    pub fn entry(&self, at: usize) -> &T {
        &self.entries[at]
    }
}

struct Index {
    seed: Seed,
    heads: Heads,
    /// The next entry with the same code. Empty if no code repeats.
    next: Vec<u32>,
}

/// The first entry of each code.
enum Heads {
    Array {
        base: u64,
        heads: Vec<u32>,
    },
    /// A bit for each code in range; `heads` has a slot for each bit that is set.
    Ranked {
        base: u64,
        words: Vec<RankedWord>,
        heads: Vec<u32>,
    },
    Hashed(HashTable<(u64, u32)>),
}

#[derive(Clone, Copy, Default)]
struct RankedWord {
    bits: u32,
    /// The bits set in all earlier words.
    before: u32,
}

#[inline(always)]
fn ranked_slot(words: &[RankedWord], at: usize) -> Option<usize> {
    let word = words.get(at / 32)?;
    let bit = 1 << (at % 32);
    (word.bits & bit != 0).then(|| (word.before + (word.bits & (bit - 1)).count_ones()) as usize)
}

impl Index {
    fn new(seed: Seed, codes: &[u64]) -> Self {
        let count = position(codes.len());
        let (base, span) = extent(codes.iter().copied());
        let mut next = Vec::new();
        // Going backwards leaves each chain in ascending order.
        let backwards = codes.iter().copied().zip(0..count).rev();
        let mut link = |head: &mut u32, at: u32| {
            if *head != NONE {
                next.resize(codes.len(), NONE);
                next[at as usize] = *head;
            }
            *head = at;
        };
        let heads = if span <= u64::from(count) * SLOTS_PER_ENTRY {
            let mut heads = vec![NONE; span as usize + 1];
            backwards.for_each(|(code, at)| link(&mut heads[offset(code, base)], at));
            Heads::Array { base, heads }
        } else if span <= u64::from(count) * BITS_PER_ENTRY {
            let mut words = vec![RankedWord::default(); span as usize / 32 + 1];
            for at in codes.iter().map(|&code| offset(code, base)) {
                words[at / 32].bits |= 1 << (at % 32);
            }
            let mut different = 0;
            for word in &mut words {
                word.before = different;
                different += word.bits.count_ones();
            }
            let mut heads = vec![NONE; different as usize];
            for (code, at) in backwards {
                let slot = ranked_slot(&words, offset(code, base)).expect("its bit was just set");
                link(&mut heads[slot], at);
            }
            Heads::Ranked { base, words, heads }
        } else {
            let mut table = HashTable::with_capacity(codes.len());
            let hash = |&(code, _): &(u64, u32)| seed.hash(code);
            for (code, at) in backwards {
                match table.entry(seed.hash(code), |&(seen, _)| seen == code, hash) {
                    Entry::Occupied(mut entry) => link(&mut entry.get_mut().1, at),
                    Entry::Vacant(entry) => _ = entry.insert((code, at)),
                }
            }
            Heads::Hashed(table)
        };
        Self { seed, heads, next }
    }

    #[inline(always)]
    fn head(&self, code: u64) -> u32 {
        let head = match &self.heads {
            Heads::Array { base, heads } => heads.get(offset(code, *base)),
            Heads::Ranked { base, words, heads } => {
                ranked_slot(words, offset(code, *base)).and_then(|slot| heads.get(slot))
            }
            Heads::Hashed(table) => {
                table.find(self.seed.hash(code), |&(seen, _)| seen == code).map(|(_, head)| head)
            }
        };
        head.copied().unwrap_or(NONE)
    }
}
