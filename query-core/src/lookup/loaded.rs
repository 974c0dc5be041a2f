//! The result of a load.

use std::iter::FusedIterator;
use std::{fmt, slice, vec};

use super::Keys;
use super::key_set::{AsKey, KeySet};
use super::keys::KeyFor;
use crate::path::{ElementsMut, PathMut};
use crate::query::Queryable;

/// The rows that a lookup found, by key.
///
/// It is a collection like any other: query it, join to it, name it in `query!`, or give it to
/// the next lookup. Rows are in the order in which their keys were first seen, and the rows of one
/// key in the source's order, whatever the batches, the concurrency and the cache did.
#[derive(Clone)]
pub struct Loaded<K, Row> {
    keys: KeySet<K>,
    /// The rows of slot `n` are those from `starts[n]` up to `starts[n + 1]`.
    starts: Vec<usize>,
    rows: Vec<Row>,
    missing: Vec<K>,
}

impl<K: Clone, Row> Loaded<K, Row> {
    /// `rows` are sorted by their slots in `keys`.
    pub(super) fn new(keys: KeySet<K>, rows: Vec<(usize, Row)>) -> Self {
        let mut starts = vec![0; keys.keys().len() + 1];
        rows.iter().for_each(|(slot, _)| starts[slot + 1] += 1);
        let mut missing = Vec::new();
        for (slot, key) in keys.keys().iter().enumerate() {
            if starts[slot + 1] == 0 {
                missing.push(key.clone());
            }
            starts[slot + 1] += starts[slot];
        }
        Self { keys, starts, rows: rows.into_iter().map(|(_, row)| row).collect(), missing }
    }
}

impl<K, Row> Loaded<K, Row> {
    /// The first row with this key, in constant time.
    ///
    /// `key` may also be an `Option` of the key, or a `str` where keys are text.
    #[inline]
    pub fn get<Q: AsKey<K> + ?Sized>(&self, key: &Q) -> Option<&Row> {
        self.get_all(key).first()
    }

    /// All the rows with this key, in constant time. It takes the keys that [`get`](Self::get)
    /// takes.
    #[inline]
    pub fn get_all<Q: AsKey<K> + ?Sized>(&self, key: &Q) -> &[Row] {
        key.slot_in(&self.keys).map_or(&[], |slot| self.rows_at(slot))
    }

    #[inline]
    pub(super) fn rows_at(&self, slot: usize) -> &[Row] {
        &self.rows[self.starts[slot]..self.starts[slot + 1]]
    }

