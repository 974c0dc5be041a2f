//! Hands a query's kernels to the executor's join, and folds the tuples that come out.

use std::borrow::Borrow;
use std::cmp::Ordering;

use super::{OrderKey, Val, prefetch_text};
use crate::exec::join::{Join, SegmentTree, SpanFold};
use crate::exec::{Block, Kernel, Outcome, Selection, State, Tuple};
use crate::value::Kind;

/// The kernel of a condition.
pub struct ConditionKernel<F>(F);

#[inline(always)]
pub fn condition<F: Fn(Tuple<'_>) -> Outcome<bool>>(test: F) -> ConditionKernel<F> {
    ConditionKernel(test)
}

impl<F: Fn(Tuple<'_>) -> Outcome<bool>> Kernel for ConditionKernel<F> {
    fn select(&self, block: &Block, selection: &mut Selection) {
        selection.fill(block, &self.0);
    }
}

/// The kernel that asks for a column of text, which lies apart from the rows.
pub struct TextKernel<T>(T);

#[inline]
pub fn text_kernel<V, T: Fn(Tuple<'_>) -> Outcome<V>>(text: T) -> TextKernel<T> {
    TextKernel(text)
}

impl<T: Fn(Tuple<'_>) -> Outcome<Val<S, K, N>>, S: Borrow<K::Base>, K: Kind, N> Kernel
    for TextKernel<T>
{
    fn prefetch(&self, block: &Block) {
        let mut at = 0;
        while block.is_far() && at < block.len() {
            if let Ok(text) = self.0(block.tuple(at)) {
                prefetch_text(&text);
            }
            at += 1;
        }
    }
}

/// A condition that starts by reading a text. It asks for all the texts first, so that the waits for
/// them overlap.
impl<T: Kernel, C: Kernel> Kernel for (T, C) {
    fn select(&self, block: &Block, selection: &mut Selection) {
        self.0.prefetch(block);
        self.1.select(block, selection);
    }
}

/// The kernel of an `ORDER BY`.
pub struct OrderKernel<F>(F);

#[inline(always)]
pub fn ordering<K, F: Fn(Tuple<'_>) -> Outcome<K>>(key: F) -> OrderKernel<F> {
    OrderKernel(key)
}

impl<K: OrderKey, F: Fn(Tuple<'_>) -> Outcome<K>> Kernel for OrderKernel<F> {
    fn compare(&self, _operand: usize, block: &Block) -> Outcome<Option<Ordering>> {
        Ok(Some(self.0(block.tuple(0))?.compare(&self.0(block.tuple(1))?)))
    }
}

/// The loop of a sink. As a function's parameter, the state is known to overlap nothing.
#[inline]
#[allow(clippy::question_mark, reason = "`?` is two calls in a debug build")]
pub(super) fn consume<S>(
    state: &mut S,
    block: &Block,
    step: &impl Fn(&mut S, Tuple<'_>) -> Outcome,
) -> Outcome {
    let mut at = 0;
    while at < block.len() {
        block.read_ahead(at);
        if let Err(halt) = step(state, block.tuple(at)) {
            return Err(halt);
        }
        at += 1;
    }
    Ok(())
}

/// Folds the tuples of a join into a state.
#[inline]
pub fn fold<S: State>(
    join: &Join<'_>,
    start: impl FnOnce(Option<usize>) -> S,
    step: impl Fn(&mut S, Tuple<'_>) -> Outcome,
) -> Outcome<S> {
    let mut state = start(join.expected());
    if !state.is_full()
        && let Err(halt) = join.run(state.stops(), &mut |block| consume(&mut state, block, &step))
    {
        return Err(halt);
    }
    Ok(state)
}

/// [`fold`] for aggregates to which the order of the rows does not matter. It reads O(log n)
/// rows and states where the matches of a correlated join lie side by side.
pub fn fold_span<S: State + Clone>(
    join: &Join<'_>,
    tree: &SegmentTree<S>,
    start: S,
    step: impl Fn(&mut S, Tuple<'_>) -> Outcome,
) -> Outcome<S> {
    let Some(span) = join.span() else { return fold(join, |_| start, &step) };
    let add = &|state: &mut S, block: &Block| consume(state, block, &step);
    SpanFold { tree, start: &start, add, merge: &merge }.fold(&span)
}

fn merge<S: State>(state: &mut S, later: S) -> Outcome {
    state.merge(later);
    Ok(())
}

#[cfg(feature = "rayon")]
pub use parallel::*;

#[cfg(feature = "rayon")]
mod parallel {
    use std::ops::Range;

    use super::{Block, Join, Outcome, State, Tuple, consume};
    use crate::exec::threads::ParallelFold;

    pub(in crate::sql) type Start<'f, S> = &'f (dyn Fn(Option<usize>) -> S + Sync);
    pub(in crate::sql) type Consume<'f, S> = &'f (dyn Fn(&mut S, &Block) -> Outcome + Sync);

    /// [`fold`](super::fold) on the current rayon pool.
    #[inline]
    pub fn fold_parallel<S: State + Send>(
        join: &Join<'_>,
        start: impl Fn(Option<usize>) -> S + Sync,
        step: impl Fn(&mut S, Tuple<'_>) -> Outcome + Sync,
    ) -> Outcome<S> {
        let state = start(None);
        if state.is_full() {
            return Ok(state);
        }
        let consume = &|state: &mut S, block: &Block| consume(state, block, &step);
        with_parts(join, state.stops(), &start, consume, &mut |parts| parts.run())
    }

    /// Shows `run` the fold of a join's tuples, in parts.
    pub(in crate::sql) fn with_parts<S: State + Send, R>(
        join: &Join<'_>,
        stops: bool,
        start: Start<'_, S>,
        consume: Consume<'_, S>,
        run: &mut dyn FnMut(&ParallelFold<'_, S>) -> R,
    ) -> R {
        let (prepared, expected) = (join.prepare(stops), join.expected());
        let fold = |state: &mut S, rows: Range<usize>| {
            prepared.run(rows, &mut |block| consume(state, block))
        };
        let parts = ParallelFold {
            len: prepared.positions(),
            rounds: S::ROUNDS,
            start: &|rows| start(expected.map(|_| rows)),
            fold: &fold,
            merge: &S::merge,
            weight: S::weight,
            is_full: S::is_full,
        };
        run(&parts)
    }
}

/// Expands to its input, or without the `rayon` feature to an error.
#[cfg(feature = "rayon")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_rayon {
    ($error:block $query:block) => {
        $query
    };
}

#[cfg(not(feature = "rayon"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_rayon {
    ($error:block $query:block) => {
        $error
    };
}

pub use crate::__with_rayon as with_rayon;
