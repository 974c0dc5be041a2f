//! The primary index. It holds a copy of each key, so that `get` can take any borrowed form.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::datum::FromDatum;
use super::key::Datums;
use super::{IndexKey, Unique};
use crate::path::{BaseOf, Key, Single, Typed};
use crate::table::follower::Follower;
use crate::table::slots::{Slot, Slots};
use crate::value::{Datum, Equate, NotNull, for_tuples};

/// A path or a tuple of paths that can be the key of a [`Table`](crate::table::Table) of `T`:
/// each has one value per row, never null, that is `Clone + Hash + Eq`.
#[diagnostic::on_unimplemented(
    message = "this cannot be the key of a table",
    label = "expected a path or a tuple of paths, each with one value per row",
    note = "a table's key is `Clone + Hash + Eq` and never null; for an `Option`, a float or `each()`, add a `unique_index`"
)]
pub trait PrimaryKey<T>: Key<T, Owned: Hash + Eq> + IndexKey<T> {
    /// Hashes the row's key as its owned form would.
    #[doc(hidden)]
    fn hash_row(&self, row: &T, hasher: &mut impl Hasher);

    /// Hashes these values as the key made of them would.
    #[doc(hidden)]
    fn hash_values(values: &mut Datums<'_, '_>, hasher: &mut impl Hasher) -> Option<()>;

    #[doc(hidden)]
    fn is_values(key: &Self::Owned, values: &mut Datums<'_, '_>) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T, P> PrimaryKey<T> for P
where
    P: Single<T, Optionality = NotNull>,
    P: Typed<Null = NotNull, Kind: Equate<Base: Hash> + FromDatum, Stored: Clone + Hash + Eq>,
{
    #[inline]
    fn hash_row(&self, row: &T, hasher: &mut impl Hasher) {
        self.with(row, |value| P::base(value).map(|value| value.hash(hasher)));
    }
    #[inline]
    fn hash_values(values: &mut Datums<'_, '_>, hasher: &mut impl Hasher) -> Option<()> {
        <P::Kind>::with_datum(*values.next()?, |value| value.hash(hasher))
    }
    #[inline]
    fn is_values(key: &P::Stored, values: &mut Datums<'_, '_>) -> bool {
        let same = |value: &BaseOf<P>| <P::Kind>::same(key.borrow(), value);
        values.next().and_then(|&datum| <P::Kind>::with_datum(datum, same)) == Some(true)
    }
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: PrimaryKey<T>),*> PrimaryKey<T> for ($($part,)*) {
            #[inline]
            fn hash_row(&self, row: &T, hasher: &mut impl Hasher) {
                $(self.$i.hash_row(row, hasher);)*
            }
            #[inline]
            fn hash_values(values: &mut Datums<'_, '_>, hasher: &mut impl Hasher) -> Option<()> {
                $($part::hash_values(values, hasher)?;)*
                Some(())
            }
            #[inline]
            fn is_values(key: &Self::Owned, values: &mut Datums<'_, '_>) -> bool {
                $($part::is_values(&key.$i, values))&&*
            }
        }
    };
}
for_tuples!(composite);

#[derive(Clone)]
struct KeyMap<K> {
    entries: HashTable<(K, Slot)>,
    state: RandomState,
}

