//! A view of aggregates for each group of rows.

use std::any::Any;
use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use hashbrown::HashTable;

use super::change::Change;
use super::{Handle, Live, LiveAggregate, downcast, handle};
use crate::path::{Key, NullOf, Single, Typed};
use crate::predicate::Predicate;
use crate::table::Table;
use crate::table::follower::Follower;
use crate::table::followers::LiveView;
use crate::table::slots::Slot;
use crate::value::{Coder, Equate, Nullness, Seed, for_tuples};

/// A path or a tuple of paths that a live view of `T` can be grouped by: any that a query can.
#[diagnostic::on_unimplemented(
    message = "cannot group `{T}` by this",
    label = "expected a path or a tuple of paths"
)]
pub trait LiveKey<T>: Key<T> {
    /// The code that a row with this key has.
    #[doc(hidden)]
    fn encode_owned<'s>(key: &Self::Owned, coder: Coder<'s>) -> Coder<'s>;
    /// Whether the key can depend on this field of a row.
    #[doc(hidden)]
    fn may_read(&self, field: &str) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T, P: Single<T> + Typed<Kind: Equate, Stored: Clone>> LiveKey<T> for P {
    #[inline]
    fn encode_owned<'s>(key: &Self::Owned, coder: Coder<'s>) -> Coder<'s> {
        let stored: Option<&P::Stored> = <NullOf<P, T>>::peek(key);
        coder.part::<P::Kind, NullOf<P, T>>(stored.map(Borrow::borrow))
    }
    fn may_read(&self, field: &str) -> bool {
        self.may_start_at(field)
    }
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: LiveKey<T>),*> LiveKey<T> for ($($part,)*) {
            #[inline]
            fn encode_owned<'s>(key: &Self::Owned, mut coder: Coder<'s>) -> Coder<'s> {
                $(coder = $part::encode_owned(&key.$i, coder);)*
                coder
            }
            fn may_read(&self, field: &str) -> bool {
                $(self.$i.may_read(field))||*
            }
        }
    };
}
for_tuples!(composite);

impl<'t, T, K, P> Live<'t, T, K, P> {
    /// Groups the rows by a path or a tuple of paths, for [`agg`](LiveGroupBy::agg).
    pub fn group_by<G: LiveKey<T>>(self, key: G) -> LiveGroupBy<'t, T, K, P, G> {
        LiveGroupBy { rows: self, key }
    }
}

/// A grouped view that is being declared. See [`Table::live`].
#[must_use = "a view is not kept until `agg` is called"]
pub struct LiveGroupBy<'t, T, K, P, G> {
    rows: Live<'t, T, K, P>,
    key: G,
}

impl<T, K, P, G> fmt::Debug for LiveGroupBy<'_, T, K, P, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveGroupBy").finish_non_exhaustive()
    }
}

impl<T: 'static, K, P, G> LiveGroupBy<'_, T, K, P, G>
where
    P: Predicate<T> + Send + Sync + 'static,
    G: LiveKey<T, Owned: Clone + Send + Sync> + Send + Sync + 'static,
{
    /// Keeps an aggregate of each group, or a tuple of them. A write costs a hash lookup and what
    /// the aggregates do: see [`LiveAggregate`].
    pub fn agg<A>(self, aggregate: A) -> LiveGroups<T, G::Owned, A::Output>
    where
        A: LiveAggregate<T> + Send + Sync + 'static,
    {
        let Self { rows: Live { table, condition }, key } = self;
        let view = GroupedView::new(Arc::new(condition), Arc::new(key), Arc::new(aggregate));
        LiveGroups {
            handle: table.register(view),
            read: |view| downcast::<GroupedView<T, P, G, A>>(view),
        }
    }
}

/// The handle of a view with a `V` for each key of `G`, made by [`LiveGroupBy::agg`].
///
/// Its methods panic if they are given a table other than the one it was declared on, or a clone,
/// and if an integer `sum` that they read does not fit.
#[must_use = "a view ends when its handle is dropped"]
pub struct LiveGroups<T, G, V> {
    handle: Handle,
    read: fn(&dyn Any) -> &dyn ReadGroups<T, G, V>,
}
handle!(LiveGroups<T, G, V>);

impl<T: 'static, G, V> LiveGroups<T, G, V> {
    /// The result for one group, or `None` if it has no rows. It takes a hash lookup with an
    /// owned copy of `key`.
    #[track_caller]
    pub fn get<K, Q>(&self, table: &Table<T, K>, key: &Q) -> Option<V>
    where
        Q: ToOwned<Owned = G> + ?Sized,
    {
        (self.read)(self.handle.view(table)).get(&key.to_owned())
    }

    /// The number of groups, in O(1).
    #[track_caller]
    pub fn count<K>(&self, table: &Table<T, K>) -> usize {
        (self.read)(self.handle.view(table)).count()
    }

    /// Each group's key and result, in time linear in the number of groups.
    ///
    /// While rows have only been inserted, groups come in the order first seen. After other
    /// writes the order is repeatable but unspecified.
    #[track_caller]
    pub fn all<K>(&self, table: &Table<T, K>) -> Vec<(G, V)> {
        (self.read)(self.handle.view(table)).all()
    }
}

