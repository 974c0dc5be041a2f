//! `lock_iter` and its adapters.

use std::fmt;
use std::sync::Arc;

use crate::predicate::{Always, Predicate};
use crate::query::Queryable;
use crate::shared::LockValue;

/// A row's lock, not held, and the filters that the row passed on its way here.
///
/// Each read locks the row and tests those filters again under the same guard, so a row that has
/// changed meanwhile is never read in a state that fails them.
pub struct LockedValueRef<'a, L, P = Always> {
    lock: &'a L,
    passed: P,
}

impl<'a, L> LockedValueRef<'a, L> {
    /// Refers to `lock`, with no filters.
    pub fn new(lock: &'a L) -> Self {
        Self { lock, passed: Always }
    }
}

impl<L: LockValue, P: Predicate<L::Value>> LockedValueRef<'_, L, P> {
    /// Runs `read` on the row, or gives `None` if it no longer passes the filters.
    pub fn with_value<R>(&self, read: impl FnOnce(&L::Value) -> R) -> Option<R> {
        self.lock.with_value(|row| self.passed.holds(row).then(|| read(row)))
    }

    /// [`with_value`](Self::with_value).
    pub fn map<R>(&self, read: impl FnOnce(&L::Value) -> R) -> Option<R> {
        self.with_value(read)
    }

    /// Whether the row passes the filters and `test`.
    pub fn matches(&self, test: impl FnOnce(&L::Value) -> bool) -> bool {
        self.with_value(test) == Some(true)
    }
}

impl<L: fmt::Debug, P> fmt::Debug for LockedValueRef<'_, L, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LockedValueRef").field(self.lock).finish()
    }
}

/// Earlier filters, and one more that all the rows of an iterator share.
pub struct Also<P, F>(P, Arc<F>);

impl<Row, P: Predicate<Row>, F: Fn(&Row) -> bool> Predicate<Row> for Also<P, F> {
    fn holds(&self, row: &Row) -> bool {
        self.0.holds(row) && self.1(row)
    }
}

/// Gives collections of locks `lock_iter`.
pub trait LockQueryExt: Queryable {
    /// Iterates over the locks, taking none. Each adapter then locks a row anew, where
    /// [`lock_lazy_query`](crate::shared::LockQueryable::lock_lazy_query) locks it once in all.
    fn lock_iter(&self) -> impl Iterator<Item = LockedValueRef<'_, Self::Row>>
    where
        Self::Row: LockValue,
    {
        self.query_iter().map(LockedValueRef::new)
    }
}

impl<C: Queryable + ?Sized> LockQueryExt for C {}

/// The adapters that follow [`lock_iter`](LockQueryExt::lock_iter).
pub trait LockIterExt<'a, L: LockValue + 'a, P: Predicate<L::Value>>:
    Iterator<Item = LockedValueRef<'a, L, P>> + Sized
{
    /// Keeps the rows that `test` accepts. It is asked again whenever one of them is read.
    fn filter_locked<F: Fn(&L::Value) -> bool>(
        self,
        test: F,
    ) -> impl Iterator<Item = LockedValueRef<'a, L, Also<P, F>>> {
        let test = Arc::new(test);
        self.filter_map(move |row| {
            let (keep, lock) = (row.matches(&*test), row.lock);
            keep.then(|| LockedValueRef { lock, passed: Also(row.passed, Arc::clone(&test)) })
        })
    }

    /// What `read` makes of each row, under its guard.
    fn map_locked<R>(self, read: impl Fn(&L::Value) -> R) -> impl Iterator<Item = R> {
        self.filter_map(move |row| row.with_value(&read))
    }

    /// The number of rows that `test` accepts.
    fn count_locked(self, test: impl Fn(&L::Value) -> bool) -> usize {
        self.filter(|row| row.matches(&test)).count()
    }

    /// Whether `test` accepts any row.
    fn any_locked(self, test: impl Fn(&L::Value) -> bool) -> bool {
        self.find_locked(test).is_some()
    }

    /// The first row that `test` accepts.
    fn find_locked<F>(self, test: F) -> Option<LockedValueRef<'a, L, Also<P, F>>>
    where
        F: Fn(&L::Value) -> bool,
    {
        self.filter_locked(test).next()
    }

    /// Clones of the rows.
    fn collect_cloned(self) -> Vec<L::Value>
    where
        L::Value: Clone,
    {
        self.map_locked(Clone::clone).collect()
    }
}

impl<'a, L: LockValue + 'a, P: Predicate<L::Value>, I> LockIterExt<'a, L, P> for I where
    I: Iterator<Item = LockedValueRef<'a, L, P>>
{
}
