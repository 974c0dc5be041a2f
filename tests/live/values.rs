//! The types of rows and columns, and Rust values in the query.

use std::collections::HashSet;

use keyquery::prelude::*;

use crate::shop::{Order, Shop, order, user};

#[derive(Clone, Debug, PartialEq)]
struct Buyer {
    name: String,
    qty: u32,
    tier: &'static str,
}

fn buyers(
    shop: &Shop,
    skip: &str,
    ids: &[u32],
    cities: Option<&str>,
    most: usize,
) -> LiveQuery<Buyer> {
    let (pattern, names) = (format!("{skip}%"), HashSet::from(["Ann".to_owned(), "Bo".to_owned()]));
    let suffix = String::from("!");
    query! {
        LIVE SELECT Buyer { name: format!("{}{suffix}", u.name), qty: SUM(o.qty), tier: "gold" }
        FROM shop.orders o JOIN shop.users u ON o.user = u.id
        WHERE u.name <> skip AND u.name NOT LIKE pattern AND u.id IN ids AND u.name IN names
          AND (cities IS NULL OR u.city = cities) AND !u.name.ends_with(&suffix)
        GROUP BY 1 ORDER BY 1 LIMIT most
    }
}

#[test]
fn a_query_outlives_the_values_that_it_was_declared_with() {
    let mut shop = Shop::empty();
    let mut live = buyers(&shop, &String::from("Bo"), &Vec::from([1, 2, 3]), None, 5);
    shop.users.insert_all([user(1, "Ann"), user(2, "Bo"), user(3, "Cy"), user(4, "Ann")]).unwrap();
    shop.orders.insert_all((1..5).map(|id| order(id, id, 2))).unwrap();
    assert_eq!(live.refresh().added, [Buyer { name: "Ann!".into(), qty: 2, tier: "gold" }]);
}

#[test]
fn rust_values_are_read_once_when_the_query_is_declared() {
    let Shop { mut orders, .. } = Shop::empty();
    let (mut least, mut calls) = (2, 0);
    let mut most = || {
        calls += 1;
        4
    };
    let mut live = query!(LIVE SELECT o.qty FROM orders o WHERE o.qty >= least AND o.qty <= COALESCE(o.product, most()));
    least += 1;
    orders.insert_all((0..6).map(|id| order(id, 1, id as i32))).unwrap();
    assert_eq!((live.refresh().added, least, calls), (vec![2, 3, 4], 3, 1));
}

