//! One spec on each kind of query.

use std::borrow::Borrow;
use std::cell::Cell;
use std::sync::{Arc, RwLock};

use fastrand::Rng;
use keyquery::Page;
use keyquery::prelude::*;

use super::properties::request;
use super::{Product, catalog, random_products, spec};

fn summary(page: Page<impl Borrow<Product>>) -> (Vec<u32>, usize) {
    (page.rows.iter().map(|row| row.borrow().id).collect(), page.total)
}

#[test]
fn locked_and_shared_rows() {
    let rng = &mut Rng::with_seed(1);
    let rows = random_products(rng, 600);
    let locked: Vec<_> = rows.iter().cloned().map(RwLock::new).collect();
    let shared: Vec<_> = rows.iter().cloned().map(Arc::new).collect();
    for _ in 0..40 {
        let (spec, ids, total) = request(rng, &rows);
        assert_eq!(locked.lock_query().apply(&spec).select(Product::id()), ids, "{spec}");
        assert_eq!(locked.lock_lazy_query().apply(&spec).select(Product::id()).all(), ids);
        assert_eq!(shared.query().apply(&spec).select(Product::id()), ids, "{spec}");
        assert_eq!(summary(locked.lock_query().apply_page(&spec)), (ids, total), "{spec}");
    }
}

#[cfg(feature = "rayon")]
#[test]
fn on_threads() {
    let rng = &mut Rng::with_seed(2);
    let rows = random_products(rng, 40_000);
    for _ in 0..8 {
        let (spec, ids, total) = request(rng, &rows);
        assert_eq!(rows.par_query().apply(&spec).select(Product::id()).all(), ids, "{spec}");
        assert_eq!(summary(rows.par_query().apply_page(&spec)), (ids, total), "{spec}");
    }
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn behind_async_locks_in_a_task() {
    let locked: Vec<_> = catalog().into_iter().map(tokio::sync::RwLock::new).collect();
    let task = tokio::spawn(async move {
        let spec = spec("price=gt.1&order=price.desc&limit=2");
        let ids = locked.async_query().apply(&spec).select(Product::id()).all().await;
        (ids, summary(locked.async_query().apply_page(&spec).await))
    });
    assert_eq!(task.await.unwrap(), (vec![2, 1], (vec![2, 1], 4)));
}

#[test]
fn without_an_order_reading_stops_at_the_end_of_the_page() {
    let rows = random_products(&mut Rng::with_seed(3), 2000);
    let read = Cell::new(0);
    let counted = LazyQuery::from_iter(rows.iter().inspect(|_| read.set(read.get() + 1)));
    let ids = counted.apply(&spec("id=gte.10&offset=2&limit=3")).select(Product::id()).all();
    assert_eq!((ids, read.get()), (vec![12, 13, 14], 15));
}

#[test]
fn a_limit_makes_the_sort_top_k() {
    let spec = spec("order=maker.country.desc,id&offset=10&limit=5");
    let (rows, locked) = (catalog(), [RwLock::new(Product::default())]);
    for plan in
        [rows.lazy_query().apply(&spec).explain(), locked.lock_query().apply(&spec).explain()]
    {
        assert!(plan.contains("top 15 by maker.country desc, id"), "{plan}");
    }
}

#[test]
fn a_spec_combines_with_compiled_steps() {
    let (rows, spec) = (catalog(), spec("price=gt.1&order=price&limit=2"));
    let tagged = rows.query().filter(Product::tags().each().ne("light"));
    assert_eq!(tagged.apply(&spec).select(Product::id()), [1, 4]);
    assert_eq!(rows.lazy_query().apply(&spec).filter(Product::id().eq(4)).count(), 0);
    assert_eq!(rows.query().filter(spec.filter()).sum(Product::price()), 312.0);
}
