//! Gathers the few rows that a test leaves of each block, so that the next step gets fuller blocks.

use super::context::Context;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Outcome};

/// A block of this many rows is handed on.
const ENOUGH: usize = BLOCK / 4;

pub struct Coalescer {
    input: usize,
    enough: usize,
    waiting: Pooled<Block>,
}

impl Coalescer {
    /// For a consumer that `stops`, no row waits.
    pub fn new(cx: &Context<'_>, input: usize, stops: bool) -> Self {
        let mut waiting = Pooled::<Block>::take();
        waiting.reset(cx.width(), 0);
        Self { input, enough: if stops { 1 } else { ENOUGH }, waiting }
    }

    /// Hands the rows to `next` in their order, now or later.
    pub fn push(
        &mut self,
        block: &mut Block,
        next: &mut dyn FnMut(&mut Block) -> Outcome,
    ) -> Outcome {
        if block.len() >= self.enough {
            return self.flush(next).and_then(|()| next(block));
        }
        let (waiting, rows) = (&mut *self.waiting, block.column(self.input));
        waiting.columns[self.input][waiting.len..][..rows.len()].copy_from_slice(rows);
        (waiting.len, waiting.is_far) = (waiting.len + rows.len(), block.is_far);
        if waiting.len >= self.enough { self.flush(next) } else { Ok(()) }
    }

    pub fn flush(&mut self, next: &mut dyn FnMut(&mut Block) -> Outcome) -> Outcome {
        let outcome = if self.waiting.is_empty() { Ok(()) } else { next(&mut self.waiting) };
        self.waiting.reset(0, 0);
        outcome
    }
}
