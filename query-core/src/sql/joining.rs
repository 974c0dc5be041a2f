//! The joins between a scan and the state that it feeds, taken a block of rows at a time.
//!
//! Each join looks up a whole block and asks for the rows that it finds before the next one reads
//! them. Row by row, each lookup would wait for memory in turn.

use std::cell::Cell;
use std::marker::PhantomData;

use super::Index;
use crate::operator::{Probing, prefetch, select, select_blocks};
use crate::path::{Flow, GO};
use crate::predicate::Predicate;
use crate::query::{RowSet, RowSetIter};
use crate::value::Seed;

/// Beyond this many rows in a hash table, most that a join finds are not in the nearest caches.
const CACHED_ROWS: usize = 1 << 12;

/// Takes rows a block at a time. One indirect call per block costs nothing, and keeps the compiler
/// from copying each join into the one before.
type Blocks<'f, Rows> = &'f mut dyn FnMut(&[Rows]) -> Flow;

/// The joins of scanned rows of type `T`.
pub trait Joins<'a, T: 'a>: Sized {
    /// The rows so far, nested as in `((a, b), c)`.
    type Rows: Copy;
    /// The number of joins.
    const COUNT: usize;

    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: Blocks<'_, Self::Rows>,
    ) -> Flow;

    fn each(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: impl FnMut(Self::Rows) -> Flow,
    ) -> Flow;
}

/// No join.
pub struct Alone<'a, T>(PhantomData<fn() -> &'a T>);

#[inline(always)]
pub fn alone<'a, T>(_rows: &RowSet<'a, T>) -> Alone<'a, T> {
    Alone(PhantomData)
}

impl<'a, T> Joins<'a, T> for Alone<'a, T> {
    type Rows = &'a T;
    const COUNT: usize = 0;

    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: Blocks<'_, &'a T>,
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

/// The joins `J`, and then one with the rows of `index`.
pub struct Then<'i, J, Row, C, S> {
    before: J,
    index: &'i Index<Row>,
    code: C,
    same: S,
}

/// `code` gives the code of the key of the rows so far, and says whether it is exact. If it is not,
/// `same` compares the keys.
#[inline(always)]
pub fn then<'a, 'i, T: 'a, J: Joins<'a, T>, Row, C, S>(
    before: J,
    index: &'i Index<Row>,
    code: C,
    same: S,
) -> Then<'i, J, Row, C, S>
where
    C: Fn(J::Rows, &Seed) -> Option<(u64, bool)>,
    S: Fn(J::Rows, Row) -> bool,
{
    Then { before, index, code, same }
}

impl<'a, 'r, T: 'a, J: Joins<'a, T>, R, C, S> Joins<'a, T> for Then<'_, J, &'r R, C, S>
where
    C: Fn(J::Rows, &Seed) -> Option<(u64, bool)>,
    S: Fn(J::Rows, &'r R) -> bool,
{
    type Rows = (J::Rows, &'r R);
    const COUNT: usize = J::COUNT + 1;

    /// A lone join with a table that is in the cache waits for nothing, and is quicker row by row.
    #[inline(always)]
    fn each(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        mut emit: impl FnMut(Self::Rows) -> Flow,
    ) -> Flow {
        let table = &self.index.0;
        if Self::COUNT > 1 || table.len() > CACHED_ROWS {
            return self.blocks(rows, keep, read_ahead, &mut |block| {
                for &rows in block {
                    emit(rows)?;
                }
                GO
            });
        }
        self.before.each(
            rows,
            keep,
            read_ahead,
            #[inline(always)]
            |before| {
                let Some((code, exact)) = (self.code)(before, table.seed()) else { return GO };
                for &row in table.positions(Some(code)).map(|at| table.entry(at)) {
                    if exact || (self.same)(before, row) {
                        emit((before, row))?;
                    }
                }
                GO
            },
        )
    }

    fn blocks(
        &self,
        rows: RowSetIter<'_, 'a, T>,
        keep: &impl Predicate<T>,
        read_ahead: bool,
        emit: Blocks<'_, Self::Rows>,
    ) -> Flow {
        let (table, mut probing, exact) = (&self.index.0, Probing::default(), Cell::new(true));
        let mut pass_on = |joined: &mut Vec<Self::Rows>| {
            if !exact.get() {
                joined.retain(|&(before, row)| (self.same)(before, row));
            }
            emit(joined)?;
            joined.clear();
            GO
        };
        // Rows that were asked for from memory wait here while the next block is looked up.
        let (mut joined, mut waiting) = (Vec::new(), Vec::new());
        self.before.blocks(rows, keep, read_ahead, &mut |block| {
            let codes = block.iter().map(|&before| {
                let (code, is_exact) = (self.code)(before, table.seed())?;
                exact.set(is_exact);
                Some(code)
            });
            table.probe(codes, &mut probing, |matches| {
                let pair = |&(row, at)| (block[row as usize], *table.entry(at as usize));
                if read_ahead && table.len() > CACHED_ROWS {
                    joined.extend(matches.iter().map(|found| {
                        let (before, row) = pair(found);
                        prefetch(row);
                        (before, row)
                    }));
                    std::mem::swap(&mut joined, &mut waiting);
                } else {
                    joined.extend(matches.iter().map(pair));
                }
                pass_on(&mut joined)
            })
        })?;
        pass_on(&mut waiting)
    }
}
