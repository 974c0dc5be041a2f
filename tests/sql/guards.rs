//! When an expression runs: guards hold, and our own failures are errors of `try_all`.

use std::cell::Cell;
use std::sync::Mutex;

use keyquery::QueryErrorKind::{DivisionByZero, MoreThanOneRow, Overflow};
use keyquery::prelude::*;

/// The rows of a query, which have to be the same with `PARALLEL`.
macro_rules! rows {
    ($($query:tt)*) => {{
        let rows = query!($($query)*).try_all().map_err(|error| error.kind());
        #[cfg(feature = "rayon")]
        assert_eq!(query!(PARALLEL $($query)*).try_all().map_err(|error| error.kind()), rows);
        rows
    }};
}

#[test]
fn a_condition_that_reads_no_row_guards_the_rest() {
    let (numbers, n) = ([1, 5, 9], 0);
    assert_eq!(rows!(SELECT x FROM numbers x WHERE { n } <> 0 AND x / n > 1), Ok(vec![]));
    let pairs = rows!(SELECT x FROM numbers x JOIN numbers y ON { n } <> 0 AND x / n = y);
    assert_eq!(pairs, Ok(vec![]));
    assert_eq!(rows!(SELECT x FROM numbers x WHERE { n } = 0 AND x / n > 1), Err(DivisionByZero));
}

#[test]
fn rust_that_reads_no_row_waits_until_it_is_needed() {
    let (numbers, least, none) = ([1, 5, 9], std::hint::black_box(None::<i32>), Vec::<i32>::new());
    let all = rows!(SELECT x FROM numbers x WHERE least.is_none() OR x >= least.unwrap());
    assert_eq!(all, Ok(vec![1, 5, 9]));
    assert_eq!(rows!(SELECT x FROM numbers x WHERE x > 9 AND x > none[0]), Ok(vec![]));
    assert_eq!(rows!(SELECT x FROM none x WHERE x > none[0]), Ok(vec![]));
    let listed = rows!(SELECT x FROM numbers x WHERE least.is_some() AND x IN { [least.unwrap()] });
    assert_eq!(listed, Ok(vec![]));
}

#[test]
fn an_inner_tie_is_not_followed_ahead_of_a_guard() {
    let (outer, middle, inner) = ([0, 1], [1, 2, 3, 4], [(0, 0), (1, 2), (1, 3)]);
    let counts = rows! {
        SELECT (SELECT COUNT(*) FROM middle b WHERE a > 0
            AND b IN (SELECT { 6 / x.1 } FROM inner x WHERE x.0 = a)) FROM outer a
    };
    assert_eq!(counts, Ok(vec![0, 2]));
    for (least, expected) in [(9, Ok(vec![0, 0])), (0, Err(DivisionByZero))] {
        let counts = query! {
            SELECT (SELECT COUNT(*) FROM middle b WHERE b > a + least
                AND b IN (SELECT 6 / x.1 FROM inner x WHERE x.0 = a)) FROM outer a
        };
        assert_eq!(counts.try_all().map_err(|error| error.kind()), expected);
    }
}

#[test]
fn an_inner_tie_finds_its_rows_in_their_order_without_a_scan() {
    let (numbers, tested) = (Vec::from_iter(0..300), Cell::new(0));
    let test = |_: &i32, _: &i32| tested.replace(tested.get() + 1) >= 0;
    let lists = query! {
        SELECT (SELECT LIST(b) FROM numbers b WHERE test(a, b)
            AND EXISTS (SELECT 1 FROM numbers x WHERE x / 2 = a AND 299 - x = b)) FROM numbers a
    };
    assert_eq!(lists.all()[..2], [[298, 299], [296, 297]]);
    assert_eq!(tested.get(), 300);
}

#[derive(Keypath)]
struct Item {
    id: u32,
    stock: i32,
}

#[test]
fn an_index_is_not_asked_ahead_of_a_guard() {
    let mut items = Table::new(Item::id());
    items.insert(Item { id: 1, stock: 4 }).ok().unwrap();
    let id = std::hint::black_box(None::<u32>);
    assert_eq!(
        rows!(SELECT i.stock FROM items i WHERE id.is_some() AND i.id = id.unwrap()),
        Ok(vec![])
    );
}

