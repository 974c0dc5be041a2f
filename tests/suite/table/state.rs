//! A table as part of a program's state: cloned, indexed by key, and changed all at once.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use keyquery::prelude::*;

use super::item::{Item, Maker, filled, shown};
use super::queries::assert_indexes_agree;

#[test]
fn a_clone_has_rows_indexes_views_and_changes_of_its_own() {
    struct NotClone(u32);
    let (offset, least) = (NotClone(1), NotClone(0));
    let next_id = computed(move |item: &Item| { &offset }.0 + item.id);
    let mut table = filled(20).unique_index(next_id).track_changes();
    let view = table.live().filter(move |item: &Item| item.id > { &least }.0).agg(count());
    table.remove(&1);

    let mut clone = table.clone();
    clone.remove(&2);
    table.insert(Item::numbered(20)).unwrap();
    assert_eq!((view.get(&table), view.get(&clone)), (19, 17));
    assert!(table.contains_key(&2) && !clone.contains_key(&20));
    assert!(clone.insert(Item::numbered(3)).is_err());

    clone.rollback();
    let rows: Vec<_> = (0..20).map(Item::numbered).collect();
    assert_eq!((shown(clone.iter()), view.get(&clone)), (shown(&rows), 19));
    assert_indexes_agree(&clone, &rows, 20, &mut Rng::with_seed(1));
    assert!(!table.contains_key(&1));
}

#[test]
fn indexing_takes_a_borrowed_key() {
    let mut makers = Table::new(Maker::country());
    makers.insert(Maker { country: "Peru".into() }).unwrap();
    assert_eq!(makers["Peru"].country, "Peru");
}

#[test]
#[should_panic(expected = "no row of the table has this key")]
fn indexing_by_a_missing_key_panics() {
    let _ = &filled(2)[&2];
}

#[test]
fn update_all_clones_no_row() {
    #[derive(Keypath)]
    struct Unit {
        id: u32,
        x: i32,
        speed: i32,
    }
    impl Clone for Unit {
        fn clone(&self) -> Self {
            panic!("unit {} was cloned", self.id)
        }
    }
    let mut units = Table::new(Unit::id()).ordered_index(Unit::speed());
    units.insert_all((0..4).map(|id| Unit { id, x: 0, speed: id as i32 })).unwrap();
    units.remove(&1);
    assert_eq!(units.update_all(Unit::x(), |unit| unit.x + unit.speed).unwrap(), 3);
    assert_eq!(units.update_all(Unit::speed(), |unit| -unit.x).unwrap(), 3);
    let moving = units.lazy_query().filter(Unit::speed().lt(0));
    assert_eq!(moving.select((Unit::x(), Unit::speed())).all(), [(2, -2), (3, -3)]);
}

#[test]
fn a_refused_or_panicking_update_all_changes_nothing() {
    let mut table = filled(20);
    let rows: Vec<_> = table.iter().cloned().collect();
    let country = Item::maker().then(Maker::country());
    let overlapping = (Item::maker(), country, Item::id());
    let maker = || Some(Box::new(Maker { country: "x".into() }));
    let refused = table.update_all(overlapping, |row| (maker(), "y".into(), row.id / 2));
    let refused = refused.unwrap_err();
    assert_eq!((refused.index(), refused.row().bin), ("id", 1));
    assert_eq!(shown(table.iter()), shown(&rows));

    let halfway = |row: &Item| if row.id < 10 { 0.0 } else { panic!("halfway") };
    assert!(catch_unwind(AssertUnwindSafe(|| table.update_all(Item::price(), halfway))).is_err());
    assert_eq!(shown(table.iter()), shown(&rows));
    assert_indexes_agree(&table, &rows, 20, &mut Rng::with_seed(1));
}

#[test]
fn update_all_reaches_a_view_wherever_it_reads_the_field() {
    let (stock, any_id) = (Item::stock(), Item::id().ge(0));
    macro_rules! follows {
        ($($condition:expr, $key:expr, $aggregate:expr;)*) => {$(
            let mut table = filled(30);
            let rows = table.live().filter($condition).rows();
            let total = table.live().filter($condition).agg($aggregate);
            let groups = table.live().filter($condition).group_by($key).agg($aggregate);
            let before = groups.all(&table);
            table.update_all(stock, |row| row.stock / 10).unwrap();
            let expected = table.query().filter($condition);
            assert_eq!(shown(rows.all(&table)), shown(expected.all()));
            assert_eq!(total.get(&table), expected.agg($aggregate));
            let after = expected.lazy_query().group_by($key).agg($aggregate).all();
            assert_eq!(groups.all(&table), after);
            assert_ne!(before, after);
        )*};
    }
    follows! {
        any_id.and(stock.gt(4)), Item::shelf(), count();
        stock.gt(4).not().or(any_id.not()), Item::shelf(), count();
        stock.satisfies(|&n| n > 4), Item::shelf(), count();
        stock.any(itself().gt(4)), Item::shelf(), count();
        |row: &Item| row.stock > 4, Item::shelf(), count();
        any_id, (Item::shelf(), stock), count();
        any_id, computed(|row: &Item| row.stock), count();
        any_id, Item::shelf(), (count(), sum(stock));
        any_id, Item::shelf(), count().filter(stock.gt(4));
    }
}

#[test]
fn update_all_leaves_a_view_of_other_fields_alone() {
    let tests = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&tests);
    let counted = Item::bin().satisfies(move |_| {
        counter.fetch_add(1, Relaxed);
        true
    });
    let mut table = filled(30);
    let view = table.live().filter(counted).group_by(Item::shelf()).agg(sum(Item::id()));
    let before = view.all(&table);
    table.update_all(Item::stock(), |row| row.stock + 1).unwrap();
    table.update_all(Item::price(), |row| -row.price).unwrap();
    assert_eq!((tests.load(Relaxed), view.all(&table)), (30, before));
}
