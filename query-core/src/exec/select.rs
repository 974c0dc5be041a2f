//! Filters borrowed rows.

use super::prefetch::Lookahead;
use crate::path::{Flow, GO};
use crate::predicate::Predicate;

/// The number of rows that are tested together.
const BLOCK: usize = 128;

/// Below this many rows, setting up a block costs more than mispredicted branches do.
const FEW: usize = 4 * BLOCK;

/// Gives `emit` each row for which `keep` holds, in order.
///
/// With `read_ahead`, rows are tested a block at a time. Without it, no row is pulled or tested
/// after `emit` has said to stop.
#[inline(always)]
pub fn select<'a, T: 'a, P: Predicate<T>>(
    rows: impl Iterator<Item = &'a T>,
    keep: &P,
    read_ahead: bool,
    mut emit: impl FnMut(&'a T) -> Flow,
) -> Flow {
    if P::ALWAYS || !read_ahead || rows.size_hint().0 < FEW {
        let mut ahead = Lookahead::new();
        for (at, row) in rows.enumerate() {
            if P::ALWAYS && at % BLOCK == 0 {
                ahead.block(row, BLOCK);
            }
            if keep.holds(row) {
                emit(row)?;
            }
        }
        return GO;
    }
    select_blocks(
        rows,
        keep,
        true,
        #[inline(always)]
        |block| {
            for &row in block {
                emit(row)?;
            }
            GO
        },
    )
}

/// [`select`], which gives `emit` runs of rows; without `read_ahead`, runs of one.
///
/// The rows that pass are noted without a branch, so the time does not depend on how predictable
/// the condition is.
#[inline(always)]
fn select_blocks<'a, T: 'a, P: Predicate<T>>(
    mut rows: impl Iterator<Item = &'a T>,
    keep: &P,
    read_ahead: bool,
    mut emit: impl FnMut(&[&'a T]) -> Flow,
) -> Flow {
    let (size, enough) = if read_ahead { (BLOCK, BLOCK / 2) } else { (1, 1) };
    let Some(first) = rows.next() else { return GO };
    let mut block = Block {
        rows: [first; 2 * BLOCK],
        len: usize::from(keep.lead(first)),
        ahead: Lookahead::new(),
    };
    let (mut kept, mut wanted) = (0, size - 1);
    loop {
        let more = block.pull(&mut rows, keep, wanted);
        kept += keep.refine(&mut block.rows[kept..block.len]);
        if kept >= enough || !more {
            emit(&block.rows[..std::mem::take(&mut kept)])?;
        }
        if !more {
            return GO;
        }
        (block.len, wanted) = (kept, size);
    }
}

struct Block<'a, T> {
    rows: [&'a T; 2 * BLOCK],
    len: usize,
    ahead: Lookahead<T>,
}

impl<'a, T> Block<'a, T> {
    /// Reads `wanted` rows, adds those that pass the first test, and says whether there were as
    /// many. Most of a scan's time goes here, and as a function of its own it has all the registers.
    #[inline(never)]
    fn pull<P: Predicate<T>>(
        &mut self,
        rows: &mut impl Iterator<Item = &'a T>,
        keep: &P,
        wanted: usize,
    ) -> bool {
        let (mut len, mut last) = (self.len, self.rows[0]);
        let more = (0..wanted).all(|_| {
            let Some(row) = rows.next() else { return false };
            if !P::ALWAYS {
                self.ahead.row(row);
            }
            self.rows[len % (2 * BLOCK)] = row;
            len += usize::from(keep.lead(row));
            last = row;
            true
        });
        self.len = len;
        self.ahead.block(last, BLOCK);
        more
    }
}