#[test]
fn a_row_needs_clone_only_for_the_columns_that_are_read() {
    struct Socket;
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    enum Role {
        Guest,
        Staff(String),
    }
    #[derive(Clone)]
    struct Place {
        city: String,
    }
    #[derive(Keypath)]
    struct Session {
        id: u8,
        r#type: Role,
        place: Option<Place>,
        _socket: Socket,
    }

    let mut sessions: Table<Session, u8> = Table::new(Session::id());
    let guest = Role::Guest;
    let mut live = query! {
        LIVE SELECT s.r#type AS role, MAX(s.place.city) AS city FROM sessions s WHERE s.r#type <> guest GROUP BY s.r#type
    };
    for (id, role) in [(1, guest), (2, Role::Staff("cook".into()))] {
        let place = Some(Place { city: "Lima".into() });
        assert!(sessions.insert(Session { id, r#type: role, place, _socket: Socket }).is_ok());
    }
    let [row] = &live.refresh().added[..] else { panic!("one row") };
    assert_eq!((&row.role, row.city.as_deref()), (&Role::Staff("cook".into()), Some("Lima")));
}

#[test]
fn a_change_that_equality_misses_still_reaches_rust() {
    #[derive(Clone)]
    struct Account {
        number: u8,
        level: u8,
    }
    impl PartialEq for Account {
        fn eq(&self, other: &Self) -> bool {
            self.number == other.number
        }
    }
    #[derive(Keypath, Clone)]
    struct Holder {
        id: u8,
        account: Account,
        rate: f64,
    }

    let mut holders = Table::new(Holder::id());
    assert!(
        holders
            .insert(Holder { id: 1, account: Account { number: 1, level: 1 }, rate: 0.0 })
            .is_ok()
    );
    let mut levels = query!(LIVE SELECT h.account.level FROM holders h);
    let mut signs = query!(LIVE SELECT h.rate.is_sign_negative() FROM holders h);
    assert!(holders.update(&1, |holder| (holder.account.level, holder.rate) = (2, -0.0)).is_ok());
    assert_eq!((levels.refresh().added, signs.refresh().added), (vec![2], vec![true]));
}

#[test]
fn a_nan_that_stays_is_no_change_and_one_that_leaves_is_gone() {
    let Shop { mut orders, .. } = Shop::empty();
    orders.insert_all([order(1, 1, 1), Order { total: f64::NAN, ..order(2, 1, 1) }]).unwrap();
    let mut total = query!(LIVE SELECT SUM(o.total) FROM orders o);
    orders.insert(order(3, 1, 4)).unwrap();
    assert!(total.refresh().is_empty() && total.rows()[0].is_nan());
    orders.remove(&2);
    assert_eq!(total.refresh().added, [5.0]);
}

#[test]
fn a_field_behind_deref_is_followed_through_update_all() {
    #[derive(Clone)]
    struct Body {
        mass: u32,
    }
    #[derive(Keypath, Clone)]
    struct Star {
        id: u8,
        body: Body,
    }
    impl std::ops::Deref for Star {
        type Target = Body;
        fn deref(&self) -> &Body {
            &self.body
        }
    }

    let mut stars = Table::new(Star::id());
    assert!(stars.insert(Star { id: 1, body: Body { mass: 1 } }).is_ok());
    let mut masses = query!(LIVE SELECT s.mass FROM stars s);
    assert!(stars.update_all(Star::body(), |_| Body { mass: 9 }).is_ok());
    assert_eq!(masses.refresh().added, [9]);
}

#[test]
fn bare_columns_and_the_string_form_are_live_too() {
    let (Shop { mut orders, .. }, least) = (Shop::empty(), 2);
    let mut bare = query!(LIVE SELECT qty FROM orders WHERE qty > { least });
    let mut pasted = query!("live select qty from orders where qty > $least");
    orders.insert_all([order(1, 1, 2), order(2, 1, 3)]).unwrap();
    assert_eq!([bare.refresh().added, pasted.refresh().added], [[3], [3]]);
}

#[test]
#[cfg(all(feature = "rust_decimal", feature = "chrono"))]
fn decimals_and_dates_compute_as_in_any_query() {
    use chrono::NaiveDate;
    use rust_decimal::Decimal;

    #[derive(Keypath)]
    struct Bill {
        id: u32,
        day: NaiveDate,
        price: Decimal,
    }

    let mut bills: Table<Bill, u32> = Table::new(Bill::id());
    let mut live = query! {
        LIVE SELECT EXTRACT(MONTH FROM b.day) AS month, SUM(b.price * 2) AS total, AVG(b.price) AS mean
        FROM bills b WHERE b.price > 0.1 AND b.day < DATE "2025-01-31" + INTERVAL "1 month" GROUP BY month
    };
    for (id, month, cents) in [(1, 1, 10), (2, 1, 20), (3, 1, 50), (4, 1, 70), (5, 3, 90)] {
        let day = NaiveDate::from_ymd_opt(2025, month, 5).unwrap();
        assert!(bills.insert(Bill { id, day, price: Decimal::new(cents, 2) }).is_ok());
    }
    live.refresh();
    bills.remove(&3);
    let [row] = &live.refresh().added[..] else { panic!("one row") };
    assert_eq!(
        (row.month, row.total, row.mean),
        (1, Decimal::new(180, 2), Some(Decimal::new(45, 2)))
    );
}
