//! Failures and panics.

use std::panic::{AssertUnwindSafe, catch_unwind};

use keyquery::QueryErrorKind;
use keyquery::prelude::*;

use crate::shop::{Order, Shop, order, user};

fn panic_of<T>(run: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(run)).err().expect("it panics");
    panic
        .downcast_ref::<String>()
        .cloned()
        .unwrap_or_else(|| panic.downcast_ref::<&str>().unwrap().to_string())
}

fn not_13(qty: i32) -> i32 {
    assert!(qty != 13, "unlucky");
    qty
}

#[test]
fn a_panic_in_an_expression_spares_the_writes_and_ends_with_its_row() {
    let Shop { mut orders, .. } = Shop::empty();
    orders.insert_all([order(1, 1, 2), order(2, 2, 5)]).unwrap();
    let mut sums =
        query!(LIVE SELECT SUM(not_13(o.qty)) AS qty FROM orders o GROUP BY o.user ORDER BY qty);

    orders.insert_all([order(3, 1, 4), order(4, 2, 13)]).unwrap();
    for _ in 0..2 {
        assert_eq!(panic_of(|| sums.refresh()), "unlucky");
        assert_eq!(sums.rows(), [2, 5]);
    }
    assert_eq!(orders.lazy_query().filter(Order::user().eq(2)).count(), 2);

    orders.remove(&4);
    let changes = sums.refresh();
    assert_eq!((changes.removed, changes.added), (vec![2], vec![6]));
    assert_eq!(sums.rows(), [5, 6]);
}

#[test]
fn a_failure_at_the_declaration_is_reported_by_the_first_refresh() {
    let Shop { mut orders, .. } = Shop::empty();
    orders.insert_all([order(1, 1, 0), order(2, 1, 3)]).unwrap();
    let mut shares = query!(LIVE SELECT 6 / o.qty FROM orders o);
    assert!(shares.rows().is_empty());
    assert_eq!(shares.try_refresh().unwrap_err().kind(), QueryErrorKind::DivisionByZero);
    assert!(panic_of(|| shares.refresh()).contains("divides by zero"));
    orders.remove(&1);
    assert_eq!(shares.refresh().added, [2]);
}

#[test]
fn only_a_sum_that_is_read_has_to_fit() {
    let Shop { mut users, .. } = Shop::empty();
    let with_boss = |id| crate::shop::User { boss: Some(u64::MAX), ..user(id, "Ann") };
    users.insert(with_boss(1)).unwrap();
    let mut total = query!(LIVE SELECT COUNT(*) AS n, SUM(u.boss) AS bosses FROM users u);
    users.insert(with_boss(2)).unwrap();
    users.remove(&1);
    assert!(total.refresh().is_empty());
    users.insert(with_boss(3)).unwrap();
    assert!(
        total.try_refresh().unwrap_err().to_string().starts_with("the sum of `u.boss` overflows")
    );
}

#[test]
fn rows_that_never_coexist_are_never_combined() {
    let Shop { mut users, mut orders, .. } = Shop::empty();
    users.insert(user(1, "Ann")).unwrap();
    orders.insert(order(1, 1, 1)).unwrap();
    let mut live = query! {
        LIVE SELECT 6 / (COALESCE(o.qty, u.visits) - u.visits) FROM users u LEFT JOIN orders o ON o.user = u.id
    };
    users.update(&1, |ann| ann.visits = 1).unwrap();
    orders.update(&1, |order| order.qty = 0).unwrap();
    assert_eq!(live.refresh().added, [-6]);
}

#[test]
fn an_inner_row_fails_a_subquery_once_it_has_a_match() {
    let Shop { mut users, mut orders, .. } = Shop::empty();
    orders.insert(order(1, 7, 0)).unwrap();
    let mut live = query! {
        LIVE SELECT u.id FROM users u WHERE EXISTS (SELECT 1 FROM orders o WHERE o.user = u.id AND 6 / o.qty > 1)
    };
    users.insert(user(1, "Ann")).unwrap();
    assert!(live.refresh().is_empty());
    users.insert(user(7, "Bo")).unwrap();
    assert_eq!(live.try_refresh().unwrap_err().kind(), QueryErrorKind::DivisionByZero);
}

#[test]
fn a_guard_on_rust_values_holds_at_the_declaration() {
    let Shop { mut users, mut orders, .. } = Shop::empty();
    users.insert(user(1, "Ann")).unwrap();
    orders.insert_all([order(1, 1, 1), order(2, 1, 5)]).unwrap();
    for (least, all, some) in [(None, &[1, 2][..], &[][..]), (Some(3), &[2], &[2])] {
        let or =
            query!(LIVE SELECT o.id FROM orders o WHERE least.is_none() OR o.qty >= least.unwrap());
        let case = query!(LIVE SELECT o.id FROM orders o WHERE o.qty >= CASE WHEN least.is_some() THEN least.unwrap() ELSE 0 END);
        let and = query! {
            LIVE SELECT o.id FROM users u JOIN orders o ON o.user = u.id WHERE least.is_some() AND o.qty >= least.unwrap()
        };
        assert_eq!([or.rows(), case.rows(), and.rows()], [all, all, some]);
    }
}

#[test]
fn a_clone_that_panics_ends_the_query_and_not_the_write() {
    #[derive(PartialEq)]
    struct Brittle;
    impl Clone for Brittle {
        fn clone(&self) -> Self {
            panic!("brittle")
        }
    }
    #[derive(Keypath)]
    struct Vase {
        id: u8,
        glaze: Brittle,
    }

    let mut vases: Table<Vase, u8> = Table::new(Vase::id());
    let mut glazes = query!(LIVE SELECT v.glaze FROM vases v);
    let mut ids = query!(LIVE SELECT v.id FROM vases v);
    assert!(vases.insert(Vase { id: 1, glaze: Brittle }).is_ok() && vases.contains_key(&1));
    assert_eq!(ids.refresh().added, [1]);
    assert!(panic_of(|| glazes.refresh()).contains("missed a write"));
}
