//! The typed code of a query, as the executor sees it.

use std::cmp::Ordering;

use super::block::Positions;
use super::pool::pooled;
use super::{BLOCK, Bitmap, Block, Halt, Outcome, Tuple};
use crate::value::Seed;

/// A condition, or a comparison of two operands, or a way into a table's indexes. The executor
/// calls only the methods that the query's graph and [`support`](Self::support) allow.
pub trait Kernel {
    fn support(&self) -> Support {
        Support::Test
    }

    /// Finds the tuples for which the condition holds.
    fn select(&self, _block: &Block, _selection: &mut Selection) {}

    /// Asks for the memory outside the rows that will be read for the tuples.
    fn prefetch(&self, _block: &Block) {}

    /// Writes the code of one operand of a comparison, for each tuple.
    fn encode(&self, _operand: usize, _block: &Block, _codes: &mut Codes, _seed: &Seed) {}

    /// Finds the tuples for which the exact code of one operand is among `keys`. As one loop, that
    /// keeps up with memory.
    fn reduce(&self, _operand: usize, _block: &Block, _keys: Bitmap<'_>, _kept: &mut Selection) {}

    /// Orders one operand's values for the first two tuples; `None` if either meets no
    /// inequality, as null does. It fails if a value has no place in the order.
    fn compare(&self, _operand: usize, _block: &Block) -> Outcome<Option<Ordering>> {
        Ok(None)
    }

    /// Adds the rows that an index has for the tuples, and says whether there is such an index.
    fn seek(&self, _block: &Block, _rows: &mut Vec<u32>) -> bool {
        false
    }
}

/// What the types of a comparison's operands allow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Support {
    /// Only `select`.
    Test,
    /// `encode`, and `reduce` if the codes are exact, or else `select`.
    Hash(Encoding),
    /// `select` and `compare`. If it `ranks`, also `encode`: whichever operands two codes are of, the
    /// lesser is that of the lesser value. Equal codes decide nothing.
    Order { ranks: bool },
}

/// How values become codes. One operand has the same codes in all equalities of one encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    pub bits: u32,
    /// Tells apart the types of one width.
    pub domain: u8,
}

impl Encoding {
    /// Whether equal codes mean equal values.
    pub fn is_exact(self) -> bool {
        self.bits <= 64
    }
}

/// A query's kernels, by number.
#[derive(Clone, Copy)]
pub enum Kernels<'k> {
    Local(&'k [&'k dyn Kernel]),
    /// These let the executor use the current rayon pool.
    Shared(&'k [&'k (dyn Kernel + Sync)]),
}

impl<'k> Kernels<'k> {
    #[inline]
    pub(super) fn get(self, number: usize) -> &'k dyn Kernel {
        match self {
            Self::Local(kernels) => kernels[number],
            Self::Shared(kernels) => kernels[number],
        }
    }
}

/// The tuples of a block that pass a test. One on which the test fails is among them.
pub struct Selection {
    pub(super) tuples: Positions,
    pub(super) len: usize,
    /// The first tuple on which the test failed.
    pub(super) failure: Option<(usize, Halt)>,
}

impl Selection {
    #[inline]
    pub fn fill(&mut self, block: &Block, test: &impl Fn(Tuple<'_>) -> Outcome<bool>) {
        let (mut at, mut len) = (0, 0);
        while at < block.len() {
            self.tuples[len % BLOCK] = at as u32;
            len += match test(block.tuple(at)) {
                Ok(holds) => usize::from(holds),
                Err(halt) => self.note(at, halt),
            };
            at += 1;
        }
        self.len = len;
    }

    #[cold]
    fn note(&mut self, at: usize, halt: Halt) -> usize {
        self.failure.get_or_insert((at, halt));
        1
    }

    pub(super) fn tuples(&self) -> &[u32] {
        &self.tuples[..self.len]
    }
}

/// The key codes of a block's tuples.
pub struct Codes {
    pub(super) values: [u64; BLOCK],
    /// Zero where the tuple has a code. The lowest bit is set where its key matches nothing.
    pub(super) flags: [u8; BLOCK],
    /// Whether any flag is set.
    pub(super) flagged: bool,
    /// The first tuple whose key failed.
    pub(super) failure: Option<(usize, Halt)>,
}

impl Codes {
    /// The key has no value, so it has to be taken for matching everything.
    pub(super) const FAILED: u8 = 2;

    #[inline]
    pub fn fill<V>(
        &mut self,
        block: &Block,
        key: &impl Fn(Tuple<'_>) -> Outcome<V>,
        code: impl Fn(&V) -> Option<u64>,
    ) {
        let mut at = 0;
        while at < block.len() {
            match key(block.tuple(at)) {
                Ok(key) => {
                    let code = code(&key);
                    self.values[at % BLOCK] = code.unwrap_or(0);
                    self.flags[at % BLOCK] |= u8::from(code.is_none());
                    self.flagged |= code.is_none();
                }
                Err(halt) => self.note(at, halt),
            }
            at += 1;
        }
    }

    #[cold]
    fn note(&mut self, at: usize, halt: Halt) {
        self.flags[at] |= Self::FAILED;
        self.flagged = true;
        if self.failure.is_none_or(|(first, _)| at < first) {
            self.failure = Some((at, halt));
        }
    }

    pub(super) fn clear(&mut self) {
        if std::mem::take(&mut self.flagged) {
            (self.flags, self.failure) = ([0; BLOCK], None);
        }
    }
}

impl Default for Selection {
    fn default() -> Self {
        Self { tuples: [0; BLOCK], len: 0, failure: None }
    }
}

impl Default for Codes {
    fn default() -> Self {
        Self { values: [0; BLOCK], flags: [0; BLOCK], flagged: false, failure: None }
    }
}

pooled!(Selection);
pooled!(Codes);
