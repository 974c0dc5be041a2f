//! The build side of a hash join.

use super::KeyFilter;
use super::join_index::{JoinIndex, Probe};
use crate::path::{Flow, GO};
use crate::value::Seed;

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
        let Self { seed, codes, entries } = self;
        JoinTable { index: JoinIndex::new(&seed, codes), seed, entries }
    }
}

/// Finds the entries with a given code, in the order in which they were pushed.
///
/// There is no allocation per key, and building takes linear time however often keys repeat.
pub struct JoinTable<T> {
    seed: Seed,
    index: JoinIndex,
    entries: Vec<T>,
}

impl<T> JoinTable<T> {
    #[inline(always)]
    pub fn seed(&self) -> &Seed {
        &self.seed
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The positions of the entries with this code.
    #[inline(always)]
    pub fn positions(&self, code: Option<u64>) -> impl Iterator<Item = usize> {
        self.index.positions(&self.seed, code)
    }

    /// Looks up a block of rows, given the code of each, and gives `found` the matches in order,
    /// some at a time: each as the row's position in the block and the entry's in the table.
    ///
    /// Each step of a lookup is taken for the whole block before the next, so that the waits for
    /// memory overlap.
    #[inline(always)]
    pub fn probe(
        &self,
        codes: impl ExactSizeIterator<Item = Option<u64>>,
        Probing { probes, matches }: &mut Probing,
        mut found: impl FnMut(&[(u32, u32)]) -> Flow,
    ) -> Flow {
        if probes.len() < codes.len() {
            probes.resize(codes.len(), Probe::default());
        }
        let (probes, mut count) = (&mut probes[..codes.len()], 0);
        for (code, row) in codes.zip(0..) {
            probes[count] = Probe { code: code.unwrap_or(0), row };
            count += usize::from(code.is_some());
        }
        self.index.look_up(&self.seed, &mut probes[..count]);
        let mut probes = &probes[..count];
        while !probes.is_empty() {
            probes = self.index.matches(probes, matches);
            found(matches)?;
        }
        GO
    }

    #[inline(always)]
    pub fn entry(&self, at: usize) -> &T {
        &self.entries[at]
    }
}

/// The working memory of [`JoinTable::probe`].
#[derive(Default)]
pub struct Probing {
    probes: Vec<Probe>,
    matches: Vec<(u32, u32)>,
}
