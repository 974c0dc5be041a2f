//! Every way of loading, against a nested loop.

use futures_util::{TryStreamExt, stream};
use itertools::Itertools;
use keyquery::lookup::BoundedCache;

use super::*;

/// The rows of `table` with one of `ids`, in the table's order, among stray rows: all the rows of
/// some other keys, and single rows of others.
fn untidy_reply(table: &[User], ids: &[u32]) -> Result<Vec<User>, Outage> {
    let mut random = fastrand::Rng::with_seed(ids[0].into());
    Ok(table.iter().filter(|row| ids.contains(&row.id) || random.bool()).cloned().collect())
}

#[tokio::test]
async fn lookups_agree_with_a_nested_loop() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let spread = [1, 100_003][random.usize(..2)];
        let row = |n: usize| User { id: random.u32(..20) * spread, name: n.to_string() };
        let table = &(0..30).map(row).collect_vec();
        let (batch, at_once) = (random.usize(1..8), random.usize(1..4));
        let cache = Arc::new(BoundedCache::new(random.usize(..30)));

        let calls = &Calls::default();
        let lookup = Lookup::new(User::id(), |ids: Vec<u32>| async move {
            calls.record(&ids);
            pause(ids[0] % 4).await;
            untidy_reply(table, &ids)
        });
        let lookup = lookup.batch_size(batch).concurrency(at_once);
        let cached = lookup.clone().cache(cache.clone());
        let blocking = BlockingLookup::new(User::id(), |ids| untidy_reply(table, &ids));
        let blocking = blocking.batch_size(batch).concurrency(at_once).cache(cache);

        for _ in 0..3 {
            let count = random.usize(..25);
            let orders = orders(
                (0..count)
                    .map(|_| random.u32(..28).checked_sub(4))
                    .map(|id: Option<u32>| id.map(|id| id * spread)),
            );
            let rows_of = |id| table.iter().filter(|row| Some(row.id) == id).cloned().collect_vec();
            let keys = orders.iter().filter_map(|order| order.user_id).unique().collect_vec();
            let rows = keys.iter().flat_map(|&id| rows_of(Some(id))).collect_vec();
            let missing = keys.iter().copied().filter(|&id| rows_of(Some(id)).is_empty());

            calls.take();
            let plain = lookup.load(&orders, Order::user_id()).await;
            assert_eq!(calls.take(), keys.chunks(batch).collect_vec(), "seed {seed}");
            let warm = cached.load(&orders, Order::user_id()).await;
            for found in [plain, warm, blocking.load(&orders, Order::user_id())] {
                let found = found.unwrap();
                assert!(found.iter().eq(&rows), "seed {seed}");
                assert_eq!(found.missing(), missing.clone().collect_vec(), "seed {seed}");
                assert!(keys.iter().all(|id| found.get_all(id) == rows_of(Some(*id))));
            }

            let input = futures_util::StreamExt::then(stream::iter(&orders), |order| async move {
                pause(u32::from(order.id.is_multiple_of(5))).await;
                order
            });
            let enriched = cached
                .enrich(input, Order::user_id(), |order, users| (order, users.cloned().collect()));
            let expected = orders.iter().map(|order| (order, rows_of(order.user_id))).collect_vec();
            assert_eq!(enriched.try_collect::<Vec<_>>().await.unwrap(), expected, "seed {seed}");
        }
    }
}
