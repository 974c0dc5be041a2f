//! Normalized sort keys: the first 64 bits of a row's place in an order.

use std::cmp::Ordering;

use super::{Nullness, Sort};

/// Which way one part of a sort key runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Direction {
    pub descending: bool,
    pub nulls_first: bool,
}

impl Direction {
    #[inline(always)]
    pub fn apply(self, ascending: Ordering) -> Ordering {
        if self.descending { ascending.reverse() } else { ascending }
    }

    /// Orders two values that may be null.
    #[inline(always)]
    pub fn compare<K: Sort>(self, a: Option<&K::Base>, b: Option<&K::Base>) -> Ordering {
        match (a, b) {
            (Some(a), Some(b)) => K::order(a, b, self),
            _ if self.nulls_first => a.is_some().cmp(&b.is_some()),
            _ => a.is_none().cmp(&b.is_none()),
        }
    }
}

/// Packs the parts of a sort key into a word, most significant first, dropping what does not
/// fit. A smaller word sorts earlier; equal words decide nothing unless the whole key fitted.
pub struct Rank {
    bits: u64,
    free: u32,
}

impl Default for Rank {
    #[inline(always)]
    fn default() -> Self {
        Self { bits: 0, free: 64 }
    }
}

impl Rank {
    /// Appends the low `width` bits of `word`; `width` is 1 to 64.
    #[inline(always)]
    pub fn word(&mut self, word: u64, width: u32, direction: Direction) {
        let word = if direction.descending { !word } else { word };
        self.bits |= (word << (64 - width)).unbounded_shr(64 - self.free);
        self.skip(width);
    }

    /// Leaves `width` bits zero.
    #[inline(always)]
    pub fn skip(&mut self, width: u32) {
        self.free = self.free.saturating_sub(width);
    }

    /// Appends a value that may be null.
    #[inline(always)]
    pub fn part<K: Sort, N: Nullness>(&mut self, part: Option<&K::Base>, direction: Direction) {
        if N::NULLABLE {
            let late = part.is_none() != direction.nulls_first;
            self.word(u64::from(late), 1, Direction::default());
        }
        match part {
            Some(part) => K::rank(part, self, direction),
            None => self.skip(K::BITS),
        }
    }

    #[inline(always)]
    pub fn finish(self) -> u64 {
        self.bits
    }
}
