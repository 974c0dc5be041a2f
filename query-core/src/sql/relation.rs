//! Rows by position, as the executor's join reads them.
//!
//! The four kinds have methods of the same names, and generated code calls whichever it has.

use std::marker::PhantomData;
use std::ops::Deref;

use super::hints::{Hint, OneOf};
use super::{Clones, ColumnName, Lends, RowType};
use crate::exec::join::Extent;
use crate::exec::{Block, Kernel, Memory, Outcome, Selection, Tuple, prefetch};
use crate::predicate::{Listed, Predicate};
use crate::table::Table;

/// Rows that lie side by side.
pub struct Slice<'a, T>(pub &'a [T]);

/// References to rows that lie apart.
pub struct Scattered<'s, 'a, T>(pub(super) &'s [&'a T]);

/// The rows of another operator, each a tree of references.
pub struct Materialized<'a, T>(pub Slice<'a, T>);

/// The slots of a [`Table`].
pub struct Slotted<'a, T, K> {
    cells: &'a [Option<T>],
    table: &'a Table<T, K>,
}

/// The kernel for the indexes of a relation that has none.
pub struct Unindexed;

impl Kernel for Unindexed {}

macro_rules! unindexed {
    () => {
        #[inline]
        pub fn source<H>(&self, _hints: H) -> Unindexed {
            Unindexed
        }

        #[inline]
        pub fn seek<F>(&self, _column: ColumnName, _values: F) -> Unindexed {
            Unindexed
        }

        pub fn row_type(&self) -> RowType<T> {
            RowType(PhantomData)
        }
    };
}

impl<'a, T> Slice<'a, T> {
    unindexed!();

    #[inline(always)]
    pub fn row(&self, at: u32) -> &'a T {
        &self.0[at as usize]
    }

    /// `None` for the missing side of an outer join.
    #[inline(always)]
    pub fn get(&self, at: u32) -> Option<&'a T> {
        self.0.get(at as usize)
    }

    #[inline]
    pub fn iter(&self) -> std::slice::Iter<'a, T> {
        self.0.iter()
    }

    #[inline]
    pub fn extent(&self) -> Extent {
        Extent {
            len: self.0.len(),
            memory: Memory::new(self.0),
            is_indexed: false,
            has_holes: false,
        }
    }
}

/// Whether a scan has to ask for each field of this row that it tests.
#[inline(always)]
pub fn is_wide<T>(row: &T) -> bool {
    Memory::new(std::slice::from_ref(row)).is_wide()
}

/// A reference, an optional one, or a tree of them.
pub trait Referents {
    fn prefetch(&self);
}

impl<T: ?Sized> Referents for &T {
    #[inline]
    fn prefetch(&self) {
        prefetch(*self);
    }
}

impl<R: Referents> Referents for Option<R> {
    #[inline]
    fn prefetch(&self) {
        self.iter().for_each(R::prefetch);
    }
}

impl Referents for () {
    fn prefetch(&self) {}
}

impl<A: Referents, B: Referents> Referents for (A, B) {
    #[inline]
    fn prefetch(&self) {
        self.0.prefetch();
        self.1.prefetch();
    }
}

impl<'a, T: Referents> Materialized<'a, T> {
    /// Such rows are mostly read in order, so it asks for what a later one refers to.
    #[inline(always)]
    pub fn row(&self, at: u32) -> &'a T {
        self.0.get(at.wrapping_add(8)).into_iter().for_each(T::prefetch);
        self.0.row(at)
    }
}

impl<'a, T> Deref for Materialized<'a, T> {
    type Target = Slice<'a, T>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'s, 'a, T> Scattered<'s, 'a, T> {
    unindexed!();

    #[inline(always)]
    pub fn row(&self, at: u32) -> &'a T {
        self.0[at as usize]
    }

    #[inline(always)]
    pub fn get(&self, at: u32) -> Option<&'a T> {
        self.0.get(at as usize).copied()
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a T> + use<'s, 'a, T> {
        self.0.iter().copied()
    }

    #[inline]
    pub fn extent(&self) -> Extent {
        Slice(self.0).extent()
    }
}

impl<'a, T, K> Slotted<'a, T, K> {
    pub(super) fn new(table: &'a Table<T, K>) -> Self {
        Self { cells: table.cells(), table }
    }

    #[inline(always)]
    pub fn row(&self, at: u32) -> &'a T {
        self.get(at).expect("the executor reads only slots that hold a row")
    }

    #[inline(always)]
    pub fn get(&self, at: u32) -> Option<&'a T> {
        self.cells.get(at as usize)?.as_ref()
    }

    pub fn extent(&self) -> Extent {
        Extent {
            is_indexed: true,
            has_holes: self.table.len() < self.cells.len(),
            ..Slice(self.cells).extent()
        }
    }

    /// `hints` gives the conditions that an index could serve.
    pub fn source<H>(&self, hints: H) -> TableSource<'a, T, K, H> {
        TableSource(self.table, hints)
    }

    /// `values` gives, for a tuple, what `column` has to equal.
    pub fn seek<F>(&self, column: ColumnName, values: F) -> TableSeek<'a, T, K, F> {
        TableSeek(self.table, column, values)
    }
}

pub struct TableSource<'a, T, K, H>(&'a Table<T, K>, H);

impl<T, K, H: Fn() -> Outcome<Option<P>>, P: Predicate<T>> Kernel for TableSource<'_, T, K, H> {
    /// The slots that hold a row. All columns of the block but this input's are unused.
    fn select(&self, block: &Block, selection: &mut Selection) {
        let cells = self.0.cells();
        selection.fill(block, &|tuple| Ok(cells[tuple.of(block.scanned()) as usize].is_some()));
    }

    fn seek(&self, _block: &Block, rows: &mut Vec<u32>) -> bool {
        let hints = if self.0.is_empty() { None } else { self.1().ok().flatten() };
        hints.is_some_and(|hints| self.0.seek(&hints).map(|slots| rows.extend(slots)).is_some())
    }
}

pub struct TableSeek<'a, T, K, F>(&'a Table<T, K>, ColumnName, F);

impl<T, K, F: Fn(Tuple<'_>) -> Outcome<V>, V: Listed> Kernel for TableSeek<'_, T, K, F> {
    fn seek(&self, block: &Block, rows: &mut Vec<u32>) -> bool {
        let values: Outcome<Vec<V>> = (0..block.len()).map(|at| self.2(block.tuple(at))).collect();
        let hint = values.map(|values| Hint(self.1, OneOf(values)));
        hint.is_ok_and(|hint| self.0.seek(&hint).map(|slots| rows.extend(slots)).is_some())
    }
}

impl Lends {
    /// The whole rows that a subquery selected.
    pub fn relation<'s, 'a, T>(self, rows: &'s [&'a T]) -> Scattered<'s, 'a, T> {
        Scattered(rows)
    }
}

impl Clones {
    pub fn relation<T>(self, rows: &[T]) -> Slice<'_, T> {
        Slice(rows)
    }
}
