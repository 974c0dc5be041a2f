//! The query that fixes a unique key, answered without planning or allocating.
//!
//! In a large table its time is spent waiting for memory. The fewer instructions it takes, the
//! more of that waiting the processor overlaps with the caller's next query.

use super::Table;
use super::index::{Column, Columns, MOST_COLUMNS, Unique};
use super::slots::{Slot, Slots};
use crate::path::Route;
use crate::predicate::{Constraint, Inspector, Predicate};
use crate::value::Datum;

/// Collects a value for each of up to `N` columns. Those that have none are null.
struct Equalities<'c, 'p, const N: usize> {
    columns: &'c [Column],
    values: [Datum<'p>; N],
}

impl<'p, const N: usize> Inspector<'p> for Equalities<'_, 'p, N> {
    #[inline(always)]
    fn constraint(&mut self, path: &'p dyn Route, constraint: Constraint<'p>) {
        if let Constraint::Equals(value) = constraint {
            for (column, held) in self.columns.iter().zip(&mut self.values) {
                if path.follows(&column.steps) {
                    *held = value;
                }
            }
        }
    }
}

#[inline(always)]
fn find_by<T, const N: usize>(
    columns: &[Column],
    index: &(impl Unique<T> + ?Sized),
    keep: &impl Predicate<T>,
    rows: &Slots<T>,
) -> Option<Option<Slot>> {
    let mut wanted = Equalities { columns, values: [Datum::Null; N] };
    keep.inspect(&mut wanted);
    if matches!(wanted.values[0], Datum::Null) { None } else { index.find(&wanted.values, rows) }
}

#[inline(never)]
fn find_by_several<T>(
    columns: &[Column],
    index: &(impl Unique<T> + ?Sized),
    keep: &impl Predicate<T>,
    rows: &Slots<T>,
) -> Option<Option<Slot>> {
    find_by::<T, MOST_COLUMNS>(columns, index, keep, rows)
}

/// The one row that `keep` can hold for, if it fixes every column of `index`.
#[inline(always)]
fn find_in<T>(
    columns: &Columns,
    index: &(impl Unique<T> + ?Sized),
    keep: &impl Predicate<T>,
    rows: &Slots<T>,
) -> Option<Option<Slot>> {
    match columns.list() {
        one @ [_] => find_by::<T, 1>(one, index, keep, rows),
        several => find_by_several(several, index, keep, rows),
    }
}

impl<T, K> Table<T, K> {
    /// A unique index whose whole key `keep` fixes, and the row that has that key.
    #[inline(always)]
    pub(super) fn find_unique(&self, keep: &impl Predicate<T>) -> Option<(&Columns, Option<Slot>)> {
        let primary = &self.followers.primary;
        if let Some(found) = find_in(&primary.columns, &primary.index, keep, &self.rows) {
            return Some((&primary.columns, found));
        }
        for unique in &self.followers.unique {
            if let Some(found) = find_in(&unique.columns, &unique.index, keep, &self.rows) {
                return Some((&unique.columns, found));
            }
        }
        None
    }

    /// The whole answer to `keep`, if it fixes a unique key.
    // Kept out of line so that the terminal is small enough to be inlined in its caller. Passing
    // a query by value copies it with wide loads, which stall on the stores that built it.
    #[inline(never)]
    pub(super) fn only_match(&self, keep: &impl Predicate<T>) -> Option<Option<&T>> {
        let (_, found) = self.find_unique(keep)?;
        Some(found.map(|slot| &self.rows[slot]).filter(|row| keep.holds(row)))
    }
}
