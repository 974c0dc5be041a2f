//! Conditions, in three-valued logic.

use std::cell::Cell;

use keyquery::Predicate;
use keyquery::prelude::*;

use super::data::{Row, Size, cases, small_cases};
use super::modes::assert_same;
use super::naive::{self, Truth, all, any, ids, not};

/// Compares a condition's truth on each row, and the rows that a filter keeps.
#[track_caller]
fn check(condition: impl Predicate<Row> + Clone, truth: impl Fn(&Row) -> Truth) {
    for case in small_cases() {
        for row in &case.rows {
            let expected = (truth(row) == Some(true), truth(row) == Some(false));
            assert_eq!((condition.holds(row), condition.fails(row)), expected, "{row:?}");
        }
        let expected = ids(case.rows.iter().filter(|row| truth(row) == Some(true)));
        let found = case.rows.lazy_query().filter(condition.clone()).all();
        assert_same(case, "lazy", &ids(found), &expected);
    }
}

#[test]
fn comparisons_follow_rust_and_are_unknown_for_null() {
    for bound in [1.0, 0.0, -0.0, f32::INFINITY, f32::NAN] {
        check(Row::ratio().eq(bound), |row| Some(row.ratio? == bound));
        check(Row::ratio().ne(bound), |row| Some(row.ratio? != bound));
        check(Row::ratio().lt(bound), |row| Some(row.ratio? < bound));
        check(Row::ratio().le(bound), |row| Some(row.ratio? <= bound));
        check(Row::ratio().gt(bound), |row| Some(row.ratio? > bound));
        check(Row::ratio().ge(bound), |row| Some(row.ratio? >= bound));
    }
    check(Row::key().lt(0), |row| Some(row.key < 0));
    check(Row::label().ge("b"), |row| Some(row.label.as_deref()? >= "b"));
    check(Row::text().eq(String::from("a")), |row| Some(row.text == "a"));
    check(Row::size().gt(Size::Small), |row| Some(row.size? > Size::Small));
    check(Row::small().ne(None::<i16>), |_| None);
    check(Row::label().is_null(), |row| Some(row.label.is_none()));
    check(Row::size().is_not_null(), |row| Some(row.size.is_some()));
}

#[test]
fn between_is_two_comparisons() {
    let ends = [None, Some(-1_i16), Some(2)];
    for (low, high) in ends.into_iter().flat_map(|low| ends.map(|high| (low, high))) {
        let at_most = |a: Option<i16>, b: Option<i16>| Some(a? <= b?);
        check(Row::small().between(low, high), |row| {
            all([at_most(low, row.small), at_most(row.small, high)])
        });
    }
    check(Row::float().between(0.0, 1.0), |row| Some((0.0..=1.0).contains(&row.float)));
}

#[test]
fn is_in_is_a_chain_of_equalities_for_short_and_long_lists() {
    let long = || (3..30).map(|n| Some(n as f32 / 2.0));
    let odd = [Some(-0.0), Some(f32::NAN), Some(f32::NAN)];
    let lists: [Vec<_>; 6] = [
        vec![],
        odd.into(),
        vec![Some(1.0), None],
        long().chain(odd).collect(),
        long().chain([None]).collect(),
        vec![Some(f32::NAN); 20],
    ];
    for list in lists {
        let truth = |row: &Row| any(list.iter().map(|&listed| Some(row.ratio? == listed?)));
        check(Row::ratio().is_in(list.clone()), truth);
    }
    let words: Vec<_> = ('a'..='z').map(String::from).collect();
    check(Row::label().is_in(&words), |row| Some(words.contains(row.label.as_ref()?)));
    check(Row::size().is_in([Size::Large; 20]), |row| Some(row.size? == Size::Large));
}

#[test]
fn text_tests_follow_str() {
    for part in ["", "a", "é", "eight"] {
        check(Row::label().starts_with(part), |row| Some(row.label.as_ref()?.starts_with(part)));
        check(Row::label().ends_with(part), |row| Some(row.label.as_ref()?.ends_with(part)));
        check(Row::label().contains(part), |row| Some(row.label.as_ref()?.contains(part)));
    }
    check(Row::label().like("%"), |row| row.label.as_ref().map(|_| true));
}

