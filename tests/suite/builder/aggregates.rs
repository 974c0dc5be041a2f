//! Aggregates, of all rows and of groups.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use keyquery::prelude::*;
use keyquery::{Accumulator, aggregate};

use super::data::{Row, cases, large_case, small_cases};
use super::naive::{Real, grouped, real};

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn amounts(rows: &[Row]) -> Vec<f64> {
    rows.iter().filter_map(|row| row.amount).collect()
}

/// A float that equals those within rounding of it.
#[derive(Debug)]
struct Near(f64);

impl PartialEq for Near {
    fn eq(&self, other: &Self) -> bool {
        (self.0 - other.0).abs() <= 1e-9 * self.0.abs().max(1.0)
    }
}

#[test]
fn sums_and_means_skip_nulls() {
    for case in cases() {
        let smalls: Vec<_> = case.rows.iter().filter_map(|row| row.small).map(f64::from).collect();
        check_answer!(case, |q| q.sum(Row::small()), smalls.iter().sum::<f64>() as i64);
        check_answer!(case, |q| q.avg(Row::small()), mean(&smalls));
        check_answer!(case, |q| q.sum(Row::amount()), amounts(&case.rows).iter().sum::<f64>());
        check_answer!(case, |q| q.avg(Row::amount()), mean(&amounts(&case.rows)));
        let tags = case.rows.iter().flat_map(|row| row.tags.iter().flatten());
        let total = tags.map(|&tag| u64::from(tag)).sum::<u64>();
        check_answer!(case, |q| q.sum(Row::tags().each()), total);
    }
}

#[test]
fn a_sum_fails_only_if_its_total_does_not_fit() {
    for case in cases() {
        let total: i128 = case.rows.iter().map(|row| i128::from(row.key)).sum();
        check_answer!(case, |q| q.checked_sum(Row::key()), i64::try_from(total).ok());
        let mean = (!case.rows.is_empty()).then(|| total as f64 / case.rows.len() as f64);
        check_answer!(case, |q| q.avg(Row::key()).map(Near), mean.map(Near));
    }
    let total = |values: &[i128]| values.query().checked_sum(itself());
    assert_eq!(total(&[i128::MAX, 5, -9]), Some(i128::MAX - 4));
    assert_eq!(total(&[i128::MIN, -5, 9]), Some(i128::MIN + 4));
    assert_eq!((total(&[i128::MAX, 1]), total(&[i128::MIN, -1])), (None, None));
    assert_eq!([u128::MAX, 1].query().checked_sum(itself()), None);
    assert_eq!([u128::MAX; 3].query().avg(itself()), Some(u128::MAX as f64));
}

#[test]
fn extremes_follow_the_sort_order() {
    for case in cases() {
        let ratios = || case.rows.iter().filter_map(|row| row.ratio).map(real);
        check_answer!(case, |q| q.min(Row::ratio()).map(real), ratios().min());
        check_answer!(case, |q| q.max(Row::ratio()).map(real), ratios().max());
        let labels = case.rows.iter().filter_map(|row| row.label.as_ref());
        check_answer!(case, |q| q.max(Row::label()), labels.max().cloned());

        let present = || case.rows.iter().filter(|row| row.ratio.is_some());
        let least = present().min_by_key(|row| row.ratio.map(real));
        let greatest = present().min_by_key(|row| Reverse(row.ratio.map(real)));
        let id = |row: Option<&Row>| row.map(|row| row.id);
        check_answer!(case, |q| id(q.agg(min_row(Row::ratio()))), id(least));
        check_answer!(case, |q| id(q.agg(max_row(Row::ratio()))), id(greatest));
    }
}

#[test]
fn values_are_counted_and_kept_in_order() {
    for case in cases() {
        let keys: Vec<_> = case.rows.iter().filter_map(|row| row.maybe_key).collect();
        let key = Row::maybe_key();
        check_answer!(
            case,
            |q| q.agg((count(), count_values(key), first(key), last(key), list(key))),
            (
                case.rows.len(),
                keys.len(),
                keys.first().copied(),
                keys.last().copied(),
                keys.clone()
            )
        );
        let floats: BTreeSet<Real> = case.rows.iter().map(|row| real(row.float)).collect();
        let labels: BTreeSet<_> = case.rows.iter().filter_map(|row| row.label.as_ref()).collect();
        let (float, label) = (Row::float(), Row::label());
        check_answer!(
            case,
            |q| q.agg((count_distinct(key), count_distinct(float), count_distinct(label))),
            (BTreeSet::from_iter(&keys).len(), floats.len(), labels.len())
        );
    }
}

#[test]
fn variance_matches_the_two_pass_formula() {
    for case in cases() {
        let values = amounts(&case.rows);
        let expected = mean(&values).filter(|_| values.len() > 1).map(|mean| {
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
                / (values.len() - 1) as f64
        });
        check_answer!(case, |q| q.agg(variance(Row::amount())).map(Near), expected.map(Near));
        let root = expected.map(f64::sqrt);
        check_answer!(case, |q| q.agg(stddev(Row::amount())).map(Near), root.map(Near));
    }
    assert_eq!([1e9 + 1.0, 1e9 + 2.0, 1e9 + 3.0].query().agg(variance(itself())), Some(1.0));
}

#[test]
fn quantiles_interpolate_between_sorted_values() {
    for case in small_cases().chain([large_case()]) {
        let mut values = amounts(&case.rows);
        values.sort_by(f64::total_cmp);
        let at = |fraction: f64| {
            let place = values.len().checked_sub(1)? as f64 * fraction;
            let (low, high) = (values[place.floor() as usize], values[place.ceil() as usize]);
            Some(Near(low + (high - low) * place.fract()))
        };
        check_answer!(case, |q| q.agg(median(Row::amount())).map(Near), at(0.5));
        for fraction in [0.0, 0.37, 1.0] {
            let aggregate = || quantile(Row::amount(), fraction);
            check_answer!(case, |q| q.agg(aggregate()).map(Near), at(fraction));
        }
    }
    assert_eq!([f64::NAN, 1.0, 2.0].query().agg(median(itself())), Some(2.0));
}

#[test]
#[should_panic(expected = "a quantile lies in 0.0..=1.0, not 95")]
fn a_quantile_is_a_fraction() {
    let _ = quantile(Row::amount(), 95.0);
}

/// The digits in order, which shows a merge that is out of order.
#[derive(Clone)]
struct Digits(String);

impl Accumulator<u8> for Digits {
    type Output = String;

    fn add(&mut self, digit: &u8) {
        self.0.push(char::from(b'0' + digit));
    }
    fn merge(&mut self, later: Self) {
        self.0 += &later.0;
    }
    fn finish(self) -> String {
        self.0
    }
}

#[test]
fn filtered_and_own_aggregates_run_for_each_group() {
    for case in cases() {
        let summary = |(size, rows): (_, Vec<&Row>)| {
            let positive = || rows.iter().filter(|row| row.small.is_some_and(|small| small > 0));
            let digits: String = positive().map(|row| row.digit.to_string()).collect();
            (size, (rows.len(), positive().count(), digits))
        };
        let groups = grouped(&case.rows, |row| row.size);
        let expected: Vec<_> = groups.into_iter().map(summary).collect();
        let positive = Row::small().gt(0);
        let digits = || aggregate(Row::digit(), Digits(String::new())).filter(positive);
        check_lazy!(
            case,
            |q| q.group_by(Row::size()).agg((count(), count().filter(positive), digits())),
            |group| group,
            expected
        );
    }
}
