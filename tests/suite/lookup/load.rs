//! Batching, concurrency and untidy replies.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Barrier;

use futures_util::FutureExt;

use super::*;

#[tokio::test]
async fn each_distinct_key_is_fetched_once_in_batches() {
    let (lookup, calls) = users();
    let orders = orders([Some(5), None, Some(100), Some(5), Some(2), Some(9), Some(2), Some(1)]);
    let found = lookup.batch_size(2).load(&orders, Order::user_id()).await.unwrap();
    assert_eq!(calls.take(), [vec![5, 100], vec![2, 9], vec![1]]);
    assert_eq!((found.keys(), found.missing()), (&[5, 100, 2, 9, 1][..], &[100][..]));
    assert_eq!((found.get(&9), found.get(&100), found.get(&3)), (Some(&user(9)), None, None));
    assert_eq!(found.get(&orders[0].user_id), Some(&user(5)));
    assert_eq!(found.get(&orders[1].user_id), None);
    assert_eq!(found.clone().get(&2), Some(&user(2)));
    assert_eq!(found.into_rows(), [5, 2, 9, 1].map(user));
}

#[tokio::test]
async fn no_keys_make_no_call() {
    let (lookup, calls) = users();
    assert!(lookup.load(orders([None, None]), Order::user_id()).await.unwrap().is_empty());
    assert!(lookup.load_keys([]).await.unwrap().missing().is_empty());
    assert!(calls.take().is_empty());
}

#[tokio::test]
async fn keys_come_from_queries_too() {
    let (lookup, calls) = users();
    let orders = orders([1, 2, 3]);
    lookup.load(orders.query().skip(2), Order::user_id()).await.unwrap();
    lookup.load(orders.lazy_query().limit(2), Order::user_id()).await.unwrap();
    lookup.load(&orders.query().limit(1).all(), Order::user_id()).await.unwrap();
    assert_eq!(calls.take(), [vec![3], vec![1, 2], vec![1]]);
}

#[tokio::test]
async fn the_largest_settings_size_no_allocation() {
    let (lookup, calls) = users();
    let lookup = lookup.batch_size(usize::MAX).concurrency(usize::MAX).max_rows(usize::MAX);
    assert_eq!(lookup.load_keys([1, 2]).await.unwrap().len(), 2);
    assert_eq!(calls.take(), [[1, 2]]);
}

#[test]
#[should_panic(expected = "`batch_size` must be at least 1")]
fn an_empty_batch_is_refused() {
    let _ = users().0.batch_size(0);
}

#[test]
#[should_panic(expected = "`concurrency` must be at least 1")]
fn no_concurrency_is_refused() {
    let _ = users().0.concurrency(0);
}

#[test]
fn a_source_that_ignores_its_keys_doubles_nothing() {
    let everyone = |_: Vec<u32>| Ok::<_, Outage>((0..10).map(user).collect());
    let found = BlockingLookup::new(User::id(), everyone).batch_size(1).load_keys([7, 3]).unwrap();
    assert_eq!(found.get(&4), None);
    assert_eq!(found.into_rows(), [7, 3].map(user));
}

#[test]
fn repeats_are_all_matches_unless_one_is_asked_for() {
    let twin = User { id: 1, name: "twin".into() };
    let lookup = BlockingLookup::new(User::id(), |_: Vec<u32>| {
        Ok::<_, Outage>(vec![user(1), user(2), twin.clone()])
    });
    let found = lookup.load_keys([1, 2]).unwrap();
    assert_eq!(found.get(&1), Some(&user(1)));
    assert_eq!(found.get_all(&1), [user(1), twin.clone()]);
    assert_eq!(lookup.one_per_key().load_keys([1, 2]).unwrap().into_rows(), [1, 2].map(user));
}

#[tokio::test]
async fn calls_overlap_up_to_the_concurrency() {
    for calls in [1, 3] {
        let overlap = &Overlap::default();
        let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move {
            overlap.enter();
            pause(20 - ids[0]).await;
            overlap.leave();
            directory(&ids)
        });
        let found = lookup.batch_size(2).concurrency(calls).load_keys(0..20).await.unwrap();
        assert_eq!(overlap.peak(), calls);
        assert!(found.into_iter().eq((0..20).map(user)));
    }
}

#[test]
fn blocking_calls_overlap_on_threads() {
    let (overlap, together) = (Overlap::default(), Barrier::new(3));
    let lookup = BlockingLookup::new(User::id(), |ids: Vec<u32>| {
        overlap.enter();
        together.wait();
        overlap.leave();
        directory(&ids)
    });
    let found = lookup.batch_size(2).concurrency(3).load_keys(0..18).unwrap();
    assert_eq!(overlap.peak(), 3);
    assert!(found.into_iter().eq((0..18).map(user)));
}

#[test]
fn a_source_needs_no_runtime_and_need_not_be_send() {
    let calls = Rc::new(Cell::new(0));
    let lookup = Lookup::new(User::id(), async |ids: Vec<u32>| {
        calls.set(calls.get() + 1);
        directory(&ids)
    });
    let found = lookup.batch_size(2).load_keys([1, 2, 3]).now_or_never().unwrap().unwrap();
    assert_eq!((found.len(), calls.get()), (3, 2));
}

#[test]
fn a_blocking_source_borrows_a_sqlite_connection() -> Result<(), Box<dyn std::error::Error>> {
    let db = rusqlite::Connection::open_in_memory()?;
    db.execute_batch("CREATE TABLE users (id, name); INSERT INTO users VALUES (1, 'Ada')")?;
    let lookup = BlockingLookup::new(User::id(), |ids: Vec<u32>| {
        let marks = vec!["?"; ids.len()].join(",");
        db.prepare(&format!("SELECT id, name FROM users WHERE id IN ({marks})"))?
            .query_map(rusqlite::params_from_iter(ids), |row| {
                Ok(User { id: row.get(0)?, name: row.get(1)? })
            })?
            .collect()
    });
    let found = lookup.load(orders(0..1200), Order::user_id())?;
    assert_eq!((found.get(&1).unwrap().name.as_str(), found.missing().len()), ("Ada", 1199));
    Ok(())
}
