//! The work that a query does: counted, and as `EXPLAIN` tells it.

use std::cell::Cell;

use keyquery::prelude::*;

use crate::shop::*;

#[derive(Default)]
struct Counter(Cell<usize>);

impl Counter {
    fn tick<T>(&self, value: T) -> T {
        self.0.set(self.0.get() + 1);
        value
    }

    fn take(&self) -> usize {
        self.0.take()
    }
}

#[test]
fn rows_are_pulled_only_when_needed() {
    let pulls = Counter::default();
    let numbers = || LazyQuery::from_iter((0..1000).map(|n: u32| pulls.tick(n)));
    let odd = || query!(SELECT n FROM numbers() n WHERE n % 2 = 1);
    let unused = (odd(), query!(SELECT a FROM numbers() a JOIN numbers() b ON a = b ORDER BY b));
    assert_eq!(pulls.take(), 0);
    drop(unused);
    assert_eq!((odd().first(), pulls.take()), (Some(1), 2));
    assert_eq!((odd().exists(), pulls.take()), (true, 2));
    assert_eq!((odd().limit(3).all(), pulls.take()), (vec![1, 3, 5], 6));
    let cut = query!(SELECT n FROM numbers() n WHERE n > 2 LIMIT 2 OFFSET 1);
    assert_eq!((cut.all(), pulls.take()), (vec![4, 5], 6));
    let any = query!(SELECT EXISTS (SELECT 1 FROM numbers() n WHERE n = 4));
    assert_eq!((any.all(), pulls.take()), (vec![true], 5));
    assert!(query!(EXPLAIN SELECT n FROM numbers() n).contains("scan"));
    assert_eq!(pulls.take(), 0);
}

#[test]
fn a_limit_stops_a_join() {
    let (calls, numbers) = (Counter::default(), Vec::from_iter(0..1000));
    let pairs = query!(SELECT calls.tick(*a + *b) FROM numbers a JOIN numbers b ON a = b LIMIT 3);
    assert_eq!((pairs.count(), calls.take()), (3, 3));
}

#[test]
fn rust_that_reads_no_row_runs_once() {
    let (calls, orders) = (Counter::default(), orders());
    assert_eq!(query!(SELECT o FROM orders o WHERE o.units > calls.tick(1)).count(), 3);
    assert_eq!(calls.take(), 1);
    let ids = query!(SELECT CASE WHEN o.id > 0 THEN o.id ELSE calls.tick(0) END FROM orders o);
    assert_eq!((ids.count(), calls.take()), (4, 0));
}

#[test]
fn subqueries_run_once_or_once_per_key() {
    let (calls, rows) = (Counter::default(), Vec::from_iter((0..100_u32).map(|n| (n % 5, n))));
    let above = query!(SELECT a FROM rows a WHERE a.1 > (SELECT AVG(calls.tick(b.1)) FROM rows b));
    assert_eq!((above.count(), calls.take()), (50, 100));
    let above = query! {
        SELECT a FROM rows a WHERE a.1 > (SELECT AVG(calls.tick(b.1)) FROM rows b WHERE b.0 = a.0)
    };
    assert_eq!((above.count(), calls.take()), (50, 100));
    let shared = query! {
        WITH t AS (SELECT calls.tick(r.1) AS n FROM rows r) SELECT a.n FROM t a, t b WHERE a.n = b.n
    };
    assert_eq!((shared.count(), calls.take()), (100, 100));
}

#[test]
fn a_condition_on_one_table_is_tested_once_for_each_of_its_rows() {
    let (calls, rows) = (Counter::default(), Vec::from_iter((0..100_u32).map(|n| (n % 5, n))));
    let pairs = query!(SELECT a FROM rows a, rows b WHERE a.0 = b.0 AND calls.tick(b.1) < 10);
    assert_eq!((pairs.count(), calls.take()), (200, 100));
}

#[test]
fn explain_shows_pushdown_hash_joins_and_top_k() {
    let (products, orders) = (products(), orders());
    let plan = query! {
        EXPLAIN SELECT p.name, SUM(o.units) AS units FROM orders o, products p
        WHERE p.price > 10 AND o.product = p.id AND o.units < 50 AND p.rating IS NOT NULL
        GROUP BY p.name ORDER BY units DESC LIMIT 3
    };
    let expected = "\
project p.name, SUM(o.units)
  top-k by SUM(o.units) DESC, limit 3
    aggregate SUM(o.units) by p.name
      join on o.product = p.id [keys: o.product = p.id]
        scan orders o where o.units < 50
        scan products p where p.price > 10 AND p.rating IS NOT NULL";
    assert_eq!(plan, expected);
}

#[test]
fn where_stays_above_a_left_join() {
    let (products, orders) = (products(), orders());
    let query = query! {
        SELECT p.id FROM products p LEFT JOIN orders o ON o.product = p.id AND o.units > 1
        WHERE o.id IS NULL AND p.price > 1
    };
    let expected = "\
project p.id
  join on o.id IS NULL
    scan products p where p.price > 1
    left: scan orders o where o.units > 1 on o.product = p.id [keys: o.product = p.id]";
    assert_eq!(query.explain(), expected);
}

#[test]
fn explain_says_how_often_a_subquery_runs() {
    let (products, orders) = (products(), orders());
    let plan = query! {
        EXPLAIN SELECT p FROM products p
        WHERE p.id IN (SELECT o.product FROM orders o)
            AND EXISTS (SELECT 1 FROM orders o WHERE o.product = p.id)
            AND 1 < (SELECT COUNT(*) FROM orders o WHERE o.product = p.id)
    };
    for line in [
        "subquery 0 (IN), run once:",
        "subquery 1 (EXISTS), run for each row:",
        "semi join on o.product = p.id [keys: p.id = o.product]",
        "subquery 2 (value), run for each different p.id:",
    ] {
        assert!(plan.contains(line), "no `{line}` in\n{plan}");
    }
}
