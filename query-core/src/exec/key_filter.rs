//! A small set of bits that rules out most keys before a join looks for them.

use super::code_map::GOLDEN;
use super::{Memory, extent};

/// One bit per code in range is used up to this many bits per key, or [`FREE_BITS`].
const MOST_BITS_PER_KEY: u64 = 256;
const FREE_BITS: u64 = 1 << 16;
/// Otherwise codes are hashed onto at least this many bits per key.
const HASHED_BITS_PER_KEY: u64 = 32;

/// Says that a code is absent, or that it may be present.
///
/// A code's bit is `((code - base) * factor) >> shift`: a bitmap when the factor is 1 and the
/// shift 0, and a Bloom filter with one hash otherwise. The last word stays zero and stands for
/// everything out of range, so a test has no branch.
///
/// The factor is fixed, so that which rows slip through does not change from run to run. Keys that
/// are chosen against it can only make the filter useless.
pub struct KeyFilter {
    words: Vec<u64>,
    base: u64,
    factor: u64,
    shift: u32,
}

impl KeyFilter {
    pub fn new(codes: &[u64]) -> Self {
        let (base, span) = extent(codes);
        let keys = codes.len() as u64;
        let (bits, factor, shift) = if span <= (keys * MOST_BITS_PER_KEY).max(FREE_BITS) {
            (span + 1, 1, 0)
        } else {
            let bits = (keys * HASHED_BITS_PER_KEY).next_power_of_two().max(FREE_BITS);
            (bits, GOLDEN, 64 - bits.trailing_zeros())
        };
        let mut filter = Self { words: vec![0; bits as usize / 64 + 2], base, factor, shift };
        for &code in codes {
            let bit = filter.bit(code);
            filter.words[(bit / 64) as usize] |= 1 << (bit % 64);
        }
        filter
    }

    #[inline]
    fn bit(&self, code: u64) -> u64 {
        code.wrapping_sub(self.base).wrapping_mul(self.factor) >> self.shift
    }

    /// For up to 64 codes, a bit each, from the lowest: whether it may be present. Meanwhile it
    /// asks for as many rows `ahead`.
    pub fn may_contain(&self, codes: &[u64], ahead: Memory) -> u64 {
        let (words, base) = (&self.words[..], self.base);
        let Some(last) = words.len().checked_sub(1) else { return 0 };
        let mut found = 0;
        let mut append = |at: usize, bit: u64| {
            ahead.fetch_start(at);
            let word = usize::try_from(bit / 64).map_or(last, |word| word.min(last));
            found = 2 * found + (words[word] >> (bit % 64) & 1);
        };
        if self.shift == 0 {
            for (at, code) in codes.iter().rev().enumerate() {
                append(at, code.wrapping_sub(base));
            }
        } else {
            for (at, &code) in codes.iter().rev().enumerate() {
                append(at, self.bit(code));
            }
        }
        found
    }
}
