use fastrand::Rng;
use keyquery::QueryErrorKind::{DivisionByZero, InvalidArgument, Overflow};
use keyquery::prelude::*;
use rust_decimal::Decimal;

#[derive(Keypath, Clone, Debug, PartialEq)]
struct Line {
    id: u32,
    quantity: u32,
    price: Decimal,
    discount: Option<Decimal>,
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn lines() -> [Line; 3] {
    [(1, 3, "0.10", Some("0.05")), (2, 1, "50", None), (3, 2, "19.99", None)].map(
        |(id, quantity, price, discount)| Line {
            id,
            quantity,
            price: decimal(price),
            discount: discount.map(decimal),
        },
    )
}

#[test]
fn integers_and_literals_are_exact() {
    let lines = lines();
    let rows = shown! {
        SELECT l.quantity * l.price = 0.3 AS a, l.price * (1 + 0.19) AS b, 1 - l.discount AS c, -l.price % 7 AS d,
            0.1000000000000000000001 > l.price AS e, l.price IN (50, 0.1) AS f, l.price < u128::MAX AS g,
            l.price * CASE WHEN l.quantity > 1 THEN 0.9 ELSE 1 END AS h, l.price BETWEEN 1 AND 2e1 AS i
        FROM lines l WHERE l.id < 3
    };
    assert_eq!(
        rows,
        [
            "true, 0.1190, Some(0.95), -0.10, true, true, true, 0.090, false",
            "false, 59.50, None, -1, false, true, true, 50, false"
        ]
    );
}

#[test]
fn branches_come_to_a_decimal() {
    let lines = lines();
    let rows = shown! {
        SELECT COALESCE(l.discount, 0) AS a, COALESCE(l.discount, 0.10) AS b, COALESCE(l.discount, -0.5) AS c,
            COALESCE(l.discount, l.quantity) AS d, CASE l.id WHEN 1 THEN l.price WHEN 2 THEN 1.5 END AS e,
            GREATEST(l.price, 1.25) AS f, NULLIF(l.price, 50) AS g, LAG(l.price, 1, 0) OVER () AS h
        FROM lines l WHERE l.id < 3
    };
    assert_eq!(
        rows,
        [
            "0.05, 0.05, 0.05, 0.05, Some(0.10), 1.25, Some(0.10), 0",
            "0, 0.10, -0.5, 1, Some(1.5), 50, None, 0.10"
        ]
    );
}

#[test]
fn aggregates_stay_decimal() {
    #[derive(Debug, PartialEq)]
    struct Report {
        total: Decimal,
        mean: Option<Decimal>,
        each: Decimal,
        middle: Option<Decimal>,
        high: Option<Decimal>,
        units: Decimal,
    }
    let lines = lines();
    let report = query! {
        SELECT Report {
            total: SUM(l.quantity * l.price), mean: ROUND(AVG(l.price), 2), each: ROUND(SUM(l.price) / COUNT(*), 3),
            middle: MEDIAN(l.price), high: QUANTILE(l.price, 0.85), units: SUM(l.quantity),
        } FROM lines l
    };
    let [total, mean, each, middle, high, units] =
        ["90.28", "23.36", "23.363", "19.99", "40.997", "6"].map(decimal);
    let (mean, middle, high) = (Some(mean), Some(middle), Some(high));
    assert_eq!(report.all(), [Report { total, mean, each, middle, high, units }]);
    let (builder_mean, builder_middle) =
        lines.query().agg((avg(Line::price()), median(Line::price())));
    assert_eq!((builder_mean.map(|mean| mean.round_dp(2)), builder_middle), (mean, middle));
    let near =
        shown!(SELECT MEDIAN(l.price) OVER (ORDER BY l.price RANGE 20 PRECEDING) FROM lines l);
    assert_eq!(near, ["Some(0.10)", "Some(50)", "Some(10.045)"]);
}

#[test]
fn sums_agree_with_integers_at_any_scales() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let mut value = || Decimal::new(rng.i64(-1_000_000..1_000_000), rng.u32(..=12));
        let values: Vec<_> = (0..20).map(|_| value()).collect();
        let units = values.iter().map(|value| value.mantissa() * 10_i128.pow(12 - value.scale()));
        assert_eq!(
            query!(SELECT SUM(v) FROM values v).all(),
            [Decimal::from_i128_with_scale(units.sum(), 12)]
        );
    }
}

#[test]
fn only_the_result_has_to_fit() {
    let (max, tiny) = (Decimal::MAX, Decimal::new(1, 28));
    let summary = |values: &[Decimal]| {
        let row = query!(SELECT CHECKED_SUM(v), AVG(v), MEDIAN(v) FROM values v).first().unwrap();
        (row.checked_sum, row.avg, row.median)
    };
    assert_eq!(summary(&[max, max, tiny, -max, -max]).0, Some(tiny));
    assert_eq!(summary(&[max, max]), (None, Some(max), Some(max)));
    assert_eq!(
        summary(&[max, -max]),
        (Some(Decimal::ZERO), Some(Decimal::ZERO), Some(Decimal::ZERO))
    );
    assert_eq!(summary(&[max, -tiny]).0, Some(max));
    assert_eq!(summary(&[]), (Some(Decimal::ZERO), None, None));
}

