//! The folds that end a query.

use std::borrow::Borrow;
use std::cell::Cell;
use std::fmt;

use super::{Fold, Held, Hold, Keep, Merge, Source};
use crate::aggregate::Aggregate;
use crate::error::{FailureSlot, QueryError};
use crate::path::{Flow, GO, STOP};

/// Every row.
pub struct Collect;

impl<Row, Item, H: Keep<Item>> Fold<Row, Item, H> for Collect {
    type State = Vec<Item>;
    type Output = Vec<Item>;

    #[inline]
    fn start(&self, expected: Option<usize>) -> Vec<Item> {
        Vec::with_capacity(expected.unwrap_or(0))
    }
    #[inline(always)]
    fn push(&self, rows: &mut Vec<Item>, held: Held<'_, Item, H>) -> Flow {
        rows.push(held.keep());
        GO
    }
    #[inline]
    fn finish(self, rows: Vec<Item>) -> Vec<Item> {
        rows
    }
    #[inline]
    fn shortcut(&self, source: &mut impl Source<Item = Item>) -> Option<Vec<Item>> {
        source.take_all()
    }
}

impl<Row, Item, H: Keep<Item>> Merge<Row, Item, H> for Collect {
    fn merge(&self, rows: &mut Vec<Item>, later: Vec<Item>) {
        rows.extend(later);
    }
}

/// Every row, or the first failure of a step.
pub struct TryCollect(pub(crate) FailureSlot);

impl<Row, Item, H: Keep<Item>> Fold<Row, Item, H> for TryCollect {
    type State = Vec<Item>;
    type Output = Result<Vec<Item>, QueryError>;

    fn start(&self, expected: Option<usize>) -> Vec<Item> {
        Fold::<Row, Item, H>::start(&Collect, expected)
    }
    #[inline]
    fn push(&self, rows: &mut Vec<Item>, held: Held<'_, Item, H>) -> Flow {
        Fold::<Row, Item, H>::push(&Collect, rows, held)
    }
    fn finish(self, rows: Vec<Item>) -> Self::Output {
        self.0.failure().map_or(Ok(rows), Err)
    }
    fn shortcut(&self, source: &mut impl Source<Item = Item>) -> Option<Vec<Item>> {
        source.take_all()
    }
}

impl<Row, Item, H: Keep<Item>> Merge<Row, Item, H> for TryCollect {
    fn merge(&self, rows: &mut Vec<Item>, later: Vec<Item>) {
        rows.extend(later);
    }
}

/// The first row, or the last.
pub struct End<const LAST: bool>;

impl<Row, Item, H: Keep<Item>, const LAST: bool> Fold<Row, Item, H> for End<LAST> {
    type State = Option<Item>;
    type Output = Option<Item>;
    const STOPS: bool = !LAST;

    fn start(&self, _expected: Option<usize>) -> Option<Item> {
        None
    }
    #[inline(always)]
    fn push(&self, found: &mut Option<Item>, held: Held<'_, Item, H>) -> Flow {
        *found = Some(held.keep());
        if LAST { GO } else { STOP }
    }
    fn finish(self, found: Option<Item>) -> Option<Item> {
        found
    }
}

impl<Row, Item, H: Keep<Item>, const LAST: bool> Merge<Row, Item, H> for End<LAST> {
    fn merge(&self, found: &mut Option<Item>, later: Option<Item>) {
        *found = if LAST { later.or(found.take()) } else { found.take().or(later) };
    }
}

/// Whether there is a row, or whether there is none.
pub struct Exists<const EXPECTED: bool>;

impl<Row, Item, H: Hold, const EXPECTED: bool> Fold<Row, Item, H> for Exists<EXPECTED> {
    type State = bool;
    type Output = bool;
    const STOPS: bool = true;

    fn start(&self, _expected: Option<usize>) -> bool {
        false
    }
    #[inline(always)]
    fn push(&self, found: &mut bool, _held: Held<'_, Item, H>) -> Flow {
        *found = true;
        STOP
    }
    fn finish(self, found: bool) -> bool {
        found == EXPECTED
    }
}

impl<Row, Item, H: Hold, const EXPECTED: bool> Merge<Row, Item, H> for Exists<EXPECTED> {
    fn merge(&self, found: &mut bool, later: bool) {
        *found |= later;
    }
}

/// An aggregate of all rows.
pub struct Summarize<A>(pub(crate) A);

impl<Row, Item: Borrow<Row>, H: Hold, A: Aggregate<Row, Item>> Fold<Row, Item, H> for Summarize<A> {
    type State = A::State;
    type Output = A::Output;

    #[inline]
    fn start(&self, _expected: Option<usize>) -> A::State {
        self.0.start()
    }
    #[inline(always)]
    fn push(&self, state: &mut A::State, held: Held<'_, Item, H>) -> Flow {
        self.0.add(state, held.row(), held.item());
        GO
    }
    #[inline]
    fn finish(self, state: A::State) -> A::Output {
        self.0.finish(state).unwrap_or_else(|error| error.panic())
    }
    #[inline]
    fn shortcut(&self, source: &mut impl Source<Item = Item>) -> Option<A::State> {
        self.0.of_count(|| source.take_count())
    }
}

