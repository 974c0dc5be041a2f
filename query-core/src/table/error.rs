//! The error of a write.

use std::fmt;

/// A write was refused because two rows would have had the same primary or unique key. The table
/// is as it was before.
#[derive(Clone, PartialEq, Eq)]
pub struct DuplicateKey<T> {
    index: String,
    rows: Vec<T>,
    refused: usize,
}

impl<T> DuplicateKey<T> {
    #[cold]
    pub(super) fn new(index: &str, rows: Vec<T>, refused: usize) -> Self {
        Self { index: index.to_owned(), rows, refused }
    }

    /// The name of the index: `email`, `maker.country`, `tags[]` or `(shop, sku)`.
    pub fn index(&self) -> &str {
        &self.index
    }

    /// The row that was refused. After an update it is the changed copy.
    pub fn row(&self) -> &T {
        &self.rows[self.refused]
    }

    /// Takes the row that was refused.
    pub fn into_row(mut self) -> T {
        self.rows.swap_remove(self.refused)
    }

    /// Takes every row of the write, in order: the whole batch of an `insert_all` or
    /// `update_where`, else the one row.
    pub fn into_rows(self) -> Vec<T> {
        self.rows
    }
}

// The rows are left out so that `unwrap` and `?` work for rows that are not `Debug`.
impl<T> fmt::Debug for DuplicateKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DuplicateKey").field("index", &self.index).finish_non_exhaustive()
    }
}

impl<T> fmt::Display for DuplicateKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "another row has the same key in the unique index `{}`", self.index)
    }
}

impl<T> std::error::Error for DuplicateKey<T> {}
