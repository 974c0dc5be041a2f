//! The result of a live query: its rows, and their net change.

use std::any::Any;

use super::operator::{Port, Upstream};
use super::storage::{grown_to, recycle, to_id};
use super::tuple_set::TupleSet;
use crate::exec::Outcome;
use crate::sql::OrderKey;

/// How a refresh has changed the rows of a [`LiveQuery`](super::LiveQuery).
///
/// Taking `removed` out of the former rows and putting `added` in gives the present ones. No row is
/// in both, and one that has changed is in each in one of its forms. Both follow the query's
/// `ORDER BY`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct LiveChanges<Row> {
    /// The rows that are new in the result.
    pub added: Vec<Row>,
    /// The rows that have left it.
    pub removed: Vec<Row>,
}

impl<Row> LiveChanges<Row> {
    /// Whether no row was added or removed.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }
}

impl<Row> Default for LiveChanges<Row> {
    fn default() -> Self {
        Self { added: Vec::new(), removed: Vec::new() }
    }
}

/// A hash of a row's columns, as far as they have one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowCode {
    pub hash: u64,
    /// Whether every column has.
    pub is_complete: bool,
}

/// What is kept beside a row.
struct RowInfo<K> {
    key: K,
    code: RowCode,
    entry: u32,
}

/// A [`LiveOutput`] without the type of its sort key.
pub trait ResultSet<Row>: Send {
    /// Follows the changes of its input. After a failure or a panic, `rows` are as they were.
    fn update(
        &mut self,
        upstream: &mut Upstream<'_>,
        rows: &mut Vec<Row>,
    ) -> Outcome<LiveChanges<Row>>;
    /// Puts the rows in the order of `ORDER BY`.
    fn sort(&mut self, rows: &mut [Row]);
    /// Makes the next update replace all rows.
    fn reset(&mut self);
}

pub struct LiveOutput<K, Row> {
    input: usize,
    kernel: usize,
    tuples: TupleSet,
    /// The position of each entry's row.
    positions: Vec<u32>,
    /// In step with the rows.
    infos: Vec<RowInfo<K>>,
    /// The positions of the rows that an update removes, and the rows that it adds.
    leaving: Vec<usize>,
    entering: Vec<(RowInfo<K>, Row)>,
    replaces_all: bool,
    is_sorted: bool,
}

impl<K: OrderKey, Row: Clone + PartialEq> LiveOutput<K, Row> {
    pub fn new(input: usize, columns: &[usize], kernel: usize) -> Self {
        let (tuples, (positions, infos, leaving, entering)) =
            (TupleSet::new(columns), <_>::default());
        Self {
            input,
            kernel,
            tuples,
            positions,
            infos,
            leaving,
            entering,
            replaces_all: false,
            is_sorted: true,
        }
    }

    /// The rows that leave and enter, without those that do both.
    fn net_changes(&self, rows: &[Row]) -> LiveChanges<Row> {
        let mut removed: Vec<_> = self.leaving.iter().map(|&at| Some(&rows[at])).collect();
        let mut by_code: Vec<_> =
            self.leaving.iter().map(|&at| self.infos[at].code).zip(0..).collect();
        by_code.sort_unstable();
        // For each run of equal codes, at its start: how many of its rows have been matched.
        let mut matched = vec![0; by_code.len()];
        let mut added = Vec::new();
        for (RowInfo { code, .. }, row) in &self.entering {
            let start = by_code.partition_point(|(other, _)| other < code);
            let first = start + matched.get(start).unwrap_or(&0);
            let is_same =
                |old: &Row| old == row || (code.is_complete && has_nan(old) && has_nan(row));
            let mut run = by_code[first..].iter().take_while(|(other, _)| other == code);
            match run.position(|&(_, at): &(_, usize)| removed[at].is_some_and(is_same)) {
                Some(found) => {
                    by_code.swap(first, first + found);
                    removed[by_code[first].1] = None;
                    matched[start] += 1;
                }
                None => added.push(row.clone()),
            }
        }
        LiveChanges { added, removed: removed.into_iter().flatten().cloned().collect() }
    }

    /// New rows take the places of those that leave, so an update keeps its place.
    fn commit(&mut self, rows: &mut Vec<Row>) {
        let reused = self.leaving.len().min(self.entering.len());
        let holes = &mut self.leaving[reused..];
        holes.sort_unstable();
        for (at, (info, row)) in self.entering.drain(..).enumerate() {
            let position = self.leaving.get(at).copied().unwrap_or(rows.len());
            *grown_to(&mut self.positions, info.entry, 0) = to_id(position);
            if position == rows.len() {
                self.infos.push(info);
                rows.push(row);
            } else {
                (self.infos[position], rows[position]) = (info, row);
            }
        }
        for &hole in self.leaving[reused..].iter().rev() {
            self.infos.swap_remove(hole);
            rows.swap_remove(hole);
            if let Some(moved) = self.infos.get(hole) {
                self.positions[moved.entry as usize] = to_id(hole);
            }
        }
        recycle(&mut self.leaving);
        recycle(&mut self.entering);
        (self.replaces_all, self.is_sorted) = (false, K::BITS == 0);
    }
}

/// Whether a row differs from itself.
fn has_nan<Row: PartialEq>(row: &Row) -> bool {
    row.ne(row)
}

impl<K, Row> ResultSet<Row> for LiveOutput<K, Row>
where
    K: OrderKey + Send + 'static,
    Row: Clone + PartialEq + Send + 'static,
{
    fn update(
        &mut self,
        upstream: &mut Upstream<'_>,
        rows: &mut Vec<Row>,
    ) -> Outcome<LiveChanges<Row>> {
        if self.replaces_all {
            self.leaving.extend(0..rows.len());
        } else if upstream.stages[self.input].delta.is_empty() {
            return Ok(LiveChanges::default());
        }
        for tuple in upstream.removed(self.input) {
            self.leaving.push(self.positions[self.tuples.remove(tuple) as usize] as usize);
        }
        for (at, tuple) in upstream.added(self.input).enumerate() {
            upstream.run(self.kernel, tuple, self)?;
            self.entering[at].0.entry = self.tuples.insert(tuple);
        }
        self.leaving.sort_by(|&a, &b| self.infos[a].key.compare(&self.infos[b].key));
        self.entering.sort_by(|a, b| a.0.key.compare(&b.0.key));
        let changes = self.net_changes(rows);
        self.commit(rows);
        Ok(changes)
    }

    fn sort(&mut self, rows: &mut [Row]) {
        if self.is_sorted {
            return;
        }
        let mut order: Vec<_> = (0..rows.len()).collect();
        order.sort_by(|&a, &b| self.infos[a].key.compare(&self.infos[b].key));
        // Each position takes its row from `order`, cycle by cycle.
        for start in 0..order.len() {
            let mut at = start;
            while order[at] != start {
                let from = std::mem::replace(&mut order[at], at);
                self.infos.swap(at, from);
                rows.swap(at, from);
                at = from;
            }
            order[at] = at;
            self.positions[self.infos[start].entry as usize] = to_id(start);
        }
        self.is_sorted = true;
    }

    fn reset(&mut self) {
        self.tuples.clear();
        (self.leaving, self.entering, self.replaces_all) = (Vec::new(), Vec::new(), true);
    }
}

impl<K: 'static, Row: 'static> Port<LiveOutput<K, Row>> {
    #[inline]
    pub fn give(self, operator: &mut dyn Any, key: K, code: RowCode, row: Row) {
        self.target(operator).entering.push((RowInfo { key, code, entry: 0 }, row));
    }
}
