//! Window frames against a loop over each frame, and in all that SQLite cannot judge.

use std::cell::Cell;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use keyquery::prelude::*;
use keyquery::{Accumulator, QueryErrorKind};

struct Reading {
    sensor: u8,
    at: i64,
    value: Option<i64>,
}

/// In the order of `sensor` and `at`, in which there are ties.
fn readings(rng: &mut Rng) -> Vec<Reading> {
    let (rows, values) = (rng.usize(..400), [3, 40, 1000][rng.usize(..3)]);
    let reading = |_| Reading {
        sensor: rng.u8(..8).saturating_sub(5),
        at: rng.i64(0..300),
        value: (rng.u8(..5) > 0).then(|| rng.i64(-values..values)),
    };
    (0..rows).map(reading).sorted_by_key(|r| (r.sensor, r.at)).collect()
}

/// A polynomial hash, which tells any two orders of the values apart.
#[derive(Clone)]
struct Digest {
    hash: i64,
    power: i64,
}

const DIGEST: Digest = Digest { hash: 0, power: 1 };

impl Accumulator<i64> for Digest {
    type Output = i64;
    const ASSOCIATIVE: bool = true;
    fn add(&mut self, value: &i64) {
        self.merge(Self { hash: *value, power: 1_000_003 });
    }
    fn merge(&mut self, later: Self) {
        self.hash = self.hash.wrapping_mul(later.power).wrapping_add(later.hash);
        self.power = self.power.wrapping_mul(later.power);
    }
    fn finish(self) -> i64 {
        self.hash
    }
}

fn digest(values: &[i64]) -> i64 {
    values.iter().fold(0, |hash, value| hash.wrapping_mul(1_000_003).wrapping_add(*value))
}

/// Checks aggregates over a frame with the offsets `a` and `b`. `holds` says whether it holds a
/// row that is so many `rows` and so much `time` after the current one.
macro_rules! frames {
    ($($name:ident { $($frame:tt)* } |$a:ident, $b:ident, $rows:pat_param, $time:pat_param| $holds:expr;)*) => {$(
        #[test]
        fn $name() {
            for seed in 0..25 {
                let rng = &mut Rng::with_seed(seed);
                let readings = readings(rng);
                let mut offset = || [0, 1, 5, 17, 33, 70, 150, i64::MAX][rng.usize(..8)];
                let ($a, $b) = (offset(), offset());
                let found = query! {
                    SELECT SUM(r.value) OVER w AS sum, AGGREGATE(r.value, DIGEST) OVER w AS digest,
                        AGGREGATE(DISTINCT r.value, DIGEST) OVER w AS distinct_digest,
                        QUANTILE(r.value, 0.3) OVER w AS quantile, MAX_BY(r.at, r.value) OVER w AS peak,
                        MEDIAN(DISTINCT r.value) OVER w AS distinct_median
                    FROM readings r
                    WINDOW w AS (PARTITION BY r.sensor ORDER BY r.at $($frame)*)
                }
                .all();
                assert_eq!(found.len(), readings.len());
                for ((at, current), found) in (0_i64..).zip(&readings).zip(found) {
                    let frame = (0_i64..).zip(&readings).filter(|(other_at, other)| {
                        let ($rows, $time) = (other_at - at, other.at - current.at);
                        other.sensor == current.sensor && $holds
                    });
                    let present = frame.filter_map(|(_, other)| Some((other.value?, other.at)));
                    let (all, times): (Vec<_>, Vec<_>) = present.unzip();
                    let peak = all.iter().position_min_by_key(|value| -*value).map(|at| times[at]);
                    let distinct = all.iter().copied().unique().collect_vec();
                    let case = format!("seed {seed}, row {at}");
                    assert_eq!(found.sum, all.iter().sum::<i64>(), "{case}");
                    assert_eq!(found.peak, peak, "{case}");
                    assert_eq!(found.digest, digest(&all), "{case}");
                    assert_eq!(found.distinct_digest, digest(&distinct), "{case}");
                    assert_eq!(found.quantile, all.query().agg(quantile(itself(), 0.3)), "{case}");
                    assert_eq!(found.distinct_median, distinct.query().agg(median(itself())), "{case}");
                }
            }
        }
    )*};
}

frames! {
    rows_around { ROWS BETWEEN a PRECEDING AND b FOLLOWING } |a, b, rows, _| (-a..=b).contains(&rows);
    rows_before { ROWS BETWEEN a PRECEDING AND b PRECEDING } |a, b, rows, _| (-a..=-b).contains(&rows);
    range_after { RANGE BETWEEN a FOLLOWING AND b FOLLOWING } |a, b, _, time| (a..=b).contains(&time);
}

