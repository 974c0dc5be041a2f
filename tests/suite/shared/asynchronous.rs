//! Queries over tokio's locks.

use std::collections::HashMap;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

use keyquery::prelude::*;
use keyquery::shared::{Async, LockedRows, QueryFuture};
use tokio::sync::{Mutex, RwLock};
use tokio::task::yield_now;

use super::{Item, each_in, items};

fn poll_once<T>(future: &mut QueryFuture<'_, T>) -> Poll<T> {
    Pin::new(future).poll(&mut Context::from_waker(Waker::noop()))
}

fn dearer(store: &[RwLock<Item>], floor: f64) -> LazyQuery<impl LockedRows<Item>, Async<'_>> {
    store.async_query().where_(Item::price(), move |&price| price > floor)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn queries_with_closures_sorts_groups_and_joins_can_be_spawned() {
    let rows = items(1, 50);
    let store: HashMap<u32, _> =
        (0..).zip(each_in(&rows, |item| Arc::new(RwLock::new(item)))).collect();
    let task = tokio::spawn(async move {
        let (floor, key) = (10.0, Item::group());
        let dear = || store.async_query().where_(Item::price(), |&price| price > floor);
        let expected = rows.query().filter(Item::price().gt(floor));

        let sorted = dear().order_by_key(|item| item.id).map(|item| item.id).all().await;
        assert_eq!(sorted, expected.select(Item::id()));

        let groups = dear().group_by(computed(|item: &Item| item.stock % 2)).agg(count());
        let total = groups.having(|(_, rows)| *rows > 0).fold(0, |sum, (_, rows)| sum + rows).await;
        assert_eq!(total, expected.len());

        let pairs = dear().join(dear(), key, key).left_join(&rows, left(Item::id()), Item::id());
        let pairs = pairs.where_row(|(_, same)| same.is_some()).count().await;
        assert_eq!(pairs, expected.lazy_query().join(&expected, key, key).count());

        let mut seen = 0;
        dear().distinct(Item::id()).for_each(|_| seen += 1).await;
        assert_eq!(seen, expected.len());

        let named = each_in(&rows, RwLock::new);
        assert_eq!(dearer(&named, floor).where_row(|_| floor > 0.0).count().await, seen);
    });
    task.await.unwrap();
}

#[tokio::test]
async fn queries_can_be_held_across_an_await_in_a_spawned_task() {
    let task = tokio::spawn(async {
        let rows = items(2, 20);
        let (blocking, waiting) =
            (each_in(&rows, std::sync::Mutex::new), each_in(&rows, Mutex::new));
        let floor = 3;
        let stocked = |item: &Item| item.stock > floor;

        let eager = rows.query().where_row(stocked);
        let lazy = rows.lazy_query().where_row(stocked);
        let reusable = blocking.lock_query().where_row(stocked).order_by(Item::price()).limit(99);
        let locked = blocking.lock_lazy_query().where_(Item::stock(), |&stock| stock > floor);
        let unstarted = waiting.async_query().where_(Item::stock(), |&stock| stock > floor);
        let future = waiting.async_query().where_row(stocked).order_by(Item::price()).count();
        yield_now().await;
        let counts =
            [lazy.count(), reusable.count(), locked.count(), unstarted.count().await, future.await];
        assert_eq!(counts, [eager.count(); 5]);
    });
    task.await.unwrap();
}

#[tokio::test]
async fn lazy_queries_with_state_can_be_held_across_an_await_in_a_spawned_task() {
    let task = tokio::spawn(async {
        let rows = items(2, 20);
        let store = each_in(&rows, RwLock::new);
        let floor = 3;
        let plain = rows.lazy_query().where_(Item::stock(), |&stock| stock > floor);
        let plain = plain.order_by(Item::price()).limit(3);
        let waiting = store.async_query().where_(Item::stock(), |&stock| stock > floor);
        let waiting = waiting.order_by(Item::price()).limit(3);
        let (key, id) = (Item::group(), Item::id());
        let grouped = store.async_query().group_by(key).agg(sum(Item::stock()));
        let joined =
            store.async_query().join(&rows, id, id).join(store.async_query(), left(id), id);
        yield_now().await;
        assert_eq!(joined.count().await, 20);
        assert_eq!(grouped.count().await, rows.query().distinct(key).count());
        let expected = plain.cloned().all();
        assert_eq!(waiting.all().await, expected);
    });
    task.await.unwrap();
}

