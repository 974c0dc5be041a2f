//! The value rules, each by an example that is easy to get wrong.

use keyquery::prelude::*;

#[test]
fn a_limit_counts_the_rows_that_passed_the_filter() {
    let (numbers, large) = ([1, 2, 3, 4], itself().gt(2));
    assert_eq!(numbers.query().filter(large).limit(2).cloned(), [3, 4]);
    assert_eq!(numbers.lazy_query().filter(large).limit(2).all(), [&3, &4]);
    assert!(numbers.lazy_query().filter(large).limit(2).into_iter().eq(&[3, 4]));
    #[cfg(feature = "rayon")]
    assert_eq!(numbers.par_query().filter(large).limit(2).all(), [&3, &4]);
}

#[test]
fn nan_sorts_last() {
    let sorted = [3.0, f64::NAN, 1.0, 2.0].query().order_by(itself()).cloned();
    assert_eq!(format!("{sorted:?}"), "[1.0, 2.0, 3.0, NaN]");

    let mut rng = fastrand::Rng::with_seed(2);
    let many: Vec<_> =
        (0..10_000).map(|n| if n % 10 == 0 { f64::NAN } else { rng.f64() }).collect();
    let sorted = many.query().order_by(itself()).cloned();
    assert!(sorted[..9000].is_sorted() && sorted[9000..].iter().all(|value| value.is_nan()));
}

#[test]
fn the_maximum_is_nan_wherever_nan_stands() {
    for values in [[1.0, f64::NAN], [f64::NAN, 1.0]] {
        assert!(values.query().max(itself()).unwrap().is_nan());
        assert_eq!(values.query().min(itself()), Some(1.0));
    }
}

#[test]
fn groups_follow_equality_and_the_order_first_seen() {
    assert_eq!([0.0, -0.0].query().group_by(itself()).agg(count()), [(0.0, 2)]);
    let nullable = [None, Some(1), Some(1)];
    assert_eq!(nullable.query().group_by(itself()).agg(count()), [(None, 1), (Some(1), 2)]);
    assert_eq!(["a", "b", "a"].query().group_by(itself()).agg(count()), [("a", 2), ("b", 1)]);
}

#[test]
fn a_sum_of_u32_widens() {
    assert_eq!([u32::MAX, 2].query().sum(itself()), 4_294_967_297);
}

#[test]
#[should_panic(expected = "the sum of `bytes` overflows u64")]
fn a_sum_that_does_not_fit_names_the_field() {
    #[derive(Keypath)]
    struct File {
        bytes: u64,
    }
    [File { bytes: u64::MAX }, File { bytes: 1 }].query().sum(File::bytes());
}

#[test]
fn the_mean_of_six_million_timestamps_is_exact() {
    let start = 1_790_000_000_000_i64;
    let timestamps = LazyQuery::from_iter((0..6_000_000).map(|n| start + 2 * n));
    assert_eq!(timestamps.avg(itself()), Some((start + 5_999_999) as f64));
}

#[test]
fn aggregates_of_no_values_are_zero_or_none() {
    let (nulls, value) = ([None::<i32>], itself());
    let nulls = nulls.query();
    assert_eq!(nulls.agg((count_values(value), count_distinct(value), sum(value))), (0, 0, 0));
    assert_eq!(nulls.agg((min(value), max(value), first(value))), (None, None, None));
    assert_eq!(nulls.agg((avg(value), median(value), stddev(value))), (None, None, None));
    assert_eq!(nulls.agg(max_row(value)), None);
}

#[test]
fn null_joins_nothing() {
    let null = [None::<u32>];
    assert_eq!(null.lazy_query().join(&null, itself(), itself()).count(), 0);
    assert_eq!(
        null.lazy_query().left_join(&[1, 1, 1], itself(), itself::<u32>()).all(),
        [(&None, None)]
    );
}

#[test]
fn nothing_is_outside_a_list_that_holds_a_null() {
    assert!(!([2].query().filter(itself::<i32>().is_in([Some(1), None]).not()).exists()));
}

#[test]
fn the_largest_limit_gives_every_row() {
    assert_eq!([2, 1].lazy_query().order_by(itself()).limit(usize::MAX).all(), [&1, &2]);
    assert_eq!([2, 1].lazy_query().order_by(itself()).limit(usize::MAX - 1).all(), [&1, &2]);
}
