//! Joins, against nested loops.

use keyquery::prelude::*;

use super::data::{Case, Row, small_cases, two_sided_cases};
use super::modes::assert_same;
use super::naive::{Pair, full_join, ids};

fn pair<'a>(left: impl Into<Option<&'a Row>>, right: impl Into<Option<&'a Row>>) -> Pair {
    (left.into().map(|row| row.id), right.into().map(|row| row.id))
}

/// The pairs of a full join that have the sides asked for.
fn having(pairs: &[Pair], left: bool, right: bool) -> Vec<Pair> {
    pairs
        .iter()
        .copied()
        .filter(|(l, r)| (l.is_some() || !left) && (r.is_some() || !right))
        .collect()
}

/// Checks the inner join and the full join, which lay out the right side differently.
macro_rules! check_keys {
    ($cases:expr, $left:expr, $right:expr, $on:expr) => {
        for case in $cases {
            let (others, full) = (&case.others, full_join(&case.rows, &case.others, $on));
            let inner = having(&full, true, true);
            check_lazy!(case, |q| q.join(others, $left, $right), |(l, r)| pair(l, r), inner);
            check_lazy!(case, |q| q.full_join(others, $left, $right), |(l, r)| pair(l, r), full);
        }
    };
}

#[test]
fn integer_keys_join_however_they_are_spread() {
    check_keys!(two_sided_cases(), Row::key(), Row::maybe_key(), |l, r| Some(l.key) == r.maybe_key);
    check_keys!(small_cases(), Row::wide(), Row::wide(), |l, r| l.wide == r.wide);
}

#[test]
fn nan_joins_nothing_and_the_zeros_join_each_other() {
    check_keys!(small_cases(), Row::float(), Row::float(), |l, r| l.float == r.float);
}

#[test]
fn text_and_foreign_keys_join() {
    check_keys!(small_cases(), Row::label(), Row::text(), |l, r| l.label.as_ref() == Some(&r.text));
    check_keys!(small_cases(), Row::size(), Row::size(), |l, r| {
        l.size.is_some() && l.size == r.size
    });
}

#[test]
fn a_composite_key_with_a_null_part_joins_nothing() {
    let (narrow, wide) = ((Row::small(), Row::ratio()), (Row::maybe_key(), Row::flag()));
    check_keys!(small_cases(), narrow, narrow, |l, r| {
        l.small.is_some() && l.ratio.is_some() && (l.small, l.ratio) == (r.small, r.ratio)
    });
    check_keys!(small_cases(), wide, (Row::key(), Row::flag()), |l, r| {
        l.maybe_key == Some(r.key) && l.flag == r.flag
    });
}

#[test]
fn rows_that_share_several_elements_join_once() {
    let tags = Row::tags().each();
    check_keys!(two_sided_cases(), tags, tags, |l, r| {
        l.tags.iter().any(|tag| tag.is_some() && r.tags.contains(tag))
    });
    check_keys!(small_cases(), (Row::size(), tags), (Row::size(), Row::digit()), |l, r| {
        l.size.is_some() && l.size == r.size && l.tags.contains(&Some(r.digit))
    });
}

fn on_nullable_keys(case: &Case) -> Vec<Pair> {
    full_join(&case.rows, &case.others, |l, r| l.maybe_key.is_some() && l.maybe_key == r.maybe_key)
}

#[test]
fn outer_joins_keep_their_side() {
    let key = Row::maybe_key();
    for case in two_sided_cases() {
        let (others, full) = (&case.others, on_nullable_keys(case));
        let (left, right) = (having(&full, true, false), having(&full, false, true));
        check_lazy!(case, |q| q.left_join(others, key, key), |(l, r)| pair(l, r), left);
        check_lazy!(case, |q| q.right_join(others, key, key), |(l, r)| pair(l, r), right);
    }
}

#[test]
fn limits_before_and_after_a_full_join_cut_in_their_place() {
    let key = Row::key();
    for case in small_cases() {
        let first = &case.rows[..case.rows.len().min(4)];
        let full = full_join(first, &case.others, |l, r| l.key == r.key);
        for limit in [1, 4, 6, usize::MAX] {
            check_lazy!(
                case,
                |q| q.limit(4).full_join(&case.others, key, key).limit(limit),
                |(l, r)| pair(l, r),
                full[..limit.min(full.len())]
            );
        }
    }
}

