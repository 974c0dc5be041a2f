//! Leads from a key's code to the position of its group.

use super::code_map::CodeMap;
use super::prefetch::Memory;
use super::{BLOCK, NONE, extent, offset, position};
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
    map: CodeMap,
}

impl GroupIndex {
    #[inline]
    pub fn is_built(&self) -> bool {
        !self.array.is_empty() || self.map.is_allocated()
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

    /// Finds nothing until the index is built. `same` decides among groups with an inexact code.
    #[inline(always)]
    pub fn find(&self, code: u64, exact: bool, same: impl Fn(usize) -> bool) -> Option<usize> {
        let at = match self.array.get(offset(code, self.base)) {
            Some(&at) if exact => at,
            _ => self.map.find(code, |at| exact || same(at as usize)),
        };
        (at != NONE).then_some(at as usize)
    }

    /// For each code, a group that has it, or [`NONE`]. It asks for the memory of those groups.
    pub fn guess(&self, codes: &[u64], groups: Memory, guesses: &mut [u32; BLOCK]) {
        if self.array.is_empty() {
            self.map.find_all(codes, guesses);
        } else {
            let group = |code| self.array.get(offset(code, self.base)).copied().unwrap_or(NONE);
            guesses.iter_mut().zip(codes).for_each(|(guess, &code)| *guess = group(code));
        }
        if groups.is_far(self.codes.len()) {
            groups.fetch(&guesses[..codes.len()]);
        }
    }

    /// Adds a code that `seek` did not find.
    pub fn insert(&mut self, code: u64, exact: bool) {
        let at = position(self.codes.len());
        self.codes.push(code);
        if let Some(slot) = self.array.get_mut(offset(code, self.base)) {
            *slot = at;
        } else if self.map.room() > 0 {
            self.map.insert(code, at);
        } else if !exact || self.is_built() {
            self.rebuild(exact);
        }
    }

    /// Runs when a code falls outside the array or the table is full. Either one is rebuilt with
    /// room to spare, so this runs a logarithmic number of times.
    #[inline(never)]
    pub fn rebuild(&mut self, exact: bool) {
        let (least, span) = extent(&self.codes);
        let groups = self.codes.len();
        let numbered = self.codes.iter().copied().zip(0..);
        (self.array, self.map) = Default::default();
        if exact && span < groups as u64 * SLOTS_PER_GROUP + FREE_SLOTS {
            let margin = span / 2 + 64;
            self.base = least.saturating_sub(margin);
            self.array = vec![NONE; ((least - self.base) + span + margin) as usize];
            numbered.for_each(|(code, at)| self.array[offset(code, self.base)] = at);
        } else {
            self.map = CodeMap::with_room((groups * 2).max(32));
            for (code, at) in numbered {
                self.codes.get(at as usize + 16).inspect(|&&later| self.map.prefetch(later));
                self.map.insert(code, at);
            }
        }
    }
}
