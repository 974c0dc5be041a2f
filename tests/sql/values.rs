//! Rust inside a query, other people's types, and values at the edges.

use std::collections::HashSet;
use std::sync::Arc;

use keyquery::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::shop::*;

#[test]
fn variables_constants_and_fields() {
    const LEAST: f64 = 3.0;
    struct Search {
        text: String,
        rows: usize,
    }

    let products = products();
    let (search, most, name) = (Search { text: "%t%".into(), rows: 5 }, 20, String::from("Pen"));
    let found = query! {
        SELECT p.id FROM products p
        WHERE p.price BETWEEN LEAST AND most AND p.name LIKE search.text OR p.name = name
        LIMIT search.rows
    };
    assert_eq!(found.all(), [2, 3]);
    assert_eq!(name, "Pen", "a variable is borrowed, not moved");
}

#[test]
fn an_optional_variable_is_null() {
    let products = products();
    let find = |size: Option<Size>, limit: Option<u32>| {
        query!(SELECT p.id FROM products p WHERE size IS NULL OR p.size = size LIMIT limit).all()
    };
    assert_eq!(find(None, None), [1, 2, 3]);
    assert_eq!(find(None, Some(1)), [1]);
    assert_eq!(find(Some(Size::Small), None), [3]);
}

#[test]
fn a_variable_in_a_columns_place_takes_braces() {
    fn max(a: u32, b: u32) -> u32 {
        a.max(b)
    }

    let (products, rate) = (products(), 2);
    let row = query! {
        SELECT { rate }, { max(p.id, rate) } AS most FROM products p WHERE p.id = 3 AND { rate } > 1
    };
    assert_eq!(row.all().iter().map(|row| (row.rate, row.most)).collect::<Vec<_>>(), [(2, 3)]);
}

#[test]
fn a_block_gets_an_optional_row_as_an_option() {
    let (products, orders) = (products(), orders());
    let lost = query! {
        SELECT o.id FROM orders o LEFT JOIN products p ON p.id = o.product WHERE { p.is_none() }
    };
    assert_eq!(lost.all(), [13]);
}

#[test]
fn float_arithmetic_is_rusts() {
    let row = query!(SELECT x % 2 AS a, x / 0 AS b, x * x AS c FROM [5.5_f32] x).first().unwrap();
    assert_eq!((row.a, row.b, typed!(row.c, f32)), (1.5, f64::INFINITY, 30.25));
}

#[test]
fn methods_functions_and_blocks() {
    fn is_odd(number: u32) -> bool {
        number % 2 == 1
    }

    let (products, rates) = (products(), [0.0, 1.0, 2.0, 4.0]);
    let rows = query! {
        SELECT p.name.to_lowercase() AS name, p.name[..1] AS initial, format!("#{}", p.id) AS code,
            p.price * rates[p.id as usize] AS local, p.tags.first() AS tag
        FROM products p
        WHERE is_odd(p.id) AND { p.id & 4 == 0 } AND p.rating.is_some_and(|stars| stars > 1.0)
    }
    .all();
    let rows: Vec<_> =
        rows.iter().map(|r| (&*r.name, r.initial, &*r.code, r.local, r.tag)).collect();
    assert_eq!(rows, [("atlas", "A", "#1", 40.0, Some("map")), ("pen", "P", "#3", 10.0, None)]);
}

#[test]
fn a_method_of_a_missing_field_is_null() {
    let products = products();
    assert_eq!(query!(SELECT p.maker.name.len() FROM products p).all(), [Some(5), None, Some(3)]);
}

#[test]
fn rust_collections_after_in() {
    let products = products();
    let (ids, names) = (HashSet::from([1, 3]), vec!["Pen".to_owned(), "Kite".to_owned()]);
    assert_eq!(
        query!(SELECT p.id FROM products p WHERE p.id IN ids AND p.name IN names).all(),
        [3]
    );
    let (with_null, none): (&[Option<u32>], Vec<f32>) = (&[Some(1), None], Vec::new());
    assert_eq!(query!(SELECT p.id FROM products p WHERE p.id NOT IN with_null).count(), 0);
    assert_eq!(query!(SELECT p.id FROM products p WHERE p.rating NOT IN none).count(), 3);
    assert_eq!(query!(SELECT p.id FROM products p WHERE "gift" IN p.tags).all(), [1, 2]);
}

#[test]
fn collections_of_plain_values_and_tuples() {
    let products = products();
    let tags =
        query!(SELECT t, COUNT(*) AS n FROM products p, p.tags t GROUP BY t ORDER BY t).all();
    assert_eq!(tags.iter().map(|r| (r.t, r.n)).collect::<Vec<_>>(), [("gift", 2), ("map", 1)]);
    let pairs = [('a', (1, 2)), ('b', (3, 4))];
    assert_eq!(query!(SELECT p.1.0 FROM pairs p WHERE p.0 = 'b').all(), [3]);
    let numbers = [Some(3), None, Some(1)];
    assert_eq!(query!(SELECT n FROM numbers n ORDER BY n).all(), [Some(1), Some(3), None]);
}