#[test]
fn like_matches_a_backtracking_search() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = |letters: &str| -> Vec<char> {
        let letters: Vec<_> = letters.chars().collect();
        (0..rng.u8(..6)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    let lower = |word: &[char]| word.iter().flat_map(|c| c.to_lowercase()).collect::<Vec<_>>();
    for _ in 0..20_000 {
        let (text, pattern) = (word("aaAéÉ%!"), word("aaéÉ%%%_!"));
        let (row, like) = (String::from_iter(&text), String::from_iter(&pattern));
        let found = [
            itself::<String>().like(&like).holds(&row),
            itself::<String>().like(&like).escape('!').holds(&row),
            itself::<String>().ilike(&like).holds(&row),
        ];
        let expected = [
            naive::like(&text, &pattern, None),
            naive::like(&text, &pattern, Some('!')),
            naive::like(&lower(&text), &lower(&pattern), None),
        ];
        assert_eq!(found, expected, "{row:?} LIKE {like:?}");
    }
}

#[test]
fn like_does_not_backtrack_exponentially() {
    let hostile = itself::<String>().like("%a_".repeat(40) + "b");
    assert!(hostile.fails(&"a".repeat(2000)));
}

#[test]
fn and_or_not_are_three_valued() {
    let (cheap, dear) = (Row::small().gt(0), Row::label().contains("a"));
    let a = |row: &Row| Some(row.small? > 0);
    let b = |row: &Row| Some(row.label.as_ref()?.contains('a'));
    let c = |row: &Row| Some(row.ratio? < 1.0);
    let also_cheap = Row::ratio().lt(1.0);
    check(cheap.not(), |row| not(a(row)));
    check(cheap.and(also_cheap), |row| all([a(row), c(row)]));
    check(cheap.or(also_cheap), |row| any([a(row), c(row)]));
    check(cheap.and(dear), |row| all([a(row), b(row)]));
    check(cheap.or(dear).not(), |row| not(any([a(row), b(row)])));
    check(dear.and(cheap).and(also_cheap), |row| all([b(row), a(row), c(row)]));
    check(cheap.and(dear.and(also_cheap)), |row| all([a(row), b(row), c(row)]));
    check(cheap.and(dear).not().or(also_cheap), |row| any([not(all([a(row), b(row)])), c(row)]));
}

#[test]
fn conditions_on_elements_ask_about_any_or_all() {
    let tags = Row::tags().each();
    let above = |row: &Row| row.tags.iter().map(|&tag| Some(tag? > 4)).collect::<Vec<_>>();
    check(tags.gt(4), |row| any(above(row)));
    check(tags.gt(4).all(), |row| all(above(row)));
    check(tags.any(itself().gt(4)), |row| any(above(row)));
    check(tags.all(itself().gt(4)), |row| all(above(row)));
    check(tags.is_null(), |row| Some(row.tags.contains(&None)));
}

#[test]
fn chained_filters_keep_the_same_rows_in_every_mode() {
    for case in cases() {
        check_rows!(
            case,
            |q| q
                .filter(Row::digit().gt(1).and(Row::text().contains("e")))
                .where_(Row::small(), |small| small.is_none_or(|small| small >= 0))
                .filter(Row::ratio().lt(1.0).not())
                .where_row(|row| row.flag),
            case.rows.iter().filter(|row| {
                (row.digit > 1 && row.text.contains('e') && row.flag)
                    && row.small.is_none_or(|small| small >= 0)
                    && row.ratio.is_some_and(|ratio| ratio >= 1.0 || ratio.is_nan())
            })
        );
        check_rows!(case, |q| q.filter(Row::digit().lt(10)), &case.rows);
    }
}

#[test]
fn a_closure_sees_each_row_once_and_only_if_earlier_conditions_pass() {
    let numbers: Vec<u32> = (0..2000).map(|n| n % 4).collect();
    let calls = Cell::new(0);
    let divides = |n: &u32| {
        calls.set(calls.get() + 1);
        4 % n == 0
    };
    assert_eq!(numbers.lazy_query().filter(itself().ne(0)).where_row(divides).count(), 1000);
    assert_eq!(numbers.query().filter(itself().ne(0).and(divides)).count(), 1000);
    assert_eq!(numbers.query().filter(itself().eq(0).or(divides)).count(), 1500);
    assert_eq!(calls.get(), 3 * 1500);
}