#[test]
fn a_guard_in_on_holds_for_a_key() {
    let (posts, tags) = ([(1, vec![]), (2, vec!["rust"])], ["rust", "sql"]);
    let tagged = rows!(SELECT t FROM posts p LEFT JOIN tags t ON NOT p.1.is_empty() AND t = p.1[0]);
    assert_eq!(tagged, Ok(vec![None, Some("rust")]));
    let tagged = rows!(SELECT p.0 FROM tags t JOIN posts p ON NOT p.1.is_empty() AND t = p.1[0]);
    assert_eq!(tagged, Ok(vec![2]));
    let either = rows!(SELECT p.0 FROM posts p JOIN tags t ON p.1.is_empty() OR t = p.1[0]);
    assert_eq!(either, Ok(vec![1, 1, 2]));
    let any = rows! {
        SELECT p.0 FROM posts p
        WHERE EXISTS (SELECT 1 FROM tags t WHERE NOT p.1.is_empty() AND t = p.1[0])
    };
    assert_eq!(any, Ok(vec![2]));
}

#[test]
fn a_subquery_guards_what_follows_it() {
    let parts = [(1, 2), (2, 0), (3, 6)];
    let ids = rows! {
        SELECT a.0 FROM parts a
        WHERE EXISTS (SELECT 1 FROM parts x WHERE x.0 = a.0 AND x.1 > 0) AND 6 / a.1 > 2
    };
    assert_eq!(ids, Ok(vec![1]));
}

#[test]
fn a_row_that_is_not_joined_cannot_fail() {
    let parts = Vec::from_iter((0..3000).map(|n| (n.to_string(), n % 2 * 3)));
    let keys = Vec::from_iter((1..3000).step_by(2).map(|n: i32| n.to_string()));
    let found = rows! {
        SELECT COUNT(*) FROM keys k WHERE EXISTS (SELECT 1 FROM parts p WHERE p.0 = k AND 6 / p.1 > 1)
    };
    assert_eq!(found, Ok(vec![1500]));
    assert_eq!(rows!(SELECT COUNT(*) FROM keys k JOIN parts p ON p.0 = k AND 6 / p.1 > 1), found);
    assert_eq!(
        rows!(SELECT COUNT(p) FROM keys k LEFT JOIN parts p ON p.0 = k AND 6 / p.1 > 1),
        found
    );
    assert_eq!(
        rows!(SELECT COUNT(k) FROM keys k FULL JOIN parts p ON p.0 = k AND 6 / p.1 > 1),
        found
    );
    let all = rows!(SELECT COUNT(*) FROM parts k JOIN parts p ON p.0 = k.0 AND 6 / p.1 > 1);
    assert_eq!(all, Err(DivisionByZero));
}

#[test]
fn a_branch_that_is_not_taken_cannot_fail() {
    let (none, two) = (Vec::<i32>::new(), [1, 2]);
    let mean = rows! {
        SELECT CASE WHEN EXISTS (SELECT 1 FROM none b)
            THEN (SELECT SUM(b) / COUNT(*) FROM none b) ELSE 0 END
    };
    assert_eq!(mean, Ok(vec![0]));
    assert_eq!(rows!(SELECT COALESCE(x, (SELECT y FROM two y)) FROM two x), Ok(vec![1, 2]));
    assert_eq!(rows!(SELECT (SELECT y FROM two y) FROM two x), Err(MoreThanOneRow));
}

#[test]
fn a_key_beyond_the_other_type_matches_nothing() {
    let (xs, ys) = ([2, u64::MAX], [1_u64]);
    assert_eq!(rows!(SELECT x FROM xs x JOIN ys y ON x = y + 1), Ok(vec![2]));
    assert_eq!(rows!(SELECT x FROM xs x JOIN ys y ON y = x * x), Err(Overflow));
}

#[test]
fn try_all_reports_a_failure_through_later_steps() {
    let large = [u64::MAX, 1];
    let error = query!(SELECT SUM(n) FROM large n).map(|sum| sum / 2).try_all().unwrap_err();
    assert_eq!(error.kind(), Overflow);
    let inner = query!(SELECT 1 / (n % 1) FROM large n);
    let error = query!(SELECT q FROM inner q WHERE q > 0).try_all().unwrap_err();
    assert!(error.to_string().contains("`1 / (n % 1)` divides by zero"), "{error}");
}

#[test]
fn a_macros_variable_is_not_its_callers() {
    macro_rules! between {
        ($rows:ident, $hi:ident) => {{
            let n = 1;
            query!(SELECT x FROM $rows x WHERE x > n AND x < $hi).all()
        }};
    }
    let (numbers, n) = ([1, 2, 3, 4, 5], 4);
    assert_eq!(between!(numbers, n), [2, 3]);
}

