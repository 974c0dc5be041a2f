//! What an index or a view is told of a write.

use super::slots::{Slot, Slots};

/// An index or a view.
pub trait Follower<T> {
    fn add(&mut self, slot: Slot, row: &T);
    fn remove(&mut self, slot: Slot, row: &T);
    fn clear(&mut self);

    fn replace(&mut self, slot: Slot, old: &T, new: &T) {
        self.remove(slot, old);
        self.add(slot, new);
    }

    /// Adds the rows from the slot `from` on.
    fn load(&mut self, rows: &Slots<T>, from: Slot) {
        rows.since(from).for_each(|(slot, row)| self.add(slot, row));
    }

    /// Forgets all that it held, and adds `rows`.
    fn reload(&mut self, rows: &Slots<T>) {
        self.clear();
        self.load(rows, 0);
    }
}
