//! `WITH RECURSIVE`: its limit, and rows of the user's own type.

use keyquery::QueryErrorKind;
use keyquery::prelude::*;

#[test]
fn the_limit_counts_the_rows_that_steps_add() {
    let count = |most: usize| {
        query!("WITH RECURSIVE t(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM t WHERE n < 10) MAX ROWS $most SELECT COUNT(*) FROM t")
            .try_all()
    };
    assert_eq!(count(10), Ok(vec![11]));
    let error = count(9).unwrap_err();
    assert_eq!(error.kind(), QueryErrorKind::RecursionLimit);
    assert!(error.to_string().contains("`t AS (..) MAX ROWS n`"), "{error}");
}

#[test]
fn a_runaway_stops_inside_its_round() {
    // The second round alone would have ten billion rows.
    let wide = vec![0_u8; 100_000];
    let rows = query!(WITH RECURSIVE t (n) AS (SELECT 0 UNION ALL SELECT w FROM t, wide w) SELECT t.n FROM t);
    assert_eq!(rows.try_all().unwrap_err().kind(), QueryErrorKind::RecursionLimit);
}

#[test]
fn whole_rows_recurse() {
    struct Category {
        id: u32,
        parent: Option<u32>,
        name: String,
    }
    let categories =
        [(1, None, "all"), (2, Some(1), "toys"), (3, Some(2), "kites"), (4, Some(1), "books")]
            .map(|(id, parent, name)| Category { id, parent, name: name.into() });
    let names = query!(
        "WITH RECURSIVE tree AS (
             SELECT * FROM categories WHERE id = 2
             UNION ALL SELECT c.* FROM categories c JOIN tree ON c.parent = tree.id
         )
         SELECT name FROM tree"
    );
    assert_eq!(names.all(), ["toys", "kites"]);
}
