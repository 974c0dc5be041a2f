//! Reduces a key to 64 bits: the key itself where it fits, a seeded hash where it does not.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;

use foldhash::fast::RandomState;

use super::{Equate, Nullness};

/// The random state behind every hash. One is drawn per process, so that tables built apart,
/// on different threads for example, agree on their codes.
#[derive(Clone, Debug)]
pub struct Seed(RandomState);

impl Default for Seed {
    #[inline]
    fn default() -> Self {
        static SEED: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        Self(SEED.clone())
    }
}

impl Seed {
    /// The hash of `value` under this seed.
    #[inline(always)]
    pub fn hash(&self, value: impl Hash) -> u64 {
        self.0.hash_one(value)
    }

    /// Starts the code of a key whose parts take `bits` bits together.
    #[inline(always)]
    pub fn coder(&self, bits: u32) -> Coder<'_> {
        Coder { seed: self, code: None, exact: bits <= 64 }
    }
}

/// The code of the parts of a key seen so far.
///
/// If the whole key fits in 64 bits the code is *exact*: equal codes mean equal keys.
#[derive(Clone, Copy)]
pub struct Coder<'s> {
    seed: &'s Seed,
    code: Option<u64>,
    exact: bool,
}

impl Coder<'_> {
    /// Adds a part that is `width` bits wide.
    #[inline(always)]
    pub fn word(self, word: u64, width: u32) -> Self {
        if !self.exact {
            return self.hash(&word);
        }
        Self { code: Some(self.finish().unbounded_shl(width) | word), ..self }
    }

    /// Adds a part of unbounded size.
    #[inline(always)]
    pub fn hash<T: Hash + ?Sized>(self, part: &T) -> Self {
        let code = match self.code {
            None => self.seed.hash(part),
            Some(code) => self.seed.hash((code, part)),
        };
        Self { code: Some(code), ..self }
    }

    /// [`hash`](Self::hash) for text. It saves the end mark that `str` hashes, since the hasher
    /// takes in the length and each part is finished before the next.
    #[inline(always)]
    pub fn text(self, part: &str) -> Self {
        let mut hasher = self.seed.0.build_hasher();
        hasher.write(part.as_bytes());
        if let Some(code) = self.code {
            hasher.write_u64(code);
        }
        Self { code: Some(hasher.finish()), ..self }
    }

    /// Adds a part of a grouping key, in which null is a value like any other.
    #[inline(always)]
    pub fn part<K: Equate, N: Nullness>(self, part: Option<&K::Base>) -> Self {
        match part {
            Some(part) if N::NULLABLE && self.exact => K::code(part, self.word(1, 1)),
            Some(part) => K::code(part, self),
            None => self.word(0, K::BITS + 1),
        }
    }

    #[inline(always)]
    pub fn finish(self) -> u64 {
        self.code.unwrap_or(0)
    }
}
