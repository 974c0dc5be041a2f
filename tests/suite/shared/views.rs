//! Named queries and kept results.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Barrier, Mutex, RwLock};
use std::thread;

use keyquery::prelude::*;

use super::{Item, each_in, items, without_deadlock};

#[test]
fn a_view_is_applied_to_any_source_and_refined() {
    let stocked = View::<Item>::new("stocked", |rows| rows.filter(Item::stock().gt(0)));
    let best = stocked.refine("best", |rows| rows.order_by_desc(Item::price()).limit(3));
    assert_eq!((stocked.name(), best.name()), ("stocked", "best"));

    for seed in 0..20 {
        let rows = items(seed, 30);
        let store = each_in(&rows, RwLock::new);
        let mut expected: Vec<Item> = rows.iter().filter(|row| row.stock > 0).cloned().collect();
        assert_eq!(stocked.apply(store.lock_query()).all(), expected);

        expected.sort_by(|a, b| b.price.total_cmp(&a.price));
        let everything = store.lock_query();
        assert_eq!(best.apply(&everything).all(), expected[..3]);
        assert_eq!(best.apply(&rows).all(), expected[..3]);
        assert_eq!(best.apply(everything).skip(1).all(), expected[1..3]);
    }
}

#[test]
fn a_materialized_view_changes_only_when_refreshed() {
    let store = Arc::new([1, 0, 3].map(Mutex::new));
    let view: MaterializedView<'static, u32> = MaterializedView::new({
        let store = Arc::clone(&store);
        move || store.lock_query().where_row(|&n| n > 0).all()
    });
    let before = view.get();
    *store[1].lock().unwrap() = 2;
    assert_eq!(view.count(), 2);
    view.refresh();
    assert_eq!((view.count(), &*view.get(), &*before), (3, &[1, 2, 3][..], &[1, 3][..]));
    assert_eq!(view.get().query().sum(itself()), 6);
}

#[test]
fn readers_get_the_old_rows_during_a_refresh() {
    without_deadlock(|| {
        let (meeting, mut run) = (Barrier::new(2), 0);
        let view = MaterializedView::new(|| {
            run += 1;
            if run == 2 {
                meeting.wait();
                meeting.wait();
            }
            vec![run; run]
        });
        thread::scope(|scope| {
            scope.spawn(|| view.refresh());
            meeting.wait();
            let during = (view.count(), view.get().to_vec());
            meeting.wait();
            assert_eq!(during, (1, vec![1]));
        });
        assert_eq!(*view.get(), [2, 2]);
    });
}

#[test]
fn racing_refreshes_are_seen_whole_and_in_order() {
    without_deadlock(|| {
        let mut run = 0;
        let view = MaterializedView::new(|| {
            run += 1;
            vec![run; 50]
        });
        let refresh_and_read = || {
            let mut latest = 0;
            for _ in 0..500 {
                view.refresh();
                let rows = view.get();
                assert!(rows[0] > latest && *rows == [rows[0]; 50]);
                latest = rows[0];
            }
        };
        thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(refresh_and_read))));
        assert_eq!(view.get()[0], 2001);
    });
}

#[test]
fn a_refresh_that_panics_keeps_the_old_rows() {
    let mut run = 0;
    let view = MaterializedView::new(|| {
        run += 1;
        assert_ne!(run, 2);
        vec![run]
    });
    assert!(panic::catch_unwind(AssertUnwindSafe(|| view.refresh())).is_err());
    assert_eq!(*view.get(), [1]);
    view.refresh();
    assert_eq!(*view.get(), [3]);
}

#[test]
fn requests_during_a_refresh_return_at_once_and_share_one_more_run() {
    without_deadlock(|| {
        let (meeting, mut run) = (Barrier::new(2), 0);
        let view = MaterializedView::new(|| {
            run += 1;
            if run == 2 {
                meeting.wait();
                meeting.wait();
            }
            vec![run]
        });
        thread::scope(|scope| {
            scope.spawn(|| view.request_refresh());
            meeting.wait();
            (0..5).for_each(|_| view.request_refresh());
            meeting.wait();
        });
        assert_eq!(*view.get(), [3]);
    });
}
