//! A view of aggregates over all the rows that meet a condition.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use super::change::Change;
use super::{Handle, Live, LiveAggregate, downcast, handle};
use crate::predicate::Predicate;
use crate::table::Table;
use crate::table::follower::Follower;
use crate::table::followers::LiveView;
use crate::table::slots::Slot;

impl<T: 'static, K, P: Predicate<T> + Send + Sync + 'static> Live<'_, T, K, P> {
    /// Keeps an aggregate of the rows, or a tuple of them. See [`LiveAggregate`] for the costs.
    pub fn agg<A>(self, aggregate: A) -> LiveValue<T, A::Output>
    where
        A: LiveAggregate<T> + Send + Sync + 'static,
    {
        let (condition, aggregate) = (Arc::new(self.condition), Arc::new(aggregate));
        let view = Summary { condition, aggregate, state: A::State::default() };
        let read = |view: &dyn Any| {
            let summary = downcast::<Summary<P, A, A::State>>(view);
            summary.aggregate.read(&summary.state)
        };
        LiveValue { handle: self.table.register(view), read, row: PhantomData }
    }
}

/// The handle of a view of aggregates whose result is a `V`, made by [`Live::agg`].
#[must_use = "a view ends when its handle is dropped"]
pub struct LiveValue<T, V> {
    handle: Handle,
    read: fn(&dyn Any) -> V,
    row: PhantomData<fn(&T)>,
}
handle!(LiveValue<T, V>);

impl<T: 'static, V> LiveValue<T, V> {
    /// The present result. No row is read.
    ///
    /// # Panics
    ///
    /// If `table` is not the one that the view was declared on, or a clone of it; or if an integer
    /// `sum` does not fit.
    #[track_caller]
    pub fn get<K>(&self, table: &Table<T, K>) -> V {
        (self.read)(self.handle.view(table))
    }
}

struct Summary<P, A, S> {
    condition: Arc<P>,
    aggregate: Arc<A>,
    state: S,
}

impl<T, P: Predicate<T>, A: LiveAggregate<T>> Follower<T> for Summary<P, A, A::State> {
    fn add(&mut self, _slot: Slot, row: &T) {
        if self.condition.holds(row) {
            self.aggregate.apply(&mut self.state, row, Change::Enters);
        }
    }
    fn remove(&mut self, _slot: Slot, row: &T) {
        if self.condition.holds(row) {
            self.aggregate.apply(&mut self.state, row, Change::Leaves);
        }
    }
    fn clear(&mut self) {
        self.state = A::State::default();
    }
}

impl<T, P, A> LiveView<T> for Summary<P, A, A::State>
where
    P: Predicate<T> + Send + Sync + 'static,
    A: LiveAggregate<T, State: 'static> + Send + Sync + 'static,
{
    fn emptied(&self) -> Box<dyn LiveView<T>> {
        let (condition, aggregate) = (Arc::clone(&self.condition), Arc::clone(&self.aggregate));
        Box::new(Self { condition, aggregate, state: A::State::default() })
    }
    fn may_read(&self, field: &str) -> bool {
        self.condition.may_read(field) || self.aggregate.may_read(field)
    }
}
