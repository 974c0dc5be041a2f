//! Where rust-queries-builder's answer is wrong, the same spelling gives the right one.

use std::sync::{Arc, RwLock};
use std::time::{SystemTime, UNIX_EPOCH};

use keyquery::compat::*;

#[derive(Clone, Keypath)]
struct Event {
    at: i64,
}

#[test]
fn take_and_skip_come_after_the_filter() {
    let above_two = || [1, 2, 3, 4].lazy_query().where_(itself(), |&n| n > 2);
    assert_eq!(above_two().take_lazy(2).collect(), [&3, &4]);
    assert_eq!(above_two().take_lazy(2).into_iter().collect::<Vec<_>>(), [&3, &4]);
    assert_eq!(above_two().skip_lazy(1).collect(), [&4]);
}

#[test]
fn a_filter_after_or_narrows() {
    let ends = [1, 2, 3, 4].lazy_query().where_(itself(), |&n| n == 1).or(itself(), |&n| n == 4);
    assert_eq!(ends.where_(itself(), |&n| n > 2).collect(), [&4]);
}

#[test]
fn nan_sorts_last_and_is_the_maximum() {
    let numbers = [3.0, f64::NAN, 1.0, 2.0];
    assert_eq!(format!("{:?}", numbers.query().order_by_float(itself())), "[1.0, 2.0, 3.0, NaN]");
    for pair in [[1.0, f64::NAN], [f64::NAN, 1.0]] {
        assert!(pair.query().max_float(itself()).unwrap().is_nan());
    }
}

#[test]
fn totals_do_not_wrap() {
    assert_eq!([u32::MAX, 2].lazy_query().sum_by(itself()), 4_294_967_297);
    let times = (0..6_000_001).map(|step| Event { at: 1_790_000_000_000 + step });
    assert_eq!(LazyQuery::from_iter(times).avg_timestamp(Event::at()), Some(1_790_003_000_000));
    assert_eq!([i64::MAX, i64::MAX - 2].query().avg_timestamp(itself()), Some(i64::MAX - 1));
    assert!(paginate!(&[1, 2], page: usize::MAX / 2 + 1, size: 2).is_empty());
}

#[test]
fn the_last_and_next_spans_end_at_now() {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_millis() as i64;
    let minutes = [-525_600, -1440, -90, -30, 30, 90, 1440, 525_600];
    let events = minutes.map(|minutes| Event { at: now + minutes * 60_000 });
    let (all, at) = (events.query(), Event::at());
    let minutes = computed(|event: &Event| (event.at - now) / 60_000);
    assert_eq!(all.where_last_days_timestamp(at, 30).select(minutes), [-1440, -90, -30]);
    assert_eq!(all.where_last_hours_timestamp(at, 2).select(minutes), [-90, -30]);
    assert_eq!(all.where_last_minutes_timestamp(at, 60).select(minutes), [-30]);
    assert_eq!(all.where_next_days_timestamp(at, 30).select(minutes), [30, 90, 1440]);
    assert_eq!(all.where_next_hours_timestamp(at, 2).select(minutes), [30, 90]);
    assert_eq!(all.where_next_minutes_timestamp(at, 60).select(minutes), [30]);
    assert_eq!(all.where_last_days_timestamp(at, i64::MAX).count(), 4);
    assert_eq!(all.where_last_days_timestamp(at, -1).count(), 0);
}

#[test]
fn a_store_joined_to_itself_holds_no_lock_in_the_closure() {
    let store = [1, 1, 2].map(|at| Arc::new(RwLock::new(Event { at })));
    let all_free = |_: &Event, _: &Event| store.iter().all(|lock| lock.try_write().is_ok());
    assert_eq!(store.lock_join(&store).inner_join(Event::at(), Event::at(), all_free), [true; 5]);
}

#[test]
fn null_keys_join_nothing() {
    let store = [RwLock::new(None::<u32>)];
    assert!(store.lock_join(&store).inner_join(itself(), itself(), |_, _| ()).is_empty());
}

#[test]
fn a_row_that_changes_after_its_filter_is_tested_again() {
    /// Shows another value each time it is locked.
    struct Changing(std::cell::Cell<u32>);

    impl LockValue for Changing {
        type Value = u32;
        fn with_value<R>(&self, read: impl FnOnce(&u32) -> R) -> R {
            read(&self.0.replace(self.0.get() + 1))
        }
    }

    let read = |test: fn(&u32) -> bool| -> Vec<u32> {
        [Changing(0.into())].lock_iter().filter_locked(test).map_locked(|&n| n).collect()
    };
    assert_eq!((read(|&n| n == 0), read(|&n| n < 2)), (vec![], vec![1]));
}

#[cfg(feature = "chrono")]
#[test]
fn today_is_judged_in_the_zone_of_now() {
    let at = |text| chrono::DateTime::parse_from_rfc3339(text).unwrap();
    let now = at("2024-06-02T12:00:00+09:00");
    assert!(datetime::chrono_ops::is_today(&at("2024-06-01T23:00:00-04:00"), &now));
    assert!(!datetime::chrono_ops::is_today(&at("2024-06-02T23:00:00-04:00"), &now));
}
