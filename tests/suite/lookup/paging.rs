//! One page of a list whose ids, sort keys and details live in different places.

use super::*;

#[derive(Keypath)]
struct Standing {
    id: u32,
    score: u32,
    active: bool,
}

fn standing(id: u32) -> Standing {
    Standing { id, score: id * 37 % 50, active: !id.is_multiple_of(3) }
}

#[tokio::test]
async fn details_are_fetched_for_one_page_only() {
    let (followed, suggested): (Vec<u32>, Vec<u32>) = ((0..60).collect(), (40..95).collect());
    let standing_calls = &Calls::default();
    let standings = Lookup::new(Standing::id(), |ids: Vec<u32>| async move {
        standing_calls.record(&ids);
        Ok::<_, Outage>(ids.into_iter().rev().map(standing).collect())
    });
    let standings = standings.batch_size(40).concurrency(2);
    let (details, detail_calls) = users();

    let candidates =
        standings.load(followed.lazy_query().chain(&suggested), itself()).await.unwrap();
    let page = candidates
        .lazy_query()
        .filter(Standing::active().eq(true))
        .order_by(Standing::score().desc())
        .page(1, 10);
    let shown = details.load(&page.rows, Standing::id()).await.unwrap();

    let mut expected: Vec<u32> = (0..95).filter(|&id| standing(id).active).collect();
    expected.sort_by_key(|&id| std::cmp::Reverse(standing(id).score));
    assert_eq!(page.total, expected.len());
    assert!(shown.into_iter().eq(expected[10..20].iter().map(|&id| user(id))));
    assert_eq!(standing_calls.take(), [0..40, 40..80, 80..95].map(Vec::from_iter));
    assert_eq!(detail_calls.take(), [&expected[10..20]]);
}
