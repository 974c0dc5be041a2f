//! The mode in which a terminal returns a future.

use std::fmt;
use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use crate::query::{Drain, Fold, Reads, Run, Sequential, Source};

/// The mode of a query whose terminals return a [`QueryFuture`]. The store and everything that
/// the query's closures borrow outlive `'a`.
#[derive(Clone, Copy, Debug)]
pub struct Async<'a>(PhantomData<&'a ()>);

impl Sequential for Async<'_> {}

impl Reads<Async<'_>> for Async<'_> {}

#[diagnostic::do_not_recommend]
impl<'a, S, F, T> Run<S, F, T> for Async<'a>
where
    S: Source + Send + 'a,
    F: Fold<S::Row, S::Item, S::Hold, Output = T, State: Send> + Send + 'a,
{
    type Answer = QueryFuture<'a, T>;

    fn run(source: S, fold: F) -> QueryFuture<'a, T> {
        let mut drain = Drain::new(source, fold);
        QueryFuture(Box::pin(poll_fn(move |context| drain.poll(context.waker()))))
    }
}

/// The answer of an async query, at the cost of one allocation.
///
/// It is `Send`, and can be dropped at any point. While it waits for a lock it holds no other, but
/// tokio hands it that lock when its turn comes, polled or not. So a future that has been polled
/// and is then set aside keeps others from that row until it is polled again or dropped.
///
/// # Panics
///
/// If it is polled again after it has given its answer.
// The box keeps the steps' types out of the caller's future. There the compiler forgets how their
// lifetimes relate, and could no longer prove them `Send`.
#[must_use = "an async query does nothing until it is awaited"]
pub struct QueryFuture<'a, T>(Pin<Box<dyn Future<Output = T> + Send + 'a>>);

impl<T> Future for QueryFuture<'_, T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        self.0.as_mut().poll(context)
    }
}

impl<T> fmt::Debug for QueryFuture<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QueryFuture").finish_non_exhaustive()
    }
}
