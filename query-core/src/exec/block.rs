//! Joined rows, as the positions of their parts.

use super::pool::pooled;
use super::prefetch::{self, Memory};

/// The most rows that are worked on together.
pub const BLOCK: usize = 256;

/// A position for each tuple of a block.
pub type Positions = [u32; BLOCK];

/// Some tuples. Each input of a join has a column, which means nothing until that input is joined.
#[derive(Default)]
pub struct Block {
    pub(super) columns: Vec<Positions>,
    pub(super) len: usize,
    /// The rows to ask for while these are read: one for each tuple.
    pub(super) ahead: Memory,
    /// While rows are scanned, the field that a kernel reads first is asked for this many bytes ahead.
    pub(super) distance: usize,
    /// Whether the latest scan was of more rows than the nearest caches hold.
    pub(super) is_far: bool,
    /// While one input is scanned, that input.
    pub(super) scanned: usize,
}

/// One row of each input that has been joined.
#[derive(Clone, Copy)]
pub struct Tuple<'b> {
    columns: &'b [Positions],
    at: usize,
    distance: usize,
}

impl Tuple<'_> {
    /// The position of its row in an input.
    #[inline(always)]
    pub fn of(self, input: usize) -> u32 {
        self.columns[input][self.at % BLOCK]
    }

    /// Its place in the block.
    #[inline(always)]
    pub(super) fn place(self) -> usize {
        self.at % BLOCK
    }

    /// Passes on a field of a scanned row, and asks for the same field of a later one.
    #[inline(always)]
    pub fn stream<T: ?Sized>(self, field: &T) -> &T {
        prefetch::line(std::ptr::from_ref(field).cast::<u8>().wrapping_add(self.distance));
        field
    }
}

impl Block {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn is_far(&self) -> bool {
        self.is_far
    }

    #[inline]
    pub fn scanned(&self) -> usize {
        self.scanned
    }

    #[inline(always)]
    pub fn tuple(&self, at: usize) -> Tuple<'_> {
        Tuple { columns: &self.columns, at, distance: self.distance }
    }

    /// Asks for the row that stands ahead of a tuple, for a loop that reads whole rows.
    #[inline(always)]
    pub fn read_ahead(&self, at: usize) {
        self.ahead.fetch_start(at);
    }

    /// Makes it `len` tuples over `width` inputs, whose positions are yet to be written.
    pub(super) fn reset(&mut self, width: usize, len: usize) {
        if self.columns.len() < width {
            self.columns.resize(width, [0; BLOCK]);
        }
        (self.len, self.ahead, self.distance) = (len, Memory::default(), 0);
    }

    pub(super) fn column(&self, input: usize) -> &[u32] {
        &self.columns[input][..self.len]
    }

    /// Makes it these rows of one input.
    pub(super) fn load(&mut self, input: usize, rows: &[u32]) {
        self.reset(input + 1, rows.len());
        self.columns[input][..rows.len()].copy_from_slice(rows);
    }

    /// Keeps the tuples at `kept`, which ascends.
    pub(super) fn retain(&mut self, inputs: &[usize], kept: &[u32]) {
        if kept.len() < self.len {
            for &input in inputs {
                let column = &mut self.columns[input];
                for (to, &from) in kept.iter().enumerate() {
                    column[to % BLOCK] = column[from as usize % BLOCK];
                }
            }
        }
        self.reset(0, kept.len());
    }

    /// Makes it the tuples of `from` at `picked`.
    pub(super) fn gather(&mut self, from: &Self, inputs: &[usize], picked: &[u32]) {
        self.reset(from.columns.len(), picked.len());
        for &input in inputs {
            let (column, from) = (&mut self.columns[input], &from.columns[input]);
            column.iter_mut().zip(picked).for_each(|(to, &at)| *to = from[at as usize % BLOCK]);
        }
    }
}

pooled!(Block);
