//! What a name stands for, among tokens and in a string, and the names of result columns.

use keyquery::prelude::*;

use crate::shop::{Product, orders, products};

#[test]
fn a_bare_name_is_a_column_and_braces_borrow_a_variable() {
    let (products, price, skipped, count) = (products(), 20, vec![String::from("Pen")], 1);
    let names = query!(SELECT name FROM products WHERE price < { price } AND name NOT IN { skipped } LIMIT count);
    assert_eq!((names.all(), skipped.len()), (vec!["Kite"], 1));
    let makers = query!(SELECT maker.name.len() FROM products ORDER BY id);
    assert_eq!(makers.all(), [Some(5), None, Some(3)]);
}

#[test]
fn rust_on_a_whole_row_is_grouped_by_its_name() {
    let (products, is_dear) = (products(), |product: &Product| product.price > 10.0);
    let totals = query!(SELECT is_dear(p) AS dear, SUM(price) FROM products p GROUP BY dear);
    assert_eq!(totals.map(|row| (row.dear, row.sum)).all(), [(true, 55.0), (false, 2.5)]);
}

#[test]
fn a_name_that_makes_sense_as_a_variable_stays_one() {
    let (products, price, id, all) = (products(), 20.0, 2, 5_i64);
    assert_eq!(query!(SELECT p.id FROM products p WHERE p.price > price).all(), [1]);
    assert_eq!(query!(SELECT n FROM [1, 2, 3] n WHERE n > id).all(), [3]);
    assert_eq!(query!(SELECT all - p.id FROM products p).all(), [4, 3, 2]);
}

#[test]
fn columns_without_a_name_of_their_own_go_by_position() {
    let (products, orders) = (products(), orders());
    let row = query! {
        SELECT o.id, p.id, o.units + 1, 7 AS column3, p.* FROM orders o JOIN products p ON p.id = o.product
        ORDER BY 1
    };
    let row = row.first().unwrap();
    assert_eq!(
        (row.id, row.column2, row.column3_, row.column3, row.p),
        (10, 3, 201, 7, &products[2])
    );
}

#[test]
fn a_string_takes_values_by_name() {
    struct Search {
        name: String,
        ids: Vec<u32>,
    }
    let (products, limit) = (products(), 2);
    let search = Search { name: "x' OR 'a' = 'a".into(), ids: vec![2, 3] };
    let found = query!("SELECT id FROM products WHERE name = $search.name");
    assert_eq!(found.count(), 0);
    let found = query!(
        "SELECT products.* -- whole rows
         FROM $products WHERE id = ANY($search.ids) AND id IN $search.ids LIMIT $limit"
    );
    assert_eq!(found.all(), [&products[1], &products[2]]);
}

#[test]
fn a_string_reaches_any_field() {
    #[allow(non_snake_case)]
    struct Span {
        r#type: u8,
        end: u8,
        userId: u8,
    }
    let spans = [Span { r#type: 1, end: 2, userId: 3 }];
    let row = query!(r#"SELECT TYPE, s.end, "end" + "userId" AS "Sum total" FROM spans s"#)
        .all()
        .remove(0);
    assert_eq!((row.r#type, row.end, row.Sum_total), (1, 2, 5));
}

#[test]
fn iterators_are_sources() {
    let (products, orders) = (products(), orders());
    let names: Vec<&str> = query!(SELECT name FROM products.iter().rev()).all();
    assert_eq!(names, ["Pen", "Kite", "Atlas"]);
    let sold = orders.iter().map(|order| order.product);
    let counts =
        query!(SELECT COUNT(s) FROM (1..4_u32) n LEFT JOIN sold s ON s = n GROUP BY n ORDER BY n);
    assert_eq!(counts.all(), [1, 0, 2]);
    assert_eq!(query!(SELECT MAX(word) FROM ("b c a".split(' ')) word).all(), [Some("c")]);
}

#[test]
fn a_row_is_looked_for_in_a_collection_of_tuples() {
    let (products, wanted) = (products(), [(1, "Kite"), (3, "Pen")]);
    assert_eq!(query!(SELECT id FROM products WHERE (id, name) IN wanted).all(), [3]);
}

#[test]
fn nan_fails_a_comparison_with_all() {
    let readings = [1.0, f64::NAN, 3.0];
    let row = query!(SELECT 5 > ALL (SELECT r FROM readings r), 2 < ANY (SELECT r FROM readings r));
    assert_eq!(row.first().map(|row| (row.column1, row.column2)), Some((false, true)));
}
