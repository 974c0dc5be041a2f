//! Drives rows through the closure that holds a query's joins and into a state.

use std::marker::PhantomData;

use super::{Joins, Partial};
use crate::path::Flow;
use crate::predicate::{And, ByRef, Predicate};
use crate::query::RowSet;

/// Stands for the type of a table's rows, so that a closure over them needs no annotation.
pub struct RowType<T>(pub(super) PhantomData<fn(&T)>);

impl<T> Clone for RowType<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for RowType<T> {}

pub fn row_type<T>(_rows: &RowSet<'_, T>) -> RowType<T> {
    RowType(PhantomData)
}

/// A condition on one table's rows.
#[inline(always)]
pub fn test<T, F: Fn(&T) -> bool>(_rows: RowType<T>, test: F) -> F {
    test
}

/// `a`, and then `b`.
#[inline(always)]
pub fn both<A, B>(a: A, b: B) -> And<A, B> {
    And(a, b)
}

#[inline(always)]
pub fn by_ref<P>(predicate: &P) -> ByRef<'_, P> {
    ByRef(predicate)
}

#[inline(always)]
pub fn slice<T>(rows: &[T]) -> RowSet<'_, T> {
    RowSet::Slice(rows)
}

/// A row of the table, for closures that exist only to give a type.
pub fn sample<'a, T>(rows: &RowSet<'a, T>) -> &'a T {
    rows.iter().next().expect("a sample is never evaluated")
}

/// Gives `step` its parameter types: the state that `start` makes, and the rows of `shape`.
#[inline(always)]
pub fn step<S, R, F: Fn(&mut S, R) -> Flow>(
    _start: &impl FnOnce(Option<usize>) -> S,
    _shape: impl FnOnce() -> R,
    step: F,
) -> F {
    step
}

/// Folds the items of an iterator.
#[inline(always)]
pub fn each<I: IntoIterator, S>(
    items: I,
    start: impl FnOnce(Option<usize>) -> S,
    step: impl Fn(&mut S, I::Item) -> Flow,
) -> S {
    let mut items = items.into_iter();
    let mut state = start(Some(items.size_hint().0));
    let _ = items.try_for_each(|item| step(&mut state, item));
    state
}

/// Folds the rows for which `keep` holds, and what `joins` finds for them.
#[inline(always)]
pub fn scan<'a, T, P: Predicate<T>, J: Joins<'a, T>, S: Partial>(
    rows: &RowSet<'a, T>,
    keep: &P,
    joins: J,
    start: impl FnOnce(Option<usize>) -> S,
    step: impl Fn(&mut S, J::Rows) -> Flow,
) -> S {
    let mut state = start(P::ALWAYS.then(|| rows.len()));
    let _ = joins.each(
        rows.iter(),
        keep,
        !state.stops(),
        #[inline(always)]
        |rows| step(&mut state, rows),
    );
    state
}

/// [`scan`] on the current rayon pool.
#[cfg(feature = "rayon")]
pub fn scan_parallel<'a, T: Sync, P: Predicate<T> + Sync, J: Joins<'a, T> + Sync, S>(
    rows: &RowSet<'a, T>,
    keep: &P,
    joins: J,
    start: impl Fn(Option<usize>) -> S + Sync,
    step: impl Fn(&mut S, J::Rows) -> Flow + Sync,
) -> S
where
    S: Partial + Send,
{
    let stops = start(None).stops();
    crate::source::parallel::Partition {
        len: rows.len(),
        rounds: S::ROUNDS,
        stops,
        weighs: S::WEIGHS,
    }
    .reduce(
        |rows| start(P::ALWAYS.then_some(rows)),
        |state, part| {
            // A local state can live in registers.
            let mut local = std::mem::replace(state, start(None));
            let flow = joins.each(
                rows.range(part),
                keep,
                !stops,
                #[inline(always)]
                |rows| step(&mut local, rows),
            );
            *state = local;
            flow
        },
        S::merge,
        S::weight,
    )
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
