//! Other ways to write a source or an aggregate.

use keyquery::prelude::*;

use crate::shop::{Order, products};

#[test]
fn unnest_reads_a_collection() {
    let (products, wanted) = (products(), vec![2_i64, 3]);
    let tags = ["map", "gift", "gift"];
    assert_eq!(query!(SELECT t FROM products p, UNNEST(p.tags) t).all(), tags);
    assert_eq!(query!("select t from products p cross join unnest(p.tags) as t").all(), tags);
    assert_eq!(query!("select t from products, unnest(tags) t").all(), tags);
    assert_eq!(query!(SELECT p.id FROM products p LEFT JOIN UNNEST(p.tags) t).all(), [1, 1, 2, 3]);
    assert_eq!(query!("select sum(n) from unnest($wanted) n").all(), [5]);
}

#[test]
fn an_array_of_calls_is_owned_and_one_of_constants_is_lent() {
    let twice = |n: i64| 2 * n;
    let owned = query!(SELECT n FROM [twice(4), i64::from(1_u8)] n ORDER BY n).all();
    assert_eq!(typed!(owned, Vec<i64>), [1, 8]);
    let pairs = query!(SELECT a.0 + b FROM [(twice(1), 0)] a, &[twice(2), 6] b ORDER BY 1);
    assert_eq!(pairs.all(), [6, 8]);
    let lent =
        query!(SELECT o FROM [Order { id: const { u32::pow(2, 3) }, product: 1, units: 1 }] o)
            .all();
    assert_eq!(typed!(lent, Vec<&Order>)[0].id, 8);
}

#[test]
fn percentile_cont_interpolates_in_the_order_given() {
    let (products, quarter) = (products(), 0.25);
    let row = query! {
        SELECT PERCENTILE_CONT(0.25) WITHIN GROUP (ORDER BY p.price) AS low,
            PERCENTILE_CONT(quarter) WITHIN GROUP (ORDER BY p.price DESC) AS high,
            PERCENTILE_CONT(1) WITHIN GROUP (ORDER BY p.id DESC) FILTER (WHERE p.id > 1) AS least,
            format!("{:?}", PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY p.id)) AS text
        FROM products p
    };
    let row = row.first().unwrap();
    assert_eq!((row.low, row.high, row.least), (Some(8.75), Some(27.5), Some(2.0)));
    assert_eq!(row.text, "Some(2.0)");
    let string =
        query!("select percentile_cont(0.75) within group (order by price desc) from products");
    assert_eq!(string.all(), [Some(8.75)]);
}

#[test]
fn conditions_are_aggregated_without_their_nulls() {
    let rows = [(1, Some(5)), (1, None), (2, Some(5)), (2, Some(0)), (3, None)];
    let tests =
        query!(SELECT BOOL_AND(r.1 > 1), BOOL_OR(r.1 = 0) FROM rows r GROUP BY r.0 ORDER BY r.0);
    let expected = [(Some(true), Some(false)), (Some(false), Some(true)), (None, None)];
    assert_eq!(tests.map(|row| (row.min, row.max)).all(), expected);
}
