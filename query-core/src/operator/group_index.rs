//! Leads from a key's code to the position of its group.

use hashbrown::HashTable;

use super::prefetch::{prefetch, prefetch_entry};
use super::{NONE, extent, offset, position};
use crate::value::Seed;

/// An array is used while it has at most this many slots per group, beyond [`FREE_SLOTS`].
const SLOTS_PER_GROUP: u64 = 16;
const FREE_SLOTS: u64 = 256;

/// Uses an array while exact codes lie close together, and else a hash table. While exact codes
/// come in ascending order it uses neither, since only the latest group can come again.
#[derive(Default)]
pub struct GroupIndex {
    pub seed: Seed,
    /// The code of each group.
    pub codes: Vec<u64>,
    array: Vec<u32>,
    base: u64,
    table: HashTable<(u64, u32)>,
}

impl GroupIndex {
    #[inline(always)]
    pub fn is_built(&self) -> bool {
        !self.array.is_empty() || !self.table.is_empty()
    }

    /// [`find`](Self::find), which builds the index once it is needed.
    #[inline(always)]
    pub fn seek(&mut self, code: u64, exact: bool, same: impl Fn(usize) -> bool) -> Option<usize> {
        if exact && offset(code, self.base) >= self.array.len() && !self.is_built() {
            let &latest = self.codes.last()?;
            if code >= latest {
                return (code == latest).then(|| self.codes.len() - 1);
            }
            self.rebuild(exact);
        }
        self.find(code, exact, same)
    }

    /// Finds nothing until the index is built.
    #[inline(always)]
    pub fn find(&self, code: u64, exact: bool, same: impl Fn(usize) -> bool) -> Option<usize> {
        if !exact {
            let found = self.table.find(code, |&(seen, at)| seen == code && same(at as usize));
            return found.map(|&(_, at)| at as usize);
        }
        match self.array.get(offset(code, self.base)) {
            Some(&at) => (at != NONE).then_some(at as usize),
            None => {
                let found = self.table.find(self.seed.hash(code), |&(seen, _)| seen == code);
                found.map(|&(_, at)| at as usize)
            }
        }
    }

    /// Asks for the memory that `find` will read.
    #[inline(always)]
    pub fn expect(&self, code: u64, exact: bool) {
        match self.array.get(offset(code, self.base)) {
            Some(slot) => prefetch(slot),
            None => prefetch_entry(&self.table, if exact { self.seed.hash(code) } else { code }),
        }
    }

    /// Adds a code that `seek` did not find.
    #[inline(always)]
    pub fn insert(&mut self, code: u64, exact: bool) {
        let at = position(self.codes.len());
        self.codes.push(code);
        if let Some(slot) = self.array.get_mut(offset(code, self.base)) {
            *slot = at;
        } else if !exact || self.is_built() {
            self.insert_hashed(code, at, exact);
        }
    }

    #[inline]
    fn insert_hashed(&mut self, code: u64, at: u32, exact: bool) {
        if self.table.len() < self.table.capacity() {
            let hash = |&(code, _): &(u64, u32)| if exact { self.seed.hash(code) } else { code };
            self.table.insert_unique(hash(&(code, at)), (code, at), hash);
        } else {
            self.rebuild(exact);
        }
    }

    /// Runs when a code falls outside the array or the table is full. Either one is rebuilt with
    /// room to spare, so this runs a logarithmic number of times.
    #[inline(never)]
    pub fn rebuild(&mut self, exact: bool) {
        let (least, span) = extent(self.codes.iter().copied());
        let groups = self.codes.len();
        let numbered = self.codes.iter().copied().zip(0..);
        (self.array, self.table) = Default::default();
        if exact && span < groups as u64 * SLOTS_PER_GROUP + FREE_SLOTS {
            let margin = span / 2 + 64;
            self.base = least.saturating_sub(margin);
            self.array = vec![NONE; ((least - self.base) + span + margin) as usize];
            numbered.for_each(|(code, at)| self.array[offset(code, self.base)] = at);
        } else {
            self.table = HashTable::with_capacity((groups * 2).max(48));
            let hash = |&(code, _): &(u64, u32)| if exact { self.seed.hash(code) } else { code };
            numbered.for_each(|entry| _ = self.table.insert_unique(hash(&entry), entry, hash));
        }
    }
}
