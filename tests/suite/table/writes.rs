//! Keys, refused writes, and commits.

use std::rc::Rc;

use keyquery::prelude::*;
use keyquery::table::{LiveGroups, LiveRows};

use super::item::{Item, filled};

#[derive(Keypath, Clone, Debug, PartialEq)]
struct User {
    shop: u16,
    name: String,
    age: u32,
}

fn user(shop: u16, name: &str) -> User {
    User { shop, name: name.into(), age: 30 }
}

#[test]
fn tables_and_handles_are_send_and_sync() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Table<Item, u32>, LiveRows<Item>, LiveGroups<Item, String, usize>)>();
}

#[test]
fn keys_may_be_text_tuples_or_foreign_types() {
    let mut by_name: Table<User, String> = Table::new(User::name());
    by_name.insert(user(1, "ann")).unwrap();
    assert!(by_name.contains_key("ann") && !by_name.contains_key("bob"));
    assert_eq!(by_name.lazy_query().filter(User::name().eq("ann")).count(), 1);

    let mut by_both: Table<User, (u16, String)> = Table::new((User::shop(), User::name()));
    by_both.insert_all([user(1, "ann"), user(2, "ann")]).unwrap();
    assert_eq!(by_both.get(&(2, "ann".into())), Some(&user(2, "ann")));
    assert_eq!(by_both.insert(user(2, "ann")).unwrap_err().index(), "(shop, name)");
    let query = by_both.lazy_query().filter(User::name().eq("ann").and(User::shop().eq(2)));
    assert!(query.explain().starts_with("index (shop, name): unique"));
    assert_eq!(query.all(), [&user(2, "ann")]);

    // Neither `Clone` nor `Send`.
    #[derive(Keypath)]
    struct Session {
        id: uuid::Uuid,
        owner: Rc<str>,
    }
    let id = uuid::Uuid::from_u128(7);
    let mut sessions = Table::new(Session::id()).ordered_index(Session::owner());
    sessions.upsert(Session { id, owner: "ann".into() }).unwrap();
    assert_eq!(sessions.lazy_query().filter(Session::id().eq(id)).count(), 1);
    assert_eq!(&*sessions.remove(&id).unwrap().owner, "ann");
}

#[test]
fn a_refused_write_names_the_index_and_gives_its_rows_back() {
    let lowercase = computed(|user: &User| user.name.to_lowercase());
    let mut users = Table::new(User::shop()).unique_index(lowercase);
    users.insert(user(1, "ann")).unwrap();
    assert_eq!(users.upsert(user(2, "Ann")).unwrap_err().into_row(), user(2, "Ann"));

    let batch = [user(2, "bob"), user(1, "cy"), user(3, "di")];
    let error = users.insert_all(batch.clone()).unwrap_err();
    assert_eq!(error.to_string(), "another row has the same key in the unique index `shop`");
    assert_eq!(error.row(), &batch[1]);
    assert_eq!((error.into_rows(), users.len()), (batch.to_vec(), 1));
}

#[test]
fn rows_may_trade_keys_in_one_write() {
    let mut users = Table::new(User::shop());
    users.insert_all([user(1, "ann"), user(2, "bob")]).unwrap();
    assert_eq!(users.update_where(User::shop().le(2), |user| user.shop = 3 - user.shop), Ok(2));
    assert_eq!(users.get(&1), Some(&user(1, "bob")));
}

#[test]
fn update_field_works_in_place_only_where_nothing_would_miss_it() {
    let mut users = Table::new(User::shop()).index(User::name());
    users.insert(user(1, "ann")).unwrap();
    let used = allocation_counter::measure(|| {
        assert_eq!(users.update_field(&1, User::age(), |age| *age += 1), Ok(true));
        assert_eq!(users.update_field(&2, User::age(), |age| *age += 1), Ok(false));
    });
    assert_eq!((used.count_total, users.get(&1).unwrap().age), (0, 31));
    users.update_field(&1, User::name(), |name| name.push('a')).unwrap();
    assert_eq!(users.lazy_query().filter(User::name().eq("anna")).count(), 1);

    let total = users.live().agg(sum(User::age()));
    users.update_field(&1, User::age(), |age| *age = 40).unwrap();
    assert_eq!(total.get(&users), 40);

    let mut users = Table::new(User::shop()).unique_index(computed(|user: &User| user.age));
    users.insert_all([user(1, "ann"), User { age: 31, ..user(2, "bob") }]).unwrap();
    assert!(users.update_field(&1, User::age(), |age| *age += 1).is_err());

    let mut users = Table::new(User::shop()).track_changes();
    users.insert(user(1, "ann")).unwrap();
    users.commit();
    users.update_field(&1, User::age(), |age| *age += 1).unwrap();
    users.rollback();
    assert_eq!(users.get(&1), Some(&user(1, "ann")));
}

#[test]
fn an_index_can_be_added_to_a_filled_table() {
    let table = filled(30).index(Item::stock()).unique_index(Item::bin());
    let stock = Item::stock().eq(table.get(&3).unwrap().stock);
    assert!(table.lazy_query().filter(stock).explain().starts_with("index stock"));
    assert_eq!(table.lazy_query().filter(stock).count(), table.query().filter(stock).count());
    assert_eq!(table.lazy_query().filter(Item::bin().eq(3)).select(Item::id()).all(), [3]);
}

#[test]
#[should_panic = "two rows have the same `shelf`"]
fn a_unique_index_cannot_be_added_over_duplicates() {
    let _ = filled(30).unique_index(Item::shelf());
}

#[test]
fn a_commit_reports_the_net_change_for_each_key() {
    let mut users = Table::new(User::shop());
    users.insert_all([user(1, "ann"), user(2, "bob"), user(3, "cy"), user(4, "di")]).unwrap();
    let mut users = users.track_changes();
    users.remove(&1);
    users.insert_all([user(1, "al"), user(8, "gone")]).unwrap();
    users.update(&2, |user| user.shop = 5).unwrap();
    users.update(&3, |user| user.shop = 4).unwrap_err();
    users.remove(&8);

    let changes = users.commit();
    assert_eq!(changes.inserted, [user(5, "bob")]);
    assert_eq!(changes.updated, [(user(1, "ann"), user(1, "al"))]);
    assert_eq!(changes.removed, [user(2, "bob")]);
}

#[test]
#[should_panic = "need a table made with `track_changes()`"]
fn a_rollback_that_could_undo_nothing_panics() {
    filled(1).rollback();
}

#[test]
fn memory_does_not_grow_with_rows_that_have_left() {
    let mut queue = Table::new(User::shop()).ordered_index(User::age());
    let used = allocation_counter::measure(|| {
        for shop in 0..10_000 {
            queue.insert(user(shop, "")).unwrap();
            queue.remove(&shop.wrapping_sub(3));
        }
    });
    assert_eq!(queue.query().select(User::shop()), [9997, 9998, 9999]);
    assert!(used.bytes_max < 10_000, "{} bytes", used.bytes_max);
}
