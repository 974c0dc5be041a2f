//! Everything that can be queried, and the ways to keep a query.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use keyquery::prelude::*;
use keyquery::{Rows, Values};

/// A row that is not `Clone`.
#[derive(Keypath, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    weight: u32,
}

fn items() -> [Item; 3] {
    [1, 20, 300].map(|weight| Item { weight })
}

#[track_caller]
fn check<C: Queryable<Row = Item> + ?Sized>(rows: &C) {
    let heavy = Item::weight().gt(1);
    assert_eq!(Query::new(rows).filter(heavy).sum(Item::weight()), 320);
    assert_eq!(LazyQuery::new(rows).filter(heavy).sum(Item::weight()), 320);
    assert_eq!(items().lazy_query().join(rows, Item::weight(), Item::weight()).count(), 3);
    #[cfg(feature = "rayon")]
    assert_eq!(rows.par_query().filter(heavy).sum(Item::weight()), 320);
}

#[test]
fn std_collections_are_sources() {
    check(&items());
    check(&items()[..]);
    check(&Vec::from(items()));
    check(&Box::<[Item]>::from(items()));
    check(&VecDeque::from(items()));
    check(&LinkedList::from(items()));
    check(&BinaryHeap::from(items()));
    check(&BTreeSet::from(items()));
    check(&HashSet::from(items()));
    check(&BTreeMap::from(items().map(|item| (item.weight, item))));
    check(&HashMap::from(items().map(|item| (item.weight, item))));
    check(&items().query());
    assert_eq!(Some(Item { weight: 4 }).query().sum(Item::weight()), 4);
    assert_eq!(None::<Item>.lazy_query().count(), 0);
}

#[test]
fn a_collection_behind_a_pointer_is_a_source() {
    check(&Arc::<[Item]>::from(items()));
    check(&Rc::new(Vec::from(items())));
    check(&&mut Vec::from(items()));
}

#[test]
fn rows_may_sit_behind_pointers() {
    let (weight, owned) = (Item::weight(), items());
    assert_eq!(items().map(Box::new).query().sum(weight), 321);
    assert_eq!(items().map(Rc::new).query().sum(weight), 321);
    assert_eq!(
        items().map(Arc::new).lazy_query().order_by_desc(weight).first().unwrap().weight,
        300
    );
    assert_eq!(owned.each_ref().query().sum(weight), 321);
    assert_eq!([Some(Item { weight: 2 }), None].query().select(weight), [Some(2), None]);
}

#[test]
fn iterators_are_sources() {
    let (heavy, mut owned) = (Item::weight().gt(20), items());
    assert_eq!(LazyQuery::from_iter(&owned).filter(heavy).all(), [&owned[2]]);
    assert_eq!(LazyQuery::from_iter(items()).filter(heavy).all(), [Item { weight: 300 }]);
    assert_eq!(LazyQuery::from_iter(items().map(Rc::new)).filter(heavy).count(), 1);
    assert_eq!(owned.iter().rev().collect::<Query<'_, Item>>()[0].weight, 300);
    assert_eq!(LazyQuery::from_iter(&mut owned).filter(heavy).update(|item| item.weight = 0), 1);
    assert_eq!(owned.query().sum(Item::weight()), 21);
}

#[test]
fn the_other_side_of_a_join_may_be_a_query_or_a_vec() {
    let (rows, weight) = (items(), Item::weight());
    let light = rows.query().filter(weight.lt(100));
    assert_eq!(rows.query().anti_join(&light, weight, weight).select(weight), [300]);
    assert_eq!(rows.query().semi_join(light, weight, weight).count(), 2);
    assert_eq!(rows.query().semi_join(rows.lazy_query().skip(2), weight, weight).count(), 1);
    assert_eq!(rows.query().semi_join(vec![20_u32], weight, itself()).select(weight), [20]);
}

#[test]
fn a_map_is_updated_in_place() {
    let mut by_name = BTreeMap::from([("a", Item { weight: 1 }), ("b", Item { weight: 2 })]);
    by_name.query_mut().order_by_desc(Item::weight()).limit(1).update(|item| item.weight = 9);
    assert_eq!(by_name.query().select(Item::weight()), [1, 9]);
}

#[test]
fn an_eager_query_is_indexed_and_iterated() {
    let rows = items();
    let query = rows.query().order_by_desc(Item::weight()).skip(1);
    assert_eq!((query.len(), query[1].weight), (2, 1));
    assert_eq!(query.iter().rev().collect::<Vec<_>>(), [&rows[0], &rows[1]]);
    assert_eq!(format!("{query:?}"), "[Item { weight: 20 }, Item { weight: 1 }]");
}

#[test]
#[should_panic(expected = "row 3 was asked of a query with 3 rows")]
fn an_index_past_the_end_panics() {
    let _ = &items().query()[3];
}

#[test]
fn queries_are_returned_from_functions() {
    fn heaviest(rows: &[Item]) -> LazyQuery<impl Rows<'_, Item>> {
        rows.lazy_query().order_by_desc(Item::weight())
    }
    fn weights(rows: &[Item]) -> LazyQuery<impl Values<u32>> {
        heaviest(rows).select(Item::weight())
    }
    assert_eq!(weights(&items()).limit(2).all(), [300, 20]);
}

#[test]
fn a_lazy_query_is_cloned_to_run_twice() {
    let (rows, weight) = (items(), Item::weight());
    let query = rows
        .lazy_query()
        .union(rows.query(), weight)
        .except(&rows[..1], weight)
        .join(&rows, weight, weight)
        .group_by(left(weight))
        .agg(count())
        .order_by_key_desc(|(weight, _)| *weight)
        .limit(2);
    assert_eq!(query.clone().first(), Some((300, 1)));
    assert_eq!(query.all(), [(300, 1), (20, 1)]);
}

#[tokio::test]
async fn queries_are_held_across_an_await_in_a_spawned_task() {
    let task = tokio::spawn(async {
        let (rows, weight) = (items(), Item::weight());
        let eager = rows.query().where_(weight, |&weight| weight > 1);
        let lazy = rows
            .lazy_query()
            .where_(weight, |&weight| weight > 1)
            .order_by(weight)
            .join(&rows, weight, weight)
            .group_by(left(weight))
            .agg(count());
        tokio::task::yield_now().await;
        (eager.count(), lazy.count())
    });
    assert_eq!(task.await.unwrap(), (2, 2));
}
