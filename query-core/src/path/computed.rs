//! Paths that are not fields: a closure, and the row itself.

use std::fmt;
use std::marker::PhantomData;

use super::{AsRow, Flow, Path, PathFrom, Route, Single, Step, zero_sized};
use crate::value::{Class, KNOWN, NotNull};

/// Makes a path of a closure. It may be called more than once for a row.
///
/// To be compared, grouped or sorted, its result must be a [`Value`](crate::Value).
///
/// ```
/// use keyquery::prelude::*;
///
/// let words = ["pear", "fig", "banana"];
/// let length = computed(|word: &&str| word.len());
/// assert_eq!(words.query().order_by(length).first(), Some(&"fig"));
/// ```
pub const fn computed<R, V, F: Fn(&R) -> V>(compute: F) -> Computed<R, V, F> {
    Computed(compute, PhantomData)
}

/// The path made by [`computed`].
pub struct Computed<R, V, F>(F, PhantomData<fn(&R) -> V>);

impl<R, V, F: Clone> Clone for Computed<R, V, F> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<R, V, F: Copy> Copy for Computed<R, V, F> {}

impl<R, V, F> fmt::Debug for Computed<R, V, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label())
    }
}

impl<R, V, F> Route for Computed<R, V, F> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        step(Step::Opaque("computed"));
    }
}

impl<R, V, F> Path for Computed<R, V, F> {
    type Value = V;
    type Class = Class<KNOWN>;
    type ElementClass = Class<KNOWN>;
}

impl<Row: AsRow<R>, R, V, F: Fn(&R) -> V> PathFrom<Row> for Computed<R, V, F> {
    type Optionality = Row::Optionality;

    #[inline(always)]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&V>) -> Flow) -> Flow {
        self.with(row, visit)
    }
}

impl<Row: AsRow<R>, R, V, F: Fn(&R) -> V> Single<Row> for Computed<R, V, F> {
    #[inline(always)]
    fn with<T>(&self, row: &Row, read: impl FnOnce(Option<&V>) -> T) -> T {
        read(row.as_row().map(&self.0).as_ref())
    }
}

/// The path to the row itself, for queries over plain values.
///
/// ```
/// use keyquery::prelude::*;
///
/// let sorted = [3.0, 1.0, 2.0].lazy_query().order_by(itself()).cloned().all();
/// assert_eq!(sorted, [1.0, 2.0, 3.0]);
/// ```
pub const fn itself<V>() -> Itself<V> {
    Itself(PhantomData)
}

/// The path made by [`itself`].
pub struct Itself<V>(PhantomData<fn(&V) -> &V>);

zero_sized!([V] Itself<V>);

impl<V> Route for Itself<V> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        step(Step::Opaque("itself"));
    }
}

impl<V> Path for Itself<V> {
    type Value = V;
    type Class = Class<KNOWN>;
    type ElementClass = Class<KNOWN>;
    const CHEAP: bool = true;
}

impl<V> PathFrom<V> for Itself<V> {
    type Optionality = NotNull;

    #[inline(always)]
    fn visit(&self, row: &V, visit: &mut impl FnMut(Option<&V>) -> Flow) -> Flow {
        visit(Some(row))
    }
}

impl<V> Single<V> for Itself<V> {
    #[inline(always)]
    fn with<T>(&self, row: &V, read: impl FnOnce(Option<&V>) -> T) -> T {
        read(Some(row))
    }
}
