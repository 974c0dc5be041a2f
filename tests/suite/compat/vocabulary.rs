//! The spellings that cannot be run against rust-queries-builder as the tests build it.

use std::sync::{Arc, Mutex};

// The two imports must not clash.
use keyquery::compat::*;
#[allow(unused_imports)]
use keyquery::prelude::*;

#[derive(Clone, Debug, PartialEq, Keypaths, QueryBuilder)]
struct Part {
    id: u32,
    r#type: Option<std::net::Ipv4Addr>,
    millis: i64,
}

fn parts(count: u32) -> Vec<Part> {
    (0..count).map(|id| Part { id, r#type: None, millis: i64::from(id) * 3_600_000 }).collect()
}

#[test]
fn keypaths_gives_each_path_three_names() {
    let mut part = parts(1).remove(0);
    *Part::id_w().get_mut(&mut part) = 7;
    assert_eq!((Part::id_r().get(&part), Part::id().get(&part)), (&7, &7));
    assert_eq!([part].query().filter(Part::type_r().is_null()).count(), 1);
}

#[test]
fn a_field_keeps_a_name_that_looks_like_an_alias() {
    #[derive(Keypaths, QueryBuilder)]
    struct Pixel<'a, T> {
        gain: &'a str,
        gain_r: T,
    }

    let pixels = [Pixel { gain: "high", gain_r: 3 }];
    assert_eq!(Pixel::query(&pixels).select((Pixel::gain_w(), Pixel::gain_r())), [("high", 3)]);
}

#[test]
fn query_builder_starts_both_kinds_of_query() {
    let parts = parts(5);
    assert_eq!(Part::query(&parts).sum(Part::id_r()), 10);
    let ends = Part::lazy_query(&parts).where_(Part::id(), |&id| id == 0);
    assert_eq!(ends.or(Part::id(), |&id| id == 4).count(), 2);
}

#[test]
fn filter_makes_a_closure() {
    let parts = parts(5);
    assert!(parts.iter().any(filter!(Part::id(), |&id| id == 4)));
    assert!(!parts.iter().all(filter!(Part::id(), |&id| id == 4)));
}

#[test]
fn views_follow_the_store() {
    let store = Arc::new(parts(4).into_iter().map(Mutex::new).collect::<Vec<_>>());
    let late = LockView::new(|parts: &LockQuery<Part>| parts.where_(Part::id(), |&id| id > 2));
    let shared = Arc::clone(&store);
    let mut kept = MaterializedLockView::new(move || shared.lock_query().select(Part::id()));

    store[0].lock().unwrap().id = 9;
    assert_eq!(late.apply(&store.lock_query()).select(Part::id()), [9, 3]);
    assert_eq!(kept.get(), [0, 1, 2, 3]);
    kept.refresh();
    assert_eq!((kept.get(), kept.count()), (&[9, 1, 2, 3][..], 4));
    assert_eq!(LockLazyQuery::new(store.iter()).sum_by(Part::id()), 15);
}

#[cfg(feature = "parking_lot")]
#[test]
fn parking_lot_wrappers_are_locks() {
    let left: Vec<_> = parts(3).into_iter().map(ParkingLotRwLockWrapper::new).collect();
    let right: Vec<_> = parts(2).into_iter().map(ParkingLotMutexWrapper::new).collect();
    left[0].clone().inner().write().id = 1;
    assert_eq!(left.lock_query().sum(Part::id()), 4);
    assert_eq!(left.lock_join(&right).inner_join(Part::id(), Part::id(), |l, _| l.id), [1, 1]);
}

#[cfg(feature = "chrono")]
#[test]
fn chrono_helpers() {
    use chrono::{TimeDelta, TimeZone};
    use datetime::chrono_ops::*;

    let at = |day, h, m, s| chrono_tz::America::Havana.with_ymd_and_hms(2024, 11, day, h, m, s);
    let (noon, monday) = (at(3, 12, 30, 5).unwrap(), at(4, 17, 0, 0).unwrap());
    // Havana had two midnights that day.
    assert_eq!(start_of_day(&noon), at(3, 0, 0, 0).earliest());
    assert_eq!(end_of_day(&noon), at(3, 23, 59, 59).single());
    assert_eq!((extract_year(&noon), extract_month(&noon), extract_day(&noon)), (2024, 11, 3));
    assert_eq!((extract_hour(&noon), extract_minute(&noon), extract_second(&noon)), (12, 30, 5));
    assert!(is_weekend(&noon) && is_weekday(&monday) && day_of_week(&noon) == 6);
    assert!(is_business_hours(&noon) && !is_business_hours(&monday));
    assert!(
        is_past(&noon, &monday) && is_future(&monday, &noon) && is_between(&noon, &noon, &monday)
    );
    assert_eq!((days_between(&noon, &monday), hours_between(&monday, &noon)), (1, 28));
    assert!(!is_within_duration(&monday, &noon, TimeDelta::hours(28)));
    assert_eq!(subtract_minutes(&add_days(&noon, 1), 60), add_hours(&noon, 23));
}

#[cfg(feature = "rayon")]
mod parallel {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;

    #[test]
    fn terminals_agree_with_one_thread_and_leave_the_query_usable() {
        let parts = parts(100_000);
        let one = parts.query().where_(Part::id(), |id| id % 3 == 1);
        let many = parts.lazy_parallel_query().where_(Part::id(), |id| id % 3 == 1);
        let (id, millis) = (Part::id(), Part::millis());

        assert_eq!((many.collect_parallel(), one.all_parallel()), (one.all(), one.all()));
        assert_eq!((many.count_parallel(), one.count_parallel()), (33_333, 33_333));
        assert_eq!(many.first_parallel(), one.first());
        assert_eq!(many.find_parallel(|part| part.id > 50_000), one.find(|part| part.id > 50_000));
        assert!(many.any_parallel() && one.exists_parallel());
        assert!(many.all_match_parallel(|p| p.id > 0) && !many.all_match_parallel(|p| p.id > 1));
        assert_eq!(many.take_parallel(2), one.limit(2).all());
        assert_eq!(many.skip_parallel(30_000), one.skip(30_000).all());
        assert_eq!(many.select_parallel(id), one.select(id));
        assert_eq!(many.map_items_parallel(|part| part.id), one.select(id));
        assert_eq!(many.fold_parallel(0, |_, part| part.id), 99_997);
        assert_eq!((many.sum_by_parallel(id), one.sum_parallel(id)), (one.sum(id), one.sum(id)));
        assert_eq!((many.avg_by_parallel(id), one.avg_parallel(id)), (one.avg(id), one.avg(id)));
        assert_eq!((many.min_by_parallel(id), one.max_parallel(id)), (Some(1), Some(99_997)));
        assert_eq!(many.avg_timestamp_parallel(millis), Some(49_999 * 3_600_000));
        assert_eq!(one.count_timestamp_parallel(millis), 33_333);

        let total = AtomicU64::new(0);
        many.for_each_parallel(|part| _ = total.fetch_add(part.id.into(), Ordering::Relaxed));
        assert_eq!(total.into_inner(), one.sum(id));
    }

    #[test]
    fn take_comes_after_the_filter() {
        let above_two = LazyParallelQuery::new(&[1, 2, 3, 4]).where_(itself(), |&n| n > 2);
        assert_eq!(above_two.take_parallel(2), [&3, &4]);
        assert_eq!(above_two.or(itself(), |&n| n == 1).collect_parallel(), [&1, &3, &4]);
    }

    #[test]
    fn time_filters() {
        let (parts, at) = (parts(24 * 400), Part::millis().epoch_millis());
        let found = LazyParallelQuery::new(&parts)
            .where_after_timestamp_parallel(Part::millis(), 0)
            .where_year_parallel(at, 1971)
            .where_month_parallel(at, 1)
            .where_weekend_parallel(at)
            .where_business_hours_parallel(at);
        assert_eq!(found.count_parallel(), 10 * 8);
    }

    #[test]
    fn joins_agree_with_one_thread() {
        let (left, right) = (parts(50_000), parts(20_000));
        let (join, id) = (JoinQuery::new(&left, &right), Part::id());
        let half = computed(|part: &Part| part.id / 2);
        let ids = |l: &Part, r: &Part| (l.id, r.id);
        let maybe = |l: &Part, r: Option<&Part>| (l.id, r.map(|r| r.id));
        let odd = |_: &Part, r: &Part| r.id % 2 == 1;
        assert_eq!(join.inner_join_parallel(id, half, ids), join.inner_join(id, half, ids));
        assert_eq!(join.left_join_parallel(id, half, maybe), join.left_join(id, half, maybe));
        assert_eq!(
            join.inner_join_where_parallel(id, half, odd, ids),
            join.inner_join_where(id, half, odd, ids)
        );
    }
}
