//! Each way that the executor joins: against a loop over the pairs, and by the rows that it reads.

use fastrand::Rng;
use keyquery::prelude::*;

#[derive(Clone, Keypath)]
struct Event {
    id: u32,
    user: u32,
    at: Option<i32>,
    end: f64,
}

fn events(len: u32, seed: u64) -> Vec<Event> {
    let mut rng = Rng::with_seed(seed);
    let event = |id| {
        let at = rng.i32(0..=len as i32);
        let end = if rng.u8(..20) == 0 { f64::NAN } else { f64::from(at + rng.i32(-2..30)) };
        Event { id, user: rng.u32(..3), at: (rng.u8(..15) > 0).then_some(at), end }
    };
    (0..len).map(event).collect()
}

/// Pairs of tables, with sizes on both sides of a block and of a span.
fn tables() -> impl Iterator<Item = (Vec<Event>, Vec<Event>)> {
    [(0, 5), (7, 1), (40, 90), (1100, 300), (200, 1300)]
        .into_iter()
        .map(|(a, b)| (events(a, 1), events(b, 2)))
}

fn both(a: Option<i32>, b: Option<i32>, test: fn(&i32, &i32) -> bool) -> bool {
    a.zip(b).is_some_and(|(a, b)| test(&a, &b))
}

macro_rules! joins {
    ($($name:ident($a:ident, $b:ident): ($($on:tt)*) = $naive:expr;)*) => {$(
        #[test]
        fn $name() {
            for (left, right) in tables() {
                let mut expected = Vec::new();
                for $a in &left {
                    let matches = right.iter().filter(|$b| $naive).map(|b| ($a.id, Some(b.id)));
                    let before = expected.len();
                    expected.extend(matches);
                    expected.extend((expected.len() == before).then_some(($a.id, None)));
                }
                let found = query!(SELECT $a.id AS x, $b.id AS y FROM left $a LEFT JOIN right $b ON $($on)*);
                assert_eq!(found.map(|row| (row.x, row.y)).all(), expected);
                expected.retain(|pair| pair.1.is_some());
                let found = query!(SELECT $a.id AS x, $b.id AS y FROM left $a JOIN right $b ON $($on)* ORDER BY x, y);
                assert_eq!(found.map(|row| (row.x, Some(row.y))).all(), expected);
            }
        }
    )*};
}
joins! {
    a_band(a, b): (b.at BETWEEN a.at AND a.end) =
        both(b.at, a.at, i32::ge) && b.at.is_some_and(|at| f64::from(at) <= a.end);
    overlapping_intervals(a, b): (a.at < b.end AND b.at < a.end AND a.user = b.user) =
        a.user == b.user && [(a, *b), (b, a)].iter().all(|(a, b)| a.at.is_some_and(|at| f64::from(at) < b.end));
    intervals_that_are_not_apart(a, b): (NOT (a.end < b.at OR b.end < a.at)) =
        [(a, *b), (b, a)].iter().all(|(a, b)| b.at.is_some_and(|at| a.end.is_nan() || a.end >= f64::from(at)));
    a_negated_bound_with_nan_on_one_side(a, b): (b.id < a.id + 20 AND NOT (b.at <= a.end)) =
        b.id < a.id + 20 && b.at.is_some_and(|at| a.end.is_nan() || f64::from(at) > a.end);
    integers_that_round_to_one_float(a, b): (b.id + 4611686018427387904 < a.at + 4611686018427387904 AND b.user + 4611686018427387904 > a.user + 4611686018427387904) =
        both(Some(b.id as i32), a.at, i32::lt) && b.user > a.user;
    bounds_without_ranks(a, b): ({ (b.id, 0) } >= { (a.id, 1) } AND { (b.user, b.id) } < { (a.user, a.id + 9) }) =
        (b.id, 0) >= (a.id, 1) && (b.user, b.id) < (a.user, a.id + 9);
    either_of_two_keys(a, b): (a.id = b.id OR a.at = b.at) = a.id == b.id || both(a.at, b.at, i32::eq);
    a_key_that_may_be_null(a, b): (a.at = b.at OR (a.at IS NULL AND b.at IS NULL)) = a.at == b.at;
}

#[test]
fn a_subquery_over_a_range_agrees_with_a_loop() {
    for (left, right) in tables() {
        let found = query! {
            SELECT (SELECT SUM(b.id) FROM right b WHERE b.user = a.user AND b.at < a.at) AS total,
                (SELECT b.id FROM right b WHERE b.at < a.at ORDER BY b.user DESC, b.at DESC LIMIT 1) AS last
            FROM left a
        };
        for (a, row) in left.iter().zip(found.all()) {
            let earlier = || right.iter().filter(|b| both(b.at, a.at, i32::lt));
            assert_eq!(
                row.total,
                earlier().filter(|b| b.user == a.user).map(|b| u64::from(b.id)).sum::<u64>()
            );
            assert_eq!(row.last, earlier().rev().max_by_key(|b| (b.user, b.at)).map(|b| b.id));
        }
    }
}

/// The rows on the first line of an `EXPLAIN ANALYZE` that has `step`.
#[track_caller]
fn rows_of(report: &str, step: &str) -> usize {
    let line = report.lines().find(|line| line.contains(step));
    let rows = line.and_then(|line| line.split("rows=").nth(1)?.split([',', ')']).next());
    rows.unwrap_or_else(|| panic!("no `{step}` in\n{report}")).parse().unwrap()
}

