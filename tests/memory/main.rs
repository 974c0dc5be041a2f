//! What queries allocate. This is a binary of its own because it replaces the allocator.

#[cfg(feature = "runtime")]
mod requests;

use allocation_counter::{AllocationInfo, measure};
use keyquery::prelude::*;

#[derive(Keypath)]
struct Sale {
    id: u64,
    /// Unique like `id`, but too far apart for an array.
    serial: u64,
    code: String,
    category: String,
    price: f64,
}

const FEW: u64 = 2_000;
const MANY: u64 = 100_000;

fn sales(len: u64) -> Vec<Sale> {
    let mut rng = fastrand::Rng::with_seed(3);
    let sale = |id| Sale {
        id,
        serial: rng.u64(..),
        code: format!("sale {id}"),
        category: format!("category {}", id % 20),
        price: rng.f64() * 100.0,
    };
    (0..len).map(sale).collect()
}

/// What `query` allocates, once whatever a process sets up on first use is there.
fn allocations(len: u64, query: impl Fn(&[Sale])) -> AllocationInfo {
    let sales = sales(len);
    query(&sales);
    measure(|| query(&sales))
}

#[test]
fn the_allocator_counts() {
    let used = allocations(FEW, |sales| assert_eq!(sales.lazy_query().all().len(), sales.len()));
    assert_eq!((used.count_total, used.bytes_max), (1, FEW * size_of::<&Sale>() as u64));
}

#[test]
fn a_lazy_filter_and_aggregate_allocates_nothing() {
    let used = allocations(MANY, |sales| {
        let dear = Sale::price().gt(50.0).and(Sale::category().ne("category 3"));
        let query = || sales.lazy_query().filter(dear).where_(Sale::id(), |id| id % 2 == 0);
        let (rows, total, _) = query().agg((count(), sum(Sale::price()), max_row(Sale::price())));
        assert!(total > 50.0 * rows as f64);
        assert_eq!(query().into_iter().count(), rows);
        assert!(query().skip(5).limit(5).exists());
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn top_k_holds_memory_for_k_rows() {
    for k in [10, 500] {
        let used = allocations(MANY, |sales| {
            let dearest = sales.lazy_query().order_by(Sale::price().desc()).limit(k);
            assert_eq!(dearest.all().len(), k);
            // Here each row beats all those before it.
            let latest = sales.lazy_query().order_by(Sale::id().desc()).limit(k);
            assert_eq!(latest.all().len(), k);
        });
        assert!(used.bytes_max <= 160 * k as u64, "top {k}: {used:?}");
    }
}

#[test]
fn grouped_aggregates_hold_memory_for_the_groups() {
    let by_category = |sales: &[Sale]| {
        let groups = sales.lazy_query().group_by(Sale::category());
        assert_eq!(groups.agg((count(), avg(Sale::price()))).all().len(), 20);
    };
    let (few, many) = (allocations(FEW, by_category), allocations(MANY, by_category));
    assert_eq!((few.count_total, few.bytes_max), (many.count_total, many.bytes_max));
    assert!(many.count_total <= 2 * 20 && many.bytes_max <= 400 * 20, "{many:?}");
}

#[test]
fn a_join_makes_a_handful_of_allocations() {
    macro_rules! check {
        ($($key:ident)*) => {$(
            let used = allocations(MANY, |sales| {
                let pairs = sales[..20].lazy_query().join(sales, Sale::$key(), Sale::$key());
                assert!(pairs.count() >= 20);
            });
            assert!(used.count_total <= 8, "on {}: {used:?}", stringify!($key));
        )*};
    }
    check!(id serial code category);
}

#[test]
fn limits_and_pages_size_no_allocation() {
    let used = allocations(3, |sales| {
        let sorted = || sales.lazy_query().where_row(|_| true).order_by(Sale::price());
        for huge in [1 << 30, usize::MAX / 2, usize::MAX] {
            assert_eq!(sorted().limit(huge).all().len(), 3);
            assert_eq!(sorted().skip(huge).limit(1).all().len(), 0);
            assert_eq!(sorted().page(0, huge).rows.len(), 3);
        }
    });
    assert!(used.bytes_max < 1024, "{used:?}");
}
