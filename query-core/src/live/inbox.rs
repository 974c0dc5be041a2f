//! The writes to one table since the last refresh, at most one for each row.

use std::mem;

use super::operator::{MISSING, RowId};
use super::storage::{ID_LIMIT, grown_to, recycle, to_id};
use crate::table::{Slot, Slots, Written};

/// What has become of one slot.
pub struct PendingRow<R> {
    slot: Slot,
    /// The row that the query knows there, or [`MISSING`].
    pub old: RowId,
    pub new: Option<R>,
    /// Whether the two are known to be the same.
    pub is_unchanged: bool,
}

pub struct Inbox<R> {
    /// For each slot of the table: [`MISSING`], the id of its row, or [`ID_LIMIT`] plus its
    /// position in `pending`.
    cells: Vec<u32>,
    pub pending: Vec<PendingRow<R>>,
    /// Removed rows whose slots are gone too.
    pub retired: Vec<RowId>,
    /// If the query sorts these rows, a number for each slot. They rise as the slots do, but
    /// outlast a compaction.
    ranks: Option<Vec<u64>>,
    /// Whether a panic has kept a write from being recorded.
    pub is_torn: bool,
}

fn pending_position(cell: u32) -> Option<usize> {
    (ID_LIMIT..MISSING).contains(&cell).then(|| (cell - ID_LIMIT) as usize)
}

impl<R> Inbox<R> {
    pub fn new(is_ranked: bool) -> Self {
        let (cells, pending, retired) = Default::default();
        Self { cells, pending, retired, ranks: is_ranked.then(Vec::new), is_torn: false }
    }

    #[inline]
    pub fn record<T>(&mut self, rows: &Slots<T>, written: Written<'_>, copy: impl Fn(&T) -> R) {
        if mem::replace(&mut self.is_torn, true) {
            return;
        }
        match written {
            Written::Rows { slots, from } => {
                let tail = from..rows.end().max(self.cells.len() as Slot);
                for slot in slots.iter().copied().chain(tail) {
                    self.set(slot, rows.get(slot).map(&copy));
                }
            }
            Written::Compaction => self.compact(),
        }
        self.is_torn = false;
    }

    #[inline]
    fn set(&mut self, slot: Slot, new: Option<R>) {
        let cell = grown_to(&mut self.cells, slot, MISSING);
        match pending_position(*cell) {
            None if *cell == MISSING && new.is_none() => {}
            None => {
                let old = mem::replace(cell, ID_LIMIT + to_id(self.pending.len()));
                self.pending.push(PendingRow { slot, old, new, is_unchanged: false });
            }
            Some(at) if self.pending[at].old == MISSING && new.is_none() => {
                *cell = MISSING;
                self.pending.swap_remove(at);
                if let Some(moved) = self.pending.get(at) {
                    self.cells[moved.slot as usize] = ID_LIMIT + at as u32;
                }
            }
            Some(at) => self.pending[at].new = new,
        }
        if let Some(ranks) = &mut self.ranks {
            while ranks.len() < self.cells.len() {
                ranks.push(ranks.last().map_or(0, |last| last + 1));
            }
        }
    }

    /// Closes the holes, as the table has. The rows keep their ids.
    fn compact(&mut self) {
        let (mut waiting, mut end) = (mem::take(&mut self.pending), 0);
        for slot in 0..self.cells.len() {
            let mut cell = self.cells[slot];
            if let Some(at) = pending_position(cell) {
                let PendingRow { old, ref mut new, .. } = waiting[at];
                if new.is_none() {
                    self.retired.push(old);
                    continue;
                }
                cell = ID_LIMIT + to_id(self.pending.len());
                let (slot, new) = (end as Slot, new.take());
                self.pending.push(PendingRow { slot, old, new, is_unchanged: false });
            }
            if cell != MISSING {
                self.cells[end] = cell;
                self.ranks.iter_mut().for_each(|ranks| ranks[end] = ranks[slot]);
                end += 1;
            }
        }
        self.cells.truncate(end);
        self.ranks.iter_mut().for_each(|ranks| ranks.truncate(end));
    }

    /// Hands each pending row, with its rank, to `take`, which gives the id that its slot now has.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(PendingRow<R>, Option<u64>) -> RowId) {
        for row in self.pending.drain(..) {
            let slot = row.slot as usize;
            self.cells[slot] = take(row, self.ranks.as_ref().map(|ranks| ranks[slot]));
        }
        recycle(&mut self.pending);
    }
}