#[test]
fn a_value_that_has_left_the_frame_leaves_no_trace() {
    let value = |at| [1e300, f64::NAN, f64::INFINITY].get(at).copied().unwrap_or(0.25);
    let rows = (0..3000).map(value).collect_vec();
    let sums = query!(SELECT SUM(x) OVER (ROWS 1999 PRECEDING) FROM rows x).all();
    assert_eq!(sums[2002..], [500.0; 998]);
}

#[test]
fn floats_are_added_in_order_unless_the_frame_is_wide_and_slides() {
    let mut rng = Rng::with_seed(1);
    let rows = (0..1500).map(|_| rng.f64()).collect_vec();
    let found = query! {
        SELECT SUM(x) OVER (ROWS 1023 PRECEDING) AS sliding, SUM(x) OVER (ROWS UNBOUNDED PRECEDING) AS running,
            VARIANCE(x) OVER (ROWS 1200 PRECEDING) AS wide
        FROM rows x
    };
    for (at, row) in found.all().into_iter().enumerate().skip(1) {
        let frame = |before| &rows[at.saturating_sub(before)..=at];
        assert_eq!(row.sliding, frame(1023).iter().sum::<f64>());
        assert_eq!(row.running, frame(at).iter().sum::<f64>());
        let expected = frame(1200).query().agg(variance(itself())).unwrap();
        assert!((row.wide.unwrap() - expected).abs() < 1e-12);
    }
}

#[test]
fn a_wide_frame_loses_less_to_rounding_than_a_loop() {
    let mut rng = Rng::with_seed(1);
    let rows = (0..3000).map(|_| rng.u64(..1 << 53) as f64).collect_vec();
    let found = query!(SELECT SUM(x) OVER (ROWS 1999 PRECEDING) FROM rows x).all();
    let (mut in_parts, mut in_order) = (0, 0);
    for (frame, &sum) in rows.windows(2000).zip(&found[1999..]) {
        let exact: u128 = frame.iter().map(|&x| x as u128).sum();
        in_parts += exact.abs_diff(sum as u128);
        in_order += exact.abs_diff(frame.iter().sum::<f64>() as u128);
    }
    assert!(2 * in_parts < in_order, "{in_parts} against {in_order}");
}

#[test]
fn an_argument_that_no_row_needs_is_not_computed() {
    let (rows, width, none) = ([1, 2], std::hint::black_box(None::<u32>), 0);
    let found = query! {
        SELECT NTILE(none) OVER () AS bucket, SUM(x) OVER (ROWS width.unwrap() PRECEDING) AS sum
        FROM rows x WHERE width.is_some()
    };
    assert!(found.all().is_empty());
}

#[test]
fn a_sum_fails_only_if_that_of_a_frame_overflows() {
    let rows = [[i64::MAX; 20], [-i64::MAX; 20]].concat().repeat(5);
    let sums = query!(SELECT SUM(x) OVER (ROWS 79 PRECEDING) FROM rows x LIMIT 100 OFFSET 79);
    let error = sums.try_all().unwrap_err();
    assert_eq!(error.kind(), QueryErrorKind::Overflow);
    let sums = query!(SELECT CHECKED_SUM(x) OVER (ROWS 79 PRECEDING) FROM rows x).all();
    assert_eq!(sums[..2], [Some(i64::MAX), None]);
    assert_eq!(sums[79..], [Some(0); 121]);
}

thread_local!(static STEPS: Cell<usize> = const { Cell::new(0) });

/// Counts values, and in `STEPS` the calls that it takes.
#[derive(Clone)]
struct Tally(usize);

impl Accumulator<usize> for Tally {
    type Output = usize;
    const ASSOCIATIVE: bool = true;
    fn add(&mut self, _value: &usize) {
        self.merge(Self(1));
    }
    fn merge(&mut self, later: Self) {
        STEPS.set(STEPS.get() + 1);
        self.0 += later.0;
    }
    fn finish(self) -> usize {
        self.0
    }
}

