//! Consumers of rows.

use std::task::{Poll, Waker};

use super::{Held, Hold, Pace, Pass, Plan, Progress, Source, Top};
use crate::exec::{BLOCK, is_tally};
use crate::path::{Flow, GO};
use crate::predicate::Always;

/// Turns rows into one result. The state is kept apart, so that threads can each have their own.
pub trait Fold<Row, Item, H: Hold> {
    type State;
    type Output;
    /// Whether `push` can return `STOP`.
    const STOPS: bool = false;

    /// `expected` is the number of rows to come, if that is known.
    fn start(&self, expected: Option<usize>) -> Self::State;
    fn push(&self, state: &mut Self::State, held: Held<'_, Item, H>) -> Flow;
    fn finish(self, state: Self::State) -> Self::Output;

    /// Whether, from now on, `push_block` is faster than `push`.
    #[inline(always)]
    fn wants_blocks(_state: &Self::State) -> bool {
        false
    }

    /// Empties `items`, at most a block of them, into the state.
    fn push_block(&self, _state: &mut Self::State, _items: &mut Vec<Item>) {}

    #[inline(always)]
    fn top(&self) -> Option<Top<'_>> {
        None
    }

    /// The final state, if it can be had from `source` without pushing each row.
    #[inline(always)]
    fn shortcut(&self, _source: &mut impl Source<Item = Item>) -> Option<Self::State> {
        None
    }
}

/// A fold whose states for consecutive runs of rows can be combined.
#[cfg_attr(not(feature = "rayon"), allow(dead_code))]
pub trait Merge<Row, Item, H: Hold>: Fold<Row, Item, H> {
    /// Whether the result can depend, by rounding, on where the rows were split.
    const ROUNDS: bool = false;

    fn merge(&self, state: &mut Self::State, later: Self::State);

    /// The number of entries that `merge` would have to look up.
    fn weight(_state: &Self::State) -> usize {
        0
    }
}

/// A source on its way into a fold.
pub struct Drain<S: Source, F: Fold<S::Row, S::Item, S::Hold>> {
    pub(crate) source: S,
    /// `None` once it has finished.
    pub(crate) fold: Option<F>,
    state: Option<F::State>,
}

impl<S: Source, F: Fold<S::Row, S::Item, S::Hold>> Drain<S, F> {
    #[inline]
    pub fn new(source: S, fold: F) -> Self {
        Self { source, fold: Some(fold), state: None }
    }

    /// Feeds the fold until it has its result or the source has to wait.
    #[inline]
    pub fn poll(&mut self, waker: &Waker) -> Poll<F::Output> {
        let fold = self.fold.take().expect("a finished query was polled again");
        let mut state = self.state.take().unwrap_or_else(|| fold.start(self.source.size()));
        if fill(&mut self.source, &fold, &mut state, waker) == Progress::Pending {
            (self.fold, self.state) = (Some(fold), Some(state));
            return Poll::Pending;
        }
        Poll::Ready(fold.finish(state))
    }

    pub fn explain(&self, plan: &mut Plan) {
        self.source.explain(&Always, self.fold.as_ref().and_then(F::top), plan);
    }
}

/// Running a query consumes it, so one that can be cloned has no progress to copy. The stages
/// rely on that too.
impl<S: Source + Clone, F: Fold<S::Row, S::Item, S::Hold> + Clone> Clone for Drain<S, F> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), fold: self.fold.clone(), state: None }
    }
}

#[inline(always)]
pub(crate) fn fill<S: Source, F: Fold<S::Row, S::Item, S::Hold>>(
    source: &mut S,
    fold: &F,
    state: &mut F::State,
    waker: &Waker,
) -> Progress {
    let pace = if F::STOPS { Pace::UntilStopped } else { Pace::All };
    let mut waiting = Vec::new();
    let progress = source.feed(
        Pass { pace, waker, top: fold.top(), tallies: const { is_tally::<F::State>() } },
        &Always,
        #[inline(always)]
        |held| push(fold, state, &mut waiting, held),
    );
    flush(fold, state, &mut waiting);
    progress
}

/// Pushes a row, or lets it wait for a block of them if the fold prefers that.
#[inline(always)]
pub(crate) fn push<Row, Item, H: Hold, F: Fold<Row, Item, H>>(
    fold: &F,
    state: &mut F::State,
    waiting: &mut Vec<Item>,
    held: Held<'_, Item, H>,
) -> Flow {
    match if F::wants_blocks(state) { H::detach(held) } else { Err(held) } {
        Ok(item) => waiting.push(item),
        Err(held) => return fold.push(state, held),
    }
    if waiting.len() == BLOCK {
        fold.push_block(state, waiting);
    }
    GO
}

/// Pushes the rows that still wait.
#[inline(always)]
pub(crate) fn flush<Row, Item, H: Hold, F: Fold<Row, Item, H>>(
    fold: &F,
    state: &mut F::State,
    waiting: &mut Vec<Item>,
) {
    if F::wants_blocks(state) {
        fold.push_block(state, waiting);
    }
}
