//! The lookup whose source blocks.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, mpsc};
use std::{fmt, thread};

use super::key_set::KeySet;
use super::keys::{AnyKey, KeyFor, KeyOf};
use super::loading::Loading;
use super::settings::{Settings, positive, setting_methods};
use super::{Keys, Loaded, LookupError, LookupKey};
use crate::query::IntoSource;

/// [`Lookup`](super::Lookup) for a source that blocks.
///
/// The source is called on the caller's thread, so it may borrow a connection that is not `Sync`,
/// unless you ask for [`concurrency`](Self::concurrency).
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct Square { root: u32, value: u32 }
///
/// let squares = BlockingLookup::new(Square::root(), |roots: Vec<u32>| {
///     std::io::Result::Ok(roots.iter().map(|&root| Square { root, value: root * root }).collect())
/// });
/// assert_eq!(squares.load_keys([3, 4, 3])?.query().select(Square::value()), [9, 16]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct BlockingLookup<K, Row, E, P: ?Sized, F: ?Sized> {
    settings: Settings<K, Row>,
    path: Arc<P>,
    fetch: Arc<F>,
    /// [`on_threads`], which only `concurrency` has the bounds to name.
    threaded: Option<Driver<K, Row, E, P, F>>,
}

type Driver<K, Row, E, P, F> =
    fn(&F, &mut Loading<'_, K, Row, P>, usize) -> Result<(), LookupError<K, E>>;

/// A [`BlockingLookup`] whose type can be written down, made by [`BlockingLookup::boxed`].
pub type BoxBlockingLookup<K, Row, E> =
    BlockingLookup<K, Row, E, AnyKey<K, Row>, dyn Fn(Vec<K>) -> Result<Vec<Row>, E> + Send + Sync>;

impl<K: Clone, Row, E, P, F> BlockingLookup<K, Row, E, P, F>
where
    F: Fn(Vec<K>) -> Result<Vec<Row>, E>,
    P: LookupKey<Row, Key = K>,
{
    /// Makes a lookup of rows that are found by `key`, as [`Lookup::new`](super::Lookup::new)
    /// does.
    pub fn new(key: P, fetch: F) -> Self {
        let (path, fetch) = (Arc::new(key), Arc::new(fetch));
        Self { settings: Settings::new::<P>(), path, fetch, threaded: None }
    }

    /// Hides the types of the path and the source.
    pub fn boxed(self) -> BoxBlockingLookup<K, Row, E>
    where
        K: Send,
        Row: Send,
        E: Send,
        P: Send + Sync + 'static,
        F: Send + Sync + 'static,
    {
        let Self { settings, path, fetch, .. } = self;
        BoxBlockingLookup { settings, path, fetch, threaded: Some(on_threads) }
    }
}

impl<K: Clone, Row, E, P, F> BlockingLookup<K, Row, E, P, F>
where
    P: KeyOf<K, Row> + ?Sized,
    F: Fn(Vec<K>) -> Result<Vec<Row>, E> + ?Sized,
{
    /// Lets one load make up to `calls` calls of the source at once, each on a thread of its own.
    /// The default is 1. A load of one batch starts no thread.
    ///
    /// # Panics
    ///
    /// If `calls` is zero.
    #[must_use]
    #[track_caller]
    pub fn concurrency(mut self, calls: usize) -> Self
    where
        K: Send,
        Row: Send,
        E: Send,
        F: Sync,
    {
        self.settings.concurrency = positive("concurrency", calls);
        self.threaded = Some(on_threads);
        self
    }

    setting_methods!();

    /// Fetches the rows that `rows` refer to along `path`, as
    /// [`Lookup::load`](super::Lookup::load) does.
    ///
    /// # Errors
    ///
    /// The first batch that fails or passes [`max_rows`](Self::max_rows) ends the load. Calls
    /// under way are waited for, no more are made, and nothing is cached.
    ///
    /// # Panics
    ///
    /// If the source does, on whichever thread.
    pub fn load<R, Q>(&self, rows: R, path: Q) -> Result<Loaded<K, Row>, LookupError<K, E>>
    where
        R: IntoSource,
        Q: Keys<R::Row, Key: KeyFor<K>>,
    {
        self.run(self.settings.gather(rows, &path))
    }

    /// [`load`](Self::load) for keys that you have at hand. They may repeat.
    ///
    /// # Errors
    ///
    /// As for [`load`](Self::load).
    pub fn load_keys(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<Loaded<K, Row>, LookupError<K, E>> {
        self.run(self.settings.distinct(keys))
    }

    fn run(&self, keys: KeySet<K>) -> Result<Loaded<K, Row>, LookupError<K, E>> {
        let mut load = Loading::start(&self.settings, &*self.path, keys)?;
        let threads = self.settings.concurrency.min(load.batch_count());
        match self.threaded {
            Some(drive) if threads > 1 => drive(&self.fetch, &mut load, threads)?,
            _ => {
                while let Some((batch, keys)) = load.next_batch() {
                    load.accept(batch, (self.fetch)(keys))?;
                }
            }
        }
        Ok(load.finish())
    }
}

fn on_threads<K: Clone + Send, Row: Send, E: Send, P, F>(
    fetch: &F,
    load: &mut Loading<'_, K, Row, P>,
    threads: usize,
) -> Result<(), LookupError<K, E>>
where
    P: KeyOf<K, Row> + ?Sized,
    F: Fn(Vec<K>) -> Result<Vec<Row>, E> + Sync + ?Sized,
{
    let (sender, replies) = mpsc::channel();
    thread::scope(|scope| {
        let mut running = 0;
        for _ in 0..load.batch_count() {
            while running < threads
                && let Some((batch, keys)) = load.next_batch()
            {
                let sender = &sender;
                // A panic travels as a reply, or this thread would wait for that reply forever.
                scope.spawn(move || {
                    let _ = sender.send((batch, catch_unwind(AssertUnwindSafe(|| fetch(keys)))));
                });
                running += 1;
            }
            let (batch, reply) = replies.recv().expect("this thread holds the sender");
            running -= 1;
            load.accept(batch, reply.unwrap_or_else(|panic| resume_unwind(panic)))?;
        }
        Ok(())
    })
}

impl<K, Row, E, P: ?Sized, F: ?Sized> Clone for BlockingLookup<K, Row, E, P, F> {
    fn clone(&self) -> Self {
        let (path, fetch) = (self.path.clone(), self.fetch.clone());
        Self { settings: self.settings.clone(), path, fetch, threaded: self.threaded }
    }
}

impl<K, Row, E, P: ?Sized, F: ?Sized> fmt::Debug for BlockingLookup<K, Row, E, P, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.describe("BlockingLookup", f)
    }
}