trait ReadGroups<T, G, V> {
    fn get(&self, key: &G) -> Option<V>;
    fn count(&self) -> usize;
    fn all(&self) -> Vec<(G, V)>;
}

struct Group<G, S> {
    hash: u64,
    key: G,
    rows: usize,
    state: S,
}

struct GroupedView<T, P, G: Key<T>, A: LiveAggregate<T>> {
    condition: Arc<P>,
    key: Arc<G>,
    aggregate: Arc<A>,
    seed: Seed,
    /// Positions in `groups`, which gives them an order that does not depend on a hash.
    positions: HashTable<usize>,
    groups: Vec<Group<G::Owned, A::State>>,
}

impl<T, P, G: Key<T>, A: LiveAggregate<T>> GroupedView<T, P, G, A> {
    fn new(condition: Arc<P>, key: Arc<G>, aggregate: Arc<A>) -> Self {
        let (seed, positions, groups) = Default::default();
        Self { condition, key, aggregate, seed, positions, groups }
    }

    /// The hash of the row's key, and the position of its group.
    fn find(&self, row: &T) -> (u64, Option<usize>) {
        let hash = self.key.encode(row, self.seed.coder(u32::MAX)).finish();
        (hash, self.positions.find(hash, |&at| self.key.same(row, &self.groups[at].key)).copied())
    }

    fn open(&mut self, hash: u64, row: &T) -> usize {
        let at = self.groups.len();
        self.groups.push(Group {
            hash,
            key: self.key.owned(row),
            rows: 0,
            state: Default::default(),
        });
        self.positions.insert_unique(hash, at, |&at| self.groups[at].hash);
        at
    }

    /// Drops a group, and gives its position to the last one.
    fn close(&mut self, at: usize) {
        let closed = self.groups.swap_remove(at);
        if let Ok(entry) = self.positions.find_entry(closed.hash, |&other| other == at) {
            entry.remove();
        }
        if let Some(moved) = self.groups.get(at)
            && let Some(position) = self.positions.find_mut(moved.hash, |&p| p == self.groups.len())
        {
            *position = at;
        }
    }
}

impl<T, P: Predicate<T>, G: Key<T>, A: LiveAggregate<T>> Follower<T> for GroupedView<T, P, G, A> {
    fn add(&mut self, _slot: Slot, row: &T) {
        if self.condition.holds(row) {
            let (hash, found) = self.find(row);
            let at = found.unwrap_or_else(|| self.open(hash, row));
            self.groups[at].rows += 1;
            self.aggregate.apply(&mut self.groups[at].state, row, Change::Enters);
        }
    }

    fn remove(&mut self, _slot: Slot, row: &T) {
        if self.condition.holds(row)
            && let (_, Some(at)) = self.find(row)
        {
            let group = &mut self.groups[at];
            group.rows -= 1;
            match group.rows {
                0 => self.close(at),
                _ => self.aggregate.apply(&mut group.state, row, Change::Leaves),
            }
        }
    }

    fn clear(&mut self) {
        (self.positions, self.groups) = Default::default();
    }
}

impl<T: 'static, P, G, A> LiveView<T> for GroupedView<T, P, G, A>
where
    P: Predicate<T> + Send + Sync + 'static,
    G: LiveKey<T, Owned: Send + Sync> + Send + Sync + 'static,
    A: LiveAggregate<T> + Send + Sync + 'static,
{
    fn emptied(&self) -> Box<dyn LiveView<T>> {
        Box::new(Self::new(self.condition.clone(), self.key.clone(), self.aggregate.clone()))
    }
    fn may_read(&self, field: &str) -> bool {
        self.condition.may_read(field) || self.key.may_read(field) || self.aggregate.may_read(field)
    }
}

impl<T, P, G, A> ReadGroups<T, G::Owned, A::Output> for GroupedView<T, P, G, A>
where
    G: LiveKey<T, Owned: Clone>,
    A: LiveAggregate<T>,
{
    fn get(&self, key: &G::Owned) -> Option<A::Output> {
        let hash = G::encode_owned(key, self.seed.coder(u32::MAX)).finish();
        let &at = self.positions.find(hash, |&at| G::same_keys(key, &self.groups[at].key))?;
        Some(self.aggregate.read(&self.groups[at].state))
    }

    fn count(&self) -> usize {
        self.groups.len()
    }

    fn all(&self) -> Vec<(G::Owned, A::Output)> {
        let groups = self.groups.iter();
        groups.map(|group| (group.key.clone(), self.aggregate.read(&group.state))).collect()
    }
}