#[test]
fn semi_anti_and_group_joins_give_each_left_row_at_most_once() {
    let key = Row::maybe_key();
    for case in two_sided_cases() {
        let others = &case.others;
        let matches = |l: &Row| {
            ids(others.iter().filter(|r| l.maybe_key.is_some() && l.maybe_key == r.maybe_key))
        };
        let (matched, alone): (Vec<_>, Vec<_>) =
            case.rows.iter().partition(|row| !matches(row).is_empty());
        check_rows!(case, |q| q.semi_join(others, key, key), matched);
        check_rows!(case, |q| q.anti_join(others, key, key), alone);
        let groups: Vec<_> = case.rows.iter().map(|row| (row.id, matches(row))).collect();
        check_lazy!(case, |q| q.group_join(others, key, key), |(l, r)| (l.id, ids(r)), groups);
    }
}

#[test]
fn a_cross_join_gives_every_pair() {
    for case in small_cases() {
        let all = having(&full_join(&case.rows, &case.others, |_, _| true), true, true);
        check_lazy!(case, |q| q.cross_join(&case.others), |(l, r)| pair(l, r), all);
        let mapped = JoinQuery::new(&case.rows, &case.others).cross_join(pair);
        assert_same(case, "eager", &mapped, &all);
    }
}

#[test]
fn join_one_names_the_first_repeated_key() {
    let key = Row::maybe_key();
    for case in small_cases() {
        let keys: Vec<_> = case.others.iter().filter_map(|row| row.maybe_key).collect();
        if let Some(at) = (0..keys.len()).find(|&at| keys[..at].contains(&keys[at])) {
            let error = case.rows.lazy_query().join_one(&case.others, key, key).unwrap_err();
            assert_eq!(*error.key(), Some(keys[at]));
            assert!(error.to_string().contains(&keys[at].to_string()));
        } else {
            let inner = having(&on_nullable_keys(case), true, true);
            let others = &case.others;
            check_lazy!(
                case,
                |q| q.join_one(others, key, key).unwrap(),
                |(l, r)| pair(l, r),
                inner
            );
        }
    }
}

#[test]
fn join_queries_map_the_same_pairs() {
    let key = Row::maybe_key();
    for case in small_cases() {
        let full = on_nullable_keys(case);
        let (inner, left) = (having(&full, true, true), having(&full, true, false));
        let rising: Vec<_> = inner.iter().copied().filter(|(l, r)| l < r).collect();
        let rises = |l: &Row, r: &Row| l.id < r.id;
        let same = |found: Vec<Pair>, expected| assert_same(case, "mapped", &found, expected);

        let eager = JoinQuery::new(&case.rows, &case.others);
        same(eager.inner_join(key, key, pair), &inner);
        same(eager.left_join(key, key, pair), &left);
        same(eager.full_join(key, key, pair), &full);
        same(eager.inner_join_where(key, key, rises, pair), &rising);
        assert_eq!(eager.right_join(key, key, pair), having(&full, false, true));

        let lazy = LazyJoinQuery::new(&case.rows, &case.others);
        same(lazy.inner_join_lazy(key, key, pair).collect(), &inner);
        same(lazy.left_join_lazy(key, key, pair).collect(), &left);
        same(lazy.inner_join_where_lazy(key, key, rises, pair).collect(), &rising);
    }
}

#[test]
fn paths_into_a_missing_side_are_null() {
    let key = Row::maybe_key();
    for case in small_cases() {
        let pairs = having(&on_nullable_keys(case), true, false).into_iter();
        let sides = pairs.map(|(l, r)| (l.unwrap(), r.and_then(|r| case.others[r].small)));
        let expected: Vec<_> = sides.filter(|(_, small)| small.is_none_or(|n| n > 0)).collect();
        let small = right(Row::small());
        check_lazy!(
            case,
            |q| q
                .left_join(case.others.lazy_query(), key, key)
                .filter(small.is_null().or(small.gt(0)))
                .select((left(Row::id()), small)),
            |sides| sides,
            expected
        );
    }
}

#[test]
fn equal_keys_on_both_sides_take_linear_time_in_a_semi_join() {
    let same = vec![7_u32; 200_000];
    assert_eq!(same.lazy_query().semi_join(&same, itself(), itself()).count(), same.len());
}
