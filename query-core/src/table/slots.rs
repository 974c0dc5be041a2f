//! The rows of a table, in the order they were inserted.

use std::iter::FusedIterator;
use std::ops::Index;
use std::{fmt, slice, vec};

/// A row's position. Indexes and views refer to rows by it, and its order is the rows' order.
pub type Slot = u32;

/// Holes are left alone until there are more than this many.
const FEW_HOLES: usize = 32;

/// A `Vec` in which a removed row leaves a hole, so that the others keep their slots.
#[derive(Clone)]
pub struct Slots<T> {
    cells: Vec<Option<T>>,
    len: usize,
    /// No row lies before this, so a table used as a queue finds its first row at once.
    start: usize,
}

impl<T> Slots<T> {
    pub fn new() -> Self {
        Self { cells: Vec::new(), len: 0, start: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The slot that the next row will get.
    #[inline]
    pub fn end(&self) -> Slot {
        assert!(self.cells.len() < Slot::MAX as usize, "a table can hold at most 2^32 - 2 rows");
        self.cells.len() as Slot
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<&T> {
        self.cells.get(slot as usize)?.as_ref()
    }

    #[inline]
    pub fn row_mut(&mut self, slot: Slot) -> &mut T {
        self.cells[slot as usize].as_mut().expect("an index lists only rows that exist")
    }

    pub fn reserve(&mut self, more: usize) {
        self.cells.reserve(more);
    }

    #[inline]
    pub fn push(&mut self, row: T) {
        self.cells.push(Some(row));
        self.len += 1;
    }

    /// Fills a hole.
    pub fn restore(&mut self, slot: Slot, row: T) {
        self.cells[slot as usize] = Some(row);
        self.len += 1;
        self.start = self.start.min(slot as usize);
    }

    /// Leaves a hole.
    pub fn take(&mut self, slot: Slot) -> T {
        let row = self.cells[slot as usize].take().expect("an index lists only rows that exist");
        self.len -= 1;
        while let Some(None) = self.cells.get(self.start) {
            self.start += 1;
        }
        row
    }

    /// Takes out the rows from `slot` on, and frees their slots.
    pub fn split_off(&mut self, slot: Slot) -> Vec<T> {
        let rows: Vec<T> = self.cells.drain(slot as usize..).flatten().collect();
        self.len -= rows.len();
        self.start = self.start.min(slot as usize);
        rows
    }

    /// Closes the holes if they outnumber the rows, and says whether rows have changed slots.
    pub fn compact(&mut self) -> bool {
        let sparse = self.cells.len() - self.len > self.len.max(FEW_HOLES);
        if sparse {
            self.cells.retain(Option::is_some);
            self.cells.shrink_to(2 * self.len);
            self.start = 0;
        }
        sparse
    }

    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { cells: self.cells[self.start..].iter(), left: self.len }
    }

    #[inline]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.cells[self.start..].iter_mut().flatten()
    }

    /// The row or the hole in each slot.
    #[inline]
    pub fn cells(&self) -> &[Option<T>] {
        &self.cells
    }

    /// The first slot that may hold a row.
    pub fn start(&self) -> Slot {
        self.start as Slot
    }

    /// The rows from `slot` on, with their slots.
    pub fn since(&self, slot: Slot) -> impl Iterator<Item = (Slot, &T)> {
        let cells = self.cells[slot as usize..].iter().zip(slot..);
        cells.filter_map(|(cell, slot)| Some((slot, cell.as_ref()?)))
    }

    pub fn into_rows(mut self) -> IntoIter<T> {
        IntoIter(self.split_off(0).into_iter())
    }
}

impl<T> Index<Slot> for Slots<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: Slot) -> &T {
        self.get(slot).expect("an index lists only rows that exist")
    }
}

/// An iterator over the rows of a [`Table`](super::Table), in the order they were inserted.
pub struct Iter<'a, T> {
    cells: slice::Iter<'a, Option<T>>,
    left: usize,
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.cells.find_map(Option::as_ref).inspect(|_| self.left -= 1)
    }
    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<T> DoubleEndedIterator for Iter<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.cells.by_ref().rev().find_map(Option::as_ref).inspect(|_| self.left -= 1)
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}
impl<T> FusedIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), left: self.left }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// An iterator that moves the rows out of a [`Table`](super::Table), in the order they were
/// inserted.
#[derive(Clone, Debug)]
pub struct IntoIter<T>(vec::IntoIter<T>);

impl<T> Iterator for IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> DoubleEndedIterator for IntoIter<T> {
    fn next_back(&mut self) -> Option<T> {
        self.0.next_back()
    }
}

impl<T> ExactSizeIterator for IntoIter<T> {}
impl<T> FusedIterator for IntoIter<T> {}