#[test]
fn fields_behind_pointers() {
    struct Part {
        maker: Arc<Maker>,
        spare: Option<Box<Part>>,
        r#type: Arc<str>,
    }

    let maker = |name: &str| Arc::new(Maker { name: name.into(), founded: None });
    let spare = Some(Box::new(Part { maker: maker("Nib"), spare: None, r#type: "cap".into() }));
    let parts = [Box::new(Part { maker: maker("Orbis"), spare, r#type: "pen".into() })];
    let rows = query! {
        SELECT p.maker.name, p.spare.maker.name AS spare, p.spare.spare.r#type
        FROM parts p WHERE p.r#type = "pen"
    }
    .all();
    assert_eq!((rows[0].name, rows[0].spare, rows[0].r#type), ("Orbis", Some("Nib"), None));
}

#[test]
fn uuids_and_decimals() {
    type Money = Decimal;
    struct Payment {
        payer: Option<Uuid>,
        amount: Money,
    }

    let (ann, bob) = (Uuid::from_u128(2), Uuid::from_u128(1));
    let users = [(ann, "ann"), (bob, "bob")];
    let payments = [(Some(ann), 110), (None, 5), (Some(bob), -250), (Some(ann), 220)]
        .map(|(payer, cents)| Payment { payer, amount: Decimal::new(cents, 2) });
    let rows = query! {
        SELECT u.0 AS id, SUM(ABS(p.amount) * Decimal::TWO) AS total, MAX(p.amount) AS most
        FROM payments p JOIN users u ON u.0 = p.payer
        WHERE p.amount < Decimal::TEN AND p.payer IN (SELECT v.0 FROM users v)
        GROUP BY u.0 ORDER BY id
    }
    .all();
    let rows: Vec<_> = rows.iter().map(|row| (row.id, row.total, row.most)).collect();
    let cents = |cents| Decimal::new(cents, 2);
    assert_eq!(rows, [(bob, cents(500), Some(cents(-250))), (ann, cents(660), Some(cents(220)))]);
}

#[test]
fn a_type_that_is_not_copy() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum State {
        Open,
        Held(String),
    }

    let held = State::Held("ann".into());
    let rows = [(1, Some(held.clone())), (2, None), (3, Some(State::Open))];
    assert_eq!(
        query!(SELECT r.0 FROM rows r WHERE r.1 = held OR r.1 IN (State::Open)).all(),
        [1, 3]
    );
    let states = query!(SELECT DISTINCT COALESCE(r.1, State::Open) FROM rows r ORDER BY 1).all();
    assert_eq!(states, [State::Open, held.clone()]);
    let pairs = query!(SELECT a.0 FROM rows a JOIN rows b ON a.1 = b.1 ORDER BY a.1);
    assert_eq!(pairs.all(), [3, 1]);
}

#[test]
fn an_f32_equals_the_literal_it_was_written_as() {
    let products = products();
    assert_eq!(query!(SELECT p.id FROM products p WHERE p.rating = 4.1).all(), [1]);
}

#[test]
fn integers_are_exact() {
    let rows = [(u64::MAX, -1_i8, 200_u8)];
    let row =
        query!(SELECT r.0 > r.1 AS a, r.2 * r.2 AS b, r.0 - r.0 AS c, r.0 / 4 AS d FROM rows r);
    let row = row.first().unwrap();
    assert_eq!((row.a, row.b, row.c, row.d), (true, 40_000, 0, (1 << 62) - 1));
    assert!(!query!(SELECT r FROM rows r WHERE r.1 IN (SELECT s.0 FROM rows s)).exists());
    assert!(!query!(SELECT r FROM rows r WHERE 200.5 IN (SELECT s.2 FROM rows s)).exists());
}

#[test]
#[should_panic(expected = "`n + 1` overflows")]
fn overflow_panics() {
    query!(SELECT n + 1 FROM [i64::MAX] n).all();
}

#[test]
#[should_panic(expected = "divides by zero")]
fn integer_division_by_zero_panics() {
    query!(SELECT 1 / n FROM [0] n).all();
}

#[test]
#[should_panic(expected = "r.0")]
fn a_sum_that_does_not_fit_names_its_column() {
    let rows = [(u64::MAX,), (1,)];
    assert_eq!(query!(SELECT CHECKED_SUM(r.0) FROM rows r).all(), [None]);
    query!(SELECT SUM(r.0) FROM rows r).all();
}

#[test]
#[should_panic(expected = "the subquery for `o.units` stands for one value, but found more")]
fn a_scalar_subquery_of_two_rows_panics() {
    let (products, orders) = (products(), orders());
    query!(SELECT (SELECT o.units FROM orders o WHERE o.product = p.id) FROM products p).all();
}

#[test]
fn two_rows_for_a_key_that_nobody_asks_about_are_fine() {
    let (products, orders) = (products(), orders());
    let units = query! {
        SELECT (SELECT o.units FROM orders o WHERE o.product = p.id) FROM products p WHERE p.id < 3
    };
    assert_eq!(units.all(), [Some(1), None]);
}

#[test]
fn nan_and_negative_zero() {
    let xs = [3.0, f64::NAN, -0.0, 0.0, -f64::NAN];
    let sorted = query!(SELECT x FROM xs x ORDER BY x).all();
    assert_eq!(format!("{sorted:?}"), "[-0.0, 0.0, 3.0, NaN, NaN]");
    assert_eq!(query!(SELECT COUNT(*) FROM xs x GROUP BY x).all(), [1, 2, 2]);
    assert_eq!(query!(SELECT COUNT(*) FROM xs a JOIN xs b ON a = b).all(), [5]);
    assert_eq!(query!(SELECT x FROM xs x WHERE x IN (SELECT y FROM xs y)).count(), 3);
    assert_eq!(query!(SELECT x FROM xs x WHERE x <> x).count(), 2);
    assert!(query!(SELECT MAX(x) FROM xs x).all()[0].is_some_and(f64::is_nan));
}
