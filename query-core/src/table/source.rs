//! A table as the source of a lazy query.

use std::ops::Range;

use super::Table;
use super::plan::{CAP_GROWTH, Constraints, FIRST_CAP, Picked, Planner};
use super::slots::{Iter, Slot};
use crate::path::{Flow, Route, SearchKey};
use crate::predicate::Predicate;
use crate::query::{
    Given, Held, HeldBy, Pace, Pass, Plan, Progress, Scan, Source, Top, feed_items,
};

/// The source of [`Table::lazy_query`], which reads through an index where one fits.
pub struct TableRows<'a, T, K> {
    table: &'a Table<T, K>,
    /// `None` until the first row is asked for.
    reading: Option<Reading<'a, T>>,
}

enum Reading<'a, T> {
    Scan(Iter<'a, T>),
    Picked(Picked<'a>),
    /// Some slots to scan, after which the indexes are asked again with this cap. Taking turns
    /// lets a query that stops early cost about what the quicker of the two ways would.
    Stretch(Range<Slot>, usize),
}

impl<'a, T, K> TableRows<'a, T, K> {
    #[inline(always)]
    pub(super) fn new(table: &'a Table<T, K>) -> Self {
        Self { table, reading: None }
    }

    /// `feed` for a consumer that may stop or pause at any row.
    #[inline(never)]
    fn feed_each(
        &mut self,
        pace: Pace,
        keep: &impl Predicate<T>,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let (table, pass) = (self.table, Pass::blocking(pace));
        match self.reading.get_or_insert_with(|| Reading::start(table, pass, keep)) {
            Reading::Scan(rows) => feed_items(rows, pass, keep, emit),
            reading => {
                feed_items(&mut std::iter::from_fn(|| reading.next(table, keep)), pass, keep, emit)
            }
        }
    }
}

impl<T, K> Clone for TableRows<'_, T, K> {
    fn clone(&self) -> Self {
        let reading = self.reading.as_ref().map(|reading| match reading {
            Reading::Scan(rows) => Reading::Scan(rows.clone()),
            Reading::Picked(slots) => Reading::Picked(slots.clone()),
            Reading::Stretch(slots, cap) => Reading::Stretch(slots.clone(), *cap),
        });
        Self { table: self.table, reading }
    }
}

impl<'a, T> Reading<'a, T> {
    #[inline(never)]
    fn start<K>(table: &'a Table<T, K>, pass: Pass<'_>, keep: &impl Predicate<T>) -> Self {
        let planner = Planner::new(table, &Constraints::of(keep), pass.top);
        let picked = match pass.pace {
            Pace::All => planner.pick(&|row| keep.holds(row)),
            _ if planner.worth_more_than(FIRST_CAP) => {
                return Self::resume(table, &planner, table.rows.start(), FIRST_CAP);
            }
            _ => planner.pick_within(FIRST_CAP),
        };
        picked.map_or_else(|| Self::Scan(table.iter()), Self::Picked)
    }

    /// Reads the rows from the slot `from` on.
    fn resume<K>(
        table: &Table<T, K>,
        planner: &Planner<'a, '_, T>,
        from: Slot,
        cap: usize,
    ) -> Self {
        let end = table.rows.end();
        match planner.pick_within(cap) {
            Some(picked) if from == table.rows.start() => Self::Picked(picked),
            Some(picked) => {
                let unread: Vec<Slot> = picked.filter(|&slot| slot >= from).collect();
                Self::Picked(Picked::Listed(unread.into_iter()))
            }
            None if planner.worth_more_than(cap) => {
                Self::Stretch(from..end.min(from.saturating_add(cap as Slot)), cap * CAP_GROWTH)
            }
            None => Self::Stretch(from..end, cap),
        }
    }

    /// The next row that may match, for the kinds of reading that go by slot.
    #[inline]
    fn next<K>(&mut self, table: &'a Table<T, K>, keep: &impl Predicate<T>) -> Option<&'a T> {
        loop {
            match self {
                Self::Scan(rows) => return rows.next(),
                Self::Picked(slots) => return slots.next().map(|slot| &table.rows[slot]),
                Self::Stretch(slots, cap) => {
                    let row = slots.find_map(|slot| table.rows.get(slot));
                    if row.is_some() || slots.end == table.rows.end() {
                        return row;
                    }
                    let planner = Planner::new(table, &Constraints::of(keep), None);
                    *self = Self::resume(table, &planner, slots.end, *cap);
                }
            }
        }
    }
}

impl<'a, T, K> Source for TableRows<'a, T, K> {
    type Row = T;
    type Item = &'a T;
    type Hold = Given;
    const SEEKS: bool = true;

    #[inline(always)]
    fn feed<P: Predicate<T>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let table = self.table;
        if !P::ALWAYS
            && self.reading.is_none()
            && let Some(found) = table.only_match(keep)
        {
            let _ = found.map(|row| emit(Held::given(row)));
            return Progress::Done;
        }
        if pass.pace != Pace::All {
            return self.feed_each(pass.pace, keep, emit);
        }
        match self.reading.get_or_insert_with(|| Reading::start(table, pass, keep)) {
            // A local iterator stays in registers.
            Reading::Scan(rows) => Scan::new(rows.clone()).feed(pass, keep, emit),
            reading => {
                let mut rows = std::iter::from_fn(|| reading.next(table, keep));
                feed_items(&mut rows, pass, keep, emit)
            }
        }
    }

    fn explain<P: Predicate<T>>(&self, keep: &P, top: Option<Top<'_>>, plan: &mut Plan) {
        plan.push(match self.table.find_unique(keep) {
            Some((columns, _)) => format!("index {}: unique", columns.name()),
            None => Planner::new(self.table, &Constraints::of(keep), top).describe(),
        });
    }

    #[inline]
    fn size(&self) -> Option<usize> {
        self.reading.is_none().then(|| self.table.len())
    }

    fn indexed_rows(&self, path: &dyn Route) -> Option<usize> {
        let mut indexes = self.table.followers.indexes();
        self.size().filter(|_| indexes.any(|columns| path.follows(&columns.list()[0].steps)))
    }

    fn seek(&self, key: &SearchKey<'_>) -> Option<Vec<(Slot, &'a T)>> {
        let table = self.table;
        let slots = Planner::new(table, &Constraints::of_key(key), None).pick(&|_| true)?;
        Some(slots.map(|slot| (slot, &table.rows[slot])).collect())
    }
}

impl<T, K> Table<T, K> {
    /// The row or the hole in each slot.
    #[inline]
    pub(crate) fn cells(&self) -> &[Option<T>] {
        self.rows.cells()
    }

    /// The slots that an index has for the constraints of `hints`, unless a scan is quicker.
    pub(crate) fn seek(&self, hints: &impl Predicate<T>) -> Option<impl Iterator<Item = Slot>> {
        Planner::new(self, &Constraints::of(hints), None).pick(&|_| true)
    }

    /// The slots of the rows for which `condition` holds, in order.
    pub(super) fn matching(&self, condition: &impl Predicate<T>) -> Vec<Slot> {
        let holds = |&slot: &Slot| self.rows.get(slot).is_some_and(|row| condition.holds(row));
        if let Some((_, found)) = self.find_unique(condition) {
            return found.into_iter().filter(holds).collect();
        }
        let planner = Planner::new(self, &Constraints::of(condition), None);
        match planner.pick(&|row| condition.holds(row)) {
            Some(picked) => picked.filter(holds).collect(),
            None => (self.rows.start()..self.rows.end()).filter(holds).collect(),
        }
    }
}
