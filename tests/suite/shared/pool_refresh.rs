//! A materialized view that is refreshed by rayon's tasks.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::mpsc;
use std::thread;

use keyquery::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::without_deadlock;

const TASKS: usize = 16;
const ROWS: u64 = 70_000;

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// Each task writes and then refreshes. `query` counts the numbers below its second argument.
fn all_finish_and_no_write_is_lost(
    query: fn(&[u64], u64) -> usize,
    refresh: fn(&MaterializedView<'_, usize>),
) {
    without_deadlock(move || {
        let numbers: Vec<u64> = (0..ROWS).rev().collect();
        let writes = AtomicU64::new(0);
        let view = MaterializedView::new(|| vec![query(&numbers, writes.load(SeqCst))]);
        for threads in [2, 3, 4, 8, 8, 8] {
            pool(threads).install(|| {
                (0..TASKS).into_par_iter().with_max_len(1).for_each(|_| {
                    writes.fetch_add(1, SeqCst);
                    refresh(&view);
                });
            });
            assert_eq!(view.get()[0] as u64, writes.load(SeqCst));
        }
    });
}

#[test]
fn tasks_refresh_a_parallel_filter() {
    all_finish_and_no_write_is_lost(
        |numbers, end| numbers.par_query().where_row(|&n| n < end).count(),
        |view| view.refresh(),
    );
}

#[test]
fn tasks_refresh_a_parallel_sort() {
    all_finish_and_no_write_is_lost(
        |numbers, end| {
            numbers.par_query().order_by(itself::<u64>()).all().partition_point(|&&n| n < end)
        },
        |view| view.refresh(),
    );
}

#[cfg(feature = "macros")]
#[test]
fn tasks_refresh_a_parallel_grouping_in_sql() {
    all_finish_and_no_write_is_lost(
        |numbers, end| {
            let groups = query!(PARALLEL SELECT n, COUNT(*) AS times FROM numbers n GROUP BY n);
            groups.all().iter().filter(|group| group.n < end).count()
        },
        |view| view.refresh(),
    );
}

#[test]
fn tasks_request_a_refresh_of_a_query_that_calls_rayon_itself() {
    all_finish_and_no_write_is_lost(
        |numbers, end| numbers.par_iter().filter(|&&n| n < end).count(),
        |view| view.request_refresh(),
    );
}

#[test]
fn tasks_do_not_fill_the_pool_that_a_refresh_from_outside_needs() {
    without_deadlock(|| {
        let numbers: Vec<u64> = (0..ROWS).collect();
        let (started, has_started) = mpsc::channel();
        let (busy, is_busy) = mpsc::channel();
        let (numbers, mut run) = (&numbers, 0);
        let view = MaterializedView::new(move || {
            run += 1;
            if run == 2 {
                started.send(()).unwrap();
                is_busy.iter().take(rayon::current_num_threads()).for_each(drop);
            }
            vec![run, numbers.par_query().where_row(|n| n % 2 == 0).count()]
        });
        thread::scope(|scope| {
            scope.spawn(|| view.refresh());
            has_started.recv().unwrap();
            rayon::broadcast(|_| {
                busy.send(()).unwrap();
                view.refresh();
            });
        });
        assert!(view.get()[0] > 2 && view.get()[1] == 35_000);
    });
}

#[test]
fn a_task_sees_its_own_write_after_refreshing_a_query_on_one_thread() {
    let writes = AtomicU64::new(0);
    let view = MaterializedView::new(|| {
        let seen = writes.load(SeqCst);
        thread::yield_now();
        vec![seen]
    });
    pool(4).install(|| {
        (0..500).into_par_iter().for_each(|_| {
            let own = writes.fetch_add(1, SeqCst) + 1;
            view.refresh();
            assert!(view.get()[0] >= own);
        });
    });
}
