//! SQL in the arguments of Rust, and `?`.

use std::cell::Cell;
use std::collections::HashMap;

use keyquery::prelude::*;

struct Sale {
    shop: String,
    cents: u32,
    note: Option<String>,
    buyer: Option<Buyer>,
}

struct Buyer {
    name: String,
    age: Option<u8>,
}

fn sales() -> [Sale; 3] {
    let buyer = |age| Some(Buyer { name: "Ann".into(), age });
    [
        ("a", 150, Some("X@y"), buyer(Some(30))),
        ("a", 100, Some("z"), buyer(None)),
        ("b", 5, None, None),
    ]
    .map(|(shop, cents, note, buyer)| Sale {
        shop: shop.into(),
        cents,
        note: note.map(Into::into),
        buyer,
    })
}

fn money(cents: u64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

#[test]
fn aggregates_and_keys_are_arguments_of_calls_and_macros() {
    let (sales, labels) = (sales(), ["none", "one", "two"]);
    let rows = shown! {
        SELECT money(SUM(s.cents)), format!("{} x{n}", s.shop.to_uppercase(), n = COUNT(*)) AS label,
            i64::abs(-SUM(s.cents) / COUNT(*)), labels[COUNT(*)] AS word, MAX(s.cents).or(MIN(s.cents)),
            (0_u64).max(SUM(s.cents) FILTER (WHERE s.cents > 100)),
            [1, 200].iter().filter(|&&n| n < SUM(s.cents)).count()
        FROM sales s GROUP BY s.shop HAVING money(SUM(s.cents)).len() > 1
    };
    assert_eq!(
        rows,
        [
            r#""2.50", "A x2", 125, "two", Some(150), 150, 2"#,
            r#""0.05", "B x1", 5, "one", Some(5), 0, 1"#
        ]
    );
}

#[test]
fn so_are_windows_functions_and_subqueries() {
    let sales = sales();
    let rows = query! {
        SELECT format!(
            "{} {} {} {} {}", RANK() OVER w, money(SUM(s.cents) OVER (ORDER BY s.cents)), str::len(&UPPER(s.shop)),
            CASE WHEN s.note IS NULL THEN "-" ELSE s.shop END, (SELECT COUNT(*) FROM sales t WHERE t.shop = s.shop)
        )
        FROM sales s WINDOW w AS (ORDER BY s.cents DESC)
    };
    assert_eq!(rows.all(), ["1 2.55 1 a 2", "2 1.05 1 a 2", "3 0.05 1 - 1"]);
}

#[test]
fn lower_case_braces_paths_and_other_queries_stay_rust() {
    #[allow(non_snake_case)]
    fn ROUND(n: u32) -> u32 {
        n + 1
    }
    let (round, sales) = (|n: u32| n + 2, sales());
    let rows = shown! {
        SELECT round(s.cents), u64::from({ ROUND(s.cents) }), u64::from(std::cmp::max(s.cents, 7)) AS most,
            query!(SELECT SUM(n) FROM [1_u8, 2] n).count(),
            [Some(1_u8)].iter().filter_map(|n| Some(u8::pow((*n)?, 2))).sum::<u8>()
        FROM sales s WHERE s.shop = "b" || s.shop = "c"
    };
    assert_eq!(rows, ["7, 6, 7, 1, 1"]);
}

#[test]
fn a_question_mark_gives_null_for_none() {
    let (sales, floors) = (sales(), HashMap::from([("a", String::from("top"))]));
    let rows = shown! {
        SELECT s.note?.to_lowercase(), s.note?.split_once('@')?.1.len(), s.buyer?.name, s.buyer?.age?.pow(1),
            u32::from(s.buyer.age?), floors.get(s.shop.as_str())?.to_uppercase(), s.note? AS note
        FROM sales s
    };
    let expected = [
        r#"Some("x@y"), Some(1), Some("Ann"), Some(30), Some(30), Some("TOP"), Some("X@y")"#,
        r#"Some("z"), None, Some("Ann"), None, None, Some("TOP"), Some("z")"#,
        "None, None, None, None, None, None, None",
    ];
    assert_eq!(rows, expected);
    let rows = shown! {
        SELECT MAX(s.note)?.len(), format!("{:.1}", AVG(t.cents)?), MAX(t?.cents.pow(2))
        FROM sales s LEFT JOIN sales t ON t.cents < s.cents GROUP BY s.shop ORDER BY s.shop
    };
    assert_eq!(rows, [r#"Some(1), Some("36.7"), Some(10000)"#, "None, None, None"]);
}

#[test]
fn rust_that_reads_no_row_still_runs_once() {
    let calls = &Cell::new(0);
    let once = |text: String| {
        calls.set(calls.get() + 1);
        Some(text)
    };
    let rows = query!(SELECT n FROM [1, 2, 3] n WHERE n > once(UPPER("ab"))?.len()).all();
    assert_eq!((rows, calls.get()), (vec![3], 1));
}
