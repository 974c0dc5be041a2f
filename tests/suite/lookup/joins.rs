//! Loaded rows as a source for joins and for further lookups.

use super::*;

#[tokio::test]
async fn loaded_rows_stand_on_either_side_of_a_join() {
    let orders = orders([Some(2), None, Some(100), Some(2), Some(1)]);
    let found = users().0.load(&orders, Order::user_id()).await.unwrap();
    let (key, id) = (Order::user_id(), User::id());

    let inner = orders.lazy_query().join(&found, key, id).select(left(Order::id())).all();
    assert_eq!(inner, [0, 3, 4]);
    let outer = orders.lazy_query().left_join(&found, key, id).select(right(id)).all();
    assert_eq!(outer, [Some(2), None, None, Some(2), Some(1)]);
    assert_eq!(orders.query().anti_join(&found, key, id).select(Order::id()), [1, 2]);
    assert_eq!(orders.lazy_query().join_one(&found, key, id).unwrap().count(), 3);
    let by_user = JoinQuery::new(&found, &orders).inner_join(id, key, |u, o| (u.id, o.id));
    assert_eq!(by_user, [(2, 0), (2, 3), (1, 4)]);
}

#[tokio::test]
async fn lookups_chain() {
    #[derive(Keypath)]
    struct Badge {
        owner: String,
        level: usize,
    }
    let badges = Lookup::new(Badge::owner(), |names: Vec<String>| async move {
        assert_eq!(names, ["user 12", "user 3"]);
        Ok::<_, Outage>(
            names.into_iter().map(|owner| Badge { level: owner.len(), owner }).collect(),
        )
    });
    let orders = orders([12, 100, 3, 12]);
    let users = users().0.load(&orders, Order::user_id()).await.unwrap();
    let badges = badges.load(&users, User::name()).await.unwrap();
    let levels = orders
        .lazy_query()
        .join(&users, Order::user_id(), User::id())
        .join(&badges, right(User::name()), Badge::owner())
        .select(right(Badge::level()));
    assert_eq!(levels.all(), [7, 6, 7]);
}

#[tokio::test]
async fn loaded_rows_are_a_table_in_sql() {
    let orders = orders([Some(2), None, Some(100), Some(1)]);
    let found = users().0.load(&orders, Order::user_id()).await.unwrap();
    let ids = query! {
        SELECT u.id FROM orders o LEFT JOIN found u ON o.user_id = u.id ORDER BY o.id
    };
    assert_eq!(ids.all(), [Some(2), None, None, Some(1)]);
    assert_eq!(query! { SELECT u FROM found u WHERE u.id < 2 }.all(), [&user(1)]);
}
