use fastrand::Rng;
use keyquery::QueryErrorKind::{InvalidArgument, Overflow};
use keyquery::prelude::*;

#[test]
fn rounding_takes_halves_away_from_zero() {
    let rows = shown!(SELECT ROUND(x), FLOOR(x), CEIL(x), TRUNC(x) FROM [2.5_f64, -2.5, 0.49999999999999994] x);
    assert_eq!(rows, ["3.0, 2.0, 3.0, 2.0", "-3.0, -3.0, -2.0, -2.0", "0.0, 0.0, 1.0, 0.0"]);
    let rows = shown! {
        SELECT ROUND(1.005, 2) AS a, ROUND(2.675_f32, 2) AS b, ROUND(-1250, -2) AS c, ROUND(255_u8, -1) AS d,
            ROUND(7, 2) AS e, ROUND(1e300, 400) AS f, ROUND(5.5, -400) AS g, ROUND(5, i64::MIN) AS h,
            ROUND(f64::NAN, 1) AS i, ROUND(NULL) AS j, ROUND(1.5, NULL) AS k, ROUND(-0.001, 2) AS l
    };
    assert_eq!(rows, ["1.01, 2.68, -1300, 260, 7, 1e300, 0.0, 0, NaN, None, None, 0.0"]);
    assert_eq!(failure!(SELECT ROUND(i64::MAX, -1)), Overflow);
}

#[test]
fn a_float_is_rounded_as_the_decimal_that_it_was_written_as() {
    let mut rng = Rng::with_seed(5);
    let float = |units: i64, scale: i32| format!("{units}e{}", -scale).parse::<f64>().unwrap();
    let cases: Vec<_> =
        (0..5000).map(|_| (rng.i64(-200_000..200_000) * 5, rng.i32(-2..=5))).collect();
    let rows = query! {
        SELECT ROUND(float(c.0, 4), c.1), TRUNC(float(c.0, 4), c.1) FROM cases c
    };
    for (&(units, places), row) in cases.iter().zip(rows) {
        let (dropped, scale) = (10_i64.pow((4 - places).max(0) as u32), places.min(4));
        let nearest = (units + units.signum() * (dropped / 2)) / dropped;
        let expected = (float(nearest, scale), float(units / dropped, scale));
        assert_eq!((row.round, row.trunc), expected, "{units}e-4 to {places} places");
    }
}

#[test]
fn powers_and_roots() {
    let rows = shown!(SELECT POWER(n, 2), POW(0.25, n) AS small, SQRT(n + 2), MOD(n, 2) AS rest FROM [2, -1] n);
    assert_eq!(rows, ["4.0, 0.0625, 2.0, 0", "1.0, 4.0, 1.0, -1"]);
    let power = |base: f64, exponent: f64| failure!(SELECT POWER({ base }, { exponent }));
    assert_eq!(
        [power(0.0, -1.0), power(-8.0, 0.5), power(10.0, 400.0)],
        [InvalidArgument, InvalidArgument, Overflow]
    );
    assert_eq!(failure!(SELECT SQRT(n) FROM [-1] n), InvalidArgument);
    assert_eq!(query!(SELECT n FROM [-1, 9] n WHERE n >= 0 AND SQRT(n) > 2).all(), [9]);
}

#[test]
fn greatest_and_least_skip_nulls() {
    let rows = [(Some(3_u8), Some(-1_i32), "b"), (None, None, "a")];
    let rows = shown! {
        SELECT GREATEST(r.0, r.1) AS a, LEAST(r.0, r.1) AS b, GREATEST(1, 2, r.0, NULL) AS c,
            LEAST(r.0, 2.5) AS d, GREATEST(r.2, "ab") AS e, GREATEST(1.0, f64::NAN) AS f, LEAST(2, 1) AS g
        FROM rows r
    };
    assert_eq!(
        rows,
        [r#"Some(3), Some(-1), 3, 2.5, "b", NaN, 1"#, r#"None, None, 2, 2.5, "ab", NaN, 1"#]
    );
}

#[test]
fn literals_keep_their_types_beside_floats() {
    let ratings = [Some(4.5_f32), None];
    let own: Vec<f32> = query!(SELECT COALESCE(r, 0.5) FROM ratings r).all();
    let wide: Vec<f64> =
        query!(SELECT CASE WHEN r > 5 THEN 1 ELSE COALESCE(r, -0.5) END FROM ratings r).all();
    let chosen: Vec<Option<f64>> =
        query!(SELECT 2 * CASE WHEN r > 1 THEN -0.25 END FROM ratings r).all();
    assert_eq!((own, wide, chosen), (vec![4.5, 0.5], vec![4.5, -0.5], vec![Some(-0.5), None]));
}
