//! Choices that are made at run time, from a sample of a table's rows.

use crate::predicate::{And, ByRef, Predicate};
use crate::query::RowSet;

const SAMPLES: usize = 256;

/// About how many rows pass `keep`, judged by the same few rows each time. A small table is not
/// sampled, and counts in full.
pub fn estimate<T, P: Predicate<T>>(rows: &RowSet<'_, T>, keep: &P) -> usize {
    let stride = rows.len() / SAMPLES;
    if stride < 16 {
        return rows.len();
    }
    // Uneven steps keep a pattern in the rows from matching the stride.
    let sampled = (0..SAMPLES).flat_map(|at| rows.iter().nth(at * stride + at * at % stride));
    (sampled.filter(|row| keep.holds(row)).count() + 1) * stride
}

/// The position of the first of the largest tables.
pub fn largest(sizes: &[usize]) -> usize {
    (0..sizes.len()).rev().max_by_key(|&at| sizes[at]).unwrap_or(0)
}

/// Two conditions that must both hold, and that may be tested in either order.
pub struct EitherOrder<A, B> {
    first: A,
    second: B,
    swapped: bool,
}

/// `second` goes ahead if `first` passes many rows and it passes far fewer.
#[inline]
pub fn either_order<T, A: Predicate<T>, B: Predicate<T>>(
    rows: &RowSet<'_, T>,
    first: A,
    second: B,
) -> EitherOrder<A, B> {
    let passed = estimate(rows, &first);
    let swapped = passed > rows.len() / 8 && estimate(rows, &second) < passed / 2;
    EitherOrder { first, second, swapped }
}

#[diagnostic::do_not_recommend]
impl<T, A: Predicate<T>, B: Predicate<T>> Predicate<T> for EitherOrder<A, B> {
    #[inline(always)]
    fn holds(&self, row: &T) -> bool {
        self.first.holds(row) && self.second.holds(row)
    }
    #[inline(always)]
    fn lead(&self, row: &T) -> bool {
        if self.swapped { self.second.lead(row) } else { self.first.lead(row) }
    }
    #[inline(always)]
    fn refine(&self, rows: &mut [&T]) -> usize {
        let (first, second) = (ByRef(&self.first), ByRef(&self.second));
        if self.swapped { And(second, first).refine(rows) } else { And(first, second).refine(rows) }
    }
}