impl<Row, Item: Borrow<Row>, H: Hold, A: Aggregate<Row, Item>> Merge<Row, Item, H>
    for Summarize<A>
{
    const ROUNDS: bool = A::ROUNDS;

    fn merge(&self, state: &mut A::State, later: A::State) {
        self.0.merge(state, later);
    }
}

/// The error of `exactly_one`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotExactlyOne {
    /// The query found no row.
    NoRow,
    /// The query found two rows or more.
    ManyRows,
}

impl fmt::Display for NotExactlyOne {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoRow => "expected exactly one row, found none",
            Self::ManyRows => "expected exactly one row, found more",
        })
    }
}

impl std::error::Error for NotExactlyOne {}

/// The only row.
pub struct Only;

impl<Row, Item, H: Keep<Item>> Fold<Row, Item, H> for Only {
    type State = Result<Item, NotExactlyOne>;
    type Output = Self::State;
    const STOPS: bool = true;

    fn start(&self, _expected: Option<usize>) -> Self::State {
        Err(NotExactlyOne::NoRow)
    }
    #[inline]
    fn push(&self, found: &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        if found.is_ok() {
            *found = Err(NotExactlyOne::ManyRows);
            return STOP;
        }
        *found = Ok(held.keep());
        GO
    }
    fn finish(self, found: Self::State) -> Self::State {
        found
    }
}

impl<Row, Item, H: Keep<Item>> Merge<Row, Item, H> for Only {
    fn merge(&self, found: &mut Self::State, later: Self::State) {
        match (&found, later) {
            (_, Err(NotExactlyOne::NoRow)) => {}
            (Err(NotExactlyOne::NoRow), later) => *found = later,
            _ => *found = Err(NotExactlyOne::ManyRows),
        }
    }
}

/// One page of a query's rows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Page<T> {
    /// The rows on this page.
    pub rows: Vec<T>,
    /// The number of rows on all pages.
    pub total: usize,
}

/// A fold that has to see the rows one after another. It cannot be merged, so a parallel query
/// gathers its rows first.
pub struct InOrder<F>(pub(crate) F);

/// The rows of one page, and a count of all.
pub struct Paging {
    pub(crate) skip: usize,
    pub(crate) size: usize,
}

impl<Row, Item, H: Keep<Item>> Fold<Row, Item, H> for InOrder<Paging> {
    type State = Page<Item>;
    type Output = Page<Item>;

    fn start(&self, _expected: Option<usize>) -> Page<Item> {
        Page { rows: Vec::new(), total: 0 }
    }
    #[inline(always)]
    fn push(&self, page: &mut Page<Item>, held: Held<'_, Item, H>) -> Flow {
        if page.total >= self.0.skip && page.rows.len() < self.0.size {
            page.rows.push(held.keep());
        }
        page.total += 1;
        GO
    }
    fn finish(self, page: Page<Item>) -> Page<Item> {
        page
    }
}

/// A caller's own fold over rows. `start` moves the value and the closure into the state.
pub struct Folding<B, F>(Cell<Option<(B, F)>>);

impl<B, F> Folding<B, F> {
    pub(crate) fn start_with(init: B, step: F) -> InOrder<Self> {
        InOrder(Self(Cell::new(Some((init, step)))))
    }
}

/// The closure of a [`Folding`].
pub trait Stepper<B, Row, Item, H: Hold> {
    fn step(&mut self, value: B, held: Held<'_, Item, H>) -> B;
}

impl<Row, Item, H: Hold, B, F: Stepper<B, Row, Item, H>> Fold<Row, Item, H>
    for InOrder<Folding<B, F>>
{
    type State = (Option<B>, F);
    type Output = B;

    fn start(&self, _expected: Option<usize>) -> Self::State {
        let (init, step) = self.0.0.take().expect("a fold starts once");
        (Some(init), step)
    }
    #[inline(always)]
    fn push(&self, (value, step): &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        *value = value.take().map(|value| step.step(value, held));
        GO
    }
    fn finish(self, (value, _): Self::State) -> B {
        value.expect("each step puts the value back")
    }
}

/// The closure of `fold`.
pub struct FoldStep<F>(pub(crate) F);

impl<B, Row, Item: Borrow<Row>, H: Hold, F: FnMut(B, &Row) -> B> Stepper<B, Row, Item, H>
    for FoldStep<F>
{
    #[inline(always)]
    fn step(&mut self, value: B, held: Held<'_, Item, H>) -> B {
        self.0(value, held.row())
    }
}

/// The closure of `for_each`.
pub struct EachStep<F>(pub(crate) F);

impl<Row, Item: Borrow<Row>, H: Hold, F: FnMut(&Row)> Stepper<(), Row, Item, H> for EachStep<F> {
    #[inline(always)]
    fn step(&mut self, (): (), held: Held<'_, Item, H>) {
        self.0(held.row());
    }
}
