//! Reads one source in a fused loop.

use std::borrow::Borrow;
use std::cell::Cell;
use std::marker::PhantomData;

use super::{FirstRows, Val};
use crate::error::FailureSlot;
use crate::exec::{Halt, Outcome, State, finished, prefetch};
use crate::path::{GO, STOP};
use crate::predicate::{And, Predicate, compact};
use crate::query::{HeldBy, Pace, Pass, Source};
use crate::value::Kind;

/// Stands for the type of a table's rows, so that a closure over them needs no annotation.
pub struct RowType<T>(pub(super) PhantomData<fn(&T)>);

impl<T> Clone for RowType<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for RowType<T> {}

/// A condition on one table's rows.
#[inline(always)]
pub fn test<T, F: Fn(&T) -> bool>(_rows: RowType<T>, test: F) -> F {
    test
}

/// A condition that starts by reading text, which lies apart from the rows.
pub struct TextTest<F, P> {
    test: F,
    prefetch: P,
}

#[inline(always)]
pub fn text_test<T, F: Fn(&T) -> bool, P: Fn(&T)>(
    _rows: RowType<T>,
    test: F,
    prefetch: P,
) -> TextTest<F, P> {
    TextTest { test, prefetch }
}

impl<T, F: Fn(&T) -> bool, P: Fn(&T)> Predicate<T> for TextTest<F, P> {
    #[inline(always)]
    fn holds(&self, row: &T) -> bool {
        (self.test)(row)
    }

    /// In blocks, the first pass only asks for the texts, so that the waits for them overlap.
    #[inline(always)]
    fn lead(&self, row: &T) -> bool {
        (self.prefetch)(row);
        true
    }

    #[inline]
    fn refine(&self, rows: &mut [&T]) -> usize {
        compact(
            rows,
            #[inline(always)]
            |row| (self.test)(row),
        )
    }
}

#[inline(always)]
pub fn prefetch_text<S: Borrow<K::Base>, K: Kind, N>(text: &Val<S, K, N>) {
    if let Some(text) = &text.0 {
        K::indirect_bytes(text.borrow(), prefetch);
    }
}

/// `a`, and then `b`.
#[inline(always)]
pub fn both<A, B>(a: A, b: B) -> And<A, B> {
    And(a, b)
}

/// A condition that can fail. It then keeps the row, so that the next step finds the failure.
#[inline(always)]
pub fn checked<T>(
    _rows: RowType<T>,
    failure: &Cell<Outcome>,
    test: impl Fn(&T) -> Outcome<bool>,
) -> impl Fn(&T) -> bool {
    move |row| {
        failure.get().and_then(|()| test(row)).unwrap_or_else(|halt| {
            failure.set(Err(halt));
            true
        })
    }
}

/// Runs an expression whose failure is not to end the code around it.
#[inline(always)]
pub fn attempt<T>(value: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    value()
}

/// The value of an outcome that is kept.
#[inline(always)]
pub fn borrowed<T>(outcome: &Outcome<T>) -> Outcome<&T> {
    match outcome {
        Ok(value) => Ok(value),
        Err(halt) => Err(*halt),
    }
}

/// Folds the items of an iterator.
#[inline]
pub fn each<I: IntoIterator, Z: State>(
    items: I,
    start: impl FnOnce(Option<usize>) -> Z,
    step: impl Fn(&mut Z, I::Item) -> Outcome,
) -> Outcome<Z> {
    let items = items.into_iter();
    let mut state = start(Some(items.size_hint().0));
    if !state.is_full() {
        for item in items {
            match step(&mut state, item) {
                Ok(()) => {}
                Err(Halt::Enough) => break,
                Err(failure) => return Err(failure),
            }
        }
    }
    Ok(state)
}

/// Folds the rows for which `keep` holds, as they come.
#[inline(always)]
pub(super) fn scan<S: Source, P: Predicate<S::Row>, Z: State>(
    (mut source, first_rows): (S, Option<FirstRows>),
    failures: &FailureSlot,
    keep: &P,
    start: impl FnOnce(Option<usize>) -> Z,
    step: impl Fn(&mut Z, HeldBy<'_, S>) -> Outcome,
) -> Outcome<Z> {
    if failures.is_catching() {
        source.report_to(failures);
    }
    let (mut state, mut halted) =
        (start(if P::ALWAYS { source.size() } else { None }), None::<Halt>);
    if !state.is_full() {
        let pace = if state.stops() { Pace::UntilStopped } else { Pace::All };
        let _ = source.feed(
            Pass {
                top: first_rows.as_ref().and_then(FirstRows::top),
                tallies: state.tallies(),
                ..Pass::blocking(pace)
            },
            keep,
            #[inline(always)]
            |held| match step(&mut state, held) {
                Ok(()) => GO,
                Err(halt) => {
                    halted = Some(halt);
                    STOP
                }
            },
        );
    }
    finished(halted.map_or(Ok(()), Err)).map(|()| state)
}
