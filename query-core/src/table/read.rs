//! Reading a table.

use std::borrow::Borrow;
use std::fmt;
use std::hash::Hash;
use std::ops::Index;

use super::Table;
use super::slots::{IntoIter, Iter};
use super::source::TableRows;
use crate::query::{LazyQuery, Queryable};

impl<T, K> Table<T, K> {
    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The row with this key, in O(1). The key may be in a borrowed form, such as `&str`.
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&T>
    where
        K: Borrow<Q>,
    {
        self.followers.primary.index.get(key).map(|slot| &self.rows[slot])
    }

    /// Whether a row has this key, in O(1).
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.followers.primary.index.get(key).is_some()
    }

    /// A function that hashes a row's key.
    pub(crate) fn key_hasher(&self) -> impl Fn(&T) -> u64 + Send + use<T, K> {
        self.followers.primary.index.hasher()
    }

    /// Iterates over the rows in the order they were inserted.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        self.rows.iter()
    }

    /// Starts a lazy query that reads through an index where its first filters, or an `order_by`
    /// with a `limit`, allow. Otherwise it scans. [`explain`](LazyQuery::explain) says which.
    /// As the right side of a join, it is asked only for the keys of a left side with few rows.
    ///
    /// Finding a row by the table's key or a unique index takes O(1) and does not allocate.
    /// A closure in a filter is called only for rows that the index offers, and perhaps twice.
    #[inline(always)]
    pub fn lazy_query(&self) -> LazyQuery<TableRows<'_, T, K>> {
        LazyQuery::over(TableRows::new(self))
    }
}

impl<T, K: Borrow<Q>, Q: Hash + Eq + ?Sized> Index<&Q> for Table<T, K> {
    type Output = T;

    /// The row with this key, in O(1).
    ///
    /// # Panics
    ///
    /// If there is none.
    #[inline]
    #[track_caller]
    fn index(&self, key: &Q) -> &T {
        self.get(key).expect("no row of the table has this key")
    }
}

/// This reads a table by scanning it. [`Table::lazy_query`] uses its indexes.
impl<T, K> Queryable for Table<T, K> {
    type Row = T;
    type Iter<'a>
        = Iter<'a, T>
    where
        Self: 'a;

    #[inline]
    fn query_iter(&self) -> Iter<'_, T> {
        self.iter()
    }
}

impl<'a, T, K> IntoIterator for &'a Table<T, K> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T, K> IntoIterator for Table<T, K> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        self.rows.into_rows()
    }
}

impl<T: fmt::Debug, K> fmt::Debug for Table<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = self.followers.primary.columns.name();
        f.debug_struct("Table").field("key", &key).field("rows", &self.iter()).finish()
    }
}
