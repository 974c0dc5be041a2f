//! Keeps rows from one load to the next.

use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use foldhash::fast::RandomState;
use quick_cache::sync::DefaultLifecycle;
use quick_cache::{OptionsBuilder, Weighter};

/// Remembers all the rows of a key, or that it has none. It may forget a key at any time.
///
/// An async load calls it too, so its methods should not block for long. To keep a handle on a
/// cache, or to share it among lookups of the same rows, put it in an [`Arc`].
pub trait Cache<K, Row>: Send + Sync {
    /// The rows of `key`: `None` if it is unknown, and empty if it is known to have none.
    fn get(&self, key: &K) -> Option<Vec<Row>>;

    /// Offers the rows of `key`, which were fetched after [`generation`](Self::generation)
    /// returned `generation`. If `key` has been invalidated since, they may be stale and should
    /// be declined.
    fn insert(&self, key: &K, rows: &[Row], generation: u64);

    /// Forgets `key`.
    fn invalidate(&self, key: &K);

    /// Forgets every key.
    fn invalidate_all(&self);

    /// A number that grows with each invalidation. A load reads it before it fetches and hands it
    /// to [`insert`](Self::insert). A cache that is never invalidated during a load can keep the
    /// default, which is constant.
    fn generation(&self) -> u64 {
        0
    }
}

impl<K, Row, C: Cache<K, Row> + ?Sized> Cache<K, Row> for Arc<C> {
    fn get(&self, key: &K) -> Option<Vec<Row>> {
        C::get(self, key)
    }
    fn insert(&self, key: &K, rows: &[Row], generation: u64) {
        C::insert(self, key, rows, generation);
    }
    fn invalidate(&self, key: &K) {
        C::invalidate(self, key);
    }
    fn invalidate_all(&self) {
        C::invalidate_all(self);
    }
    fn generation(&self) -> u64 {
        C::generation(self)
    }
}

/// Keys share this many records of invalidation, so that those take bounded memory. Invalidating
/// a key also turns away the rows under way for the others of its stripe, which is safe.
const STRIPES: usize = 64;

/// Where WebAssembly has no operating system, `Instant::now` panics.
const HAS_SYSTEM_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

fn system_clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// A [`Cache`] of a bounded number of rows, built on `quick_cache`, that evicts the keys in least
/// use. Each operation on a key takes constant time, plus a clone of its rows; a source that
/// returns `Arc<Row>`s makes those cheap.
///
/// Rows that were being fetched while their key was invalidated are not stored.
pub struct BoundedCache<K, Row> {
    entries: quick_cache::sync::Cache<K, Entry<Row>, ByRows, RandomState>,
    lifetime: Option<Duration>,
    clock: Option<fn() -> Duration>,
    generation: AtomicU64,
    /// By stripe, the generation that its last invalidation began. The lock makes checking it and
    /// inserting one step.
    invalidated: Box<[Mutex<u64>]>,
    stripe_hasher: RandomState,
}

#[derive(Clone)]
struct Entry<Row> {
    rows: Vec<Row>,
    /// A reading of the cache's clock.
    expires: Option<Duration>,
}

#[derive(Clone)]
struct ByRows;

impl<K, Row> Weighter<K, Entry<Row>> for ByRows {
    fn weight(&self, _key: &K, entry: &Entry<Row>) -> u64 {
        // An entry without weight would never be evicted.
        entry.rows.len().max(1) as u64
    }
}

impl<K: Hash + Eq, Row: Clone> BoundedCache<K, Row> {
    /// Makes a cache of at most `rows` rows, in which a key without rows counts as one. A key
    /// that alone would nearly fill it is not stored. Memory is taken as it fills.
    pub fn new(rows: usize) -> Self {
        // With one shard the bound is exact, and a key with many rows has all of it to fit in.
        let options = OptionsBuilder::new()
            .shards(1)
            .estimated_items_capacity(rows)
            .weight_capacity(rows as u64)
            .build()
            .expect("the capacity is set, and the other options are defaults");
        let (hasher, lifecycle) = (RandomState::default(), DefaultLifecycle::default());
        Self {
            entries: quick_cache::sync::Cache::with_options(options, ByRows, hasher, lifecycle),
            lifetime: None,
            clock: HAS_SYSTEM_CLOCK.then_some(system_clock),
            generation: AtomicU64::new(0),
            invalidated: (0..STRIPES).map(|_| Mutex::new(0)).collect(),
            stripe_hasher: RandomState::default(),
        }
    }

    /// Forgets each key once `lifetime` has passed since it was stored.
    ///
    /// `wasm32-unknown-unknown` has no clock of its own, so there give the cache the host's
    /// [`clock`](Self::clock). Without one it cannot tell a row's age, and stores nothing.
    #[must_use]
    pub fn expire_after(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    /// Measures ages with `now`, the time since any fixed moment, instead of the system's clock.
    /// It forgets the keys that it holds. If the clock is set back, keys last that much longer.
    #[must_use]
    pub fn clock(self, now: fn() -> Duration) -> Self {
        self.entries.clear();
        Self { clock: Some(now), ..self }
    }

    /// The number of keys held, expired ones that have not been evicted included.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no key is held.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn stripe(&self, key: &K) -> MutexGuard<'_, u64> {
        lock(&self.invalidated[self.stripe_hasher.hash_one(key) as usize % STRIPES])
    }

    fn next_generation(&self) -> u64 {
        self.generation.fetch_add(1, Ordering::SeqCst) + 1
    }
}

fn lock(stripe: &Mutex<u64>) -> MutexGuard<'_, u64> {
    stripe.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<K, Row> Cache<K, Row> for BoundedCache<K, Row>
where
    K: Hash + Eq + Clone + Send + Sync,
    Row: Clone + Send + Sync,
{
    fn get(&self, key: &K) -> Option<Vec<Row>> {
        let entry = self.entries.get(key)?;
        entry
            .expires
            .is_none_or(|end| self.clock.is_some_and(|now| now() < end))
            .then_some(entry.rows)
    }

    fn insert(&self, key: &K, rows: &[Row], generation: u64) {
        let expires = match (self.lifetime, self.clock) {
            (None, _) => None,
            (Some(lifetime), Some(now)) => now().checked_add(lifetime),
            (Some(_), None) => return,
        };
        let entry = Entry { rows: rows.to_vec(), expires };
        let invalidated = self.stripe(key);
        if *invalidated <= generation {
            self.entries.insert(key.clone(), entry);
        }
    }

    fn invalidate(&self, key: &K) {
        let mut invalidated = self.stripe(key);
        *invalidated = self.next_generation();
        self.entries.remove(key);
    }

    fn invalidate_all(&self) {
        for stripe in &self.invalidated {
            let mut invalidated = lock(stripe);
            *invalidated = self.next_generation();
        }
        self.entries.clear();
    }

    fn generation(&self) -> u64 {
        self.generation.load(Ordering::SeqCst)
    }
}

impl<K: Hash + Eq, Row: Clone> fmt::Debug for BoundedCache<K, Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BoundedCache")
            .field("keys", &self.len())
            .field("capacity", &self.entries.capacity())
            .field("expire_after", &self.lifetime)
            .finish_non_exhaustive()
    }
}
