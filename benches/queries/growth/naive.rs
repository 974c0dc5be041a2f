//! Loops over all pairs. `a` is one of the events, and `b` one of the others.

use std::ops::RangeInclusive;

use crate::case::{Cell, Row};
use crate::data::{Data, Event};

pub fn pairs(left: &[Event], right: &[Event], on: impl Fn(&Event, &Event) -> bool) -> Vec<Row> {
    let all = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    all.filter(|(a, b)| on(a, b)).map(|(a, b)| (a.id.cell(), b.id.cell())).collect()
}

pub fn join(data: &Data, on: impl Fn(&Event, &Event) -> bool) -> Vec<Row> {
    pairs(&data.events, &data.others, on)
}

pub fn left_join(data: &Data, on: impl Fn(&Event, &Event) -> bool) -> Vec<Row> {
    let unmatched = data.events.iter().filter(|a| !data.others.iter().any(|b| on(a, b)));
    unmatched.map(|a| (a.id.cell(), None)).chain(join(data, &on)).collect()
}

/// The `id` and `at` of the events that pass.
pub fn filter(data: &Data, keep: impl Fn(&Event) -> bool) -> Vec<Row> {
    data.events.iter().filter(|a| keep(a)).map(|a| (a.id.cell(), a.at.cell())).collect()
}

/// For each event, an aggregate of the others that are tied to it.
pub fn subquery<V: Cell>(
    data: &Data,
    tie: impl Fn(&Event, &Event) -> bool,
    aggregate: impl Fn(&[&Event]) -> V,
) -> Vec<Row> {
    let value = |a| aggregate(&Vec::from_iter(data.others.iter().filter(|b| tie(a, b))));
    data.events.iter().map(|a| (a.id.cell(), value(a).cell())).collect()
}

/// For each event, an aggregate of those in its partition whose distance from it, in the order
/// of `at`, lies in the frame.
pub fn window<V: Cell>(
    data: &Data,
    partition: impl Fn(&Event) -> u32,
    frame: RangeInclusive<i64>,
    aggregate: impl Fn(&[&Event]) -> V,
) -> Vec<Row> {
    let value = |a: &Event| {
        let mut rows = Vec::from_iter(data.events.iter().filter(|b| partition(b) == partition(a)));
        rows.sort_by_key(|b| b.at);
        let before = rows.iter().filter(|b| b.at < a.at).count() as i64;
        let framed = (-before..).zip(rows).filter(|(distance, _)| frame.contains(distance));
        aggregate(&Vec::from_iter(framed.map(|(_, b)| b)))
    };
    data.events.iter().map(|a| (a.id.cell(), value(a).cell())).collect()
}

/// For each event, an aggregate of those whose `at` differs from its own by an amount in the frame.
pub fn range<V: Cell>(
    data: &Data,
    frame: RangeInclusive<i64>,
    aggregate: impl Fn(&[&Event]) -> V,
) -> Vec<Row> {
    let framed =
        |a: &Event| Vec::from_iter(data.events.iter().filter(|b| frame.contains(&(b.at - a.at))));
    data.events.iter().map(|a| (a.id.cell(), aggregate(&framed(a)).cell())).collect()
}

pub fn count(rows: &[&Event]) -> usize {
    rows.len()
}

pub fn last_time(rows: &[&Event]) -> Option<i64> {
    rows.iter().map(|row| row.at).max()
}

pub fn first_time(rows: &[&Event]) -> Option<i64> {
    rows.iter().map(|row| row.at).min()
}

pub fn last_amount(rows: &[&Event]) -> Option<i64> {
    rows.iter().max_by_key(|row| row.at).map(|row| row.amount)
}

pub fn first_amount(rows: &[&Event]) -> Option<i64> {
    rows.iter().min_by_key(|row| row.at).map(|row| row.amount)
}

/// In ascending order.
fn amounts(rows: &[&Event]) -> Vec<i64> {
    let mut amounts = Vec::from_iter(rows.iter().map(|row| row.amount));
    amounts.sort_unstable();
    amounts
}

pub fn total(rows: &[&Event]) -> i64 {
    rows.iter().map(|row| row.amount).sum()
}

pub fn mean(rows: &[&Event]) -> f64 {
    total(rows) as f64 / rows.len() as f64
}

pub fn least(rows: &[&Event]) -> Option<i64> {
    amounts(rows).first().copied()
}

pub fn greatest(rows: &[&Event]) -> Option<i64> {
    amounts(rows).last().copied()
}

pub fn median(rows: &[&Event]) -> f64 {
    let amounts = amounts(rows);
    (amounts[(amounts.len() - 1) / 2] + amounts[amounts.len() / 2]) as f64 / 2.0
}

pub fn distinct_total(rows: &[&Event]) -> i64 {
    amounts(rows).chunk_by(i64::eq).map(|equal| equal[0]).sum()
}

pub fn distinct(rows: &[&Event]) -> usize {
    amounts(rows).chunk_by(i64::eq).count()
}
