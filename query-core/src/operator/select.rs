//! Filters borrowed rows.

use crate::path::{Flow, GO};
use crate::predicate::Predicate;

const BLOCK: usize = 128;

/// Below this many rows, setting up a block costs more than mispredicted branches do.
const FEW: usize = 4 * BLOCK;

/// Gives `emit` each row for which `keep` holds, in order.
///
/// With `read_ahead`, rows are tested a block at a time and those that pass are noted without a
/// branch, so the time does not depend on how predictable the condition is. Without it, no row
/// is pulled or tested after `emit` has said to stop.
#[inline(always)]
pub fn select<'a, T: 'a, P: Predicate<T>>(
    mut rows: impl Iterator<Item = &'a T>,
    keep: &P,
    read_ahead: bool,
    mut emit: impl FnMut(&'a T) -> Flow,
) -> Flow {
    if P::ALWAYS || !read_ahead || rows.size_hint().0 < FEW {
        for row in rows {
            if keep.holds(row) {
                emit(row)?;
            }
        }
        return GO;
    }
    let Some(first) = rows.next() else { return GO };
    let mut block = [first; BLOCK];
    let mut passed = usize::from(keep.lead(first));
    let mut room = BLOCK - 1;
    loop {
        for row in rows.by_ref().take(room) {
            block[passed % BLOCK] = row;
            passed += usize::from(keep.lead(row));
            room -= 1;
        }
        let kept = keep.refine(&mut block[..passed]);
        for &row in &block[..kept] {
            emit(row)?;
        }
        if room > 0 {
            return GO;
        }
        (passed, room) = (0, BLOCK);
    }
}
