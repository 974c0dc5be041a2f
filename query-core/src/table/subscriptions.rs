//! How a finished write reaches the live queries that read a table.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::Table;
use super::slots::{Slot, Slots};

/// The inboxes of one live query, one for each alias. With one lock over all of them, a refresh
/// takes the writes up to one moment.
pub type Inboxes = Mutex<Vec<Box<dyn Any + Send>>>;

/// What a write has done.
#[derive(Clone, Copy)]
pub enum Written<'w> {
    /// It may have changed these slots, and all from `from` on.
    Rows { slots: &'w [Slot], from: Slot },
    /// It has closed the holes.
    Compaction,
}

impl<'w> Written<'w> {
    pub const ALL: Self = Self::since(0);

    #[inline]
    pub const fn slots(slots: &'w [Slot]) -> Self {
        Self::Rows { slots, from: Slot::MAX }
    }

    pub const fn since(from: Slot) -> Self {
        Self::Rows { slots: &[], from }
    }
}

type Deliver<T> = dyn Fn(&mut [Box<dyn Any + Send>], &Slots<T>, Written<'_>) + Send + Sync;

/// One alias of a live query.
pub struct Subscriber<T> {
    /// The fields that it reads, if they are known.
    pub fields: Option<&'static [&'static str]>,
    pub deliver: Box<Deliver<T>>,
}

struct Subscription<T> {
    inboxes: Weak<Inboxes>,
    subscribers: Vec<Subscriber<T>>,
}

/// The live queries of one table. The lock lets one be declared through a shared reference.
pub struct Subscriptions<T>(Mutex<Vec<Subscription<T>>>);

impl<T> Subscriptions<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    #[inline]
    fn list(&mut self) -> &mut Vec<Subscription<T>> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn is_empty(&mut self) -> bool {
        self.list().is_empty()
    }

    /// Whether a live query can notice a change to one of these fields.
    pub fn any_reads(&mut self, fields: &[&str]) -> bool {
        let alive = self.list().iter().filter(|query| query.inboxes.strong_count() > 0);
        alive.flat_map(|query| &query.subscribers).any(|subscriber| {
            subscriber.fields.is_none_or(|own| fields.iter().any(|field| own.contains(field)))
        })
    }

    fn deliver(&mut self, rows: &Slots<T>, written: Written<'_>) {
        self.list().retain(|query| {
            let Some(inboxes) = query.inboxes.upgrade() else { return false };
            let mut inboxes = inboxes.lock().unwrap_or_else(PoisonError::into_inner);
            for subscriber in &query.subscribers {
                // The write stands. An inbox that missed it knows, and its query says so.
                let deliver = || (subscriber.deliver)(&mut inboxes, rows, written);
                let _ = catch_unwind(AssertUnwindSafe(deliver));
            }
            true
        });
    }
}

impl<T, K> Table<T, K> {
    /// Delivers all rows to `subscriber`, and from then on each write.
    pub(crate) fn subscribe(&self, inboxes: &Arc<Inboxes>, subscriber: Subscriber<T>) {
        let mut locked = inboxes.lock().unwrap_or_else(PoisonError::into_inner);
        (subscriber.deliver)(&mut locked, &self.rows, Written::ALL);
        let mut list = self.followers.queries.0.lock().unwrap_or_else(PoisonError::into_inner);
        list.retain(|query| query.inboxes.strong_count() > 0);
        let inboxes = Arc::downgrade(inboxes);
        match list.iter_mut().find(|query| query.inboxes.ptr_eq(&inboxes)) {
            Some(query) => query.subscribers.push(subscriber),
            None => list.push(Subscription { inboxes, subscribers: vec![subscriber] }),
        }
    }

    /// Tells the live queries of a write that the rows show. It does not panic.
    #[inline]
    pub(super) fn publish(&mut self, written: Written<'_>) {
        if !self.followers.queries.is_empty() {
            self.followers.queries.deliver(&self.rows, written);
        }
    }

    /// Publishes a write that a panic can leave half done, as far as it gets.
    pub(super) fn publishing<R>(
        &mut self,
        written: Written<'_>,
        write: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outcome = catch_unwind(AssertUnwindSafe(|| write(self)));
        self.publish(written);
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}
