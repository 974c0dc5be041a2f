//! Caching and invalidation.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use futures_util::FutureExt;
use keyquery::lookup::{BoundedCache, Cache, LookupError};

use super::*;

#[tokio::test]
async fn only_unknown_keys_are_fetched() {
    let (lookup, calls) = users();
    let lookup = lookup.cache(BoundedCache::new(100));
    lookup.load_keys([1, 2, 100]).await.unwrap();
    let found = lookup.clone().load_keys([3, 100, 2]).await.unwrap();
    assert_eq!(found.missing(), [100]);
    assert_eq!(found.into_rows(), [3, 2].map(user));
    lookup.load_keys([1, 2, 3]).await.unwrap();
    assert_eq!(calls.take(), [vec![1, 2, 100], vec![3]]);

    lookup.invalidate(&2);
    lookup.load_keys([1, 2, 3]).await.unwrap();
    lookup.load_keys([1, 2, 3]).await.unwrap();
    lookup.invalidate_all();
    lookup.load_keys([1, 2, 3]).await.unwrap();
    lookup.load_keys([1, 2, 3]).await.unwrap();
    assert_eq!(calls.take(), [vec![2], vec![1, 2, 3]]);
}

#[tokio::test]
async fn a_load_that_fails_or_is_dropped_caches_nothing() {
    let cache = Arc::new(BoundedCache::new(100));
    let (lookup, calls) = users();
    let lookup = lookup.batch_size(1).max_rows(3).cache(cache.clone());
    lookup.load_keys([1, 2, BROKEN]).await.unwrap_err();
    lookup.load_keys([1, 2, 3, 4]).await.unwrap_err();
    calls.take();

    let mut load = Box::pin(lookup.load_keys([1, 2, 3]));
    while !calls.take().contains(&vec![2]) {
        assert!(load.as_mut().now_or_never().is_none());
    }
    drop(load);
    assert!(cache.is_empty());
}

#[tokio::test]
async fn rows_under_way_during_an_invalidation_are_not_cached() {
    for all in [false, true] {
        let (lookup, calls) = users();
        let lookup = lookup.cache(BoundedCache::new(100));
        let mut load = Box::pin(lookup.load_keys([1]));
        assert!(load.as_mut().now_or_never().is_none());
        if all {
            lookup.invalidate_all()
        } else {
            lookup.invalidate(&1)
        }
        load.await.unwrap();
        lookup.load_keys([1]).await.unwrap();
        assert_eq!(calls.take(), [[1], [1]]);
    }
}

#[tokio::test]
async fn cached_rows_count_towards_the_cap() {
    let lookup = users().0.cache(BoundedCache::new(100));
    lookup.load_keys(0..5).await.unwrap();
    let failed = lookup.max_rows(4).load_keys(0..5).await.unwrap_err();
    assert!(matches!(failed, LookupError::TooManyRows { .. }));
}

#[test]
fn the_bound_counts_rows_and_keys_without_any() {
    let mut random = fastrand::Rng::with_seed(6);
    for capacity in [0, 1, 7, 200] {
        let cache = BoundedCache::new(capacity);
        for _ in 0..2000 {
            cache.insert(&random.u32(..500), &vec![0_u8; random.usize(..4)], 0);
        }
        let held: usize = (0..500).filter_map(|key| Some(cache.get(&key)?.len().max(1))).sum();
        assert!((capacity / 2..=capacity).contains(&held), "{held} rows of {capacity}");
    }
    let unbounded = BoundedCache::new(usize::MAX);
    unbounded.insert(&1, &['a'], 0);
    assert_eq!(unbounded.get(&1), Some(vec!['a']));
}

#[test]
fn keys_expire() {
    for (lifetime, kept) in [(0, false), (3600, true), (u64::MAX, true)] {
        let cache = BoundedCache::new(10).expire_after(Duration::from_secs(lifetime));
        cache.insert(&1, &[user(1)], 0);
        assert_eq!(cache.get(&1).is_some(), kept);
    }
}

#[test]
fn shared_rows_are_cached_without_copies() {
    let lookup = BlockingLookup::new(User::id(), |ids: Vec<u32>| {
        Ok::<_, Outage>(directory(&ids)?.into_iter().map(Arc::new).collect())
    });
    let lookup = lookup.cache(BoundedCache::new(10));
    let (first, second) = (lookup.load_keys([1]).unwrap(), lookup.load_keys([1]).unwrap());
    assert!(Arc::ptr_eq(first.get(&1).unwrap(), second.get(&1).unwrap()));
}

#[test]
fn a_key_expires_by_the_clock_that_the_cache_was_given() {
    static SECONDS: AtomicU64 = AtomicU64::new(1_000);
    let cache = BoundedCache::new(10)
        .expire_after(Duration::from_secs(60))
        .clock(|| Duration::from_secs(SECONDS.load(Ordering::Relaxed)));
    cache.insert(&1, &["one"], 0);
    SECONDS.store(1_059, Ordering::Relaxed);
    assert_eq!(cache.get(&1), Some(vec!["one"]));
    SECONDS.store(1_060, Ordering::Relaxed);
    assert_eq!(cache.get(&1), None);
}