#[test]
fn failures_are_errors() {
    let values = [Decimal::MAX, Decimal::ONE];
    assert_eq!(failure!(SELECT SUM(v) FROM values v), Overflow);
    assert_eq!(failure!(SELECT v + v FROM values v), Overflow);
    assert_eq!(failure!(SELECT u128::MAX * v FROM values v), Overflow);
    assert_eq!(failure!(SELECT ROUND(v, -1) FROM values v), Overflow);
    assert_eq!(failure!(SELECT 1 / (v - 1) FROM values v), DivisionByZero);
    assert_eq!(failure!(SELECT SQRT(-v) FROM values v), InvalidArgument);
    let cast = |text: &str| failure!(SELECT CAST({ text } AS DECIMAL(3, 1)));
    assert_eq!(
        ["99.95", "1e40", "1,5", "NaN"].map(cast),
        [Overflow, Overflow, InvalidArgument, InvalidArgument]
    );
}

#[test]
fn functions_and_casts() {
    let values = ["2.25", "-1250.5"].map(decimal);
    let rows = shown! {
        SELECT ROUND(v, 1) AS a, ROUND(v, 3) AS b, ROUND(v, -2) AS c, FLOOR(v), CEIL(v), POWER(v, 2),
            v as f64 AS d, CAST(v AS INTEGER) AS e, v as u8 AS f, CAST(v AS TEXT) AS g
        FROM values v
    };
    // Unlike PostgreSQL's, a cast to an integer drops the fraction.
    let negative =
        r#"-1250.5, -1250.500, -1300, -1251, -1250, 1563750.25, -1250.5, -1250, 0, "-1250.5""#;
    assert_eq!(rows, [r#"2.3, 2.250, 0, 2, 3, 5.0625, 2.25, 2, 2, "2.25""#, negative]);
    let four = [Decimal::from(4)];
    let rows = shown! {
        SELECT SQRT(n), ROUND(SQRT(n / 2), 24), POWER(n, -2), POWER(n, 0.5) AS root, CAST(0.1_f32 AS DECIMAL) AS a,
            CAST(" 1.5e2 " AS NUMERIC(5, 2)) AS b, CAST(0.12345678901234567891 AS DECIMAL) AS c
        FROM four n
    };
    assert_eq!(
        rows,
        ["2, 1.414213562373095048801689, 0.0625, 2, 0.1, 150.00, 0.12345678901234567891"]
    );
}

#[test]
fn keys_and_indexes_go_by_value() {
    let mut rng = Rng::with_seed(6);
    let line = |id| Line {
        id,
        quantity: rng.u32(..40),
        price: Decimal::new(rng.i64(..900).abs() % 40 * 50, rng.u32(1..=2)),
        discount: None,
    };
    let list: Vec<_> = (0..400).map(line).collect();
    let mut table = Table::new(Line::id()).ordered_index(Line::price());
    table.insert_all(list.clone()).unwrap();

    let matches = |a: &Line| list.iter().filter(|b| a.price == b.quantity.into()).count();
    let (pairs, members) =
        (list.iter().map(matches).sum::<usize>(), list.iter().filter(|a| matches(a) > 0).count());
    let joined = query!(SELECT COUNT(*) FROM table a JOIN list b ON a.price = b.quantity);
    let listed =
        query!(SELECT COUNT(*) FROM list a WHERE a.price IN (SELECT b.quantity FROM list b));
    assert_eq!((joined.all(), listed.all()), (vec![pairs], vec![members]));
    let method =
        query!(EXPLAIN ANALYZE SELECT COUNT(*) FROM list a JOIN list b ON b.quantity = a.price);
    assert!(method.contains("by hash"), "{method}");

    let prices = std::collections::BTreeSet::from_iter(list.iter().map(|line| line.price));
    assert_eq!(query!(SELECT 1 FROM list l GROUP BY l.price * 2).count(), prices.len());

    let between =
        list.iter().filter(|line| line.price > decimal("2.5") && line.price <= 4.into()).count();
    assert_eq!(query!(SELECT l FROM table l WHERE l.price > 2.5 AND l.price <= 4).count(), between);
    let plan = query!(EXPLAIN SELECT l FROM table l WHERE l.price IN (2.5, 4));
    assert!(between > 0 && plan.contains("index price"), "{plan}");
}

#[test]
fn the_feature_changes_no_type() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Rate(u8);
    impl std::ops::Mul<Rate> for Decimal {
        type Output = Self;
        fn mul(self, rate: Rate) -> Self {
            self * Self::from(rate.0)
        }
    }
    let values = [Decimal::TWO];
    let rows: Vec<&Decimal> = query!(SELECT v FROM values v).all();
    let most: Vec<Option<&Decimal>> = query!(SELECT MAX(v) FROM values v).all();
    let scaled: Vec<Decimal> = query!(SELECT v * Rate(3) FROM values v).all();
    assert_eq!((rows[0], most[0], scaled[0]), (&values[0], Some(&values[0]), Decimal::from(6)));
}

#[test]
fn a_live_sum_keeps_no_trace_of_a_row_that_left() {
    let mut table: Table<Line, u32> = Table::new(Line::id());
    let mut view = query!(LIVE SELECT SUM(l.price), ROUND(AVG(l.price), 2) FROM table l);
    table.insert_all(lines()).unwrap();
    table
        .insert(Line {
            id: 4,
            quantity: 1,
            price: Decimal::MAX - Decimal::from(100),
            discount: None,
        })
        .unwrap();
    view.refresh();
    table.remove(&4);
    view.refresh();
    assert_eq!(super::values(view.rows()), ["70.09, Some(23.36)"]);
}
