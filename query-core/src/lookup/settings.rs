//! What the async and the blocking lookup have in common: their settings and how to change them.

use std::fmt;
use std::sync::Arc;

use super::Cache;
use super::key_set::{KeySet, Rules};
use super::keys::{KeyFor, Keys};
use crate::query::{Blocking, IntoSource, LazyQuery};

pub struct Settings<K, Row> {
    pub rules: Rules<K>,
    pub batch_size: usize,
    pub concurrency: usize,
    pub max_rows: usize,
    pub one_per_key: bool,
    pub cache: Option<Arc<dyn Cache<K, Row>>>,
}

impl<K, Row> Settings<K, Row> {
    pub fn new<P: Keys<Row, Key = K>>() -> Self {
        Self {
            rules: Rules::of::<Row, P>(),
            batch_size: 500,
            concurrency: 1,
            max_rows: 1_000_000,
            one_per_key: false,
            cache: None,
        }
    }

    /// The distinct keys of `rows` along `path`.
    pub fn gather<R: IntoSource>(
        &self,
        rows: R,
        path: &impl Keys<R::Row, Key: KeyFor<K>>,
    ) -> KeySet<K> {
        let mut keys = KeySet::new(self.rules);
        LazyQuery::<_, Blocking>::over(rows.into_source()).for_each(|row| keys.add_from(row, path));
        keys
    }

    pub fn distinct(&self, given: impl IntoIterator<Item = K>) -> KeySet<K> {
        let mut keys = KeySet::new(self.rules);
        keys.extend(given);
        keys
    }

    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name)
            .field("batch_size", &self.batch_size)
            .field("concurrency", &self.concurrency)
            .field("max_rows", &self.max_rows)
            .field("one_per_key", &self.one_per_key)
            .field("cached", &self.cache.is_some())
            .finish_non_exhaustive()
    }
}

impl<K, Row> Clone for Settings<K, Row> {
    fn clone(&self) -> Self {
        Self { cache: self.cache.clone(), ..*self }
    }
}

#[track_caller]
pub fn positive(setting: &str, value: usize) -> usize {
    assert!(value > 0, "a lookup's `{setting}` must be at least 1");
    value
}

/// Defines the methods that both lookups have, on a type with a `settings` field.
macro_rules! setting_methods {
    () => {
        /// Asks the source for at most `keys` keys in one call. The default is 500.
        ///
        /// # Panics
        ///
        /// If `keys` is zero.
        #[must_use]
        #[track_caller]
        pub fn batch_size(mut self, keys: usize) -> Self {
            self.settings.batch_size = $crate::lookup::settings::positive("batch_size", keys);
            self
        }

        /// Fails a load with [`TooManyRows`](super::LookupError::TooManyRows) as soon as it has
        /// received more than `rows` rows, from the source and the cache together, wanted or not.
        /// The default is 1,000,000.
        ///
        /// A reply is counted once the source has built it, so a query that could return any
        /// number of rows needs its own `LIMIT` of `rows + 1`.
        #[must_use]
        pub fn max_rows(mut self, rows: usize) -> Self {
            self.settings.max_rows = rows;
            self
        }

        /// Keeps only the first row that the source returns for each key. Use it when the key is
        /// unique but replies may repeat a row, which a join would then match twice.
        #[must_use]
        pub fn one_per_key(mut self) -> Self {
            self.settings.one_per_key = true;
            self
        }

        /// Answers keys from `cache` where it can, and stores there what a successful load
        /// fetched, keys without rows included. Clones of this lookup share the cache.
        #[must_use]
        pub fn cache(mut self, cache: impl $crate::lookup::Cache<K, Row> + 'static) -> Self {
            self.settings.cache = Some(std::sync::Arc::new(cache));
            self
        }

        /// Makes the cache, if there is one, forget `key`.
        pub fn invalidate(&self, key: &K) {
            if let Some(cache) = &self.settings.cache {
                cache.invalidate(key);
            }
        }

        /// Makes the cache, if there is one, forget every key.
        pub fn invalidate_all(&self) {
            if let Some(cache) = &self.settings.cache {
                cache.invalidate_all();
            }
        }
    };
}
pub(super) use setting_methods;
