//! The columns that a live query keeps of a table's rows.

use std::any::Any;

use super::inbox::{Inbox, PendingRow};
use super::operator::{Delta, LiveOperator, MISSING, Port, RowId, TupleRef, Upstream, push_row};
use super::storage::{Arena, grown_to, recycle};
use crate::exec::Outcome;

pub struct LiveScan<R> {
    inbox: usize,
    column: usize,
    is_same: fn(&R, &R) -> bool,
    rows: Arena<R>,
    /// The place of each row in its table's order, if the query sorts them.
    ranks: Vec<u64>,
    removed: Vec<RowId>,
    added: Vec<RowId>,
}

pub fn inbox_of<R: 'static>(inbox: &mut dyn Any) -> &mut Inbox<R> {
    inbox.downcast_mut().expect("a scan knows the type of its inbox")
}

impl<R> LiveScan<R> {
    pub fn new(inbox: usize, column: usize, is_same: fn(&R, &R) -> bool) -> Self {
        let (rows, ranks, removed, added) = Default::default();
        Self { inbox, column, is_same, rows, ranks, removed, added }
    }

    #[inline]
    fn take(&mut self, row: PendingRow<R>, rank: Option<u64>) -> RowId {
        if row.is_unchanged {
            return row.old;
        }
        if row.old != MISSING {
            self.removed.push(row.old);
        }
        let Some(new) = row.new else { return MISSING };
        let id = self.rows.insert(new);
        if let Some(rank) = rank {
            *grown_to(&mut self.ranks, id, 0) = rank;
        }
        self.added.push(id);
        id
    }
}

impl<R: Send + 'static> LiveOperator for LiveScan<R> {
    fn receive(&mut self, inboxes: &mut [Box<dyn Any + Send>]) {
        let inbox = inbox_of::<R>(&mut *inboxes[self.inbox]);
        assert!(!inbox.is_torn, "this live query missed a write, since cloning a column panicked");
        // A user's `==` can panic, so all rows are compared before any leaves the inbox.
        for row in &mut inbox.pending {
            let both = self.rows.get(row.old).zip(row.new.as_ref());
            row.is_unchanged = both.is_some_and(|(old, new)| (self.is_same)(old, new));
        }
        self.removed.extend(std::mem::take(&mut inbox.retired));
        inbox.drain(|row, rank| self.take(row, rank));
    }

    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome {
        for (ids, tuples) in [(&self.removed, &mut delta.removed), (&self.added, &mut delta.added)]
        {
            tuples.reserve(ids.len() * upstream.width);
            ids.iter().for_each(|&id| push_row(tuples, upstream.width, self.column, id));
        }
        Ok(())
    }

    fn settle(&mut self) {
        self.removed.drain(..).for_each(|id| self.rows.remove(id));
        recycle(&mut self.removed);
        recycle(&mut self.added);
    }

    fn reset(&mut self) {
        self.settle();
        self.added.extend(self.rows.ids());
    }
}

impl<R: 'static> Port<LiveScan<R>> {
    #[inline]
    pub fn row(self, tuple: TupleRef<'_>) -> &R {
        let (scan, id) = self.source(tuple);
        &scan.rows[id]
    }

    #[inline]
    pub fn optional_row(self, tuple: TupleRef<'_>) -> Option<&R> {
        let (scan, id) = self.source(tuple);
        scan.rows.get(id)
    }

    /// What decides between rows that tie in a sort.
    #[inline]
    pub fn rank(self, tuple: TupleRef<'_>) -> u64 {
        let (scan, id) = self.source(tuple);
        scan.ranks.get(id as usize).copied().unwrap_or(u64::MAX)
    }
}
