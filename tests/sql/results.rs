//! The types of results.

use std::borrow::Cow;

use keyquery::Accumulator;
use keyquery::prelude::*;

use crate::shop::*;

#[test]
fn a_row_is_a_reference_and_one_column_is_plain_values() {
    let products = products();
    let rows: Vec<&Product> = query!(SELECT p FROM products p WHERE p.price < 20).all();
    assert!(std::ptr::eq(rows[0], &products[1]));
    let all: Vec<&Product> = query!(SELECT * FROM products p).all();
    assert_eq!(all.len(), 3);
    let names: Vec<&str> = query!(SELECT p.name FROM products p).all();
    assert_eq!(names, ["Atlas", "Kite", "Pen"]);
}

#[test]
fn copy_values_are_copied_and_others_borrowed() {
    let products = products();
    let row =
        query!(SELECT p.id, p.size, p.rating, p.tags, p.maker FROM products p).first().unwrap();
    assert_eq!(typed!(row.id, u32), 1);
    assert_eq!(typed!(row.size, Size), Size::Large);
    assert_eq!(typed!(row.rating, Option<f32>), Some(4.1));
    assert_eq!(typed!(row.tags, &Vec<String>), &["map", "gift"]);
    assert_eq!(typed!(row.maker, Option<&Maker>), products[0].maker.as_ref());
}

