//! A container that only offers a callback, as a source.

use std::marker::PhantomData;

use super::lend;
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::{HeldBy, LazyQuery, Lent, Pass, Progress, Source};

/// Something that shows its rows to a closure, until that returns `false`.
pub trait Walk {
    type Row;
    fn walk(self, visit: impl FnMut(&Self::Row) -> bool);
}

/// Reads a [`Walk`] in one go, whatever the pace, so that no lock is held between calls.
#[derive(Clone)]
pub struct Walked<W>(Option<W>);

impl<W> Walked<W> {
    #[inline]
    pub(super) fn new(rows: W) -> Self {
        Self(Some(rows))
    }
}

impl<W: Walk> Source for Walked<W> {
    type Row = W::Row;
    type Item = W::Row;
    type Hold = Lent;

    #[inline(always)]
    fn feed<P: Predicate<W::Row>>(
        &mut self,
        _pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        // Some containers cannot stop, and go on calling after `false`.
        let mut wanted = true;
        if let Some(rows) = self.0.take() {
            rows.walk(
                #[inline(always)]
                |row| {
                    wanted = wanted && lend(row, keep, &mut emit).is_continue();
                    wanted
                },
            );
        }
        Progress::Done
    }
}

/// The closure of [`LazyQuery::from_callback`].
pub struct Callback<F, T>(F, PhantomData<fn(&T)>);

impl<T, F: FnOnce(&mut dyn FnMut(&T) -> bool)> Walk for Callback<F, T> {
    type Row = T;

    #[inline]
    fn walk(self, mut visit: impl FnMut(&T) -> bool) {
        self.0(&mut visit);
    }
}

impl LazyQuery<()> {
    /// Starts a query over a container that only offers a callback. When a terminal runs, `walk`
    /// is called once, and shows each row to the function it is given. That returns `false` when
    /// no more rows are wanted; any further ones are ignored. Rows that are returned are cloned.
    ///
    /// ```
    /// use std::sync::Mutex;
    /// use keyquery::prelude::*;
    ///
    /// let log = Mutex::new(vec![200, 404, 500]);
    /// let statuses = LazyQuery::from_callback(|visit| {
    ///     log.lock().unwrap().iter().all(visit);
    /// });
    /// assert_eq!(statuses.find(|&status| status >= 400), Some(404));
    /// ```
    #[inline]
    pub fn from_callback<T, F>(walk: F) -> LazyQuery<Walked<Callback<F, T>>>
    where
        F: FnOnce(&mut dyn FnMut(&T) -> bool),
    {
        LazyQuery::over(Walked::new(Callback(walk, PhantomData)))
    }
}