#[test]
fn calls_that_are_written_alike_are_two_calls() {
    let count = Cell::new(0);
    let next = || count.replace(count.get() + 1);
    assert_eq!(query!(SELECT next() < next()).all(), [true]);
}

#[test]
fn a_subquery_over_the_same_locks_does_not_deadlock() {
    let locks = [1, 5, 9].map(Mutex::new);
    let above = query! {
        SELECT n FROM locks.lock_query() n WHERE n > (SELECT AVG(m) FROM locks.lock_query() m)
    };
    assert_eq!(above.all(), [9]);
}

#[test]
fn a_query_can_be_iterated_across_an_await() {
    fn is_send(_: impl Future + Send) {}
    let users = vec![String::from("ann")];
    is_send(async move {
        for user in query!(SELECT u FROM users u) {
            std::future::ready(user).await;
        }
    });
}

#[cfg(feature = "rayon")]
#[test]
fn a_parallel_query_reads_values_that_must_stay_on_their_thread() {
    use std::cell::RefCell;

    let (numbers, least) = (Vec::from_iter(0..50_000), Cell::new(49_997));
    let (locked, borrowed) = (Mutex::new((49_998,)), RefCell::new(vec![49_999]));
    assert_eq!(rows!(SELECT x FROM numbers x WHERE x > least.get() + 1), Ok(vec![49_999]));
    assert_eq!(rows!(SELECT x FROM numbers x WHERE x > locked.lock().unwrap().0), Ok(vec![49_999]));
    assert_eq!(rows!(SELECT x FROM numbers x WHERE x = borrowed.borrow()[0]), Ok(vec![49_999]));
}

#[test]
fn a_cheap_condition_moves_ahead_only_once_its_value_was_needed() {
    let (rows, calls) = (Vec::from_iter((0..20_000).map(|n| (n, n.to_string()))), Cell::new(0));
    let bound = || calls.replace(calls.get() + 1) + 3000;
    for (pattern, needed) in [("%7", 1), ("none", 0)] {
        calls.set(0);
        let found =
            query!(SELECT r.0 FROM rows r, [1] one WHERE r.1 LIKE pattern AND r.0 < bound());
        assert_eq!(found.all(), Vec::from_iter((7..3000 * needed).step_by(10)));
        assert_eq!(calls.get(), needed);
    }
}

#[test]
fn a_condition_on_a_group_guards_its_aggregates() {
    let pairs = [(0_i32, 6_i32), (2, 6), (2, 8)];
    let shares = rows! {
        SELECT CASE WHEN p.0 <> 0 THEN SUM(p.1 / p.0) END FROM pairs p GROUP BY p.0 ORDER BY p.0
    };
    assert_eq!(shares, Ok(vec![None, Some(7)]));
    let kept = rows! {
        SELECT SUM(p.1 / p.0) FROM pairs p GROUP BY p.0 HAVING p.0 <> 0 AND SUM(p.1 / p.0) > 1 ORDER BY p.0
    };
    assert_eq!(kept, Ok(vec![7]));
    let ranked = rows! {
        SELECT RANK() OVER (ORDER BY CASE WHEN p.0 <> 0 THEN MAX(p.1 / p.0) END) FROM pairs p GROUP BY p.0
    };
    assert_eq!(ranked, Ok(vec![2, 1]));
    let taken = rows!(SELECT CASE WHEN p.0 = 0 THEN SUM(p.1 / p.0) END FROM pairs p GROUP BY p.0);
    assert_eq!(taken, Err(DivisionByZero));
    let large = [i64::MAX; 2];
    assert_eq!(rows!(SELECT CASE WHEN COUNT(*) < 2 THEN SUM(x) END FROM large x), Ok(vec![None]));
    let sums = rows!(SELECT SUM(p.1) OVER (PARTITION BY p.0) FROM pairs p QUALIFY p.0 > 0 AND RANK() OVER (ORDER BY p.1) > 1 ORDER BY p.1);
    assert_eq!(sums, Ok(vec![14]));
}

#[test]
fn a_limit_of_zero_reads_no_row() {
    let (numbers, none) = ([0, 1], 0);
    let query =
        rows!(SELECT x FROM numbers x GROUP BY x HAVING SUM(1 / x) > 0 ORDER BY x LIMIT none);
    assert_eq!(query, Ok(vec![]));
    assert_eq!(rows!(SELECT x FROM numbers x ORDER BY 1 / x LIMIT none OFFSET 1), Ok(vec![]));
}
