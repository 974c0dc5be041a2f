//! The places in an index at which the candidates of a block's tuples lie.

use std::ops::Range;

use super::context::Context;
use super::index::Index;
use super::key::KeySide;
use super::step::Access;
use crate::exec::pool::Pooled;
use crate::exec::{Block, Codes, NONE};

pub struct Candidates<'l> {
    pub index: &'l Index,
    /// Two columns: the start and the end of each tuple's places. A failed key starts at `NONE`.
    places: Pooled<Block>,
    /// Whether no key or bound failed.
    pub is_sound: bool,
}

impl<'l> Candidates<'l> {
    /// It writes to the column of `input`, which is not joined yet.
    pub fn new(
        cx: &Context<'_>,
        input: usize,
        access: &Access,
        index: &'l Index,
        block: &mut Block,
        codes: &mut Codes,
    ) -> Self {
        let (len, mut places) = (block.len(), Pooled::<Block>::take());
        places.reset(2, len);
        let [starts, ends, ..] = &mut places.columns[..] else {
            unreachable!("it has two columns")
        };
        access.key.encode(cx, KeySide::Other, block, codes);
        index.table.find_slots(&codes.values[..len], &mut starts[..len]);
        for at in 0..len {
            let slot = if codes.flags[at] == 0 { starts[at] } else { NONE };
            Range { start: starts[at], end: ends[at] } = index.table.places(slot);
        }
        let mut is_sound = codes.failure.is_none();
        if let Some(ranges) = &index.ranges {
            is_sound &= ranges.narrow(cx, (input, &index.table), block, [starts, ends]);
        }
        if codes.failure.is_some() {
            (0..len)
                .filter(|&at| codes.flags[at] == Codes::FAILED)
                .for_each(|at| starts[at] = NONE);
        }
        Self { index, places, is_sound }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// `None` if the tuple's key failed.
    #[inline]
    pub fn places(&self, tuple: usize) -> Option<Range<u32>> {
        let (start, end) = (self.places.columns[0][tuple], self.places.columns[1][tuple]);
        (start != NONE).then_some(start..end)
    }

    /// Whether the candidates are the rows at the places, and those are in the input's order.
    pub fn is_plain(&self) -> bool {
        self.is_sound && self.index.ranges.is_none() && self.index.failed.is_empty()
    }
}
