//! Enriches a stream: one load for each run of rows that are ready together.

use std::task::{Context, Poll, ready};

use futures_util::stream::{self, FuturesOrdered};
use futures_util::{Stream, StreamExt};

use super::key_set::KeySet;
use super::keys::{KeyFor, KeyOf};
use super::{EnrichError, Keys, Loaded, Lookup, LookupError, Matches};

/// Bounds a run of rows however large the batch size is.
const LONGEST_RUN: usize = 1 << 16;

impl<K: Clone, Row, P, F, Reply, E> Lookup<K, Row, P, F>
where
    P: KeyOf<K, Row> + ?Sized,
    F: Fn(Vec<K>) -> Reply + ?Sized,
    Reply: Future<Output = Result<Vec<Row>, E>>,
{
    /// Yields `combine(row, matches)` for each row of a stream, in order.
    ///
    /// The rows that are ready, up to [`batch_size`](Self::batch_size) and at most 65,536, form a
    /// run that is loaded at once: no row waits for later ones, and there is no timer. At most
    /// [`concurrency`](Self::concurrency) runs are held, each under its own
    /// [`max_rows`](Self::max_rows). A key that comes again in a later run is fetched again,
    /// unless a [`cache`](Self::cache) has it.
    ///
    /// The stream is `Unpin` and does not borrow the lookup.
    ///
    /// # Errors
    ///
    /// A run that fails yields one [`EnrichError`] in its place, which hands its rows back. The
    /// stream then goes on.
    pub fn enrich<S, Q, C, T>(
        &self,
        rows: S,
        path: Q,
        mut combine: C,
    ) -> impl Stream<Item = Result<T, EnrichError<S::Item, K, E>>>
    + Unpin
    + use<K, Row, P, F, Reply, E, S, Q, C, T>
    where
        S: Stream,
        Q: Keys<S::Item, Key: KeyFor<K>>,
        C: FnMut(S::Item, Matches<'_, Row>) -> T,
    {
        let most_runs = self.settings.concurrency;
        let run_length = self.settings.batch_size.min(LONGEST_RUN);
        // A run with many keys per row has several batches, which must not multiply the calls.
        let lookup = self.clone().concurrency(1);
        let mut input = Box::pin(rows.fuse());
        let mut runs = FuturesOrdered::new();
        let mut current = None::<(std::vec::IntoIter<_>, Loaded<K, Row>)>;

        stream::poll_fn(move |context| {
            loop {
                if let Some((rows, loaded)) = &mut current
                    && let Some(row) = rows.next()
                {
                    let matches = loaded.find(&row, &path);
                    return Poll::Ready(Some(Ok(combine(row, matches))));
                }
                current = None;

                let mut quiet = false;
                while !quiet && runs.len() < most_runs {
                    let rows = take_ready(&mut input, run_length, context);
                    quiet = rows.len() < run_length;
                    if !rows.is_empty() {
                        let keys = lookup.settings.gather(&rows, &path);
                        runs.push_back(load_run(lookup.clone(), keys, rows));
                    }
                }
                match ready!(runs.poll_next_unpin(context)) {
                    Some((rows, Ok(loaded))) => current = Some((rows.into_iter(), loaded)),
                    Some((rows, Err(error))) => {
                        return Poll::Ready(Some(Err(EnrichError::new(rows, error))));
                    }
                    None if input.is_done() => return Poll::Ready(None),
                    None => return Poll::Pending,
                }
            }
        })
    }
}

/// Up to `most` rows that need no waiting. Unlike `ready_chunks` it reserves no room for `most`,
/// which a trickle of single rows would pay for each time.
fn take_ready<S: Stream + Unpin>(
    input: &mut S,
    most: usize,
    context: &mut Context<'_>,
) -> Vec<S::Item> {
    let next = || match input.poll_next_unpin(context) {
        Poll::Ready(row) => row,
        Poll::Pending => None,
    };
    std::iter::from_fn(next).take(most).collect()
}

async fn load_run<T, K: Clone, Row, P, F, Reply, E>(
    lookup: Lookup<K, Row, P, F>,
    keys: KeySet<K>,
    rows: Vec<T>,
) -> (Vec<T>, Result<Loaded<K, Row>, LookupError<K, E>>)
where
    P: KeyOf<K, Row> + ?Sized,
    F: Fn(Vec<K>) -> Reply + ?Sized,
    Reply: Future<Output = Result<Vec<Row>, E>>,
{
    (rows, lookup.run(keys).await)
}
