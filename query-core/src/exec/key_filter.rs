//! A small set of bits that rules out most keys before a join looks for them.

use std::hint::select_unpredictable;

use super::code_map::GOLDEN;
use super::extent;

/// One bit per code in range is used up to this many bits per key, or [`FREE_BITS`].
const MOST_BITS_PER_KEY: u64 = 256;
const FREE_BITS: u64 = 1 << 18;
const CACHED_BITS: u64 = 1 << 23;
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
        Self::for_probes(codes, 0)
    }

    /// It may also take a bit for each of the rows that it will test.
    pub fn for_probes(codes: &[u64], probes: usize) -> Self {
        let free = FREE_BITS.max(probes as u64).min(CACHED_BITS);
        let (base, span) = extent(codes);
        let keys = codes.len() as u64;
        let (bits, factor, shift) = if span <= (keys * MOST_BITS_PER_KEY).max(free) {
            (span + 1, 1, 0)
        } else {
            let bits = (keys * HASHED_BITS_PER_KEY).next_power_of_two().max(FREE_BITS / 4);
            (bits, GOLDEN, 64 - bits.trailing_zeros())
        };
        let mut filter = Self { words: vec![0; bits as usize / 64 + 2], base, factor, shift };
        for &code in codes {
            let bit = filter.bit(code);
            filter.words[(bit / 64) as usize] |= 1 << (bit % 64);
        }
        filter
    }

    #[inline(always)]
    fn bit(&self, code: u64) -> u64 {
        code.wrapping_sub(self.base).wrapping_mul(self.factor) >> self.shift
    }

    /// Its codes, if it rules out every other.
    #[inline(always)]
    pub fn bitmap(&self) -> Option<Bitmap<'_>> {
        (self.shift == 0).then_some(Bitmap { words: &self.words, base: self.base })
    }

    #[inline(always)]
    pub fn may_contain(&self, code: u64) -> bool {
        Bitmap { words: &self.words, base: 0 }.contains(self.bit(code))
    }
}

/// A bit for each code from `base` on.
#[derive(Clone, Copy)]
pub struct Bitmap<'f> {
    words: &'f [u64],
    base: u64,
}

impl Bitmap<'_> {
    #[inline(always)]
    pub fn contains(self, code: u64) -> bool {
        let Some(last) = self.words.len().checked_sub(1) else { return false };
        let bit = code.wrapping_sub(self.base);
        let word = usize::try_from(bit / 64).unwrap_or(last);
        self.words[select_unpredictable(word < last, word, last)] >> (bit % 64) & 1 != 0
    }

    /// Whether `filter` lets all its codes through.
    pub fn is_within(self, filter: &KeyFilter) -> bool {
        self.words.iter().zip(0_u64..).all(|(&word, at)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let mut bits = rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros);
            bits.all(|bit| filter.may_contain(self.base + 64 * at + u64::from(bit)))
        })
    }
}

#[test]
fn a_filter_lets_its_own_codes_through_and_few_others() {
    for (first, step) in [(0, 1), (70, 3), (u64::MAX - 999 * 7, 7), (5, 1 << 40)] {
        let codes = Vec::from_iter((0..1000).map(|n| first + n * step));
        let (all, some) = (KeyFilter::new(&codes), KeyFilter::new(&codes[300..400]));
        assert_eq!(all.bitmap().is_some(), step < 1 << 40);
        assert!(codes.iter().all(|&code| all.may_contain(code)));
        assert!(codes.iter().filter(|&&code| some.may_contain(code)).count() < 110);
        if let (Some(many), Some(few)) = (all.bitmap(), some.bitmap()) {
            assert!(few.is_within(&all) && !many.is_within(&some));
        }
    }
}
