//! Writing loaded rows into the caller's.

use std::collections::BTreeMap;

use keyquery::lookup::LookupError;

use super::*;

#[derive(Keypath, Default)]
struct Shop {
    days: BTreeMap<u8, Day>,
    staff_ids: Vec<u32>,
    staff: Vec<User>,
}

#[derive(Keypath)]
struct Day {
    orders: Option<Vec<Order>>,
}

async fn fill(orders: &mut Vec<Order>) -> Result<(), LookupError<u32, Outage>> {
    let found = users().0.batch_size(1).load(&*orders, Order::user_id()).await?;
    found.attach(orders, Order::user_id(), |order, users| order.user = users.first().cloned());
    Ok(())
}

#[tokio::test]
async fn every_row_is_set_even_without_a_match() {
    let mut orders = orders([Some(1), None, Some(100), Some(1)]);
    orders[2].user = Some(user(100));
    fill(&mut orders).await.unwrap();
    assert_eq!(orders.query().select(Order::user()), [Some(user(1)), None, None, Some(user(1))]);
}

#[tokio::test]
async fn a_failure_leaves_the_rows_untouched() {
    let mut rows = orders([1, BROKEN]);
    fill(&mut rows).await.unwrap_err();
    assert_eq!(rows, orders([1, BROKEN]));
}

#[tokio::test]
async fn rows_are_attached_deep_inside_collections() {
    let days = [Some(orders([1, 2])), None, Some(orders([100, 1]))].map(|orders| Day { orders });
    let mut shops = [Shop { days: (0..).zip(days).collect(), ..Shop::default() }, Shop::default()];
    let place = Shop::days().each().then(Day::orders()).each();
    let (lookup, calls) = users();

    let found = lookup.load(&shops, place.then(Order::user_id())).await.unwrap();
    found.attach_at(&mut shops, place, Order::user_id(), |order, users| {
        order.user = users.first().cloned();
    });
    assert_eq!(calls.take(), [[1, 2, 100]]);
    let orders = shops[0].days.values().flat_map(|day| day.orders.iter().flatten());
    let attached: Vec<_> = orders.map(|order| order.user.clone()).collect();
    assert_eq!(attached, [Some(1), Some(2), None, Some(1)].map(|id| id.map(user)));
}

#[tokio::test]
async fn a_list_of_keys_becomes_a_list_of_rows_in_its_order() {
    let mut shops = [Shop { staff_ids: vec![100, 3, 1, 101, 3], ..Shop::default() }];
    let staff_ids = Shop::staff_ids().each();
    let found = users().0.load(&shops, staff_ids).await.unwrap();
    found.attach(&mut shops, staff_ids, |shop, staff| shop.staff = staff.cloned().collect());
    assert_eq!(shops[0].staff, [3, 1, 3].map(user));

    let mut staff = found.matches(&shops[0], staff_ids);
    staff.next();
    assert_eq!((staff.len(), staff.first()), (2, Some(&user(1))));
}

#[tokio::test]
async fn references_can_be_attached() {
    #[derive(Keypath)]
    struct View<'a> {
        user_id: u32,
        user: Option<&'a User>,
    }
    let mut views = [View { user_id: 4, user: None }];
    let found = users().0.load(&views, View::user_id()).await.unwrap();
    found.attach(&mut views, View::user_id(), |view, users| view.user = users.first());
    assert_eq!(views[0].user, Some(&user(4)));
}
