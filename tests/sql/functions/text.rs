use fastrand::Rng;
use keyquery::QueryErrorKind::{InvalidArgument, Overflow};
use keyquery::prelude::*;

use crate::shop::products;

#[test]
fn functions_count_characters_and_pass_null_on() {
    let words = [Some(" Émile é "), None];
    let rows = shown! {
        SELECT UPPER(w), LOWER(w), LENGTH(w), TRIM(w), POSITION('é' IN w), REPLACE(w, " ", "_"),
            SUBSTRING(w FROM 2 FOR 3), CONCAT(w, 1, NULL, true)
        FROM words w
    };
    let some = r#"Some(" ÉMILE É "), Some(" émile é "), Some(9), Some("Émile é"), Some(8), Some("_Émile_é_"), Some("Émi"), " Émile é 1true""#;
    assert_eq!(rows, [some, r#"None, None, None, None, None, None, None, "1true""#]);
}

#[test]
fn every_spelling_and_its_edges() {
    let rows = shown! {
        SELECT TRIM(LEADING "xy" FROM "yxTomx") AS a, TRIM(TRAILING FROM " a ") AS b, TRIM("\ta ") AS c,
            TRIM('x' FROM "xax") AS d, LTRIM("xax", "x") AS e, RTRIM(" a ") AS f, TRIM("a", NULL) AS g,
            SUBSTRING("Thomas" FROM 3) AS h, SUBSTRING("Thomas" FOR 2) AS i, SUBSTR("Thomas", -1, 4) AS j,
            SUBSTRING("a", u64::MAX, 1) AS k, REPLACE("ab", "", "x") AS l, POSITION("" IN "ab") AS m,
            STRPOS("high", "ig") AS n, STRPOS("high", "x") AS o, UPPER(NULL) AS p
    };
    let expected = r#""Tomx", " a", "\ta", "a", "ax", " a", None, "omas", "Th", "Th", "", "ab", 1, 2, 0, None"#;
    assert_eq!(rows, [expected]);
    assert_eq!(failure!(SELECT SUBSTRING("abc", 1, n) FROM [1, -1] n), InvalidArgument);
}

#[test]
fn substrings_and_positions_agree_with_a_list_of_characters() {
    let mut rng = Rng::with_seed(1);
    let mut text =
        |most| String::from_iter((0..rng.usize(..most)).map(|_| ['a', 'é', '🙂'][rng.usize(..3)]));
    let cases: Vec<_> = (0..500).map(|n| (text(7), text(3), n % 11 - 3, n % 7)).collect();
    let rows = query!(SELECT SUBSTRING(c.0, c.2, c.3), POSITION(c.1 IN c.0) FROM cases c).all();
    for ((text, part, start, count), row) in cases.iter().zip(rows) {
        let kept = (1..).zip(text.chars()).filter(|(at, _)| (*start..start + count).contains(at));
        assert_eq!(row.substring, String::from_iter(kept.map(|(_, character)| character)));
        let tails =
            (0..=text.chars().count()).map(|skip| String::from_iter(text.chars().skip(skip)));
        let found = (1..).zip(tails).find(|(_, tail)| tail.starts_with(part));
        assert_eq!(row.position, found.map_or(0, |(at, _)| at));
    }
}

#[test]
fn a_part_is_borrowed_where_its_text_is() {
    let products = products();
    let initials: Vec<&str> =
        query!(SELECT SUBSTRING(p.name, 1, 1) FROM products p GROUP BY 1 ORDER BY 1 LIMIT 1).all();
    let owned: Vec<String> = query!(SELECT TRIM(n) FROM vec![String::from(" a")] n).all();
    assert_eq!((initials, owned), (vec!["A"], vec!["a".to_owned()]));
}

#[test]
fn casts_to_and_from_text() {
    use std::net::Ipv4Addr;
    let rows = shown! {
        SELECT CAST(t AS INTEGER) AS a, CAST(t AS DOUBLE PRECISION) AS b, CAST(t AS i8) AS c,
            CAST(LENGTH(t) + 0.5 AS TEXT) AS d, CAST(t AS VARCHAR(2)) AS e, CAST("10.0.0.1" AS Ipv4Addr) AS f
        FROM [Some(" -12 "), None] t
    };
    let some = r#"Some(-12), Some(-12.0), Some(-12), Some("5.5"), Some(" -"), 10.0.0.1"#;
    assert_eq!(rows, [some, "None, None, None, None, None, 10.0.0.1"]);
    let parse = |text: &str| failure!(SELECT CAST({ text } AS u8));
    assert_eq!(
        ["1.5", "", "x", "256"].map(parse),
        [InvalidArgument, InvalidArgument, InvalidArgument, Overflow]
    );
    let guarded = query!(SELECT t FROM ["x", "7"] t WHERE t <> "x" AND CAST(t AS INTEGER) > 1);
    assert_eq!(guarded.all(), ["7"]);
}

#[test]
fn aggregates_take_an_order() {
    let rows =
        [(1, Some("b"), 2), (1, None, 0), (1, Some("a"), 3), (1, Some("b"), 1), (2, None, 0)];
    let groups = shown! {
        SELECT STRING_AGG(r.1, "+") AS a, STRING_AGG(r.1, '+' ORDER BY r.2 DESC) AS b,
            STRING_AGG(DISTINCT r.1, NULL ORDER BY r.1) AS c, GROUP_CONCAT(r.2) FILTER (WHERE r.2 > 1) AS d,
            FIRST(r.2 ORDER BY r.1 DESC, r.2) AS e
        FROM rows r GROUP BY r.0
    };
    let first = r#"Some("b+a+b"), Some("a+b+b"), Some("ab"), Some("2,3"), Some(1)"#;
    assert_eq!(groups, [first, "None, None, None, None, Some(0)"]);
    let sliding = query!(SELECT STRING_AGG(w, "-") OVER (ROWS 1 PRECEDING) FROM ["a", "", "c"] w);
    assert_eq!(sliding.all(), ["a", "a-", "-c"].map(|text| Some(text.to_owned())));
}

#[cfg(feature = "rayon")]
#[test]
fn threads_keep_the_order_of_joined_text() {
    let numbers: Vec<u32> = (0..100_000).collect();
    let rows = query!(PARALLEL SELECT STRING_AGG(n, " " ORDER BY n % 7) FROM numbers n).all();
    let mut sorted = numbers.clone();
    sorted.sort_by_key(|n| n % 7);
    assert!(rows == [Some(Vec::from_iter(sorted.iter().map(u32::to_string)).join(" "))]);
}

#[test]
fn bars_join_text() {
    let names = [("a", Some(1)), ("b", None)];
    let tokens =
        query!(SELECT n.0 || "-" || n.1 + 1 FROM names n WHERE (n.0 || "!") <> "c!" || n.1 = 7);
    let string =
        query!("select lower(n.0) || '-' || n.1 + '1'::int from names n where n.0 || n.0 <> 'cc'");
    let expected = vec![Some("a-2".to_owned()), None];
    assert_eq!((tokens.all(), string.all()), (expected.clone(), expected));
}
