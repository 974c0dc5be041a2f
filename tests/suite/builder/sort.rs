//! Sorting and top-k.

use std::cmp::Reverse;

use keyquery::prelude::*;

use super::data::{Row, cases, large_case, small_cases};
use super::naive::{ids, nulls_last, real, sorted};

/// Checks a full sort, and top-k at sizes that make the sorter cut in each of its ways.
macro_rules! check_order {
    ($cases:expr, $order:expr, $key:expr) => {
        for case in $cases {
            let (expected, len) = (sorted(&case.rows, $key), case.rows.len());
            let limits = if len < 1000 { vec![0, 1, 5, 13, 40, len] } else { vec![30] };
            for limit in limits.into_iter().chain([usize::MAX]) {
                let top = expected.iter().copied().take(limit);
                check_rows!(case, |q| q.order_by($order).limit(limit), top);
            }
        }
    };
}

#[test]
fn integers_sort_stably_in_both_directions() {
    check_order!(cases(), Row::key(), |row| row.key);
    check_order!(small_cases(), Row::key().desc(), |row| Reverse(row.key));
    check_order!(small_cases(), Row::wide().desc(), |row| Reverse(row.wide));
}

#[test]
fn nulls_sort_last_unless_asked_first() {
    check_order!(small_cases(), Row::maybe_key(), |row| nulls_last(row.maybe_key));
    check_order!(small_cases(), Row::size().desc(), |row| nulls_last(row.size.map(Reverse)));
    check_order!(small_cases(), Row::small().desc().nulls_first(), |row| row.small.map(Reverse));
}

#[test]
fn nan_sorts_above_every_number_and_the_zeros_tie() {
    check_order!(small_cases(), Row::float(), |row| real(row.float));
    check_order!(small_cases(), Row::ratio().desc(), |row| {
        nulls_last(row.ratio.map(real).map(Reverse))
    });
}

#[test]
fn text_sorts_by_code_point_past_a_common_prefix() {
    check_order!(small_cases(), Row::text(), |row| row.text.chars().collect::<Vec<_>>());
    check_order!(small_cases(), Row::label().desc().nulls_first(), |row| {
        row.label.as_ref().map(Reverse)
    });
}

#[test]
fn composite_keys_sort_part_by_part() {
    check_order!(small_cases(), (Row::flag(), Row::small().desc(), Row::letter()), |row| {
        (row.flag, nulls_last(row.small.map(Reverse)), row.letter)
    });
    check_order!(small_cases(), (Row::digit(), Row::key().desc()).desc(), |row| {
        (Reverse(row.digit), row.key)
    });
}

#[test]
fn threads_compare_rows_whose_ranks_tie() {
    let cases = small_cases().chain([large_case()]);
    check_order!(cases, (Row::size(), Row::text().desc(), Row::digit()), |row| {
        (nulls_last(row.size), Reverse(&row.text), row.digit)
    });
}

#[test]
fn closures_and_descending_forms_sort_alike() {
    for case in small_cases() {
        let key = |row: &Row| (nulls_last(row.small.map(Reverse)), Reverse(real(row.float)));
        let expected = sorted(&case.rows, key);
        check_rows!(case, |q| q.order_by_desc((Row::small(), Row::float())), expected.clone());
        check_rows!(case, |q| q.order_by_key_desc(|row| (row.small, row.float)), expected);
        let expected = sorted(&case.rows, |row| (row.digit, row.flag));
        check_rows!(case, |q| q.order_by(Row::flag()).order_by_key(|row| row.digit), expected);
    }
}

#[test]
fn a_limit_reaches_the_sort_only_through_steps_that_keep_every_row() {
    for case in small_cases() {
        let by_key = sorted(&case.rows, |row| row.key);
        let rows = || by_key.iter().copied();
        check_rows!(
            case,
            |q| q.order_by(Row::key()).skip(3).limit(9).skip(2).limit(20),
            rows().skip(5).take(7)
        );
        check_rows!(
            case,
            |q| q.order_by(Row::key()).filter(Row::flag().eq(true)).limit(4),
            rows().filter(|row| row.flag).take(4)
        );
        check_lazy!(
            case,
            |q| q.order_by(Row::key()).select(Row::id()).limit(4),
            |id| id,
            ids(rows().take(4))
        );
        check_lazy!(
            case,
            |q| q.order_by(Row::key()).flat_map(|row| row.small).limit(4),
            |small| small,
            rows().filter_map(|row| row.small).take(4).collect::<Vec<_>>()
        );
        let id = |row: &Row| row.id;
        check_answer!(case, |q| q.order_by(Row::key()).nth(8).map(id), rows().nth(8).map(id));
        check_answer!(case, |q| q.order_by(Row::key()).exactly_one().is_ok(), by_key.len() == 1);
    }
}

#[test]
fn top_k_of_rows_that_each_beat_the_last() {
    let rising: Vec<u32> = (0..5000).collect();
    let top = rising.lazy_query().order_by_desc(itself()).limit(50).cloned().all();
    assert_eq!(top, (4950..5000).rev().collect::<Vec<_>>());
}

#[test]
fn reverse_in_a_key_sorts_as_desc_does() {
    use std::cmp::Reverse;

    let rows =
        [(Some(1.5), 'b'), (None, 'a'), (Some(f64::NAN), 'c'), (Some(1.5), 'a'), (Some(2.0), 'd')];
    let letters =
        |rows: Vec<&(Option<f64>, char)>| rows.iter().map(|row| row.1).collect::<String>();
    let sorted = || rows.lazy_query().order_by_key(|&(score, letter)| (Reverse(score), letter));
    assert_eq!(letters(sorted().all()), "cdaba");
    assert_eq!(letters(sorted().limit(3).all()), "cda");
    assert_eq!(letters(rows.query().order_by_key_desc(|row| Reverse(row.0)).all()), "badca");
    let reversed = computed(|row: &(Option<f64>, char)| Reverse(row.0));
    assert_eq!(rows.query().distinct(reversed).len(), 4);
}

#[test]
fn a_reverse_field_can_be_indexed() {
    use std::cmp::Reverse;

    #[derive(Keypath)]
    struct Job {
        id: u32,
        rank: Reverse<u32>,
    }

    let mut jobs = Table::new(Job::id()).ordered_index(Job::rank());
    assert!(jobs.insert_all([1, 3, 2].map(|id| Job { id, rank: Reverse(id) })).is_ok());
    let after = jobs.lazy_query().filter(Job::rank().gt(Reverse(3)));
    assert!(after.explain().starts_with("index rank"));
    assert_eq!(after.order_by(Job::rank()).select(Job::id()).all(), [2, 1]);
}