#[test]
fn a_subquery_indexes_only_the_keys_that_are_asked_about() {
    let all = events(5000, 1);
    let report = query! {
        EXPLAIN ANALYZE SELECT a FROM all a
        WHERE a.id < 10 AND EXISTS (SELECT 1 FROM all b WHERE b.id = a.id)
    };
    assert_eq!(rows_of(&report, "build b"), 10, "{report}");
}

#[test]
fn a_few_rows_are_joined_through_a_tables_index() {
    let (few, mut table) = (events(3, 1), Table::new(Event::id()));
    events(5000, 2).into_iter().for_each(|event| assert!(table.insert(event).is_ok()));
    let report = query!(EXPLAIN ANALYZE SELECT b FROM few a JOIN table b ON a.id = b.id);
    assert_eq!(rows_of(&report, "b through an index"), 3, "{report}");
}

#[test]
fn a_weak_key_that_is_written_first_is_joined_last() {
    let all = events(3000, 1);
    let report = query! {
        EXPLAIN ANALYZE SELECT COUNT(*) FROM all a, all b, all x
        WHERE a.user = b.user AND x.id = a.id AND x.id = b.id
    };
    let mut steps = report.lines().filter(|line| line.contains("->"));
    assert!(
        steps.clone().count() >= 3 && steps.all(|step| rows_of(step, "->") == 3000),
        "{report}"
    );
}

#[test]
fn a_filter_on_a_small_table_thins_the_tables_beyond_it() {
    let (users, all) = ([(0, "a"), (1, "b"), (2, "c")], events(6000, 1));
    let expected = all.iter().filter(|event| event.user == 1).count();
    let report = query! {
        EXPLAIN ANALYZE SELECT e.id FROM all e, users u, users v WHERE e.user = u.0 AND u.1 = v.1 AND v.0 = 1
    };
    assert_eq!(rows_of(&report, "scan e, reduced"), expected, "{report}");
}

#[test]
fn a_key_from_two_tables_thins_each_of_them() {
    let (all, wanted) = (events(6000, 1), events(40, 1));
    macro_rules! joined {
        ($($mode:ident)*) => {
            query! { $($mode)* SELECT a.id FROM all a, all b, wanted w
                WHERE a.id = b.id AND w.id = a.id + 0 AND w.user = b.user AND w.id < 20 ORDER BY a.id }
        };
    }
    let is_wanted = |a: &&Event| a.id < 20 && wanted[a.id as usize].user == a.user;
    assert_eq!(joined!().all(), Vec::from_iter(all.iter().filter(is_wanted).map(|a| a.id)));
    let report = joined!(EXPLAIN ANALYZE);
    assert!(rows_of(&report, "scan a, reduced") <= 20, "{report}");
}

#[test]
fn text_in_rows_beyond_the_caches_is_tested_as_in_a_loop() {
    let mut rng = Rng::with_seed(1);
    let name = |id: u32| (id, rng.bool().then(|| rng.u32(..5000).to_string()), [0_u64; 60]);
    let rows: Vec<_> = (0..40_000).map(name).collect();
    let is_kept = |name: &String| name.contains('7') && name != "70";
    let expected: Vec<_> =
        rows.iter().filter(|row| row.1.as_ref().is_some_and(is_kept)).map(|row| row.0).collect();
    let fused = query!(SELECT r.0 FROM rows r WHERE r.1 LIKE "%7%" AND r.1 <> "70");
    let joined = query!(SELECT r.0 FROM rows r, [1] one WHERE r.1 LIKE "%7%" AND r.1 <> "70");
    assert_eq!((fused.all(), joined.all()), (expected.clone(), expected));
}

#[test]
fn a_condition_after_a_full_join_links_the_tables_on_one_side() {
    let (all, few) = (events(500, 1), events(600, 2));
    let report = query! {
        EXPLAIN ANALYZE SELECT COUNT(*) FROM all a CROSS JOIN all b FULL JOIN few x ON x.id = a.id
        WHERE a.id = b.id
    };
    assert_eq!(rows_of(&report, "-> join b"), 500, "{report}");
}

#[test]
fn a_negated_inequality_is_searched_for() {
    let all = events(500, 1);
    let report = query! {
        EXPLAIN ANALYZE SELECT COUNT(*) FROM all a JOIN all b ON NOT (a.id < b.id OR a.id > b.id + 1)
    };
    assert_eq!(rows_of(&report, "by sorted rows"), 999, "{report}");
}

#[test]
fn a_key_that_is_optional_inside_its_input_is_also_read_where_the_input_is_missing() {
    let (xs, ys) = ([1, 2], [2, 3]);
    let found = query! {
        SELECT z FROM xs x LEFT JOIN (ys a RIGHT JOIN ys b ON a = b) ON x = a LEFT JOIN xs z ON z = a
    };
    assert_eq!(found.all(), [None, Some(2)]);
}

#[test]
fn a_subquery_in_where_remembers_keys_that_borrow_from_the_outer_row() {
    let names = [(1, Some("a")), (2, None), (3, Some("b")), (4, Some("a")), (5, None)]
        .map(|(id, name)| (id, name.map(String::from)));
    let twins = query! {
        SELECT a.0 FROM names a WHERE (SELECT COUNT(*) FROM names b WHERE b.1 IS NOT DISTINCT FROM a.1) > 1
    };
    assert_eq!(twins.all(), [1, 2, 4, 5]);
    let like_b = query! {
        SELECT a.0 FROM names a WHERE (SELECT MAX(b.0) FROM names b WHERE b.1 = COALESCE(a.1, "b")) = 3
        ORDER BY a.0 DESC LIMIT 2
    };
    assert_eq!(like_b.all(), [5, 3]);
}
