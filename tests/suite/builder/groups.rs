//! Grouping, by keys that reach each kind of index.

use keyquery::Plain;
use keyquery::prelude::*;

use super::data::{Row, cases, large_case, small_cases};
use super::modes::assert_same;
use super::naive::{grouped, ids, real};

/// Checks the keys, each shown through `view`, and the rows of each group.
macro_rules! check_groups {
    ($cases:expr, $key:expr, $view:expr, $naive:expr) => {
        for case in $cases {
            let groups = grouped(&case.rows, $naive).into_iter();
            let expected: Vec<_> = groups.map(|(key, rows)| (key, ids(rows))).collect();
            let eager = case.rows.query().group_by($key).into_iter();
            let eager: Vec<_> = eager.map(|(key, rows)| ($view(key), ids(rows))).collect();
            assert_same(case, "eager", &eager, &expected);
            check_lazy!(
                case,
                |q| q.group_by($key).rows(),
                |(key, rows)| ($view(key), ids(rows)),
                expected
            );
        }
    };
    ($cases:expr, $key:expr, $naive:expr) => {
        check_groups!($cases, $key, std::convert::identity, $naive)
    };
}

#[test]
fn integer_keys_group_however_they_are_spread() {
    check_groups!(cases(), Row::key(), |row| row.key);
    check_groups!(small_cases(), Row::wide(), |row| row.wide);
}

#[test]
fn all_nulls_form_one_group() {
    check_groups!(small_cases().chain([large_case()]), Row::maybe_key(), |row| row.maybe_key);
    check_groups!(small_cases(), Row::size(), |row| row.size);
}

#[test]
fn all_nans_form_one_group_and_so_do_the_zeros() {
    check_groups!(small_cases(), Row::float(), real, |row| real(row.float));
    let view = |key: Option<f32>| key.map(real);
    check_groups!(small_cases(), Row::ratio(), view, |row| row.ratio.map(real));
}

#[test]
fn text_keys_group() {
    check_groups!(small_cases().chain([large_case()]), Row::label(), |row| row.label.clone());
}

#[test]
fn composite_keys_group_whether_or_not_they_fit_a_word() {
    check_groups!(small_cases(), (Row::small(), Row::flag(), Row::letter()), |row| {
        (row.small, row.flag, row.letter)
    });
    check_groups!(small_cases(), (Row::size(), Row::key()), |row| (row.size, row.key));
}

#[test]
fn computed_keys_group() {
    let key = |row: &Row| (row.flag.then_some(row.digit), row.small);
    check_groups!(small_cases(), computed(key), key);
    check_groups!(small_cases(), computed(|row: &Row| Plain(row.tags.clone())), |row| {
        row.tags.clone()
    });
}

#[test]
fn groups_are_aggregated_filtered_and_sorted() {
    for case in cases() {
        let totals = grouped(&case.rows, |row| row.key).into_iter().map(|(key, rows)| {
            (key, (rows.len(), rows.iter().filter_map(|row| row.amount).sum::<f64>()))
        });
        let mut expected: Vec<_> = totals.filter(|(_, (rows, _))| *rows > 1).collect();
        let aggregates = (count(), sum(Row::amount()));
        let eager = case.rows.query().group_by(Row::key()).having(|(_, rows)| rows.len() > 1);
        assert_same(case, "eager", &eager.agg(aggregates), &expected);

        expected.sort_by_key(|(_, (_, total))| real(*total));
        check_lazy!(
            case,
            |q| q
                .group_by(Row::key())
                .agg(aggregates)
                .having(|(_, (rows, _))| *rows > 1)
                .order_by_key(|(_, (_, total))| *total),
            |group| group,
            expected
        );
    }
}

#[test]
fn a_hashed_index_gives_way_to_an_array_as_the_gaps_fill() {
    let keys: Vec<u64> = [0, 9000].into_iter().chain(0..=9000).chain([u64::MAX, 0]).collect();
    let groups = keys.lazy_query().group_by(itself()).agg(count()).all();
    let middle = (1..9000).map(|key| (key, 1));
    let expected = [(0, 3), (9000, 2)].into_iter().chain(middle).chain([(u64::MAX, 1)]);
    assert_eq!(groups, expected.collect::<Vec<_>>());
}

#[test]
fn an_eager_group_is_found_by_its_key() {
    let words = ["b", "a", "b"].map(String::from);
    let groups = words.query().group_by(itself());
    assert_eq!((groups.len(), groups.get("b").map(Query::len)), (2, Some(2)));
    assert!(groups.get("c").is_none());
}
