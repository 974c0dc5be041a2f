//! The table, and how it is declared.

use super::follower::Follower;
use super::followers::Followers;
use super::index::{
    Columns, HashIndex, IndexKey, Named, OrderedIndex, OrderedKey, Primary, PrimaryKey, Unique,
    UniqueIndex,
};
use super::journal::Journal;
use super::slots::Slots;

/// Rows of `T` under a key of `K`, with indexes that [`lazy_query`](Self::lazy_query) uses by
/// itself.
///
/// Rows stay in the order they were inserted, and an update keeps a row's place. A query gives
/// the same rows in the same order whichever indexes there are. A table is `Send` and `Sync`
/// when its rows and keys are.
///
/// As with a `HashMap`, it is a logic error to change an indexed value through interior
/// mutability, or to give a table a closure whose answer for a row can change.
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath, Clone)]
/// struct Product { id: u32, category: String, price: f64 }
///
/// let mut products: Table<Product, u32> =
///     Table::new(Product::id()).index(Product::category()).ordered_index(Product::price());
/// products.insert(Product { id: 1, category: "Books".into(), price: 12.0 })?;
/// products.insert(Product { id: 2, category: "Toys".into(), price: 30.0 })?;
/// products.update(&2, |toy| toy.price = 15.0)?;
///
/// let query = products.lazy_query().filter(Product::price().between(10.0, 20.0));
/// assert_eq!(query.explain(), "index price: range\nfilter");
/// assert_eq!(query.select(Product::id()).all(), [1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Table<T, K> {
    pub(super) rows: Slots<T>,
    pub(super) followers: Followers<T, K>,
    pub(super) journal: Option<Box<Journal<T>>>,
}

impl<T: 'static, K> Table<T, K> {
    /// An empty table in which no two rows have the same `key`: a path, or a tuple of paths.
    /// The table holds a clone of each row's key.
    #[must_use]
    pub fn new<P>(key: P) -> Self
    where
        P: PrimaryKey<T, Owned = K> + Send + Sync + 'static,
    {
        let primary = Named { columns: Columns::new(key.columns()), index: Primary::new(key) };
        Self { rows: Slots::new(), followers: Followers::new(primary), journal: None }
    }

    /// Adds a hash index, which serves `eq` and `is_in` on all of `key`'s paths.
    ///
    /// A write costs it a hash lookup, and time logarithmic in the number of rows with that key.
    /// Rows that are already there are indexed now.
    #[must_use]
    pub fn index<P: IndexKey<T> + Send + Sync + 'static>(mut self, key: P) -> Self {
        let columns = Columns::new(key.columns());
        let index = self.followers.admit(columns, HashIndex::new(key), &self.rows);
        self.followers.hashed.push(index);
        self
    }

    /// Adds a hash index like [`index`](Self::index), and refuses writes that would give two rows
    /// the same `key`. A key with a null or NaN in it equals no other. A write costs it O(1).
    ///
    /// # Panics
    ///
    /// If two rows that are already there have the same key, or if there are uncommitted changes,
    /// which a rollback could turn into such rows. Declare the index before loading to get an
    /// error instead.
    #[must_use]
    #[track_caller]
    pub fn unique_index<P: IndexKey<T> + Send + Sync + 'static>(mut self, key: P) -> Self {
        assert!(!self.has_changes(), "commit or roll back before adding a unique index");
        let columns = Columns::new(key.columns());
        let mut named = self.followers.admit(columns, UniqueIndex::new(key), &Slots::new());
        for (slot, row) in self.rows.since(0) {
            let taken = named.index.conflicts(row, None, &self.rows);
            assert!(!taken, "two rows have the same `{}`", named.columns.name());
            named.index.add(slot, row);
        }
        self.followers.unique.push(named);
        self
    }

    /// Adds an ordered index, which serves ranges, `eq`, `is_in`, and `order_by` with a `limit`
    /// in either direction. On a tuple it serves equality on leading paths followed by a range or
    /// an order on the next.
    ///
    /// It holds a copy of each key, and a write costs it O(log n). Rows that are already there
    /// are indexed now.
    #[must_use]
    pub fn ordered_index<P: OrderedKey<T> + Send + Sync + 'static>(mut self, key: P) -> Self {
        let columns = Columns::new(key.columns());
        let index = self.followers.admit(columns, OrderedIndex::new(key), &self.rows);
        self.followers.ordered.push(index);
        self
    }
}

/// Clones the rows, the indexes and any uncommitted changes. Each live view is computed afresh for
/// the clone, and its handle reads whichever of the two tables it is given. A live query goes on
/// following the original alone.
impl<T: Clone + 'static, K: Clone> Clone for Table<T, K> {
    fn clone(&self) -> Self {
        let (rows, journal) = (self.rows.clone(), self.journal.clone());
        Self { followers: self.followers.clone_for(&rows), rows, journal }
    }
}