/// The work that needs the key's path. The keys are kept outside it, so they need not be `Send`.
trait Keying<T, K> {
    fn hash(&self, state: &RandomState, row: &T) -> u64;
    fn same_key(&self, a: &T, b: &T) -> bool;
    fn add(&self, keys: &mut KeyMap<K>, slot: Slot, row: &T);
    fn find_row(&self, keys: &KeyMap<K>, row: &T) -> Option<Slot>;
    fn find_values(&self, keys: &KeyMap<K>, values: &[Datum<'_>]) -> Option<Option<Slot>>;
}

impl<T, P: PrimaryKey<T>> Keying<T, P::Owned> for P {
    #[inline]
    fn hash(&self, state: &RandomState, row: &T) -> u64 {
        let mut hasher = state.build_hasher();
        self.hash_row(row, &mut hasher);
        hasher.finish()
    }

    fn same_key(&self, a: &T, b: &T) -> bool {
        self.meets(a, self, b)
    }

    fn add(&self, keys: &mut KeyMap<P::Owned>, slot: Slot, row: &T) {
        let entry = (self.owned(row), slot);
        let hash = |entry: &(P::Owned, Slot)| keys.state.hash_one(&entry.0);
        keys.entries.insert_unique(hash(&entry), entry, hash);
    }

    fn find_row(&self, keys: &KeyMap<P::Owned>, row: &T) -> Option<Slot> {
        let found =
            keys.entries.find(self.hash(&keys.state, row), |entry| self.same(row, &entry.0));
        found.map(|entry| entry.1)
    }

    fn find_values(&self, keys: &KeyMap<P::Owned>, values: &[Datum<'_>]) -> Option<Option<Slot>> {
        let mut hasher = keys.state.build_hasher();
        P::hash_values(&mut values.iter(), &mut hasher)?;
        let same = |entry: &(P::Owned, Slot)| P::is_values(&entry.0, &mut values.iter());
        Some(keys.entries.find(hasher.finish(), same).map(|entry| entry.1))
    }
}

pub struct Primary<T, K> {
    keys: KeyMap<K>,
    path: Arc<dyn Keying<T, K> + Send + Sync>,
}

impl<T, K> Primary<T, K> {
    pub fn new(path: impl PrimaryKey<T, Owned = K> + Send + Sync + 'static) -> Self {
        let keys = KeyMap { entries: HashTable::new(), state: RandomState::default() };
        Self { keys, path: Arc::new(path) }
    }

    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Slot>
    where
        K: Borrow<Q>,
    {
        let KeyMap { entries, state } = &self.keys;
        entries.find(state.hash_one(key), |entry| entry.0.borrow() == key).map(|entry| entry.1)
    }

    /// A function that hashes a row's key.
    pub fn hasher(&self) -> impl Fn(&T) -> u64 + Send + use<T, K> {
        let (path, state) = (Arc::clone(&self.path), self.keys.state.clone());
        move |row| path.hash(&state, row)
    }

    /// The row that has the same key as `row`.
    #[inline]
    pub fn find_row(&self, row: &T) -> Option<Slot> {
        self.path.find_row(&self.keys, row)
    }
}

impl<T, K: Clone> Clone for Primary<T, K> {
    fn clone(&self) -> Self {
        Self { keys: self.keys.clone(), path: Arc::clone(&self.path) }
    }
}

impl<T, K> Follower<T> for Primary<T, K> {
    #[inline]
    fn add(&mut self, slot: Slot, row: &T) {
        self.path.add(&mut self.keys, slot, row);
    }

    fn remove(&mut self, slot: Slot, row: &T) {
        let hash = self.path.hash(&self.keys.state, row);
        if let Ok(found) = self.keys.entries.find_entry(hash, |entry| entry.1 == slot) {
            found.remove();
        }
    }

    #[inline]
    fn replace(&mut self, slot: Slot, old: &T, new: &T) {
        if !self.path.same_key(old, new) {
            self.remove(slot, old);
            self.add(slot, new);
        }
    }

    fn clear(&mut self) {
        self.keys.entries = HashTable::new();
    }
}

impl<T, K> Unique<T> for Primary<T, K> {
    #[inline]
    fn conflicts(&self, row: &T, replaced: Option<Slot>, rows: &Slots<T>) -> bool {
        !replaced.is_some_and(|slot| self.path.same_key(&rows[slot], row))
            && self.find_row(row).is_some()
    }

    #[inline]
    fn find(&self, values: &[Datum<'_>], _rows: &Slots<T>) -> Option<Option<Slot>> {
        self.path.find_values(&self.keys, values)
    }
}
