//! Commit and rollback.

use std::collections::BTreeMap;
use std::mem;

use super::Table;
use super::journal::Journal;
use super::slots::Slot;
use super::subscriptions::Written;

/// The net effect of the writes between two commits, key by key.
///
/// A row that was inserted and removed again does not appear. A key that was removed and inserted
/// again counts as updated, and a row whose key changed as removed and inserted. Rows are not
/// compared, so one that was written to counts as updated even if it looks the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Changes<T> {
    /// The rows whose keys are new, in the table's order.
    pub inserted: Vec<T>,
    /// The rows that were written to, as they were and as they are, in their former order.
    pub updated: Vec<(T, T)>,
    /// The rows whose keys are gone, as they were at the last commit, in their former order.
    pub removed: Vec<T>,
}

impl<T> Changes<T> {
    /// Whether nothing was inserted, updated or removed.
    pub fn is_empty(&self) -> bool {
        self.inserted.is_empty() && self.updated.is_empty() && self.removed.is_empty()
    }
}

impl<T, K> Table<T, K> {
    /// Turns on [`commit`](Self::commit) and [`rollback`](Self::rollback). The rows that are
    /// already there count as committed.
    ///
    /// Between commits the table then keeps the former state of each row that is updated or
    /// removed. Without this call it keeps nothing.
    #[must_use]
    pub fn track_changes(mut self) -> Self
    where
        T: Clone,
    {
        let journal = Journal { end: self.rows.end(), before: BTreeMap::new(), clone: T::clone };
        self.journal.get_or_insert(Box::new(journal));
        self
    }

    /// Makes the present rows the ones that a rollback returns to, and reports what has changed
    /// since the last commit. It clones each inserted or updated row.
    ///
    /// # Panics
    ///
    /// If the table was not made with [`track_changes`](Self::track_changes).
    #[track_caller]
    pub fn commit(&mut self) -> Changes<T> {
        let journal = self.journal.as_mut().expect(UNTRACKED);
        let rewritten = journal.before.keys().filter_map(|&at| Some((at, self.rows.get(at)?)));
        let written = rewritten.chain(self.rows.since(journal.end));
        let mut now: BTreeMap<Slot, T> =
            written.map(|(at, row)| (at, (journal.clone)(row))).collect();

        let (mut updated, mut removed) = (Vec::new(), Vec::new());
        for old in mem::take(&mut journal.before).into_values() {
            match self.followers.primary.index.find_row(&old).and_then(|slot| now.remove(&slot)) {
                Some(new) => updated.push((old, new)),
                None => removed.push(old),
            }
        }
        self.restart_journal();
        self.tidy();
        Changes { inserted: now.into_values().collect(), updated, removed }
    }

    /// Undoes every write since the last commit: rows, their order, indexes and views. It costs
    /// about what those writes did.
    ///
    /// # Panics
    ///
    /// If the table was not made with [`track_changes`](Self::track_changes).
    #[track_caller]
    pub fn rollback(&mut self) {
        let journal = self.journal.as_mut().expect(UNTRACKED);
        let (end, before) = (journal.end, mem::take(&mut journal.before));
        let slots: Vec<_> = before.keys().copied().collect();
        self.publishing(Written::Rows { slots: &slots, from: end }, |table| {
            table.undo(end, before)
        });
    }

    /// Removes the rows from the slot `end` on, and puts back those of `before`.
    fn undo(&mut self, end: Slot, before: BTreeMap<Slot, T>) {
        // All leave before any returns, since a written row may hold a key that an old one needs.
        for slot in before.keys().copied().chain(end..self.rows.end()) {
            if self.rows.get(slot).is_some() {
                self.remove_slot(slot);
            }
        }
        self.rows.split_off(end);
        for (slot, row) in before {
            self.followers.announce(&self.rows, |follower| follower.add(slot, &row));
            self.rows.restore(slot, row);
        }
    }

    /// Whether a rollback would have anything to do.
    pub(super) fn has_changes(&self) -> bool {
        let changed =
            |journal: &Journal<T>| !journal.before.is_empty() || journal.end != self.rows.end();
        self.journal.as_deref().is_some_and(changed)
    }

    pub(super) fn restart_journal(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.end = self.rows.end();
        }
    }

    /// A clone of a row that is about to be given away, if the journal needs one.
    #[inline]
    pub(super) fn copy_for_journal(&self, slot: Slot) -> Option<T> {
        let journal = self.journal.as_ref()?;
        let needed = slot < journal.end && !journal.before.contains_key(&slot);
        needed.then(|| (journal.clone)(&self.rows[slot]))
    }

    /// Records what a slot held before a write, if that was the committed row.
    #[inline]
    pub(super) fn note(&mut self, slot: Slot, old: Option<T>) {
        if let (Some(journal), Some(old)) = (&mut self.journal, old)
            && slot < journal.end
        {
            journal.before.entry(slot).or_insert(old);
        }
    }
}

const UNTRACKED: &str = "`commit` and `rollback` need a table made with `track_changes()`";
