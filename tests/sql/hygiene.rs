//! The generated code neither depends on the caller's names nor trips the caller's lints.

#![deny(warnings, unused, unused_qualifications, unused_results, trivial_casts, unreachable_pub)]
#![deny(clippy::pedantic, clippy::nursery)]

use keyquery::query;

use crate::shop::{orders, products};

#[test]
fn the_callers_names_do_not_interfere() {
    #[allow(dead_code, non_camel_case_types)]
    mod names {
        pub(super) struct Option;
        pub(super) struct Some;
        pub(super) struct None;
        pub(super) struct Result;
        pub(super) struct Ok;
        pub(super) struct Vec;
        pub(super) struct String;
        pub(super) struct usize;
        pub(super) struct i64;
        pub(super) trait Clone {}
        pub(super) mod core {}
        pub(super) mod std {}
    }
    #[allow(unused_imports, clippy::wildcard_imports)]
    use names::*;
    struct Row(u8);

    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.name, SUM(o.units) + Row(1).0 AS units, RANK() OVER (ORDER BY p.name) AS place
        FROM products p FULL JOIN orders o ON o.product = p.id
        WHERE p.name LIKE "P%" OR NOT EXISTS (SELECT 1 FROM orders x WHERE x.product = o.product)
        GROUP BY p.name ORDER BY place LIMIT 5
    }
    .all();
    assert_eq!(
        (rows.len(), rows[1].name.unwrap(), rows[1].units, rows[1].place),
        (2, "Pen", 301, 2)
    );
}

#[test]
fn unread_columns_and_aliases_give_no_warning() {
    let (products, orders, name) = (products(), orders(), "Pen");
    let rows = query! {
        WITH idle AS (SELECT o.id FROM orders o)
        SELECT p.id AS Id, p.price as u8 AS whole, { p.price * 2.0 } AS twice, (p.name.len()) AS size
        FROM products p, orders o WHERE p.name = name AND p.price = 2.5 AND (p.id) = 3
    };
    assert_eq!(rows.count(), 4);
}
