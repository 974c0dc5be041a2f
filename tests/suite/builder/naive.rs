//! The value rules and the operators, written for clarity and without the library.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::data::Row;

pub fn ids<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<usize> {
    rows.into_iter().map(|row| row.id).collect()
}

/// A float as a key: `-0.0` is `0.0`, and all NaNs are one value above every number.
#[derive(Debug, Clone, Copy)]
pub struct Real(pub f64);

pub fn real(value: impl Into<f64>) -> Real {
    Real(value.into())
}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(self.0.is_nan().cmp(&other.0.is_nan()))
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

/// A sort key that puts `None` last.
pub fn nulls_last<T>(value: Option<T>) -> (bool, Option<T>) {
    (value.is_none(), value)
}

pub fn sorted<'a, K: Ord>(rows: &'a [Row], key: impl Fn(&'a Row) -> K) -> Vec<&'a Row> {
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort_by_cached_key(|row| key(row));
    rows
}

/// The groups in the order first seen.
pub fn grouped<'a, K: Ord>(
    rows: impl IntoIterator<Item = &'a Row>,
    key: impl Fn(&'a Row) -> K,
) -> Vec<(K, Vec<&'a Row>)> {
    let mut groups = BTreeMap::new();
    for (at, row) in rows.into_iter().enumerate() {
        groups.entry(key(row)).or_insert((at, Vec::new())).1.push(row);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, (first_seen, _))| *first_seen);
    groups.into_iter().map(|(key, (_, rows))| (key, rows)).collect()
}

pub fn distinct<'a, K: Ord>(
    rows: impl IntoIterator<Item = &'a Row>,
    key: impl Fn(&'a Row) -> K,
) -> Vec<&'a Row> {
    grouped(rows, key).into_iter().map(|(_, rows)| rows[0]).collect()
}

pub type Pair = (Option<usize>, Option<usize>);

/// The ids of a full join, by nested loops. The other joins are parts of it.
pub fn full_join(left: &[Row], right: &[Row], on: fn(&Row, &Row) -> bool) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for l in left {
        let before = pairs.len();
        pairs.extend(right.iter().filter(|r| on(l, r)).map(|r| (Some(l.id), Some(r.id))));
        if pairs.len() == before {
            pairs.push((Some(l.id), None));
        }
    }
    let unmatched = right.iter().filter(|r| !left.iter().any(|l| on(l, r)));
    pairs.extend(unmatched.map(|r| (None, Some(r.id))));
    pairs
}

/// SQL's truth values: `None` is unknown.
pub type Truth = Option<bool>;

pub fn any(parts: impl IntoIterator<Item = Truth>) -> Truth {
    let parts: Vec<_> = parts.into_iter().collect();
    if parts.contains(&Some(true)) { Some(true) } else { (!parts.contains(&None)).then_some(false) }
}

pub fn all(parts: impl IntoIterator<Item = Truth>) -> Truth {
    not(any(parts.into_iter().map(not)))
}

pub fn not(truth: Truth) -> Truth {
    truth.map(|truth| !truth)
}

/// SQL's `LIKE`, trying every length for each `%`.
pub fn like(text: &[char], pattern: &[char], escape: Option<char>) -> bool {
    let next = |wanted: Option<char>, rest| {
        text.first().is_some_and(|&c| wanted.is_none_or(|wanted| wanted == c))
            && like(&text[1..], rest, escape)
    };
    match pattern {
        [] => text.is_empty(),
        [c, literal, rest @ ..] if Some(*c) == escape => next(Some(*literal), rest),
        ['%', rest @ ..] => (0..=text.len()).any(|skip| like(&text[skip..], rest, escape)),
        ['_', rest @ ..] => next(None, rest),
        [c, rest @ ..] => next(Some(*c), rest),
    }
}