#[tokio::test]
async fn a_busy_lock_is_awaited_without_blocking_the_only_worker() {
    let store = Arc::new([1, 2, 3].map(Mutex::new));
    let mut writer = store[1].lock().await;
    let reader = Arc::clone(&store);
    let reader = tokio::spawn(async move { reader.async_query().all().await });
    yield_now().await;
    assert!(!reader.is_finished());
    assert!(store[0].try_lock().is_ok(), "no other row is locked while the query waits");
    *writer = 20;
    drop(writer);
    assert_eq!(reader.await.unwrap(), [1, 20, 3]);
}

#[test]
fn a_long_scan_lets_other_tasks_run() {
    let store: Vec<_> = (0..10_000).map(RwLock::new).collect();
    let read = AtomicUsize::new(0);
    let mut future = store.async_query().where_row(|_| read.fetch_add(1, Relaxed) < 5).count();
    assert_eq!(read.load(Relaxed), 0);
    assert!(poll_once(&mut future).is_pending());
    assert!((1..1000).contains(&read.load(Relaxed)));
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert_eq!((runtime.block_on(future), read.load(Relaxed)), (5, 10_000));
}

#[test]
fn a_future_can_be_dropped_while_it_waits_or_once_its_turn_has_come() {
    let store = [1, 2, 3].map(RwLock::new);
    for (busy, turn_has_come) in (0..3).flat_map(|busy| [(busy, false), (busy, true)]) {
        let mut writer = store[busy].try_write().ok();
        let pairs = store.async_query().join(store.async_query(), itself::<u32>(), itself::<u32>());
        let mut future = pairs.all();
        assert!(poll_once(&mut future).is_pending());
        writer.take_if(|_| turn_has_come);
        drop(future);
        drop(writer);
        assert!(store.iter().all(|lock| lock.try_write().is_ok()));
    }
}

#[test]
fn a_future_that_is_set_aside_keeps_the_lock_that_it_was_handed() {
    let store = [Mutex::new(1)];
    let writer = store[0].try_lock().unwrap();
    let mut future = store.async_query().all();
    assert!(poll_once(&mut future).is_pending());
    drop(writer);
    assert!(store[0].try_lock().is_err());
    assert_eq!(poll_once(&mut future), Poll::Ready(vec![1]));
    assert!(store[0].try_lock().is_ok());
}

#[test]
fn a_query_that_waits_at_every_row_of_both_sides_gives_the_same_answer() {
    let (ours, theirs, key) = (items(3, 15), items(4, 15), Item::group());
    let (left_store, right_store) = (each_in(&ours, Mutex::new), each_in(&theirs, Mutex::new));
    macro_rules! steps {
        ($left:expr, $right:expr) => {
            $left
                .skip(1)
                .full_join($right.order_by(Item::price()).limit(9), key, key)
                .select((left(Item::id()), right(Item::id())))
                .all()
        };
    }
    let locks = right_store.iter().chain(&left_store);
    let guards: Vec<_> = locks.map(|lock| lock.try_lock().unwrap()).collect();
    let mut future = steps!(left_store.async_query(), right_store.async_query());
    for guard in guards {
        assert!(poll_once(&mut future).is_pending());
        drop(guard);
    }
    assert_eq!(poll_once(&mut future), Poll::Ready(steps!(ours.lazy_query(), theirs.lazy_query())));
}

#[tokio::test]
async fn an_async_query_joins_plain_and_locked_rows() {
    let rows = items(5, 10);
    let (store, blocking) = (each_in(&rows, RwLock::new), each_in(&rows, std::sync::RwLock::new));
    let id = Item::id();
    assert_eq!(store.async_query().join(&rows, id, id).count().await, 10);
    assert_eq!(store.async_query().join(blocking.lock_query().limit(4), id, id).count().await, 4);
    let gathered = store.async_query().all().await;
    assert_eq!(store.async_query().join_one(gathered, id, id).unwrap().count().await, 10);
}
