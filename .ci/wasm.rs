//! Lookups on WebAssembly without an operating system. `.ci/wasm-check` runs it.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use keyquery::lookup::BoundedCache;
use keyquery::prelude::*;

static SECONDS: AtomicU64 = AtomicU64::new(0);

#[derive(Keypath, Clone)]
struct User {
    id: u32,
}

/// How many fetches it takes to load one key at 0, 59 and 60 seconds.
fn fetches(cache: BoundedCache<u32, User>) -> usize {
    let fetched = Cell::new(0);
    let lookup = BlockingLookup::new(User::id(), |ids: Vec<u32>| {
        fetched.set(fetched.get() + 1);
        std::io::Result::Ok(ids.into_iter().map(|id| User { id }).collect())
    })
    .cache(cache);
    for seconds in [0, 59, 60] {
        SECONDS.store(seconds, Relaxed);
        lookup.load_keys([7]).unwrap();
    }
    fetched.get()
}

fn main() {
    let expiring = || BoundedCache::new(10).expire_after(Duration::from_secs(60));
    assert_eq!(fetches(BoundedCache::new(10)), 1);
    assert_eq!(fetches(expiring().clock(|| Duration::from_secs(SECONDS.load(Relaxed)))), 2);
    assert_eq!(fetches(expiring()), 3);
}
