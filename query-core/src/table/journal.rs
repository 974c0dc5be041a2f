//! The undo log of a table that tracks changes.

use std::collections::BTreeMap;

use super::slots::Slot;

/// What it takes to return to the last commit.
#[derive(Clone)]
pub struct Journal<T> {
    /// The rows inserted since then are those from this slot on.
    pub end: Slot,
    /// The committed rows that have been changed or removed.
    pub before: BTreeMap<Slot, T>,
    pub clone: fn(&T) -> T,
}
