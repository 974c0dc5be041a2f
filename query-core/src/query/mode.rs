//! How a query is run, and what may be joined to it.

use std::borrow::Borrow;
use std::task::Waker;

use super::{Fold, LazyQuery, Moved, Queryable, Scan, Source, fill};

/// The mode of a query that runs on the calling thread and returns its answer.
#[derive(Clone, Copy, Debug)]
pub struct Blocking;

/// A mode that can drive the source `S` into the fold `F`, whose result is a `T`.
#[diagnostic::on_unimplemented(
    message = "this query cannot run as `{Self}`",
    note = "on several threads, rows and closures must be `Send` and `Sync`"
)]
pub trait Run<S, F, T> {
    /// `T`, or a future of it.
    type Answer;

    fn run(source: S, fold: F) -> Self::Answer
    where
        S: Source,
        F: Fold<S::Row, S::Item, S::Hold, Output = T>;
}

/// What a terminal returns: a `T`, or for an async query a future of a `T`.
pub type Answer<M, S, F, T> = <M as Run<S, F, T>>::Answer;

impl<S, F, T> Run<S, F, T> for Blocking {
    type Answer = T;

    #[inline]
    fn run(mut source: S, fold: F) -> T
    where
        S: Source,
        F: Fold<S::Row, S::Item, S::Hold, Output = T>,
    {
        if let Some(state) = fold.shortcut(&mut source) {
            return fold.finish(state);
        }
        let mut state = fold.start(source.size());
        // Only async queries have sources that wait.
        let _ = fill(&mut source, &fold, &mut state, Waker::noop());
        fold.finish(state)
    }
}

/// The other side of a join or a set operation, for a query of mode `M`: a reference to a
/// collection, a `Vec`, or another query.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the other side of this query",
    label = "expected a reference to a collection, or a query",
    note = "a collection is borrowed, as in `&users`; an iterator is wrapped, as in `LazyQuery::from_iter(rows)`",
    note = "a parallel or an async query can only be joined to a query of its own kind"
)]
pub trait IntoSource<M = Blocking> {
    /// What paths and closures see.
    type Row;
    /// What the rows are held as.
    type Item: Borrow<Self::Row>;
    #[doc(hidden)]
    type Source: Source<Row = Self::Row, Item = Self::Item>;
    #[doc(hidden)]
    fn into_source(self) -> Self::Source;
}

/// A mode in which a collection is read through its iterator.
pub trait Sequential {}

impl Sequential for Blocking {}

#[diagnostic::do_not_recommend]
impl<'a, C: Queryable + ?Sized, M: Sequential> IntoSource<M> for &'a C {
    type Row = C::Row;
    type Item = &'a C::Row;
    type Source = Scan<C::Iter<'a>>;

    #[inline]
    fn into_source(self) -> Self::Source {
        Scan::new(self.query_iter())
    }
}

#[diagnostic::do_not_recommend]
impl<T, M> IntoSource<M> for Vec<T> {
    type Row = T;
    type Item = T;
    type Source = Moved<std::vec::IntoIter<T>, T>;

    fn into_source(self) -> Self::Source {
        Moved::new(self.into_iter())
    }
}

/// A mode that can read a query of mode `Other`.
pub trait Reads<Other> {}

impl<M> Reads<Blocking> for M {}

#[diagnostic::do_not_recommend]
impl<S: Source, Own, M: Reads<Own>> IntoSource<M> for LazyQuery<S, Own> {
    type Row = S::Row;
    type Item = S::Item;
    type Source = S;

    #[inline]
    fn into_source(self) -> S {
        self.source
    }
}
