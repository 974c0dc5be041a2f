//! An ordered index: a B-tree of keys, each with its row.

use std::collections::{BTreeSet, btree_set};
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::sync::Arc;

use super::ordered_key::Cell;
use super::{KeyRange, Ordered, OrderedKey};
use crate::path::{Flow, GO, STOP};
use crate::table::follower::Follower;
use crate::table::slots::{Slot, Slots};
use crate::value::{Datum, Direction};

pub struct OrderedIndex<T, P: OrderedKey<T>> {
    key: Arc<P>,
    entries: BTreeSet<(P::Entry, Slot)>,
}

/// The entries from the first of these up to the second.
type Ends<E> = [(E, Slot); 2];

impl<T, P: OrderedKey<T>> OrderedIndex<T, P> {
    pub fn new(key: P) -> Self {
        Self { key: Arc::new(key), entries: BTreeSet::new() }
    }

    /// The place before or after all the entries that start with `prefix` and then `cell`.
    fn place(prefix: &[Datum<'_>], cell: Cell<Datum<'_>>, after: bool) -> (P::Entry, Slot) {
        let (rest, slot) = if after { (Cell::Highest, Slot::MAX) } else { (Cell::Lowest, 0) };
        let mut cells = prefix.iter().copied().map(Cell::Value).chain([cell]);
        (P::entry(&mut || cells.next().unwrap_or(rest)), slot)
    }

    /// The ends of the span's entries that are not null in the column after the prefix.
    fn values(KeyRange { prefix, ranges }: KeyRange<'_, '_>) -> Ends<P::Entry> {
        let place = |bound, upper| match bound {
            Included(value) => Some(Self::place(prefix, Cell::Value(value), upper)),
            Excluded(value) => Some(Self::place(prefix, Cell::Value(value), !upper)),
            Unbounded => None,
        };
        let low = ranges.iter().filter_map(|range| place(range.0, false)).max();
        let high = ranges.iter().filter_map(|range| place(range.1, true)).min();
        [
            low.unwrap_or_else(|| Self::place(prefix, Cell::Lowest, false)),
            high.unwrap_or_else(|| Self::place(prefix, Cell::Null, false)),
        ]
    }

    /// The ends of the entries that start with `prefix` and then a cell from `least` on.
    fn rest(prefix: &[Datum<'_>], least: Cell<Datum<'_>>) -> Ends<P::Entry> {
        [Self::place(prefix, least, false), Self::place(prefix, Cell::Highest, true)]
    }

    fn between(&self, [low, high]: &Ends<P::Entry>) -> btree_set::Range<'_, (P::Entry, Slot)> {
        self.entries.range(low..high.max(low))
    }

    /// Visits keys from the greatest down, but the rows of each key in the table's order.
    fn descend<'i>(
        &'i self,
        mut ends: Ends<P::Entry>,
        visit: &mut impl FnMut(&'i (P::Entry, Slot)) -> Flow,
    ) -> Flow {
        let mut entries = self.between(&ends).rev().peekable();
        while let Some(last) = entries.next() {
            if entries.peek().is_none_or(|before| before.0 != last.0) {
                visit(last)?;
                continue;
            }
            ends[1] = (last.0.clone(), 0);
            self.entries.range(&ends[1]..=last).try_for_each(&mut *visit)?;
            entries = self.between(&ends).rev().peekable();
        }
        GO
    }
}

impl<T, P: OrderedKey<T>> Clone for OrderedIndex<T, P> {
    fn clone(&self) -> Self {
        Self { key: Arc::clone(&self.key), entries: self.entries.clone() }
    }
}

impl<T, P: OrderedKey<T>> Follower<T> for OrderedIndex<T, P> {
    fn add(&mut self, slot: Slot, row: &T) {
        self.key.entries(row, &mut |entry| _ = self.entries.insert((entry, slot)));
    }

    fn remove(&mut self, slot: Slot, row: &T) {
        self.key.entries(row, &mut |entry| _ = self.entries.remove(&(entry, slot)));
    }

    fn replace(&mut self, slot: Slot, old: &T, new: &T) {
        if !self.key.unchanged(old, new) {
            self.remove(slot, old);
            self.add(slot, new);
        }
    }

    fn clear(&mut self) {
        self.entries.clear();
    }

    fn load(&mut self, rows: &Slots<T>, from: Slot) {
        let mut new = Vec::new();
        for (slot, row) in rows.since(from) {
            self.key.entries(row, &mut |entry| new.push((entry, slot)));
        }
        new.sort_unstable();
        // `append` builds full nodes in one pass, but that pass covers the old entries too.
        if new.len() > self.entries.len() / 4 {
            self.entries.append(&mut BTreeSet::from_iter(new));
        } else {
            self.entries.extend(new);
        }
    }
}

impl<T, P: OrderedKey<T>> Ordered<T> for OrderedIndex<T, P> {
    fn gather(&self, span: KeyRange<'_, '_>, most: usize, slots: &mut Vec<Slot>) -> Flow {
        let ends = match span.ranges {
            [] => Self::rest(span.prefix, Cell::Lowest),
            _ => Self::values(span),
        };
        for &(_, slot) in self.between(&ends) {
            if slots.len() >= most {
                return STOP;
            }
            slots.push(slot);
        }
        GO
    }

    fn walk(
        &self,
        span: KeyRange<'_, '_>,
        direction: Direction,
        visit: &mut dyn FnMut(Slot, bool) -> Flow,
    ) -> Flow {
        let mut previous = None;
        let mut step = |entry| {
            let (key, slot): &(P::Entry, Slot) = entry;
            let before = previous.replace(key);
            visit(*slot, before.is_some_and(|before| P::shared(before, key) > span.prefix.len()))
        };
        let mut nulls = match span.ranges {
            [] => self.between(&Self::rest(span.prefix, Cell::Null)),
            _ => btree_set::Range::default(),
        };
        if direction.nulls_first {
            nulls.try_for_each(&mut step)?;
        }
        if direction.descending {
            self.descend(Self::values(span), &mut step)?;
        } else {
            self.between(&Self::values(span)).try_for_each(&mut step)?;
        }
        nulls.try_for_each(step)
    }
}
