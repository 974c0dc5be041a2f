//! The equalities by which rows are looked up together.

use super::context::Context;
use super::graph::{JoinComparison, JoinOperand};
use crate::exec::code_map::GOLDEN;
use crate::exec::pool::Pooled;
use crate::exec::{Block, Codes, Encoding};
use crate::value::Seed;

/// A comparison, seen from one of its operands.
#[derive(Clone, Copy)]
pub struct SidedComparison {
    pub comparison: &'static JoinComparison,
    pub side: usize,
}

impl SidedComparison {
    pub fn own(self) -> &'static JoinOperand {
        &self.comparison.operands[self.side]
    }

    pub fn other(self) -> &'static JoinOperand {
        &self.comparison.operands[1 - self.side]
    }

    pub fn flipped(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }
}

/// One operand of each of some equalities.
#[derive(Clone, Default)]
pub struct HashKey {
    pub parts: Vec<(SidedComparison, Encoding)>,
}

/// Which operands of a [`HashKey`]'s equalities are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeySide {
    Own,
    Other,
}

impl HashKey {
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// Whether equal codes mean equal keys.
    pub fn is_exact(&self) -> bool {
        self.parts.iter().map(|(_, encoding)| encoding.bits).sum::<u32>() <= 64
    }

    pub fn is_movable(&self) -> bool {
        self.parts.iter().all(|(part, _)| part.own().is_movable)
    }

    /// The key made of the other operands.
    pub fn flipped(&self) -> Self {
        Self { parts: self.parts.iter().map(|&(part, codes)| (part.flipped(), codes)).collect() }
    }

    /// The input that all the other operands read, if they read nothing else.
    pub fn only_other_input(&self) -> Option<usize> {
        let mut inputs = self.parts.iter().map(|(part, _)| part.other().only_input());
        let first = inputs.next()??;
        inputs.all(|input| input == Some(first)).then_some(first)
    }

    /// Writes the code of each tuple. The parts lie side by side if they fit, and are else mixed.
    pub fn encode(&self, cx: &Context<'_>, side: KeySide, block: &Block, codes: &mut Codes) {
        let seed = Seed::default();
        let encode = |part: SidedComparison, codes: &mut Codes| {
            let part = if side == KeySide::Own { part } else { part.flipped() };
            cx.kernels.get(part.comparison.kernel).encode(part.side, block, codes, &seed);
        };
        codes.clear();
        let Some((&(first, _), rest)) = self.parts.split_first() else {
            return codes.values[..block.len()].fill(0);
        };
        encode(first, codes);
        if rest.is_empty() {
            return;
        }
        let (mut earlier, seed) = (Pooled::<Codes>::take(), seed.hash(2_u8));
        for &(part, encoding) in rest {
            earlier.values[..block.len()].copy_from_slice(&codes.values[..block.len()]);
            encode(part, codes);
            let pairs = codes.values[..block.len()].iter_mut().zip(&earlier.values);
            if self.is_exact() {
                pairs.for_each(|(code, before)| *code |= before.unbounded_shl(encoding.bits));
            } else {
                pairs.for_each(|(code, &before)| *code ^= scramble(before ^ seed));
            }
        }
    }
}

fn scramble(word: u64) -> u64 {
    (0..2).fold(word, |word, _| (word ^ word >> 32).wrapping_mul(GOLDEN)).rotate_left(29)
}
