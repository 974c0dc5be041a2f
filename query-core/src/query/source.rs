//! The protocol by which rows reach a query.

use std::borrow::Borrow;
use std::task::Waker;

use super::{Given, Held, Hold};
use crate::error::FailureSlot;
use crate::exec::Taker;
use crate::path::{Flow, Route, SearchKey};
use crate::predicate::Predicate;
use crate::value::Direction;

/// Where a [`LazyQuery`](super::LazyQuery)'s rows come from: a container, or the steps so far.
pub trait Source {
    /// What paths and closures see.
    type Row;
    /// What `all` and `first` return: a reference to the row, or the row.
    type Item: Borrow<Self::Row>;
    #[doc(hidden)]
    type Hold: Hold;
    /// Whether it may have indexes.
    #[doc(hidden)]
    const SEEKS: bool = false;

    /// Pushes the rows for which `keep` holds into `emit`, going on from where the last call
    /// ended. After [`Progress::Done`] it is not called again.
    ///
    /// Filters hand their conditions down as `keep`, so that the container tests them: under a
    /// row's lock, a block at a time, or through an index.
    #[doc(hidden)]
    fn feed<P: Predicate<Self::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress;

    /// Adds a line to `plan` for each step, the container's first. The other arguments are
    /// those that `feed` would get.
    #[doc(hidden)]
    fn explain<P: Predicate<Self::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        plan.push("scan".into());
    }

    /// Says that no more than the first `rows` rows will be read.
    #[doc(hidden)]
    #[inline]
    fn want(&mut self, _rows: usize) {}

    /// Tells the steps that can fail where to put a failure.
    #[doc(hidden)]
    fn report_to(&mut self, _failures: &FailureSlot) {}

    /// The exact number of rows, if it is known without reading them.
    #[doc(hidden)]
    #[inline]
    fn size(&self) -> Option<usize> {
        None
    }

    /// All the rows, if the source would put them in a `Vec` anyway. Only blocking queries ask.
    #[doc(hidden)]
    #[inline]
    fn take_all(&mut self) -> Option<Vec<Self::Item>> {
        None
    }

    /// Reads the rows and gives their number, if that is quicker than feeding them on.
    #[doc(hidden)]
    #[inline]
    fn take_count(&mut self) -> Option<usize> {
        None
    }

    /// The number of rows that `feed` would read, if an index starts with `path`.
    #[doc(hidden)]
    fn indexed_rows(&self, _path: &dyn Route) -> Option<usize> {
        None
    }

    /// The rows that may have `key`, each with its place among all, unless a scan is quicker.
    #[doc(hidden)]
    fn seek(&self, _key: &SearchKey<'_>) -> Option<Vec<(u32, Self::Item)>> {
        None
    }
}

pub type HeldBy<'x, S> = Held<'x, <S as Source>::Item, <S as Source>::Hold>;
pub type Plan = Vec<String>;

/// A source of `&'a T`, for naming a lazy query in a signature.
///
/// ```
/// use keyquery::{Rows, prelude::*};
///
/// fn above(numbers: &[u32], floor: u32) -> LazyQuery<impl Rows<'_, u32>> {
///     numbers.lazy_query().where_row(move |&n| n > floor)
/// }
/// assert_eq!(above(&[1, 5, 9], 2).first(), Some(&5));
/// ```
pub trait Rows<'a, T: 'a>: Source<Row = T, Item = &'a T, Hold = Given> {}

impl<'a, T: 'a, S: Source<Row = T, Item = &'a T, Hold = Given>> Rows<'a, T> for S {}

/// A source of owned `T`, such as selected values or joined pairs, for naming a lazy query in a
/// signature.
pub trait Values<T>: Source<Row = T, Item = T, Hold = Given> {}

impl<T, S: Source<Row = T, Item = T, Hold = Given>> Values<T> for S {}

/// What the consumer tells a source about one call of `feed`.
#[derive(Clone, Copy)]
pub struct Pass<'p> {
    pub pace: Pace,
    /// Woken when a source that returned [`Progress::Pending`] can go on.
    pub waker: &'p Waker,
    pub top: Option<Top<'p>>,
    /// Whether the rows go straight into a count, a sum or the like.
    pub tallies: bool,
}

impl Pass<'_> {
    #[inline(always)]
    pub fn blocking(pace: Pace) -> Self {
        Self { pace, waker: Waker::noop(), top: None, tallies: false }
    }

    /// The pass for the input of a stage that changes which rows there are.
    #[inline(always)]
    pub fn upstream(self) -> Self {
        Self { top: None, tallies: false, ..self }
    }

    #[inline(always)]
    pub(crate) fn taker(self) -> Taker {
        match self.pace {
            Pace::All if self.tallies => Taker::Tallies,
            Pace::All => Taker::Other,
            Pace::UntilStopped | Pace::Step => Taker::Stops,
        }
    }
}

/// How far ahead of its consumer a source may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Every row is wanted.
    All,
    /// The consumer may stop at any row, and none after it may be read.
    UntilStopped,
    /// Return [`Progress::More`] after one row, if the source can pause.
    Step,
}

/// Why `feed` returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Progress {
    /// There are no more rows, or the consumer stopped.
    Done,
    /// Paused for [`Pace::Step`].
    More,
    /// Waiting for an async lock.
    Pending,
}

/// Says that the consumer sorts the rows stably and keeps the first few. A source may then leave
/// out rows that cannot be among them.
#[derive(Clone, Copy)]
pub struct Top<'p> {
    /// The first part of the sort order.
    pub path: &'p dyn Route,
    pub direction: Direction,
    /// Whether the order has further parts, so that every row that ties on `path` is needed.
    pub more_parts: bool,
    pub rows: usize,
}
