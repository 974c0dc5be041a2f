//! Names that version 0.1 left to Rust, and that SQL has a use for too.

use keyquery::prelude::*;

#[test]
fn a_constant_named_all_is_an_operand() {
    const ALL: i64 = 6;
    let (numbers, all) = ([2_i64, 3], 1_i64);
    assert_eq!(query!(SELECT ALL * n FROM numbers n).all(), [12, 18]);
    assert_eq!(query!(SELECT SUM(ALL / n) FROM numbers n).all(), [5]);
    assert_eq!(query!(SELECT ALL > 2 * n FROM numbers n).all(), [true, false]);
    assert_eq!(query!(SELECT ALL IN (2 * n) FROM numbers n).all(), [false, true]);
    assert_eq!(query!(SELECT all + n FROM numbers n).all(), [3, 4]);
}

#[test]
#[allow(non_snake_case, clippy::upper_case_acronyms)]
fn a_call_that_sql_does_not_take_is_rust() {
    struct DATE(u32, u32, u32);
    fn MAX(a: u32, b: u32) -> u32 {
        a.max(b)
    }
    fn ROUND(n: u32) -> u32 {
        n / 10 * 10
    }
    let (numbers, total) = ([7_u32, 25], |date: DATE| date.0 + date.1 + date.2);
    assert_eq!(query!(SELECT total(DATE(*n, 1, MAX(*n, 9))) FROM numbers n).all(), [17, 51]);
    assert_eq!(query!(SELECT u64::from({ ROUND(*n) }) FROM numbers n).all(), [0, 20]);
}

#[test]
#[allow(unused_parens)]
fn new_words_of_the_grammar_are_still_names() {
    let (join, window, rows, values, live) = ([1_i64, 2], 1_i64, 2_usize, [2_i64], true);
    let (ntile, upper) = (|n: &i64| n + 10, |n: &i64| n + 20);
    assert_eq!(query!(SELECT n FROM (&join) n WHERE n > window AND live LIMIT rows).all(), [2]);
    assert_eq!(query!(SELECT ntile(date) + upper(date) FROM values date).all(), [34]);
    let row = query!(SELECT any.0 interval, any.1 rows FROM [(1, 2)] any).all().remove(0);
    assert_eq!((row.interval, row.rows), (1, 2));
}
