//! Async queries over scc's `HashMap`.

use std::sync::Arc;

use keyquery::prelude::*;
use tokio::sync::RwLock;
use tokio::task::yield_now;

use super::{Item, each_in, items, without_deadlock};

type Map = Arc<scc::HashMap<u32, Item>>;
type Store = Vec<RwLock<Item>>;

const ROWS: u32 = 200;

/// Runs `count` on a single thread, while another task holds an entry and then sets its stock.
fn while_an_entry_is_held<F>(expected: usize, count: fn(Store, Map) -> F)
where
    F: Future<Output = usize> + Send + 'static,
{
    without_deadlock(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        for held in [0, 77, ROWS - 1] {
            runtime.block_on(async {
                let rows = items(1, ROWS);
                let map: Map = Arc::new((0..).zip(rows.clone()).collect());
                let mut entry = map.get_async(&held).await.unwrap();
                let reader = tokio::spawn(count(each_in(&rows, RwLock::new), Arc::clone(&map)));
                yield_now().await;
                assert!(!reader.is_finished());
                entry.stock = 1000;
                drop(entry);
                assert_eq!(reader.await.unwrap(), expected);
            });
        }
    });
}

#[test]
fn a_join_awaits_a_held_entry() {
    while_an_entry_is_held(ROWS as usize, |store, map| async move {
        let joined = store.async_query().join(&map, Item::id(), Item::id());
        yield_now().await;
        joined.count().await
    });
    while_an_entry_is_held(1, |store, map| async move {
        let key = (Item::id(), Item::stock());
        store.async_query().anti_join(&*map, key, key).count().await
    });
}

#[test]
fn set_operations_await_a_held_entry() {
    while_an_entry_is_held(ROWS as usize + 1, |store, map| async move {
        store.async_query().union(&map, (Item::id(), Item::stock())).count().await
    });
    while_an_entry_is_held(1, |store, map| async move {
        store.async_query().except(&map, (Item::id(), Item::stock())).count().await
    });
}

#[test]
fn a_query_of_the_map_awaits_a_held_entry() {
    while_an_entry_is_held(1, |store, map| async move {
        let changed = map.async_query().where_row(|item| item.stock == 1000);
        yield_now().await;
        store.async_query().semi_join(changed, Item::id(), Item::id()).count().await
    });
}

#[tokio::test]
async fn a_query_that_stops_early_or_is_dropped_leaves_no_bucket_locked() {
    let map: scc::HashMap<u32, Item> = (0..).zip(items(2, ROWS)).collect();
    assert_eq!(map.async_query().limit(3).count().await, 3);
    let entry = map.get_async(&5).await;
    assert_eq!(futures_util::FutureExt::now_or_never(map.async_query().count()), None);
    drop(entry);
    assert!((0..ROWS).all(|id| map.try_entry(id).is_some()));
}
