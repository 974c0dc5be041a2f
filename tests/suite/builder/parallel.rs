//! Where a parallel query runs, and what its threads may not change.

use std::collections::HashSet;
use std::sync::{Condvar, Mutex};
use std::thread;
use std::time::Duration;

use keyquery::prelude::*;

use super::data::LARGE;
use super::modes::POOLS;

#[test]
fn float_results_have_the_same_bits_on_any_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(5);
    let values: Vec<f64> = (0..3 * LARGE).map(|_| (rng.f64() * 30.0).exp() - 1e6).collect();
    let results = POOLS.each_ref().map(|pool| {
        pool.install(|| {
            let (total, mean, spread) =
                values.par_query().agg((sum(itself()), avg(itself()), variance(itself())));
            let mut results = vec![total, mean.unwrap(), spread.unwrap()];
            for groups in [3, 5000] {
                let key = computed(|value: &f64| value.to_bits() % groups);
                let totals = values.par_query().group_by(key).agg(sum(itself()));
                results.extend(totals.map(|(_, total)| total).all());
            }
            results.into_iter().map(f64::to_bits).collect::<Vec<_>>()
        })
    });
    assert!(results[0] == results[1] && results[0] == results[2]);
    let total = f64::from_bits(results[0][0]);
    assert!((total / values.iter().sum::<f64>() - 1.0).abs() < 1e-12);
}

#[test]
fn small_inputs_stay_on_the_calling_thread() {
    let (numbers, caller) = ((0..1000).collect::<Vec<u32>>(), thread::current().id());
    let here = computed(|n: &u32| {
        assert_eq!(thread::current().id(), caller);
        *n
    });
    let joined = numbers.par_query().distinct(here).order_by(here).join(&numbers, here, here);
    assert_eq!(joined.group_by(left(here)).agg(count()).count(), 1000);
}

#[test]
fn large_inputs_are_shared_among_the_threads_of_the_callers_pool() {
    let numbers: Vec<usize> = (0..2 * LARGE).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (seen, arrived) = (Mutex::new(HashSet::new()), Condvar::new());
    let note_thread = |n: &usize| {
        let mut seen = seen.lock().unwrap();
        if seen.insert(pool.current_thread_index()) {
            arrived.notify_all();
        }
        // Waiting keeps one thread from taking every part before the other wakes.
        if *n == LARGE {
            drop(arrived.wait_timeout_while(seen, Duration::from_secs(30), |seen| seen.len() < 2));
        }
        true
    };
    assert_eq!(pool.install(|| numbers.par_query().where_row(note_thread).count()), numbers.len());
    assert_eq!(seen.into_inner().unwrap(), HashSet::from([Some(0), Some(1)]));
}

#[test]
fn a_collection_that_is_no_slice_keeps_its_order() {
    let numbers: std::collections::BTreeSet<usize> = (0..LARGE).collect();
    let even = POOLS[2].install(|| numbers.par_query().where_row(|n| n % 2 == 0).cloned().all());
    assert!(even.into_iter().eq((0..LARGE).step_by(2)));
}

#[test]
#[should_panic(expected = "overflows u64")]
fn parts_that_fit_may_add_up_to_a_sum_that_does_not() {
    let numbers = vec![u64::MAX / (LARGE as u64 - 1); LARGE];
    POOLS[1].install(|| numbers.par_query().sum(itself()));
}
