//! Filters borrowed rows.

use super::prefetch::Lookahead;
use crate::path::{Flow, GO, STOP};
use crate::predicate::Predicate;

/// The number of rows that are tested together.
const BLOCK: usize = 128;

/// Below this many rows, setting up a block costs more than mispredicted branches do.
const FEW: usize = 2 * BLOCK;
/// Rows beyond this many bytes come from main memory, and are worth asking for ahead.
const FAR_BYTES: usize = 16 << 20;
/// Rows of up to this many bytes share their cache lines, and the processor reads ahead by itself.
const NARROW: usize = 16;
/// A loop looks at how dense its matches are each time that it has found this many.
const MATCHES: usize = 16;
/// If more than one row in this many matches, mispredicted branches cost more than blocks do.
const DENSE: usize = 12;

/// What takes the rows of a filter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taker {
    /// It may stop, and no row may be pulled or tested after that.
    Stops,
    /// It keeps a few numbers, which the compiler updates without a branch.
    Tallies,
    Other,
}

/// Whether a state of type `S` is a few numbers, as a count or a sum is.
pub const fn is_tally<S>() -> bool {
    size_of::<S>() <= 32 && !std::mem::needs_drop::<S>()
}

/// Gives `emit` each row for which `keep` holds, in order.
///
/// It starts as the loop that one would write. It goes on a block at a time if the rows are far
/// away in memory, or once the matches prove too dense to predict.
#[inline(always)]
pub fn select<'a, T: 'a, P: Predicate<T>>(
    rows: &mut impl Iterator<Item = &'a T>,
    keep: &P,
    taker: Taker,
    mut emit: impl FnMut(&'a T) -> Flow,
) -> Flow {
    let mut left = rows.size_hint().0;
    let is_far = size_of::<T>() > NARROW && left > FAR_BYTES / size_of::<T>();
    if P::ALWAYS {
        let (mut ahead, mut at) = (Lookahead::new(), 0);
        for row in rows {
            if is_far {
                if at % BLOCK == 0 {
                    ahead.block(row, BLOCK);
                }
                ahead.row(row);
                at += 1;
            }
            let GO = emit(row) else { return STOP };
        }
        return GO;
    }
    if !is_far && matches!(taker, Taker::Tallies) {
        for row in rows {
            if keep.holds(row) {
                let GO = emit(row) else { return STOP };
            }
        }
        return GO;
    }
    let (stops, mut matches) = (matches!(taker, Taker::Stops), 0);
    let mut is_plain = stops || !is_far;
    while is_plain {
        let Some(row) = next_match(rows, keep) else { return GO };
        let GO = emit(row) else { return STOP };
        matches += 1;
        if matches % MATCHES == 0 && !stops {
            let before = std::mem::replace(&mut left, rows.size_hint().0);
            is_plain = left < FEW || before.wrapping_sub(left) >= MATCHES * DENSE;
        }
    }
    select_blocks(
        rows,
        keep,
        #[inline(always)]
        |block| {
            for &row in block {
                emit(row)?;
            }
            GO
        },
    )
}

/// `rows.find(keep)`. The inner loop lets the compiler unroll a small test.
#[inline(always)]
#[allow(clippy::question_mark, reason = "`?` is two calls in a debug build")]
fn next_match<'a, T: 'a>(
    rows: &mut impl Iterator<Item = &'a T>,
    keep: &impl Predicate<T>,
) -> Option<&'a T> {
    loop {
        let mut tested = 0;
        while tested < 4 {
            let Some(row) = rows.next() else { return None };
            if keep.holds(row) {
                return Some(row);
            }
            tested += 1;
        }
    }
}

/// [`select`], which gives `emit` runs of rows.
///
/// The rows that pass are noted without a branch, so the time does not depend on how predictable
/// the condition is.
#[inline(always)]
fn select_blocks<'a, T: 'a, P: Predicate<T>>(
    rows: &mut impl Iterator<Item = &'a T>,
    keep: &P,
    mut emit: impl FnMut(&[&'a T]) -> Flow,
) -> Flow {
    let Some(first) = rows.next() else { return GO };
    let mut block = RowBuffer {
        rows: [first; 2 * BLOCK],
        len: usize::from(keep.lead(first)),
        ahead: Lookahead::new(),
    };
    let (mut kept, mut wanted) = (0, BLOCK - 1);
    loop {
        let more = block.pull(rows, keep, wanted);
        kept += keep.refine(&mut block.rows[kept..block.len]);
        if kept >= BLOCK / 2 || !more {
            emit(&block.rows[..std::mem::take(&mut kept)])?;
        }
        if !more {
            return GO;
        }
        (block.len, wanted) = (kept, BLOCK);
    }
}

struct RowBuffer<'a, T> {
    rows: [&'a T; 2 * BLOCK],
    len: usize,
    ahead: Lookahead<T>,
}

impl<'a, T> RowBuffer<'a, T> {
    /// Reads `wanted` rows, adds those that pass the first test, and says whether there were as
    /// many. Most of a scan's time goes here, and as a function of its own it has all the registers.
    #[inline(never)]
    fn pull<P: Predicate<T>>(
        &mut self,
        rows: &mut impl Iterator<Item = &'a T>,
        keep: &P,
        wanted: usize,
    ) -> bool {
        let (mut len, mut last, mut left) = (self.len, self.rows[0], wanted);
        while left > 0
            && let Some(row) = rows.next()
        {
            self.ahead.row(row);
            self.rows[len % (2 * BLOCK)] = row;
            len += keep.lead(row) as usize;
            (last, left) = (row, left - 1);
        }
        self.len = len;
        self.ahead.block(last, BLOCK);
        left == 0
    }
}
