//! The four kinds of index, behind traits that hide the types of their keys.
//!
//! An index only narrows the rows that a query tests, so it may list too many but never too few.

mod datum;
mod hashed;
mod key;
mod ordered;
mod ordered_key;
mod primary;
mod unique;

use std::ops::Bound;

pub use hashed::{HashIndex, Postings, PostingsIter};
pub use key::{Column, Columns, IndexKey, MOST_COLUMNS};
pub use ordered::OrderedIndex;
pub use ordered_key::OrderedKey;
pub use primary::{Primary, PrimaryKey};
pub use unique::UniqueIndex;

use super::follower::Follower;
use super::slots::{Slot, Slots};
use crate::path::Flow;
use crate::value::{Datum, Direction};

/// An index and the paths it is on.
#[derive(Clone)]
pub struct Named<I: ?Sized> {
    pub columns: Columns,
    pub index: I,
}

/// Declares the boxed form of a kind of index, which can be cloned.
macro_rules! boxed {
    ($($boxed:ident: $kind:ident;)*) => {$(
        pub trait $boxed<T>: $kind<T> + Send + Sync {
            fn clone_named(&self, columns: Columns) -> Box<Named<dyn $boxed<T>>>;
        }

        impl<T, I: $kind<T> + Clone + Send + Sync + 'static> $boxed<T> for I {
            fn clone_named(&self, columns: Columns) -> Box<Named<dyn $boxed<T>>> {
                Box::new(Named { columns, index: self.clone() })
            }
        }

        impl<T> Clone for Box<Named<dyn $boxed<T>>> {
            fn clone(&self) -> Self {
                self.index.clone_named(self.columns.clone())
            }
        }
    )*};
}
boxed! {
    AnyUnique: Unique;
    AnyHashed: Hashed;
    AnyOrdered: Ordered;
}

/// An index with at most one row for each key.
pub trait Unique<T>: Follower<T> {
    /// Whether a row other than `replaced` has one of `row`'s keys.
    fn conflicts(&self, row: &T, replaced: Option<Slot>, rows: &Slots<T>) -> bool;

    /// The row with this value in each column, or `None` if a value is of another type.
    fn find(&self, values: &[Datum<'_>], rows: &Slots<T>) -> Option<Option<Slot>>;
}

/// An index that finds the rows with a key.
pub trait Hashed<T>: Follower<T> {
    /// The rows that may have this value in each column. The columns must accept the values.
    fn postings(&self, values: &[Datum<'_>]) -> Option<&Postings>;
}

pub type Range<'p> = (Bound<Datum<'p>>, Bound<Datum<'p>>);

/// A stretch of an ordered index. The columns must accept its values.
#[derive(Clone, Copy)]
pub struct KeyRange<'s, 'p> {
    /// The values of the leading columns.
    pub prefix: &'s [Datum<'p>],
    /// Ranges that the next column lies in.
    pub ranges: &'s [Range<'p>],
}

/// An index that lists rows by the order of their keys.
pub trait Ordered<T>: Follower<T> {
    /// Adds the span's rows to `slots`, and stops rather than let it grow beyond `most`.
    fn gather(&self, span: KeyRange<'_, '_>, most: usize, slots: &mut Vec<Slot>) -> Flow;

    /// Visits the span's rows in the order of the column after the prefix, and says of each
    /// whether it ties with the one before. Rows with equal keys come in the table's order.
    fn walk(
        &self,
        span: KeyRange<'_, '_>,
        direction: Direction,
        visit: &mut dyn FnMut(Slot, bool) -> Flow,
    ) -> Flow;
}
