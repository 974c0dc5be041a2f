//! The same filters on each kind of query.

use keyquery::prelude::*;

#[derive(Clone, Keypath)]
struct Visit {
    page: u32,
    at: i64,
}

/// A visit every hour, from a Thursday on.
fn visits(weeks: i64) -> Vec<Visit> {
    (0..weeks * 7 * 24).map(|hour| Visit { page: 1, at: hour * 3600 }).collect()
}

macro_rules! at_work {
    ($query:expr) => {{
        let at = Visit::at().epoch_secs();
        $query.where_weekday(at).where_business_hours(at).where_after(at, -1).count()
    }};
}

#[test]
fn eager_and_lazy() {
    let visits = visits(2);
    assert_eq!((at_work!(visits.query()), at_work!(visits.lazy_query())), (80, 80));
}

#[test]
fn after_a_join() {
    let visits = visits(1);
    let pairs = [1_u32, 2].lazy_query().left_join(&visits, itself(), Visit::page());
    assert_eq!(pairs.where_weekend(right(Visit::at()).epoch_secs()).count(), 48);
}

#[cfg(feature = "rayon")]
#[test]
fn parallel() {
    assert_eq!(at_work!(visits(1000).par_query()), 40_000);
}

#[test]
fn locked() {
    let store: Vec<_> = visits(2).into_iter().map(std::sync::RwLock::new).collect();
    assert_eq!((at_work!(store.lock_query()), at_work!(store.lock_lazy_query())), (80, 80));
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn awaited() {
    let store: Vec<_> = visits(2).into_iter().map(tokio::sync::RwLock::new).collect();
    let count = tokio::spawn(async move { at_work!(store.async_query()).await });
    assert_eq!(count.await.unwrap(), 80);
}

#[test]
fn an_ordered_index_serves_a_stretch_of_time_but_not_a_part() {
    let visits = visits(100);
    let mut table = keyquery::table::Table::new(Visit::at()).ordered_index(Visit::at());
    assert!(table.insert_all(visits.iter().cloned()).is_ok());
    let at = Visit::at().epoch_secs();

    let recent = table.lazy_query().where_last(at, keyquery::time::hours(2), 36_000);
    assert!(recent.explain().starts_with("index at: range"), "{recent:?}");
    assert_eq!(recent.select(Visit::at()).all(), [32_400, 36_000]);
    assert_eq!(table.lazy_query().where_between(at, 36_000, 0).count(), 0);
    assert_eq!(table.lazy_query().where_year(at, 1970).count(), 365 * 24);
}

#[cfg(feature = "chrono")]
#[test]
fn an_ordered_index_serves_utc_times() {
    use chrono::{DateTime, Utc};

    #[derive(Keypath)]
    struct Tick {
        at: DateTime<Utc>,
    }

    let second = |count| DateTime::from_timestamp(count, 0).unwrap();
    let mut table = keyquery::table::Table::new(Tick::at()).ordered_index(Tick::at());
    assert!(table.insert_all((0..5000).map(|count| Tick { at: second(count) })).is_ok());
    let early = table.lazy_query().where_before(Tick::at(), second(2).fixed_offset());
    assert!(early.explain().starts_with("index at: range"), "{early:?}");
    assert_eq!(early.select(Tick::at()).all(), [second(0), second(1)]);
}
