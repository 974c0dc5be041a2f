//! A query's result, kept until it is refreshed.

use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::{fmt, mem};

use super::LockValue;
use crate::exec::turns::{IfBusy, Turns};

/// The rows that a query gave when it last ran.
///
/// Threads can share it. A refresh builds the new rows aside and swaps them in, so a reader gets
/// all the old rows or all the new ones, and never waits for the query. `'a` is what the query
/// borrows: `'static` if it owns its store through an `Arc`.
///
/// ```
/// use std::sync::Mutex;
/// use keyquery::prelude::*;
///
/// let stock = [4, 0].map(Mutex::new);
/// let left = MaterializedView::new(|| stock.lock_query().where_row(|&n| n > 0).all());
///
/// *stock[1].lock().unwrap() = 9;
/// assert_eq!(left.count(), 1);
/// left.refresh();
/// assert_eq!(*left.get(), [4, 9]);
/// ```
pub struct MaterializedView<'a, T> {
    rows: RwLock<Arc<[T]>>,
    query: Mutex<Box<dyn FnMut() -> Vec<T> + Send + 'a>>,
    /// A turn lasts a whole refresh, so that an older result cannot replace a newer one.
    turns: Arc<Turns>,
}

impl<'a, T> MaterializedView<'a, T> {
    /// Runs `query` now, and keeps it for [`refresh`](Self::refresh).
    pub fn new(mut query: impl FnMut() -> Vec<T> + Send + 'a) -> Self {
        Self {
            rows: RwLock::new(query().into()),
            query: Mutex::new(Box::new(query)),
            turns: Arc::default(),
        }
    }

    /// The rows, in O(1). Later refreshes leave what this returned as it is.
    pub fn get(&self) -> Arc<[T]> {
        self.rows.with_value(Arc::clone)
    }

    /// The number of rows, in O(1).
    pub fn count(&self) -> usize {
        self.rows.with_value(|rows| rows.len())
    }

    /// Runs the query again and swaps its rows in. Refreshes from several threads take turns.
    ///
    /// A thread of rayon's pool cannot wait for a parallel query, which may need that thread to
    /// end. If it finds one under way it acts as [`request_refresh`](Self::request_refresh). The
    /// view knows of `par_query` and `PARALLEL`, but not of the query's own calls to rayon: if it
    /// makes any, call `request_refresh` in the pool's tasks.
    ///
    /// # Panics
    ///
    /// If the query does. The old rows then stay, and the view can be refreshed again.
    pub fn refresh(&self) {
        self.turns.run(IfBusy::WaitIfSafe, || self.run_query());
    }

    /// [`refresh`](Self::refresh) that never waits for another one. If one is under way, this
    /// returns at once, and the query is run once more after it, for all who asked meanwhile.
    ///
    /// # Panics
    ///
    /// If the query does on this thread. Open requests then wait for the next refresh.
    pub fn request_refresh(&self) {
        self.turns.run(IfBusy::Request, || self.run_query());
    }

    fn run_query(&self) {
        let mut query = self.query.lock().unwrap_or_else(PoisonError::into_inner);
        let mut rows: Arc<[T]> = query().into();
        // The old rows are freed after the guard has gone, so readers do not wait for that.
        mem::swap(&mut *self.rows.write().unwrap_or_else(PoisonError::into_inner), &mut rows);
    }
}

impl<T: fmt::Debug> fmt::Debug for MaterializedView<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MaterializedView").field(&self.get()).finish()
    }
}
