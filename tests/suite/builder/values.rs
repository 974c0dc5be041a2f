//! `#[derive(Value)]`, decimals and UUIDs as closures' results and generic fields.

use std::cmp::Reverse;

use fastrand::Rng;
use keyquery::prelude::*;

#[derive(Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct UserId(u32);

#[derive(Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Status {
    Open,
    Paid,
}

#[derive(Keypath, Clone, Debug, PartialEq)]
struct Order {
    id: u32,
    user: UserId,
    status: Option<Status>,
}

fn orders() -> Vec<Order> {
    let mut rng = Rng::with_seed(1);
    let order = |id| Order {
        id,
        user: UserId(rng.u32(..20)),
        status: [None, Some(Status::Open), Some(Status::Paid)][rng.usize(..3)],
    };
    (0..300).map(order).collect()
}

#[test]
fn derived_values_sort_group_and_join_as_their_fields_do() {
    let orders = orders();
    let mut expected: Vec<_> = orders.iter().collect();
    expected.sort_by_key(|o| (o.status.is_none(), o.status, Reverse(o.user)));
    assert_eq!(orders.lazy_query().order_by_key(|o| (o.status, Reverse(o.user))).all(), expected);

    let (user, field) = (computed(|o: &Order| o.user), Order::user());
    let groups: Vec<(UserId, usize)> = orders.lazy_query().group_by(user).agg(count()).all();
    assert_eq!(groups, orders.lazy_query().group_by(field).agg(count()).all());
    let wanted = orders.query().semi_join(&[UserId(3)], field, itself());
    assert_eq!(wanted.all(), orders.iter().filter(|o| o.user.0 == 3).collect::<Vec<_>>());
}

#[test]
fn a_generic_field_takes_a_derived_value_and_its_index_serves() {
    #[derive(Keypath)]
    struct Entry<K> {
        key: K,
    }
    #[derive(Value, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Name<'a, T>(&'a str, T);

    let mut table = Table::new(Entry::key());
    table.insert_all([2, 1].map(|id| Entry { key: UserId(id) })).unwrap();
    let found = table.lazy_query().filter(Entry::key().eq(UserId(1)));
    assert!(found.explain().starts_with("index key: unique"));
    assert_eq!(found.select(Entry::key()).all(), [UserId(1)]);

    let text = String::from("ba");
    let names = [&text[..1], &text[1..]].map(|name| Entry { key: Name(name, 0_u8) });
    assert_eq!(names.query().min(Entry::key()), Some(Name("a", 0)));
}

#[test]
fn the_derive_leaves_the_rules_of_a_field_alone() {
    #[derive(Keypath)]
    struct Link {
        pair: (Option<UserId>, u8),
    }
    // By the tuple's own `Ord`, as for any foreign type: `None` is first, and no null.
    let links = [Link { pair: (Some(UserId(1)), 0) }, Link { pair: (None, 0) }];
    assert_eq!(links.query().min(Link::pair()), Some((None, 0)));
    assert_eq!(links.query().semi_join(&links, Link::pair(), Link::pair()).count(), 2);
}

#[cfg(feature = "uuid")]
#[test]
fn uuids_are_values() {
    let ids = [3, 1, 3].map(uuid::Uuid::from_u128);
    assert_eq!(ids.query().distinct(itself()).order_by_key(|id| *id).cloned(), [ids[1], ids[0]]);
}

#[cfg(feature = "rust_decimal")]
mod decimals {
    use fastrand::Rng;
    use keyquery::prelude::*;
    use rust_decimal::Decimal;

    #[derive(Keypath, Clone, Debug, PartialEq)]
    struct Line {
        id: u32,
        quantity: u32,
        price: Decimal,
        discount: Option<Decimal>,
    }

    /// Equal prices come with different scales.
    fn line(id: u32, rng: &mut Rng) -> Line {
        let mut money = || Decimal::new(rng.i64(-5..20) * 50, rng.u32(1..=2));
        let (price, discount) = (money(), Some(money()).filter(|_| id % 3 == 1));
        Line { id, quantity: rng.u32(1..4), price, discount }
    }

    fn amount(line: &Line) -> Decimal {
        line.price * Decimal::from(line.quantity)
    }

    #[test]
    fn decimals_compare_with_integers_in_a_scan_and_through_an_index() {
        let mut rng = Rng::with_seed(2);
        let mut lines = Table::new(Line::id()).ordered_index(Line::price());
        lines.insert_all((0..300).map(|id| line(id, &mut rng))).unwrap();
        macro_rules! same {
            ($condition:expr, $keep:expr) => {
                let expected: Vec<&Line> = lines.iter().filter($keep).collect();
                assert!(!expected.is_empty());
                assert_eq!(lines.query().filter($condition).all(), expected);
                assert_eq!(lines.lazy_query().filter($condition).all(), expected);
            };
        }
        let (price, exact) = (Line::price(), |n: i64| Decimal::from(n));
        same!(price.gt(50), |l| l.price > exact(50));
        same!(price.eq(5_u8), |l| l.price == exact(5));
        same!(price.between(-1, Decimal::TWO), |l| (exact(-1)..=exact(2)).contains(&l.price));
        same!(price.is_in([0, 5]), |l| l.price == exact(0) || l.price == exact(5));
        same!(Line::discount().lt(u64::MAX), |l| l.discount.is_some());
        assert!(lines.lazy_query().filter(price.gt(90)).explain().starts_with("index price"));
    }

    #[test]
    fn computed_decimals_need_no_wrapper_in_a_query_or_a_view() {
        let mut rng = Rng::with_seed(3);
        let mut lines = Table::new(Line::id());
        let total = lines.live().agg(sum(computed(amount)));
        let groups = lines.live().group_by(computed(amount)).agg(count());
        for _ in 0..300 {
            lines.upsert(line(rng.u32(..30), &mut rng)).unwrap();
            lines.remove(&rng.u32(..60));
            let mut amounts: Vec<Decimal> = lines.iter().map(amount).collect();
            amounts.sort();
            assert_eq!(total.get(&lines), amounts.iter().sum());
            assert_eq!(lines.lazy_query().order_by_key(amount).map(amount).all(), amounts);
            amounts.dedup();
            assert_eq!(groups.count(&lines), amounts.len());
        }
    }
}
