//! An iterator of guards as a source.

use std::ops::Deref;

use super::lend;
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::{HeldBy, LazyQuery, Lent, Pace, Pass, Progress, Source};

/// Reads an iterator of guards, and drops it at the end: it may hold a lock of its own, which
/// must not outlast one side of a join.
#[derive(Clone, Debug)]
pub struct Guards<I>(Option<I>);

impl<T, I: Iterator<Item: Deref<Target = T>>> Source for Guards<I> {
    type Row = T;
    type Item = T;
    type Hold = Lent;

    #[inline(always)]
    fn feed<P: Predicate<T>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        for guard in self.0.iter_mut().flatten() {
            if lend(&*guard, keep, &mut emit).is_break() {
                break;
            }
            if pass.pace == Pace::Step {
                return Progress::More;
            }
        }
        self.0 = None;
        Progress::Done
    }
}

impl LazyQuery<()> {
    /// Starts a query over an iterator of guards. Each is dropped before the next is asked for,
    /// and rows that are returned are cloned.
    ///
    /// A lock that the iterator itself holds is released when the pass ends. So it stays held in
    /// the body of a `for` loop over the query.
    ///
    /// ```
    /// use std::cell::RefCell;
    /// use keyquery::prelude::*;
    ///
    /// let cells = [1, 2, 3].map(RefCell::new);
    /// let guards = cells.iter().map(RefCell::borrow);
    /// assert_eq!(LazyQuery::from_guards(guards).where_row(|&n| n > 1).all(), [2, 3]);
    /// ```
    #[inline]
    pub fn from_guards<I: IntoIterator<Item: Deref<Target: Sized>>>(
        guards: I,
    ) -> LazyQuery<Guards<I::IntoIter>> {
        LazyQuery::over(Guards(Some(guards.into_iter())))
    }
}
