//! Steps that cut and reshape rows, set operations, and the terminals that return rows.

use std::collections::BTreeSet;

use keyquery::NotExactlyOne;
use keyquery::prelude::*;

use super::data::{Row, cases, large_case, small_cases, two_sided_cases};
use super::naive::{distinct, ids, real};

#[test]
fn skip_and_limit_take_any_number() {
    let sizes = [0, 2, 30, usize::MAX];
    for case in small_cases().chain([large_case()]) {
        for (skip, limit) in sizes.into_iter().flat_map(|skip| sizes.map(|limit| (skip, limit))) {
            let rows = || case.rows.iter();
            check_rows!(case, |q| q.skip(skip).limit(limit), rows().skip(skip).take(limit));
            check_rows!(
                case,
                |q| q.limit(limit).where_row(|row| row.flag).skip(skip),
                rows().take(limit).filter(|row| row.flag).skip(skip)
            );
        }
    }
}

#[test]
fn take_while_and_skip_while_turn_once() {
    for case in cases() {
        let test = |row: &Row| row.digit > 0;
        check_rows!(case, |q| q.take_while(test), case.rows.iter().take_while(|row| test(row)));
        check_rows!(case, |q| q.skip_while(test), case.rows.iter().skip_while(|row| test(row)));
    }
}

#[test]
fn projections_keep_the_order() {
    for case in cases() {
        let pairs: Vec<_> = case.rows.iter().map(|row| (row.id, row.size)).collect();
        assert_eq!(case.rows.query().select((Row::id(), Row::size())), pairs);
        check_lazy!(case, |q| q.select((Row::id(), Row::size())), |pair| pair, pairs);
        check_lazy!(case, |q| q.map(|row| (row.id, row.size)), |pair| pair, pairs);
        let tags: Vec<_> = case.rows.iter().flat_map(|row| &row.tags).collect();
        check_lazy!(case, |q| q.flat_map(|row| &row.tags), |tag| tag, tags);
    }
    for case in small_cases() {
        assert_eq!(ids(&case.rows.query().cloned()), ids(&case.rows));
        check_lazy!(case, |q| q.cloned(), |row: Row| row.id, ids(&case.rows));
    }
}

#[test]
fn distinct_keeps_the_first_row_of_each_key() {
    for case in cases() {
        check_rows!(case, |q| q.distinct(Row::key()), distinct(&case.rows, |row| row.key));
    }
    for case in small_cases() {
        check_rows!(
            case,
            |q| q.distinct((Row::label(), Row::float())).limit(60),
            distinct(&case.rows, |row| (&row.label, real(row.float))).into_iter().take(60)
        );
    }
}

#[test]
fn set_operations_treat_nulls_as_equal() {
    for case in two_sided_cases() {
        let (others, key) = (&case.others, Row::maybe_key());
        let both = || case.rows.iter().chain(others);
        check_rows!(case, |q| q.chain(others), both());
        check_rows!(case, |q| q.union(others, key), distinct(both(), |row| row.maybe_key));

        let theirs: BTreeSet<_> = others.iter().map(|row| row.maybe_key).collect();
        let own = distinct(&case.rows, |row| row.maybe_key).into_iter();
        let (shared, alone): (Vec<_>, Vec<_>) =
            own.partition(|row| theirs.contains(&row.maybe_key));
        check_rows!(case, |q| q.intersect(others, key), shared);
        check_rows!(case, |q| q.except(others, key), alone);
    }
}

#[test]
fn a_limit_before_a_chain_does_not_end_the_chain() {
    for case in small_cases() {
        check_rows!(
            case,
            |q| q.limit(3).chain(&case.others).limit(8),
            case.rows.iter().take(3).chain(&case.others).take(8)
        );
    }
}

#[test]
fn terminals_find_rows_wherever_they_lie() {
    let id = |row: &Row| row.id;
    for case in small_cases().chain([large_case()]) {
        let len = case.rows.len();
        for wanted in
            [vec![], vec![0], vec![len / 2], vec![1, len * 9 / 10], vec![len / 2, len * 3 / 4]]
        {
            let test = |row: &Row| wanted.contains(&row.id);
            let found = ids(case.rows.iter().filter(|row| test(row)));
            check_answer!(case, |q| q.find(test).map(id), found.first().copied());
            check_answer!(case, |q| q.where_row(test).first().map(id), found.first().copied());
            check_answer!(case, |q| q.where_row(test).last().map(id), found.last().copied());
            check_answer!(case, |q| q.where_row(test).nth(1).map(id), found.get(1).copied());
            check_answer!(case, |q| q.where_row(test).count(), found.len());
            check_answer!(case, |q| q.where_row(test).exists(), !found.is_empty());
            check_answer!(case, |q| q.all_match(|row| !test(row)), found.is_empty());
            let only = match found[..] {
                [] => Err(NotExactlyOne::NoRow),
                [only] => Ok(only),
                _ => Err(NotExactlyOne::ManyRows),
            };
            check_answer!(case, |q| q.where_row(test).exactly_one().map(id), only);
        }
    }
}

#[test]
fn a_page_has_its_rows_and_the_total() {
    for case in small_cases().chain([large_case()]) {
        let flagged = ids(case.rows.iter().filter(|row| row.flag));
        for (index, size) in [(0, 10), (2, 5), (1, 0), (0, usize::MAX), (usize::MAX, usize::MAX)] {
            let rows = (size > 0).then(|| flagged.chunks(size).nth(index)).flatten();
            check_answer!(
                case,
                |q| {
                    let page = q.where_row(|row| row.flag).page(index, size);
                    (ids(page.rows), page.total)
                },
                (rows.unwrap_or_default().to_vec(), flagged.len())
            );
        }
    }
}

#[test]
fn fold_and_for_each_see_rows_in_order() {
    for case in cases() {
        let mix = |hash: usize, row: &Row| hash.wrapping_mul(31).wrapping_add(row.id);
        check_answer!(case, |q| q.fold(1, mix), case.rows.iter().fold(1, mix));
        check_answer!(
            case,
            |q| {
                let mut seen = Vec::new();
                q.for_each(|row| seen.push(row.id));
                seen
            },
            ids(&case.rows)
        );
    }
}

#[test]
fn update_changes_the_chosen_rows_only() {
    for case in small_cases() {
        let (mut rows, mut expected) = (case.rows.clone(), case.rows.clone());
        let chosen = expected.iter_mut().filter(|row| row.digit > 4).take(7);
        let count = chosen.map(|row| row.id += 1000).fold(0, |count, ()| count + 1);
        let query = rows.query_mut().filter(Row::digit().gt(4)).limit(7);
        assert_eq!(query.update(|row| row.id += 1000), count);
        assert_eq!(ids(&rows), ids(&expected));
    }
}
