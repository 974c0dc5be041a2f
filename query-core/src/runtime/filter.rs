//! A spec's conditions as a predicate.
//!
//! Each condition is behind a dynamic call, so rows are tested a block at a time where the
//! source allows: a call gets the block and a bit for each row whose answer is still open.

use std::fmt;
use std::sync::Arc;

use super::route::FieldRoute;
use crate::path::AsRow;
use crate::predicate::{Constraint, Inspector, Logic, Predicate};

const WIDTH: usize = u64::BITS as usize;

/// Rows, each `None` where the way to it is missing.
pub type RowBlock<'r, T> = [Option<&'r T>; WIDTH];

/// A three-valued test of one field of a `T`.
pub trait FieldTest<T>: Send + Sync {
    /// Whether the test comes out as `truth`, rather than as the opposite or as unknown.
    fn is(&self, truth: bool, row: Option<&T>) -> bool;

    /// The rows among `open` for which `is` is true.
    fn sift(&self, truth: bool, rows: &RowBlock<'_, T>, open: u64) -> u64 {
        // A constant `truth` lets each loop shrink to the bare comparison.
        if truth {
            sift_by(rows, open, |row| self.is(true, row))
        } else {
            sift_by(rows, open, |row| self.is(false, row))
        }
    }

    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        T: 'p,
    {
        None
    }

    /// Reports what a row that passes must meet. The test's field is at `route`.
    fn inspect<'p>(&'p self, route: &'p FieldRoute, inspector: &mut dyn Inspector<'p>)
    where
        T: 'p,
    {
        if let Some(constraint) = self.constraint() {
            inspector.constraint(route, constraint);
        }
    }
}

pub type BoxedTest<T> = Box<dyn FieldTest<T>>;

#[inline(always)]
fn sift_by<T>(rows: &RowBlock<'_, T>, open: u64, is: impl Fn(Option<&T>) -> bool) -> u64 {
    // With most rows open, testing all of them is quicker than finding those that are.
    if open.count_ones() >= u64::BITS * 3 / 4 {
        return open & rows.iter().rfold(0, |found, &row| found << 1 | u64::from(is(row)));
    }
    places(open).fold(0, |found, at| found | u64::from(is(rows[at])) << at)
}

/// The positions of the set bits, from the lowest.
#[inline(always)]
pub fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize % WIDTH)?;
        bits &= bits - 1;
        Some(at)
    })
}

pub enum Node<T> {
    Test {
        not: bool,
        route: FieldRoute,
        #[cfg(feature = "engine")]
        question: super::syntax::Question,
        test: BoxedTest<T>,
    },
    Group {
        any: bool,
        not: bool,
        parts: Vec<Node<T>>,
    },
}

// An `or` is true, and an `and` is false, as soon as one part is. The opposite takes all parts.
impl<T> Node<T> {
    #[inline(always)]
    pub fn is(&self, truth: bool, row: Option<&T>) -> bool {
        match self {
            Self::Test { not, test, .. } => test.is(truth != *not, row),
            Self::Group { any, not, parts } => Self::group_is(parts, *any, truth != *not, row),
        }
    }

    fn group_is(parts: &[Self], any: bool, truth: bool, row: Option<&T>) -> bool {
        let mut answers = parts.iter().map(|part| part.is(truth, row));
        if any == truth { answers.any(|is| is) } else { answers.all(|is| is) }
    }

    pub fn sift(&self, truth: bool, rows: &RowBlock<'_, T>, open: u64) -> u64 {
        match self {
            _ if open == 0 => 0,
            Self::Test { not, test, .. } => test.sift(truth != *not, rows, open),
            Self::Group { any, not, parts } => {
                let truth = truth != *not;
                let parts = parts.iter();
                if *any == truth {
                    parts.fold(0, |found, part| found | part.sift(truth, rows, open & !found))
                } else {
                    parts.fold(open, |open, part| part.sift(truth, rows, open))
                }
            }
        }
    }

    pub fn inspect<'p>(&'p self, inspector: &mut dyn Inspector<'p>) {
        match self {
            Self::Test { not: false, route, test, .. } => test.inspect(route, inspector),
            Self::Group { any, not: false, parts } if !any || parts.len() == 1 => {
                parts.iter().for_each(|part| part.inspect(inspector));
            }
            _ => {}
        }
    }
}

/// The conditions of a [`Spec`](super::Spec), made by [`Spec::filter`](super::Spec::filter). It
/// is a condition like any other, and cheap to clone.
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct SpecFilter<T>(pub(super) Arc<[Node<T>]>);

impl<T> SpecFilter<T> {
    pub(super) fn new(parts: Vec<Node<T>>) -> Self {
        Self(parts.into())
    }
}

impl<T> Clone for SpecFilter<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> fmt::Debug for SpecFilter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpecFilter").finish_non_exhaustive()
    }
}

impl<T> Logic for SpecFilter<T> {}

impl<Row: AsRow<T>, T> Predicate<Row> for SpecFilter<T> {
    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        self.0.iter().all(|node| node.is(true, row.as_row()))
    }
    #[inline]
    fn fails(&self, row: &Row) -> bool {
        self.0.iter().any(|node| node.is(false, row.as_row()))
    }
    #[inline(always)]
    fn lead(&self, row: &Row) -> bool {
        // One call per row hides behind the wait for the row itself.
        match self.0.first() {
            Some(Node::Test { not, test, .. }) => test.is(!not, row.as_row()),
            _ => true,
        }
    }
    fn refine(&self, rows: &mut [&Row]) -> usize {
        let rest = &self.0[usize::from(matches!(self.0.first(), Some(Node::Test { .. })))..];
        if rest.is_empty() {
            return rows.len();
        }
        let mut block = [None; WIDTH];
        let mut kept = 0;
        for start in (0..rows.len()).step_by(WIDTH) {
            let size = WIDTH.min(rows.len() - start);
            block.iter_mut().zip(&rows[start..]).for_each(|(slot, &row)| *slot = row.as_row());
            let all = u64::MAX >> (WIDTH - size);
            for at in places(rest.iter().fold(all, |open, node| node.sift(true, &block, open))) {
                rows[kept] = rows[start + at];
                kept += 1;
            }
        }
        kept
    }
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        self.0.iter().for_each(|node| node.inspect(inspector));
    }
}