#[test]
fn a_wide_frame_takes_few_steps_for_each_row() {
    let rows = (0..8000_usize).map(|at| at % 3000).collect_vec();
    let counts = query! {
        SELECT AGGREGATE(x, Tally(0)) OVER w AS every, AGGREGATE(DISTINCT x, Tally(0)) OVER w AS different
        FROM rows x WINDOW w AS (ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
    }
    .all();
    assert_eq!((counts[1000].every, counts[1000].different), (7000, 3000));
    assert!(STEPS.get() < 100 * rows.len(), "{} steps", STEPS.get());
}

#[test]
fn an_accumulator_that_is_not_associative_is_never_merged() {
    #[derive(Clone)]
    struct Balance(u32);

    impl Accumulator<u32> for Balance {
        type Output = u32;
        fn add(&mut self, value: &u32) {
            self.0 += value;
        }
        fn merge(&mut self, later: Self) {
            self.0 += later.0;
        }
        fn finish(self) -> u32 {
            self.0
        }
    }

    let rows = [1_u32; 300];
    let balances = query!(SELECT AGGREGATE(x, Balance(1000)) OVER (ROWS 99 PRECEDING) FROM rows x);
    assert_eq!(balances.all()[99..], [1100; 201]);
}

#[test]
fn built_in_aggregates_of_a_long_frame_finish() {
    const ROWS: usize = 50_000;
    let rows = (0..ROWS).collect_vec();
    let found = query! {
        SELECT MIN(x) OVER w AS least, MEDIAN(x) OVER w AS median, COUNT(DISTINCT x) OVER w AS different
        FROM rows x WINDOW w AS (ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
    };
    for (at, row) in found.all().into_iter().enumerate() {
        let middle = (at + ROWS - 1) as f64 / 2.0;
        assert_eq!((row.least, row.median, row.different), (Some(at), Some(middle), ROWS - at));
    }
}

#[test]
fn a_range_reaches_the_ends_of_its_type() {
    let rows = [i128::MIN, -1, i128::MAX];
    let far = i128::MAX;
    let counts = query!(SELECT COUNT(*) OVER (ORDER BY x RANGE BETWEEN far PRECEDING AND far FOLLOWING) FROM rows x);
    assert_eq!(counts.all(), [2, 2, 1]);
    let rows = [f64::NEG_INFINITY, 0.0, 1.0, f64::INFINITY, f64::NAN, f64::NAN];
    let counts = query!(SELECT COUNT(*) OVER (ORDER BY x RANGE 1 PRECEDING) FROM rows x);
    assert_eq!(counts.all(), [1, 1, 2, 1, 2, 2]);
    let counts =
        query!(SELECT COUNT(*) OVER (ORDER BY x RANGE f64::INFINITY PRECEDING) FROM rows x);
    assert_eq!(counts.all(), [1, 2, 3, 4, 2, 2]);
    let counts = query!(SELECT COUNT(*) OVER (ROWS 18446744073709551615 PRECEDING) FROM rows x);
    assert_eq!(counts.all(), [1, 2, 3, 4, 5, 6]);
}

#[test]
fn a_range_measures_any_type_with_differences() {
    let times = [1, 2, 4, 9].map(Duration::from_secs);
    let counts = query! {
        SELECT COUNT(*) OVER (ORDER BY t RANGE Duration::from_secs(3) PRECEDING) FROM times t
    };
    assert_eq!(counts.all(), [1, 2, 3, 1]);
}

#[test]
fn an_impossible_offset_or_number_of_buckets_is_an_error() {
    let (rows, back, none) = ([1.0, 2.0], -1, 0);
    let by_rows = query!(SELECT COUNT(*) OVER (ROWS back PRECEDING) FROM rows x);
    let message = by_rows.try_all().unwrap_err().to_string();
    assert_eq!(message, "the frame's offset `back` is negative, NaN or null");
    let by_range = query!(SELECT COUNT(*) OVER (ORDER BY x RANGE back PRECEDING) FROM rows x);
    assert_eq!(by_range.try_all().unwrap_err().kind(), QueryErrorKind::InvalidArgument);
    let buckets = query!(SELECT NTILE(none) OVER (ORDER BY x) FROM rows x);
    assert_eq!(buckets.try_all().unwrap_err().kind(), QueryErrorKind::InvalidArgument);
}

#[test]
fn a_guard_keeps_a_window_function_from_failing() {
    let (rows, none) = ([(0_i64, 6_i64), (2, 8), (0, 1), (2, 4)], 0);
    let found = query! {
        SELECT CASE WHEN r.0 <> 0 THEN SUM(r.1 / r.0) OVER w END AS sum,
            CASE WHEN LAG(r.0) OVER () <> 0 THEN LAG(r.1 / r.0) OVER () END AS previous,
            r.0 = 0 OR LAST_VALUE(r.1 / r.0) OVER w = 2 AS last,
            CASE WHEN { none } > 0 THEN NTILE(none) OVER w + COUNT(*) OVER (ROWS none - 1 PRECEDING) END AS never
        FROM rows r WINDOW w AS (PARTITION BY r.0)
    };
    let found = found.map(|row| (row.sum, row.previous, row.last, row.never)).all();
    let (unguarded, guarded) = ((Some(6), None, Some(true), None), (None, None, Some(true), None));
    assert_eq!(found, [guarded, unguarded, (None, Some(4), Some(true), None), unguarded]);
    let qualified = query!(SELECT SUM(r.1 / r.0) OVER w FROM rows r QUALIFY r.0 <> 0 WINDOW w AS (PARTITION BY r.0));
    assert_eq!(qualified.all(), [6, 6]);
}

#[test]
fn a_guarded_row_fails_if_its_frame_holds_a_row_that_fails() {
    let divisors = [1_i64, 2, 0, 3, 6, 1];
    for wanted in divisors {
        let sums = query! {
            SELECT CASE WHEN d = wanted THEN SUM(6 / d) OVER (ROWS 1 PRECEDING) ELSE 0 END FROM divisors d
        };
        let total =
            sums.try_all().map(|sums| sums.iter().sum::<i64>()).map_err(|error| error.kind());
        let expected = match wanted {
            0 | 3 => Err(QueryErrorKind::DivisionByZero),
            1 => Ok(6 + 7),
            2 => Ok(9),
            _ => Ok(3),
        };
        assert_eq!(total, expected, "{wanted}");
    }
}

#[test]
#[cfg(feature = "chrono")]
fn a_range_of_dates_takes_an_interval() {
    let date = |(month, day)| chrono::NaiveDate::from_ymd_opt(2025, month, day);
    let days = [(1, 27), (1, 28), (2, 27), (2, 28), (3, 31), (13, 1)].map(date);
    let found = query! {
        SELECT COUNT(*) OVER (w RANGE INTERVAL "1 month" PRECEDING) AS month,
            COUNT(*) OVER (w RANGE BETWEEN "12 hours" FOLLOWING AND INTERVAL "30 days" FOLLOWING) AS ahead,
            COUNT(*) OVER (w RANGE INTERVAL "1000000 years" PRECEDING) AS ever
        FROM days d WINDOW w AS (ORDER BY d)
    };
    let expected = [(1, 1, 1), (2, 1, 2), (3, 1, 3), (3, 0, 4), (2, 0, 5), (1, 1, 1)];
    assert_eq!(found.map(|row| (row.month, row.ahead, row.ever)).all(), expected);
}

#[test]
#[cfg(feature = "rust_decimal")]
fn decimals_are_keys_and_values_of_frames() {
    let tenths = |tenths| rust_decimal::Decimal::new(tenths, 1);
    let prices = [1, 3, 4, 14].map(tenths);
    let found = query! {
        SELECT SUM(p) OVER (ORDER BY p RANGE 0.2 PRECEDING) AS sum, MEDIAN(p) OVER (ORDER BY p RANGE 1 PRECEDING) AS median
        FROM prices p
    };
    let expected =
        [(1, 1), (4, 2), (7, 3), (14, 9)].map(|(sum, median)| (tenths(sum), Some(tenths(median))));
    assert_eq!(found.map(|row| (row.sum, row.median)).all(), expected);
}

#[test]
fn integers_of_no_stated_type_are_summed() {
    let rows = [1, 2];
    assert_eq!(query!(SELECT SUM(x) FROM rows x).all(), [3_i64]);
    assert_eq!(
        query!(SELECT SUM(x) OVER (ORDER BY x RANGE 1 PRECEDING) FROM rows x).all(),
        [1_i64, 3]
    );
}

#[test]
fn an_offset_may_be_a_variable_named_window() {
    let (rows, window) = ([1_u8, 2, 4], 2_usize);
    assert_eq!(
        query!(SELECT SUM(x) OVER (ROWS { window - 1 } PRECEDING) FROM rows x).all(),
        [1, 3, 6]
    );
    assert_eq!(query!(SELECT SUM(x) OVER (ROWS window PRECEDING) FROM rows x).all(), [1, 3, 7]);
}

#[test]
fn a_rust_function_may_have_the_name_of_a_newer_window_function() {
    fn first_value(pair: &(u8, u8)) -> u8 {
        pair.0
    }
    let pairs = [(1, 2)];
    assert_eq!(query!(SELECT first_value(p) FROM pairs p).all(), [1]);
}
