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
