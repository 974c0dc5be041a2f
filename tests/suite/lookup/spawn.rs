//! Futures and streams are `Send`, however the lookup is held.

use futures_util::{TryStreamExt, stream};
use keyquery::lookup::{BoundedCache, BoxBlockingLookup};

use super::*;

#[tokio::test]
async fn a_lookup_is_made_and_used_inside_a_task() {
    #[derive(Keypath)]
    struct Team<'a> {
        title: &'a str,
        members: Vec<Order>,
    }
    let task = tokio::spawn(async {
        let title = String::from("user 1");
        let teams = [Team { title: &title, members: orders([1, 2]) }];
        let fetch = |keys: Vec<(u32, String)>| async move {
            directory(&keys.iter().map(|key| key.0).collect::<Vec<_>>())
        };
        let lookup = Lookup::new((User::id(), User::name()), fetch).cache(BoundedCache::new(9));
        let path = (Team::members().each().then(Order::user_id()), Team::title());
        let some = teams.lazy_query().where_row(|team| !team.title.is_empty());
        let found = lookup.load(some, path).await.unwrap();

        let by_title = Lookup::new(Team::title(), |_: Vec<String>| async {
            Ok::<_, Outage>(vec![Team { title: &title, members: Vec::new() }])
        });
        let name = computed(|user: &User| user.name.clone());
        by_title.load(&found, name).await.unwrap().len()
    });
    assert_eq!(task.await.unwrap(), 1);
}

#[tokio::test]
async fn a_boxed_lookup_is_shared_among_tasks() {
    struct State {
        users: BoxLookup<u32, User, Outage>,
        blocking: BoxBlockingLookup<u32, User, Outage>,
    }
    let blocking = BlockingLookup::new(User::id(), |ids| directory(&ids)).boxed();
    let state = Arc::new(State { users: users().0.cache(BoundedCache::new(9)), blocking });
    let tasks = [1, 2].map(|id| {
        let state = state.clone();
        tokio::spawn(async move {
            let found = state.users.load(orders([id]), Order::user_id()).await.unwrap();
            let again = state.blocking.load(&found, User::id()).unwrap();
            state.users.load_keys(again.iter().map(|user| user.id)).await.unwrap().into_rows()
        })
    });
    for (task, id) in tasks.into_iter().zip(1..) {
        assert_eq!(task.await.unwrap(), [user(id)]);
    }
}

#[tokio::test]
async fn a_stream_outlives_its_lookup_or_is_made_in_a_task() {
    let input = || stream::iter(orders([1, 100]));
    let counts = users().0.enrich(input(), Order::user_id(), |_, users| users.len());
    assert_eq!(tokio::spawn(counts.try_collect::<Vec<_>>()).await.unwrap().unwrap(), [1, 0]);

    let task = tokio::spawn(async move {
        let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move { directory(&ids) });
        let mut pairs = lookup
            .enrich(input(), Order::user_id(), |order, users| (order.id, users.first().cloned()));
        let boxed = users().0.enrich(input(), Order::user_id(), |_, users| users.len());
        (pairs.try_next().await.unwrap(), boxed.try_collect::<Vec<_>>().await.unwrap())
    });
    assert_eq!(task.await.unwrap(), (Some((0, Some(user(1)))), vec![1, 0]));
}

#[tokio::test]
async fn a_guard_is_dropped_before_the_wait() {
    let shared = Mutex::new(orders([3]));
    let task = tokio::spawn(async move {
        let (lookup, _) = users();
        let load = lookup.load(&*shared.lock().unwrap(), Order::user_id());
        shared.try_lock().unwrap().clear();
        load.await.unwrap().into_rows()
    });
    assert_eq!(task.await.unwrap(), [user(3)]);
}