    /// The rows that `row` refers to along `path`, key by key. A key that `row` holds twice gives
    /// its rows twice.
    pub fn matches<T>(&self, row: &T, path: impl Keys<T, Key: KeyFor<K>>) -> Matches<'_, Row> {
        self.find(row, &path)
    }

    pub(super) fn find<T>(&self, row: &T, path: &impl Keys<T, Key: KeyFor<K>>) -> Matches<'_, Row> {
        let (mut first, mut rest): (&[Row], _) = (&[], Vec::new());
        path.keys(row, &mut |key| {
            let rows = self.get_all::<K>(&key.into_key());
            if first.is_empty() { first = rows } else { rest.extend(rows) }
        });
        Matches { first: first.iter(), rest: rest.into_iter() }
    }

    /// The distinct keys that were asked for, in the order first seen.
    pub fn keys(&self) -> &[K] {
        self.keys.keys()
    }

    /// The keys that were asked for and have no row, in the order first seen.
    pub fn missing(&self) -> &[K] {
        &self.missing
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Iterates over the rows.
    pub fn iter(&self) -> slice::Iter<'_, Row> {
        self.rows.iter()
    }

    /// Takes the rows out.
    pub fn into_rows(self) -> Vec<Row> {
        self.rows
    }

    /// Calls `set` once for each of `rows`, with its [`matches`](Self::matches) along `key`,
    /// which may be none. It takes linear time and clones no row.
    pub fn attach<'a, C, Q>(
        &'a self,
        rows: &mut C,
        key: Q,
        mut set: impl FnMut(&mut C::Element, Matches<'a, Row>),
    ) where
        C: ElementsMut + ?Sized,
        Q: Keys<C::Element, Key: KeyFor<K>>,
    {
        for row in rows.elements_mut() {
            set(row, self.find(row, &key));
        }
    }

    /// [`attach`](Self::attach) to every value that `place` reaches inside `rows`, however deep.
    /// `key` starts at that value.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// #[derive(Keypath)]
    /// struct Order { lines: Vec<Line> }
    /// #[derive(Keypath)]
    /// struct Line { sku: u32, price: Option<f64> }
    /// #[derive(Keypath)]
    /// struct Price { sku: u32, amount: f64 }
    ///
    /// let prices = BlockingLookup::new(Price::sku(), |_skus: Vec<u32>| {
    ///     std::io::Result::Ok(vec![Price { sku: 1, amount: 9.5 }])
    /// });
    /// let mut orders = [Order { lines: vec![Line { sku: 1, price: None }] }];
    /// let lines = Order::lines().each();
    /// prices.load(&orders, lines.then(Line::sku()))?.attach_at(
    ///     &mut orders,
    ///     lines,
    ///     Line::sku(),
    ///     |line, prices| line.price = prices.first().map(|price| price.amount),
    /// );
    /// assert_eq!(orders[0].lines[0].price, Some(9.5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn attach_at<'a, C, P, Q>(
        &'a self,
        rows: &mut C,
        place: P,
        key: Q,
        mut set: impl FnMut(&mut P::Value, Matches<'a, Row>),
    ) where
        C: ElementsMut + ?Sized,
        P: PathMut<C::Element>,
        Q: Keys<P::Value, Key: KeyFor<K>>,
    {
        for row in rows.elements_mut() {
            place.visit_mut(row, &mut |value| set(value, self.find(value, &key)));
        }
    }
}

#[diagnostic::do_not_recommend]
impl<K, Row> Queryable for Loaded<K, Row> {
    type Row = Row;
    type Iter<'a>
        = slice::Iter<'a, Row>
    where
        Self: 'a;

    fn query_iter(&self) -> Self::Iter<'_> {
        self.iter()
    }

    fn query_slice(&self) -> Option<&[Row]> {
        Some(&self.rows)
    }
}

impl<K, Row> IntoIterator for Loaded<K, Row> {
    type Item = Row;
    type IntoIter = vec::IntoIter<Row>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.into_iter()
    }
}

impl<'a, K, Row> IntoIterator for &'a Loaded<K, Row> {
    type Item = &'a Row;
    type IntoIter = slice::Iter<'a, Row>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K: fmt::Debug, Row: fmt::Debug> fmt::Debug for Loaded<K, Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loaded").field("rows", &self.rows).field("missing", &self.missing).finish()
    }
}

/// An iterator over the loaded rows that one of your rows refers to.
#[derive(Debug)]
pub struct Matches<'a, Row> {
    /// The rows of the first key that has any. Most rows have one key, and so need no list.
    first: slice::Iter<'a, Row>,
    rest: vec::IntoIter<&'a Row>,
}

impl<'a, Row> Matches<'a, Row> {
    /// The next match, without advancing.
    pub fn first(&self) -> Option<&'a Row> {
        self.first.as_slice().first().or(self.rest.as_slice().first().copied())
    }

    /// Whether no match is left.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<Row> Clone for Matches<'_, Row> {
    fn clone(&self) -> Self {
        Self { first: self.first.clone(), rest: self.rest.clone() }
    }
}

impl<'a, Row> Iterator for Matches<'a, Row> {
    type Item = &'a Row;

    fn next(&mut self) -> Option<&'a Row> {
        self.first.next().or_else(|| self.rest.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.first.len() + self.rest.len();
        (left, Some(left))
    }
}

impl<Row> ExactSizeIterator for Matches<'_, Row> {}

impl<Row> FusedIterator for Matches<'_, Row> {}
