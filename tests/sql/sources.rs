//! What can stand in `FROM`, and where a query can go.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::{Arc, RwLock};

use keyquery::Values;
use keyquery::prelude::*;

use crate::shop::*;

/// Reads a source once as it comes, and once as a side of a join.
macro_rules! reads {
    ($($source:tt)*) => {
        let orders = orders();
        assert_eq!(query!(SELECT SUM(p.price) FROM $($source)* p WHERE p.id > 1).all(), [17.5]);
        let names = query! {
            SELECT p.name FROM orders o JOIN $($source)* p ON p.id = o.product ORDER BY o.id
        };
        assert_eq!(names.all(), ["Pen", "Atlas", "Pen"]);
    };
}

#[test]
fn collections() {
    let rows = products();
    let by_id = || rows.iter().map(|row| (row.id, row.clone()));
    let (hashed, sorted): (HashMap<_, _>, BTreeMap<_, _>) = (by_id().collect(), by_id().collect());
    let (queue, references) = (VecDeque::from(products()), rows.iter().collect::<Vec<_>>());
    reads!(hashed);
    reads!(&sorted);
    reads!(queue);
    reads!(references);
    reads!(rows[..3]);
    let set = BTreeSet::from([2, 1]);
    assert_eq!(query!(SELECT n FROM set.lazy_query() n).count(), 2);
}

#[test]
fn collections_behind_pointers_and_guards() {
    let (shared, locked) = (Rc::<[Product]>::from(products()), RwLock::new(products()));
    let (guard, exclusive) = (locked.read().unwrap(), &mut products());
    reads!(shared);
    reads!(guard);
    reads!(exclusive);
}

#[test]
fn a_temporary_vec_gives_clones() {
    reads!(products());
    let names: Vec<String> = query!(SELECT p.name FROM products() p LIMIT 1).all();
    assert_eq!(names, ["Atlas"]);
}

#[test]
fn the_builders_queries() {
    let rows = products();
    let eager = rows.query().order_by(Product::price());
    reads!(eager);
    reads!(rows.lazy_query().filter(Product::price().gt(0.0)));
    reads!(LazyQuery::from_iter(products()));
    let lazy = rows.lazy_query().skip(2);
    let found: Vec<&Product> = query!(SELECT p FROM lazy p).all();
    assert_eq!(found, [&rows[2]]);
}

#[test]
fn another_query() {
    let (products, orders) = (products(), orders());
    reads!(query!(SELECT q FROM products q));
    let sold = query!(SELECT o.product, SUM(o.units) AS units FROM orders o GROUP BY o.product);
    let best = query!(SELECT p.name FROM sold s, products p WHERE p.id = s.product AND s.units > 9);
    assert_eq!(best.all(), ["Pen"]);
}

#[test]
fn locked_rows() {
    let store: Vec<_> = products().into_iter().map(|row| Arc::new(RwLock::new(row))).collect();
    reads!(store.lock_lazy_query());
    let kept = store.lock_query();
    reads!(kept);
    let rows: Vec<Product> = query!(SELECT p FROM kept p ORDER BY p.name DESC LIMIT 1).all();
    assert_eq!(rows, products()[2..]);
}

#[test]
fn a_table_uses_its_indexes() {
    let mut table =
        Table::new(Product::id()).index(Product::name()).ordered_index(Product::price());
    table.insert_all(products()).unwrap();
    reads!(table);

    macro_rules! served {
        ($way:literal, $ids:expr, $($clauses:tt)*) => {
            let plan = query!(EXPLAIN SELECT p.id FROM table p $($clauses)*);
            assert!(plan.lines().any(|line| line.starts_with($way)), "{plan}");
            assert_eq!(query!(SELECT p.id FROM table p $($clauses)*).all(), $ids);
        };
    }
    let names = ["Pen", "Atlas"];
    served!("p: index name", [2], WHERE p.name = "Kite");
    served!("p: index name", [1, 3], WHERE p.name IN names);
    served!("p: index id", [1, 3], WHERE p.id IN (3, 1, -1));
    served!("p: index price: range", [2], WHERE 10 < p.price AND p.price <= 15);
    served!("p: index price: in order", [2], ORDER BY p.price DESC LIMIT 1 OFFSET 1);
    served!("p: index price: in order", [2], WHERE p.size = Size::Large ORDER BY p.price LIMIT 1);
    served!("p: ", [2], WHERE p.id = 2.0);
    served!("p: ", [2], WHERE p.price > 2.6 AND p.id > 1.5 AND NOT EXISTS (SELECT 1 FROM table q WHERE q.id = p.id + 2));
}

#[test]
fn an_index_does_not_change_how_f32_and_f64_compare() {
    let mut rows = products();
    rows[0].price = 4.1;
    let mut table = Table::new(Product::id()).index(Product::price()).index(Product::rating());
    table.insert_all(rows.clone()).unwrap();
    let narrow = 4.1_f32;
    assert_eq!(query!(SELECT p.id FROM rows p WHERE p.price = narrow).all(), [1]);
    assert_eq!(query!(SELECT p.id FROM table p WHERE p.price = narrow).all(), [1]);
    assert_eq!(query!(SELECT p.id FROM table p WHERE p.rating = narrow).all(), [1]);
    let plan = query!(EXPLAIN SELECT p.id FROM table p WHERE p.rating = narrow);
    assert!(plan.ends_with("p: index rating: equal"), "{plan}");
}

#[test]
fn a_function_returns_a_query() {
    struct Shop {
        products: Vec<Product>,
        least: f64,
    }

    impl Shop {
        fn names<'a>(&'a self, pattern: &'a str, most: usize) -> LazyQuery<impl Values<&'a str>> {
            query! {
                SELECT p.name FROM self.products p
                WHERE p.price > self.least AND p.name LIKE pattern ORDER BY p.price LIMIT most
            }
        }
    }

    let shop = Shop { products: products(), least: 3.0 };
    assert_eq!(shop.names("%t%", 1).all(), ["Kite"]);
}

#[test]
fn a_generic_function_queries_its_rows() {
    fn firsts<T: Ord + Copy>(pairs: &[(T, u8)]) -> Vec<T> {
        query!(SELECT p.0 FROM pairs p WHERE p.1 > 0 ORDER BY p.0).all()
    }
    assert_eq!(firsts(&[('b', 1), ('c', 0), ('a', 1)]), ['a', 'b']);
}

#[tokio::test]
async fn a_query_is_held_across_await() {
    let task = tokio::spawn(async {
        let (products, orders, least) = (products(), orders(), 1);
        let query = query! {
            SELECT p.name, COUNT(*) AS n FROM products p JOIN orders o ON o.product = p.id
            GROUP BY p.name HAVING n > least
        };
        tokio::task::yield_now().await;
        let rows = query.all();
        tokio::task::yield_now().await;
        (rows[0].name.to_owned(), rows[0].n)
    });
    assert_eq!(task.await.unwrap(), ("Pen".to_owned(), 2));
}
