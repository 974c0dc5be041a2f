//! scc's `HashMap` as a source that awaits its buckets.

use std::hash::{BuildHasher, Hash};
use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use scc::HashMap;
use scc::hash_map::OccupiedEntry;

use super::{Async, lend};
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::{HeldBy, IntoSource, LazyQuery, Lent, Pass, Plan, Progress, Source, Top};

/// Starts async queries on the values of scc's `HashMap`.
pub trait AsyncMapQueryable: SealedAsyncMap {
    /// Starts a lazy query whose terminals return a [`QueryFuture`](super::QueryFuture).
    ///
    /// It locks one bucket at a time, exclusively, and awaits any that is busy. The query's
    /// closures run under that lock, so they must not use the same map.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// async fn in_stock(stock: &scc::HashMap<String, u32>) -> usize {
    ///     stock.async_query().where_row(|&n| n > 0).count().await
    /// }
    /// ```
    #[inline]
    fn async_query<'a>(&'a self) -> LazyQuery<Entries<&'a Self>, Async<'a>>
    where
        &'a Self: MapRef,
    {
        LazyQuery::over(Entries::new(self))
    }
}

pub trait SealedAsyncMap {}

impl<K, V, H: BuildHasher> SealedAsyncMap for HashMap<K, V, H> {}
impl<K, V, H: BuildHasher> AsyncMapQueryable for HashMap<K, V, H> {}

/// A reference to a map. Like [`LockRef`](super::async_lock::LockRef), it keeps the borrow's
/// lifetime out of the source's parameters.
pub trait MapRef: Copy {
    type Row;
    type Entry: Deref<Target = Self::Row>;
    type Seek: Future<Output = Option<Self::Entry>> + Unpin;

    /// The entry after `previous`, or else the first.
    fn seek(self, previous: Option<Self::Entry>) -> Self::Seek;
}

impl<'a, K, V, H> MapRef for &'a HashMap<K, V, H>
where
    K: Eq + Hash + Send + Sync,
    V: Send + Sync,
    H: BuildHasher + Sync,
{
    type Row = V;
    type Entry = OccupiedEntry<'a, K, V, H>;
    type Seek = Pin<Box<dyn Future<Output = Option<Self::Entry>> + Send + 'a>>;

    fn seek(self, previous: Option<Self::Entry>) -> Self::Seek {
        match previous {
            None => Box::pin(self.begin_async()),
            Some(entry) => Box::pin(entry.next_async()),
        }
    }
}

/// Reads the entries of a map. It pauses only for a busy bucket: a pause between two entries would
/// keep their bucket locked.
pub struct Entries<R: MapRef> {
    map: R,
    seek: Option<R::Seek>,
}

impl<R: MapRef> Entries<R> {
    fn new(map: R) -> Self {
        Self { map, seek: None }
    }
}

impl<R: MapRef> Clone for Entries<R> {
    fn clone(&self) -> Self {
        Self::new(self.map)
    }
}

impl<R: MapRef> Source for Entries<R> {
    type Row = R::Row;
    type Item = R::Row;
    type Hold = Lent;

    fn feed<P: Predicate<R::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let mut seek = self.seek.take().unwrap_or_else(|| self.map.seek(None));
        loop {
            match Pin::new(&mut seek).poll(&mut Context::from_waker(pass.waker)) {
                Poll::Ready(Some(entry)) if lend(&*entry, keep, &mut emit).is_continue() => {
                    seek = self.map.seek(Some(entry));
                }
                Poll::Ready(_) => return Progress::Done,
                Poll::Pending => {
                    self.seek = Some(seek);
                    return Progress::Pending;
                }
            }
        }
    }

    fn explain<P: Predicate<R::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        plan.push("await each bucket's lock".into());
    }
}

#[diagnostic::do_not_recommend]
impl<'a, K, V, H: BuildHasher> IntoSource<Async<'_>> for &'a HashMap<K, V, H>
where
    Self: MapRef<Row = V>,
{
    type Row = V;
    type Item = V;
    type Source = Entries<&'a HashMap<K, V, H>>;

    fn into_source(self) -> Self::Source {
        Entries::new(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, K, V, H: BuildHasher> IntoSource<Async<'_>> for &'a Arc<HashMap<K, V, H>>
where
    &'a HashMap<K, V, H>: MapRef<Row = V>,
{
    type Row = V;
    type Item = V;
    type Source = Entries<&'a HashMap<K, V, H>>;

    fn into_source(self) -> Self::Source {
        Entries::new(self)
    }
}
