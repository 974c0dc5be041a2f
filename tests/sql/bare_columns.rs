//! Bare columns in one `SELECT` of a query, and in a key that `GROUP BY` names.

use keyquery::prelude::*;

use crate::shop::{orders, products};

#[test]
fn a_select_from_one_source_has_bare_columns_among_others_with_aliases() {
    let (products, orders, least) = (products(), orders(), 1_u8);
    let sold = query! {
        WITH sold AS (SELECT product, SUM(units) AS total FROM orders WHERE units >= { least } GROUP BY product)
        SELECT p.name FROM sold s JOIN products p ON p.id = s.product WHERE s.total > least
    };
    assert_eq!(sold.all(), ["Pen"]);
    let ordered = query!(SELECT p.id FROM products p WHERE p.id IN (SELECT product FROM orders) AND p.id > least);
    assert_eq!(ordered.all(), [3]);
    let units = query!(SELECT (SELECT SUM(units) FROM orders WHERE product = p.id) FROM products p ORDER BY p.id);
    let aliased = query!(SELECT (SELECT SUM(o.units) FROM orders o WHERE o.product = p.id) FROM products p ORDER BY p.id);
    assert_eq!(units.all(), aliased.all());
    let outer = query! {
        SELECT name FROM (SELECT p.name, o.units FROM orders o JOIN products p ON p.id = o.product) WHERE units < 9
    };
    assert_eq!(outer.all(), ["Atlas"]);
    let sides = query!(SELECT id FROM products WHERE price > 20 UNION ALL SELECT o.id FROM orders o WHERE o.units = least);
    assert_eq!(sides.all(), [1, 11]);
}

#[test]
fn a_subquery_that_makes_sense_with_a_variable_keeps_it() {
    let (products, orders, product) = (products(), orders(), 2_u32);
    let ids = query!(SELECT p.id FROM products p WHERE EXISTS (SELECT 1 FROM orders WHERE product = p.id));
    assert_eq!(ids.all(), [2]);
}

#[test]
fn a_function_of_a_bare_column_is_grouped_by_its_name_or_position() {
    let products = products();
    let by_name =
        query!(SELECT LENGTH(name) > 3 AS long, COUNT(*) AS n FROM products GROUP BY long);
    assert_eq!(by_name.map(|row| (row.long, row.n)).all(), [(true, 2), (false, 1)]);
    let by_position = query!(SELECT CASE WHEN ROUND(price) > 10 THEN "dear" ELSE "cheap" END, COUNT(*) FROM products GROUP BY 1);
    assert_eq!(by_position.map(|row| (row.column1, row.count)).all(), [("dear", 2), ("cheap", 1)]);
}

#[test]
#[expect(deprecated, reason = "a key without a column gets a warning")]
fn a_key_that_can_be_a_variable_is_one_whatever_stands_beside_it() {
    let (products, price) = (products(), 0.0);
    let alone = query!(SELECT price > 10.0 AS dear, COUNT(*) AS n FROM products GROUP BY dear);
    assert_eq!(alone.map(|row| (row.dear, row.n)).all(), [(false, 3)]);
    let rounded =
        query!(SELECT price > 10.0 AS dear, ROUND(COUNT(*)) AS n FROM products GROUP BY dear);
    assert_eq!(rounded.map(|row| (row.dear, row.n)).all(), [(false, 3)]);
    let column = query!(SELECT price > 10.0 AS dear, COUNT(id) AS n FROM products GROUP BY dear);
    assert_eq!(column.map(|row| (row.dear, row.n)).all(), [(true, 2), (false, 1)]);
}
