//! A live query in an application's state: what a refresh costs, and what it sees.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};
use std::thread;

use keyquery::prelude::*;

use crate::shop::{Order, Shop, User, order, user};

/// Counts how often a query calls it.
#[derive(Clone, Default)]
struct Meter(Arc<AtomicUsize>);

impl Meter {
    fn pass<T>(&self, value: T) -> T {
        self.0.fetch_add(1, Relaxed);
        value
    }

    fn during<T>(&self, run: impl FnOnce() -> T) -> usize {
        self.0.store(0, Relaxed);
        run();
        self.0.load(Relaxed)
    }
}

/// Ten users with 200 orders each.
fn busy_shop() -> Shop {
    let mut shop = Shop::empty();
    shop.users.insert_all((0..10).map(|id| user(id, "Ann"))).unwrap();
    shop.orders.insert_all((0..2000).map(|id| order(id, id % 10, 1))).unwrap();
    shop
}

#[test]
fn a_refresh_evaluates_only_what_a_write_affects() {
    let (Shop { mut users, mut orders, .. }, meter) = (busy_shop(), Meter::default());
    let own = meter.clone();
    let mut live = query! {
        LIVE SELECT u.name, SUM(own.pass(o.qty)) AS qty FROM orders o JOIN users u ON o.user = u.id GROUP BY u.name
    };
    orders.update(&5, |order| order.qty = 2).unwrap();
    assert_eq!(meter.during(|| live.refresh()), 2);
    users.update(&5, |user| user.name = "Bo".into()).unwrap();
    assert_eq!(meter.during(|| live.refresh()), 400);

    users.update(&5, |user| user.visits += 1).unwrap();
    orders.update_all((Order::total(), Order::qty()), |order| (0.5, order.qty)).unwrap();
    assert_eq!(meter.during(|| live.refresh()), 0);

    // Removing the first user moves all others at the next compaction.
    users.remove(&0);
    live.refresh();
    for id in 100..200 {
        users.insert(user(id, "Cy")).unwrap();
        users.remove(&id);
    }
    assert_eq!(meter.during(|| live.refresh()), 0);
}

#[test]
fn a_subquery_does_not_pair_rows_that_share_a_key() {
    let (Shop { mut orders, .. }, meter) = (busy_shop(), Meter::default());
    let own = meter.clone();
    let mut live = query! {
        LIVE SELECT COUNT(*) FROM orders a
        WHERE EXISTS (SELECT 1 FROM orders b WHERE b.user = own.pass(a.user) AND 6 / b.qty > 1)
    };
    orders.insert(order(5000, 1, 1)).unwrap();
    assert!(meter.during(|| live.refresh()) <= 3);
    assert_eq!(live.rows(), [2001]);
}

#[test]
fn tables_that_no_equality_links_are_joined_through_one_that_does() {
    let (Shop { mut users, orders, .. }, meter) = (busy_shop(), Meter::default());
    let own = meter.clone();
    let mut live = query! {
        LIVE SELECT COUNT(*) FROM users u, orders b, orders a
        WHERE own.pass(u.visits + b.id) < 9999 AND a.user = u.id AND b.id = a.id
    };
    users.remove(&1);
    assert_eq!((meter.during(|| live.refresh()), live.rows()), (200, &[1800][..]));
}

#[test]
fn a_tie_at_the_limit_is_not_moved_by_an_update() {
    let Shop { users, mut orders, .. } = busy_shop();
    let mut live = query! {
        LIVE SELECT u.id FROM orders o JOIN users u ON o.user = u.id WHERE o.total > 0
        GROUP BY u.id ORDER BY COUNT(*) LIMIT 2
    };
    assert_eq!(live.rows(), [0, 1]);
    orders.update_all(Order::total(), |_| 7.0).unwrap();
    assert!(live.refresh().is_empty());
}

#[test]
fn changes_come_in_the_order_of_the_query() {
    let Shop { mut orders, .. } = Shop::empty();
    let mut live = query!(LIVE SELECT o.qty FROM orders o ORDER BY o.qty DESC);
    orders.insert_all([order(1, 1, 2), order(2, 1, 9), order(3, 1, 5)]).unwrap();
    assert_eq!(live.refresh().added, [9, 5, 2]);
    orders.clear();
    assert_eq!(live.refresh().removed, [9, 5, 2]);
}

#[test]
fn a_clone_of_a_table_is_not_followed_and_a_dropped_table_leaves_its_rows() {
    let Shop { mut users, .. } = Shop::empty();
    users.insert(user(1, "Ann")).unwrap();
    let mut live = query!(LIVE SELECT u.name FROM users u);
    let mut copy = users.clone();
    let mut of_copy = query!(LIVE SELECT u.name FROM copy u);
    copy.insert(user(2, "Bo")).unwrap();
    users.insert(user(2, "Cy")).unwrap();
    drop(users);
    assert_eq!([live.refresh().added, of_copy.refresh().added], [["Cy"], ["Bo"]]);
    assert_eq!(live.rows(), ["Ann", "Cy"]);
}

#[test]
fn it_holds_one_pending_copy_of_a_row_and_none_once_dropped() {
    #[derive(Keypath, Clone)]
    struct Job {
        id: u32,
        read: Arc<u8>,
        unread: Arc<u8>,
    }

    let (read, unread) = (Arc::new(0), Arc::new(0));
    let job = |id| Job { id, read: read.clone(), unread: unread.clone() };
    let mut jobs = Table::new(Job::id());
    assert!(jobs.insert(job(0)).is_ok());
    let live = query!(LIVE SELECT COUNT(j.read) FROM jobs j);
    for id in 1..500 {
        assert!(jobs.insert(job(id)).is_ok() && jobs.upsert(job(0)).is_ok());
        jobs.remove(&id);
    }
    // Ours and the table's; the query's copy, and the one that waits.
    assert_eq!([&read, &unread].map(Arc::strong_count), [4, 2]);
    drop(live);
    assert_eq!(Arc::strong_count(&read), 2);
}

#[test]
fn a_refresh_sees_whole_writes_in_their_order_while_other_threads_write() {
    let Shop { users, orders, .. } = busy_shop();
    let (users, orders) = (RwLock::new(users), Arc::new(Mutex::new(orders)));
    let live: LiveQuery<i64> = query! {
        LIVE SELECT SUM(CASE WHEN u.id IS NULL THEN 1000000 ELSE a.qty + b.qty END)
        FROM orders.lock().unwrap() a JOIN orders.lock().unwrap() b ON a.id = b.id
        LEFT JOIN users.read().unwrap() u ON u.id = a.user
    };
    let live = RwLock::new(live);
    thread::scope(|scope| {
        // Each write keeps the total, and each order comes after its user.
        let writer = scope.spawn(|| {
            for id in 2000..3500 {
                users.write().unwrap().insert(user(id, "Bo")).unwrap();
                users
                    .write()
                    .unwrap()
                    .update_field(&0, User::name(), |name| name.push('n'))
                    .unwrap();
                let mut orders = orders.lock().unwrap();
                orders.insert_all([order(id, id, 5), order(id + 9000, 0, -5)]).unwrap();
                orders.update_field(&id, Order::user(), |user| *user = 1).unwrap();
                assert!(orders.insert_all([order(id + 5000, 1, 7), order(0, 1, 7)]).is_err());
            }
        });
        while !writer.is_finished() {
            assert!(live.write().unwrap().refresh().is_empty());
        }
    });
    let _held = (users.write().unwrap(), orders.lock().unwrap());
    assert!(live.write().unwrap().refresh().is_empty());
    assert_eq!(live.read().unwrap().rows(), [4000]);
}
