//! Each case in this folder, put right.

#![allow(dead_code)]

use keyquery::prelude::*;
use shop::*;

fn unknown_alias() {
    let products = products();
    let _ = query!(SELECT p.name FROM products p WHERE p.price > 1.0).all();
}

fn unknown_alias_in_join() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON p.id = o.product_id).all();
}

fn unknown_alias_beside_a_column() {
    let products = products();
    let _ = query!(SELECT p.id, p.name FROM products p).all();
}

fn source_instead_of_alias() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id > 1 AND p.price > 1.0).all();
}

fn bare_column_in_where() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id > 1 AND p.price > 100).all();
}

fn bare_column_beside_a_column() {
    let products = products();
    let _ = query!(SELECT p.id, p.name FROM products p).all();
}

fn clause_out_of_order() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id > 1 ORDER BY p.id).all();
}

fn aggregate_in_where() {
    let products = products();
    let _ = query!(SELECT p.size FROM products p GROUP BY p.size HAVING COUNT(*) > 1).all();
}

fn window_in_where() {
    let products = products();
    let rows = query! {
        SELECT x.id FROM (SELECT p.id, RANK() OVER (ORDER BY p.price) AS n FROM products p) x
        WHERE x.n = 1
    };
    let _ = rows.all();
}

fn subquery_with_two_columns() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.id FROM products p WHERE p.id IN (SELECT o.product_id FROM orders o)
    };
    let _ = rows.all();
}

fn scalar_subquery_with_two_columns() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT (SELECT MIN(o.total) FROM orders o) FROM products p).all();
}

fn unsupported_statement() {
    let products = products();
    let _ = query!(SELECT p FROM products p WHERE p.id = 1).all();
}

fn unsupported_function() {
    let products = products();
    let _ = query!(SELECT CAST(p.price AS TEXT) FROM products p).all();
}

fn unknown_function() {
    let products = products();
    let _ = query!(SELECT SQRT(p.price) FROM products p).all();
}

fn date_that_does_not_exist() {
    let _ = query!(SELECT EXTRACT(DOW FROM DATE "2024-02-29")).all();
}

fn extract_from_number() {
    let _ = query!(SELECT EXTRACT(YEAR FROM t) FROM [std::time::UNIX_EPOCH] t).all();
}

fn text_function_on_number() {
    let products = products();
    let _ = query!(SELECT LENGTH(CAST(p.id AS TEXT)) FROM products p).all();
}

fn decimal_without_feature() {
    let products = products();
    let _ = query!(SELECT CAST(p.id AS REAL) FROM products p).all();
}

fn text_concatenation() {
    let products = products();
    let _ = query!(SELECT p FROM products p WHERE p.name = (p.name || "!")).all();
}

fn half_typed_column() {
    let products = products();
    let _ = query!(SELECT p.name FROM products p WHERE p.id > 1).all();
}

fn neither_grouped_nor_aggregated() {
    let products = products();
    let _ = query!(SELECT p.name, COUNT(*) AS n FROM products p GROUP BY p.name).all();
}

fn integer_with_text() {
    let products = products();
    let _ = query!(SELECT p.name FROM products p WHERE p.id = 1).all();
}

fn join_number_with_text() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON p.name = o.note).all();
}

fn misspelt_field() {
    let products = products();
    let _ = query!(SELECT p.name FROM products p WHERE p.price > 1.0).all();
}

fn misspelt_join_key() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON p.id = o.product_id).all();
}

fn misspelt_source() {
    let products = products();
    let _ = query!(SELECT p.name FROM products p).all();
}

fn sum_of_text() {
    let products = products();
    let _ = query!(SELECT SUM(p.price) FROM products p).all();
}

fn grouped_average_of_text() {
    let products = products();
    let _ = query!(SELECT p.size, AVG(p.price) AS mean FROM products p GROUP BY p.size).all();
}

fn single_quoted_text() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.name = "Pen").all();
}

fn single_quoted_letter() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.name = "P").all();
}

fn like_on_number() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.name LIKE "1%").all();
}

fn number_as_condition() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id <> 0).all();
}

fn arithmetic_on_text() {
    let products = products();
    let _ = query!(SELECT p.id + 1 FROM products p).all();
}

fn sort_by_unordered() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p ORDER BY p.size).all();
}

fn group_by_unhashable() {
    let products = products();
    let _ = query!(SELECT COUNT(*) FROM products p GROUP BY p.size).all();
}

