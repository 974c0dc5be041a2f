//! One load, without any waiting: it hands out batches and takes in their replies. The async and
//! the blocking lookup differ only in how they get from the one to the other.

use super::key_set::KeySet;
use super::keys::KeyOf;
use super::settings::Settings;
use super::{Loaded, LookupError};

/// Stands for the batch of a key that the cache answered.
const CACHED: usize = usize::MAX;

pub struct Loading<'l, K, Row, P: ?Sized> {
    settings: &'l Settings<K, Row>,
    path: &'l P,
    keys: KeySet<K>,
    /// The slots of the keys to fetch. Each run of `batch_size` is a batch.
    wanted: Vec<usize>,
    /// By slot, the batch that asks for the key.
    batches: Vec<usize>,
    started: usize,
    /// The cache's generation before anything was fetched.
    generation: u64,
    received: usize,
    /// The rows kept so far, each with its key's slot.
    rows: Vec<(usize, Row)>,
}

impl<'l, K: Clone, Row, P: KeyOf<K, Row> + ?Sized> Loading<'l, K, Row, P> {
    /// Takes what the cache has, and plans batches for the rest.
    pub fn start<E>(
        settings: &'l Settings<K, Row>,
        path: &'l P,
        keys: KeySet<K>,
    ) -> Result<Self, LookupError<K, E>> {
        let (cache, count) = (settings.cache.as_deref(), keys.keys().len());
        let mut load = Self {
            settings,
            path,
            keys,
            wanted: Vec::new(),
            batches: vec![CACHED; count],
            started: 0,
            generation: cache.map_or(0, |cache| cache.generation()),
            received: 0,
            rows: Vec::new(),
        };
        for slot in 0..count {
            if let Some(rows) = cache.and_then(|cache| cache.get(&load.keys.keys()[slot])) {
                load.count(rows.len())?;
                load.rows.extend(rows.into_iter().map(|row| (slot, row)));
            } else {
                load.batches[slot] = load.wanted.len() / settings.batch_size;
                load.wanted.push(slot);
            }
        }
        Ok(load)
    }

    fn count<E>(&mut self, rows: usize) -> Result<(), LookupError<K, E>> {
        self.received = self.received.saturating_add(rows);
        let limit = self.settings.max_rows;
        if self.received > limit { Err(LookupError::TooManyRows { limit }) } else { Ok(()) }
    }

    pub fn batch_count(&self) -> usize {
        self.wanted.len().div_ceil(self.settings.batch_size)
    }

    fn keys_of(&self, batch: usize) -> Vec<K> {
        let size = self.settings.batch_size;
        let slots = self.wanted[batch * size..].iter().take(size);
        slots.map(|&slot| self.keys.keys()[slot].clone()).collect()
    }

    /// The number and keys of a batch that has not been handed out yet.
    pub fn next_batch(&mut self) -> Option<(usize, Vec<K>)> {
        let batch = self.started;
        (batch < self.batch_count()).then(|| {
            self.started += 1;
            (batch, self.keys_of(batch))
        })
    }

    /// Keeps the rows that `batch` asked for. A row for another batch's key is dropped like any
    /// stray row, since that batch brings it too.
    pub fn accept<E>(
        &mut self,
        batch: usize,
        reply: Result<Vec<Row>, E>,
    ) -> Result<(), LookupError<K, E>> {
        let rows =
            reply.map_err(|error| LookupError::Fetch { keys: self.keys_of(batch), error })?;
        self.count(rows.len())?;
        self.rows.extend(rows.into_iter().filter_map(|row| {
            let slot = self.keys.slot(&self.path.key_of(&row)?)?;
            (self.batches[slot] == batch).then_some((slot, row))
        }));
        Ok(())
    }

    /// Ends a load whose batches have all been accepted. Nothing reaches the cache before this.
    pub fn finish(mut self) -> Loaded<K, Row> {
        self.rows.sort_by_key(|&(slot, _)| slot);
        if self.settings.one_per_key {
            self.rows.dedup_by_key(|&mut (slot, _)| slot);
        }
        let loaded = Loaded::new(self.keys, self.rows);
        if let Some(cache) = &self.settings.cache {
            for slot in self.wanted {
                cache.insert(&loaded.keys()[slot], loaded.rows_at(slot), self.generation);
            }
        }
        loaded
    }
}
