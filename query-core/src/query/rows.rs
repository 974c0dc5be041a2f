//! Borrowed rows that can be read again and by position.

use std::iter::FusedIterator;
use std::ops::Range;
use std::slice;

use super::{Given, HeldBy, Pass, Progress, Queryable, Scan, Source};
use crate::path::Flow;
use crate::predicate::Predicate;

/// A slice of rows, or references to rows that lie apart.
pub enum RowSet<'a, T> {
    Slice(&'a [T]),
    Picked(Vec<&'a T>),
}

impl<T> Clone for RowSet<'_, T> {
    fn clone(&self) -> Self {
        self.part(0..self.len())
    }
}

impl<'a, T> RowSet<'a, T> {
    #[inline]
    pub fn of<C: Queryable<Row = T> + ?Sized>(rows: &'a C) -> Self {
        rows.query_slice().map_or_else(|| Self::Picked(rows.query_iter().collect()), Self::Slice)
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Slice(rows) => rows.len(),
            Self::Picked(rows) => rows.len(),
        }
    }

    #[inline]
    pub fn range(&self, range: Range<usize>) -> RowSetIter<'_, 'a, T> {
        RowSetIter(match self {
            Self::Slice(rows) => Remaining::Slice(rows[range].iter()),
            Self::Picked(rows) => Remaining::Picked(rows[range].iter()),
        })
    }

    #[inline]
    pub fn iter(&self) -> RowSetIter<'_, 'a, T> {
        self.range(0..self.len())
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        match self {
            Self::Slice(rows) => Self::Slice(&rows[range]),
            Self::Picked(rows) => Self::Picked(rows[range].to_vec()),
        }
    }
}

/// An iterator over the rows of a [`Query`](super::Query).
pub struct RowSetIter<'s, 'a, T>(Remaining<'s, 'a, T>);

enum Remaining<'s, 'a, T> {
    Slice(slice::Iter<'a, T>),
    Picked(slice::Iter<'s, &'a T>),
}

macro_rules! either {
    ($iter:expr, $method:ident($($argument:expr)?)) => {
        match &mut $iter.0 {
            Remaining::Slice(rows) => rows.$method($($argument)?),
            Remaining::Picked(rows) => rows.$method($($argument)?).copied(),
        }
    };
}

impl<'a, T> Iterator for RowSetIter<'_, 'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        either!(self, next())
    }
    #[inline]
    fn nth(&mut self, n: usize) -> Option<&'a T> {
        either!(self, nth(n))
    }
    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            Remaining::Slice(rows) => rows.size_hint(),
            Remaining::Picked(rows) => rows.size_hint(),
        }
    }
}

impl<'a, T> DoubleEndedIterator for RowSetIter<'_, 'a, T> {
    #[inline]
    fn next_back(&mut self) -> Option<&'a T> {
        either!(self, next_back())
    }
}

impl<T> ExactSizeIterator for RowSetIter<'_, '_, T> {}
impl<T> FusedIterator for RowSetIter<'_, '_, T> {}

impl<T> Clone for RowSetIter<'_, '_, T> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Remaining::Slice(rows) => Remaining::Slice(rows.clone()),
            Remaining::Picked(rows) => Remaining::Picked(rows.clone()),
        })
    }
}

/// Reads a [`RowSet`] that it owns.
pub struct RowSetScan<'a, T> {
    pub(crate) rows: RowSet<'a, T>,
    read: usize,
}

impl<'a, T> RowSetScan<'a, T> {
    pub fn new(rows: RowSet<'a, T>) -> Self {
        Self { rows, read: 0 }
    }
}

impl<T> Clone for RowSetScan<'_, T> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), read: self.read }
    }
}

impl<'a, T> Source for RowSetScan<'a, T> {
    type Row = T;
    type Item = &'a T;
    type Hold = Given;

    #[inline(always)]
    fn feed<P: Predicate<T>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let mut rest = self.rows.range(self.read..self.rows.len());
        let progress = Scan::new(&mut rest).feed(pass, keep, emit);
        self.read = self.rows.len() - rest.len();
        progress
    }

    fn size(&self) -> Option<usize> {
        Some(self.rows.len() - self.read)
    }
}