#[test]
fn rows_are_debug_clone_and_partial_eq() {
    let products = products();
    let rows = query!(SELECT p.name, p.id AS r#type FROM products p).all();
    assert_eq!(format!("{:?}", rows[0]), r#"Row { name: "Atlas", type: 1 }"#);
    assert!(rows[0].clone() == rows[0] && rows[0] != rows[1]);
}

#[cfg(feature = "serde")]
#[test]
fn rows_serialize() {
    let products = products();
    let rows = query!(SELECT p.name, p.rating AS r#type FROM products p WHERE p.id > 1).all();
    let json = serde_json::to_string(&rows).unwrap();
    assert_eq!(json, r#"[{"name":"Kite","type":null},{"name":"Pen","type":3.0}]"#);
}

#[test]
fn an_outer_join_gives_options_never_nested() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT o.id, p, p.name, p.rating, p.maker.founded
        FROM orders o LEFT JOIN products p ON p.id = o.product ORDER BY o.id DESC
    }
    .all();
    assert_eq!(typed!(rows[0].id, u32), 13);
    assert_eq!(typed!(rows[0].p, Option<&Product>), None);
    assert_eq!(typed!(rows[1].name, Option<&str>), Some("Pen"));
    assert_eq!(typed!(rows[1].rating, Option<f32>), Some(3.0));
    assert_eq!(typed!(rows[2].founded, Option<u16>), Some(1950));
}

#[test]
fn the_star_of_a_join_has_a_field_for_each_alias() {
    let (products, orders) = (products(), orders());
    let rows =
        query!(SELECT * FROM orders o JOIN products p ON p.id = o.product ORDER BY o.id).all();
    assert_eq!((rows.len(), rows[0].o, rows[0].p), (3, &orders[0], &products[2]));
}

#[test]
fn aggregates() {
    let (products, orders) = (products(), orders());
    let row = query! {
        SELECT COUNT(*), SUM(o.units), AVG(o.units), MIN(p.name), LIST(o.id), MAX_BY(p, o.units)
        FROM orders o JOIN products p ON p.id = o.product WHERE o.units > 1
    }
    .exactly_one()
    .unwrap();
    assert_eq!(typed!(row.count, usize), 2);
    assert_eq!(typed!(row.sum, u64), 300);
    assert_eq!(typed!(row.avg, Option<f64>), Some(150.0));
    assert_eq!(typed!(row.min, Option<&str>), Some("Pen"));
    assert_eq!(typed!(row.max_by, Option<&Product>), Some(&products[2]));
    assert_eq!(row.list, [10, 12]);
}

#[test]
fn an_accumulator_of_the_users_own() {
    #[derive(Clone)]
    struct BitOr(u32);

    impl Accumulator<u32> for BitOr {
        type Output = u32;
        fn add(&mut self, value: &u32) {
            self.0 |= value;
        }
        fn merge(&mut self, later: Self) {
            self.0 |= later.0;
        }
        fn finish(self) -> u32 {
            self.0
        }
    }

    let orders = orders();
    let bits = query!(SELECT AGGREGATE(o.id, BitOr(0)) FROM orders o GROUP BY o.product).all();
    assert_eq!(bits, [10 | 12, 11, 13]);
}

#[test]
fn computed_values() {
    let products = products();
    let row = query! {
        SELECT p.id - 2 AS a, p.id as i128 * 2 AS b, p.rating * 2 AS c, p.price > 1 AS d,
            p.rating > 4 AS e, COALESCE(p.rating, 0) AS f, p.rating as u8 AS g, RANK() OVER () AS h
        FROM products p
    }
    .first()
    .unwrap();
    assert_eq!((typed!(row.a, i64), typed!(row.b, i128)), (-1, 2));
    assert_eq!(typed!(row.c, Option<f64>), Some(f64::from(4.1_f32) * 2.0));
    assert_eq!((typed!(row.d, bool), typed!(row.e, Option<bool>)), (true, Some(true)));
    assert_eq!((typed!(row.f, f32), typed!(row.g, Option<u8>)), (4.1, Some(4)));
    assert_eq!(typed!(row.h, usize), 1);
}

#[test]
fn a_struct_of_the_users_own() {
    #[derive(Debug, PartialEq)]
    struct Summary<'a> {
        size: Size,
        products: u32,
        first: Option<String>,
        last: Cow<'a, str>,
        total: Option<f64>,
        names: Vec<String>,
    }

    let products = products();
    let rows = query! {
        SELECT Summary {
            p.size, products: COUNT(*), first: MIN(p.name), last: COALESCE(MAX(p.name), ""),
            total: SUM(p.price), names: LIST(p.name),
        }
        FROM products p GROUP BY p.size ORDER BY total DESC LIMIT 1
    };
    let expected = Summary {
        size: Size::Large,
        products: 2,
        first: Some("Atlas".into()),
        last: "Kite".into(),
        total: Some(55.0),
        names: vec!["Atlas".into(), "Kite".into()],
    };
    assert_eq!(rows.all(), [expected]);
}

#[test]
fn whole_rows_pass_through_subqueries() {
    let products = products();
    let rows: Vec<&Product> = query! {
        WITH large AS (SELECT * FROM products p WHERE p.size = Size::Large)
        SELECT l FROM large l ORDER BY l.price LIMIT 1
    }
    .all();
    assert_eq!(rows, [&products[1]]);
    let names: Vec<String> = query! {
        SELECT x.p.name FROM (SELECT p, RANK() OVER (ORDER BY p.price) AS n FROM products p) x WHERE x.n = 1
    }
    .all();
    assert_eq!(names, ["Pen"]);
}

#[test]
fn the_builders_steps_follow() {
    let products = products();
    let prices = || query!(SELECT p.price FROM products p ORDER BY p.price);
    assert_eq!(prices().where_row(|&price| price > 3.0).limit(1).all(), [15.0]);
    assert_eq!(prices().skip(1).limit(1).all(), [15.0]);
    assert_eq!((prices().count(), prices().last(), prices().nth(1)), (3, Some(40.0), Some(15.0)));
    assert_eq!(prices().sum(itself()), 57.5);
    assert_eq!(prices().page(1, 2).total, 3);
    assert_eq!(prices().into_iter().collect::<Vec<_>>(), [2.5, 15.0, 40.0]);
    assert_eq!(query!(SELECT p FROM products p).max(Product::price()), Some(40.0));
}