fn case_of_two_types() {
    let products = products();
    let _ = query!(SELECT CASE WHEN p.id > 1 THEN p.name ELSE "none" END FROM products p).all();
}

fn union_of_two_types() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.name FROM products p UNION SELECT o.note FROM orders o).all();
}

fn union_of_different_widths() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.id FROM products p UNION SELECT o.code FROM orders o).all();
}

fn in_subquery_of_other_type() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.id FROM products p WHERE p.name IN (SELECT o.note FROM orders o)
    };
    let _ = rows.all();
}

fn join_without_on() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.id FROM products p CROSS JOIN orders o WHERE o.total > 1).all();
}

fn missing_comma() {
    let products = products();
    let _ = query!(SELECT p.id, p.name FROM products p).all();
}

fn parallel_without_rayon() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p).all();
}

fn nested_too_deep() {
    let rows = query! {
        SELECT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT
        NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT
        NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT NOT TRUE
    };
    let _ = rows.all();
}

fn unknown_variable() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.price > 1.0).all();
}

fn text_with_integer() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.name = "1").all();
}

fn enum_with_text() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.size = Size::Small).all();
}

fn list_of_other_type() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id IN [1, 2]).all();
}

fn text_in_subquery_of_numbers() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.id FROM products p WHERE p.name IN (SELECT o.note FROM orders o)
    };
    let _ = rows.all();
}

fn join_text_with_number() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT o.total FROM orders o JOIN products p ON p.name = o.note).all();
}

fn maximum_of_unordered() {
    let products = products();
    let _ = query!(SELECT MAX(p.size) FROM products p).all();
}

fn running_sum_of_text() {
    let products = products();
    let _ = query!(SELECT SUM(p.price) OVER (ORDER BY p.id) FROM products p).all();
}

fn limit_of_text() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p LIMIT 3).all();
}

fn misspelt_field_of_subquery() {
    let products = products();
    let _ = query!(SELECT x.name FROM (SELECT p.id, p.name FROM products p) x).all();
}

fn misspelt_group_key() {
    let products = products();
    let _ = query!(SELECT COUNT(*) FROM products p GROUP BY p.size).all();
}

fn misspelt_aggregated_field() {
    let products = products();
    let _ = query!(SELECT SUM(p.price) FROM products p).all();
}

fn sql_comment() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.id > 1 /* 2 */).all();
}

fn comparison_with_none() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE p.rating IS NULL).all();
}

fn result_name_in_where() {
    let products = products();
    let _ = query!(SELECT p.price * 2 AS twice FROM products p WHERE p.price * 2 > 10).all();
}

fn join_on_unhashable() {
    let products = products();
    let _ = query!(SELECT a.id FROM products a JOIN products b ON a.size = b.size).all();
}

fn named_number_as_source() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p).all();
}

fn lock_as_source() {
    let products = std::sync::Mutex::new(products());
    let products = products.lock().unwrap();
    let _ = query!(SELECT p.id FROM products p).all();
}

fn bare_column_in_join() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT products.name FROM products, orders).all();
}

fn misspelt_bare_column() {
    let products = products();
    let _ = query!(SELECT name FROM products).all();
}

fn comparison_with_null() {
    let products = products();
    let _ = query!(SELECT id FROM products WHERE rating IS NULL).all();
}

fn recursion_without_anchor() {
    let products = products();
    let _ = query!(WITH RECURSIVE t AS (SELECT 1) SELECT id FROM products).all();
}

fn string_clause_out_of_order() {
    let products = products();
    let _ = query!("SELECT name FROM products WHERE price > 1 ORDER BY id").all();
}

fn string_column_in_join() {
    let (products, orders) = (products(), orders());
    let _ = query!("SELECT p.id FROM products p JOIN orders o ON (o.product_id = p.id)").all();
}

fn string_ungrouped_column() {
    let products = products();
    let _ = query!("select size, count(*) from products group by size").all();
}

fn string_variable_without_dollar() {
    let (products, n) = (products(), 1);
    let _ = query!("SELECT id FROM products LIMIT $n").all();
}

#[allow(non_snake_case)]
fn own_function_named_like_sql() {
    fn ROUND(price: f64) -> f64 {
        price.floor()
    }
    let products = products();
    let _ = query!(SELECT f64::abs({ ROUND(p.price) }) FROM products p).all();
}

fn key_without_column() {
    let products = products();
    let _ = query!(SELECT products.price > 10 AS dear, COUNT(*) FROM products GROUP BY dear).all();
}
