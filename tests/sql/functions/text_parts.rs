//! `LEFT`, `RIGHT`, `SPLIT_PART` and padding.

use keyquery::QueryErrorKind;
use keyquery::prelude::*;

#[test]
fn left_and_right_count_characters_and_a_negative_count_drops_them() {
    let counts = Vec::from_iter((-6..=6).chain([i64::MIN, i64::MAX]));
    for text in ["", "a", "Zoë€x"] {
        let letters = Vec::from_iter(text.chars());
        let all = letters.len() as i64;
        let naive = counts.iter().map(|&n| {
            let kept = (if n < 0 { all + n } else { n }).clamp(0, all) as usize;
            (
                String::from_iter(&letters[..kept]),
                String::from_iter(&letters[letters.len() - kept..]),
            )
        });
        let ends = query!(SELECT LEFT(text, n), RIGHT(text, n) FROM counts n);
        let ends = ends.map(|row| (row.left.to_string(), row.right.to_string()));
        assert_eq!(ends.all(), Vec::from_iter(naive));
    }
    let row =
        query!("select left('abc', null) as a, right(null, 1) as b, upper(right('abc', 2)) as c");
    assert_eq!(row.map(|row| (row.a, row.b, row.c)).all(), [(None, None, "BC".into())]);
}

#[test]
fn split_part_counts_from_either_end() {
    let cases = [
        ("a,b,c", ",", 2, "b"),
        ("a,b,c", ",", -1, "c"),
        ("a,b,c", ",", 4, ""),
        ("a,b,c", ",", -4, ""),
        ("a,b,c", ",", i64::MIN, ""),
        ("a~@~é", "~@~", 2, "é"),
        ("aaa", "aa", -1, "a"),
        ("abc", "", 1, "abc"),
        ("abc", "", -1, "abc"),
        ("abc", "", 2, ""),
        ("", ",", 1, ""),
    ];
    assert_eq!(
        query!(SELECT SPLIT_PART(c.0, c.1, c.2) FROM cases c).all(),
        cases.map(|case| case.3)
    );
    assert_eq!(query!(SELECT SPLIT_PART("a", NULL, 0)).all(), [None]);
    let failure = query!(SELECT SPLIT_PART(c.0, ',', 0) FROM cases c).try_all().unwrap_err();
    assert_eq!(failure.kind(), QueryErrorKind::InvalidArgument);
}

#[test]
fn padding_fills_up_or_cuts() {
    let cases = [("hi", 5, "xy"), ("héllo", 2, "x"), ("hi", 4, ""), ("hi", -1, "x"), ("", 2, "é")];
    let rows = query!(SELECT LPAD(c.0, c.1, c.2) || "/" || RPAD(c.0, c.1, c.2) FROM cases c);
    assert_eq!(rows.all(), ["xyxhi/hixyx", "hé/hé", "hi/hi", "/", "éé/éé"]);
    assert_eq!(shown!(SELECT LPAD("7", 3), RPAD("7", NULL, '0')), [r#""  7", None"#]);
    assert_eq!(failure!(SELECT LPAD("7", i64::MAX)), QueryErrorKind::InvalidArgument);
}
