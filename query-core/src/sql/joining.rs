//! The joins between a scan and the state that it feeds, taken a block of rows at a time.
//!
//! Each join looks up a whole block and asks for the rows that it finds before the next one reads
//! them. Row by row, each lookup would wait for memory in turn.

use std::marker::PhantomData;

use crate::operator::{BLOCK, prefetch, select, select_blocks};
use crate::path::{Flow, GO};
use crate::predicate::Predicate;
use crate::query::{RowSet, RowSetIter};

/// The joins of scanned rows of type `T`.
pub trait Joins<'a, T: 'a>: Sized {
    /// The rows so far, nested as in `((a, b), c)`.
    type Rows: Copy;

    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: impl FnMut(&[Self::Rows]) -> Flow,
    ) -> Flow;

    #[inline(always)]
    fn each(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        mut emit: impl FnMut(Self::Rows) -> Flow,
    ) -> Flow {
        self.blocks(
            rows,
            keep,
            read_ahead,
            #[inline(always)]
            |block| {
                for &rows in block {
                    emit(rows)?;
                }
                GO
            },
        )
    }
}

/// No join.
pub struct Alone<'a, T>(PhantomData<fn() -> &'a T>);

#[inline(always)]
pub fn alone<'a, T>(_rows: &RowSet<'a, T>) -> Alone<'a, T> {
    Alone(PhantomData)
}

impl<'a, T> Joins<'a, T> for Alone<'a, T> {
    type Rows = &'a T;

    #[inline(always)]
    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: impl FnMut(&[&'a T]) -> Flow,
    ) -> Flow {
        select_blocks(rows, keep, read_ahead, emit)
    }

    #[inline(always)]
    fn each(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: impl FnMut(&'a T) -> Flow,
    ) -> Flow {
        select(rows, keep, read_ahead, emit)
    }
}

/// What one join has found and not yet passed on.
pub struct Found<Before, Row>(Vec<(Before, Row)>);

impl<'r, Before, R> Found<Before, &'r R> {
    #[inline(always)]
    pub fn push(&mut self, before: Before, row: &'r R) {
        prefetch(row);
        self.0.push((before, row));
    }
}

/// The joins `J`, and then the one that `probe` makes.
pub struct Then<J, F, Row>(J, F, PhantomData<fn() -> Row>);

#[inline(always)]
pub fn then<'a, T: 'a, J: Joins<'a, T>, Row, F: Fn(J::Rows, &mut Found<J::Rows, Row>)>(
    before: J,
    probe: F,
) -> Then<J, F, Row> {
    Then(before, probe, PhantomData)
}

impl<'a, T: 'a, J, F, Row: Copy> Joins<'a, T> for Then<J, F, Row>
where
    J: Joins<'a, T>,
    F: Fn(J::Rows, &mut Found<J::Rows, Row>),
{
    type Rows = (J::Rows, Row);

    #[inline(always)]
    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        mut emit: impl FnMut(&[Self::Rows]) -> Flow,
    ) -> Flow {
        let mut found = Found(Vec::with_capacity(rows.len().min(2 * BLOCK)));
        self.0.blocks(
            rows,
            keep,
            read_ahead,
            #[inline(always)]
            |mut block| {
                while !block.is_empty() {
                    block = self.probe(block, &mut found);
                    emit(&found.0)?;
                }
                GO
            },
        )
    }
}

impl<J, F, Row> Then<J, F, Row> {
    /// Fills `found` afresh from the start of `block`, and returns the rest.
    #[inline(never)]
    fn probe<'b, Before: Copy>(
        &self,
        mut block: &'b [Before],
        found: &mut Found<Before, Row>,
    ) -> &'b [Before]
    where
        F: Fn(Before, &mut Found<Before, Row>),
    {
        // A local list can keep its length in a register.
        let mut local = Found(std::mem::take(&mut found.0));
        local.0.clear();
        while let ([before, rest @ ..], true) = (block, local.0.len() < 2 * BLOCK) {
            (self.1)(*before, &mut local);
            block = rest;
        }
        *found = local;
        block
    }
}
