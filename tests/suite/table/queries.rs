//! A query on a table gives what it gives on a `Vec`, in the same order.

use fastrand::Rng;
use keyquery::prelude::*;

use super::item::{Item, Maker, filled, large, price, size, word};

/// Runs a query through every index of [`indexed`](super::item::indexed), with random operands.
pub fn assert_indexes_agree(table: &Table<Item, u32>, rows: &[Item], keys: u32, rng: &mut Rng) {
    macro_rules! agree {
        ($($steps:tt)*) => {
            let query = || table.lazy_query().$($steps)*.select(Item::id());
            let expected = rows.lazy_query().$($steps)*.select(Item::id()).all();
            assert_eq!(query().all(), expected, "{}", stringify!($($steps)*));
            let stepped: Vec<u32> = query().into_iter().collect();
            assert_eq!(stepped, expected, "one at a time: {}", stringify!($($steps)*));
        };
    }
    let probe = rng.choice(rows).cloned().unwrap_or_else(|| Item::random(rng, keys));
    let (id, bin, alias) = (rng.u32(..keys), rng.u32(..keys * 2) as i32, rng.u32(..keys * 8));
    let (low, high, stars) = (price(rng), price(rng), price(rng) as f32);
    let (text, other, wanted) = (word(rng), word(rng), size(rng));
    let (tag, shelf, most) = (rng.u8(..6), rng.u8(..4), rng.usize(..12));
    let (country, tags) = (Item::maker().then(Maker::country()), Item::tags().each());
    let (aliases, on_shelf) = (Item::aliases().each(), Item::shelf().eq(shelf));

    agree!(filter(Item::id().eq(id)));
    agree!(filter(Item::id().eq(probe.id).and(Item::stock().lt(50))));
    agree!(filter(Item::id().is_in([Some(probe.id), None, Some(id), Some(probe.id)])));
    agree!(filter(Item::code().eq(&probe.code)));
    agree!(filter(Item::shelf().eq(probe.shelf)).filter(Item::bin().eq(probe.bin)));
    agree!(filter(Item::shelf().is_in([0, shelf]).and(Item::bin().is_in([bin, probe.bin]))));
    agree!(filter(aliases.eq(probe.aliases.first())));
    agree!(filter(aliases.is_in(&probe.aliases)));

    agree!(filter(Item::kind().eq(text)));
    agree!(filter(Item::kind().is_in([text, other])));
    agree!(filter(Item::size().eq(wanted)));
    agree!(filter(Item::rating().eq(stars)));
    agree!(filter(country.eq(text)));
    agree!(filter(tags.is_in([tag, 2]).and(tags.eq(1))));
    agree!(filter(on_shelf.and(Item::size().eq(wanted))));

    agree!(filter(Item::price().between(low, high)));
    agree!(filter(Item::price().gt(low).and(Item::price().lt(high)).and(Item::price().ge(0.0))));
    agree!(filter(Item::price().is_in([low, high, 0.0])));
    agree!(filter(Item::rating().le(stars)));
    agree!(filter(Item::size().gt(wanted)));
    agree!(filter(Item::bin().ge(bin)));
    agree!(filter(country.between(text, other)));
    agree!(filter(Item::kind().eq(text).and(Item::rating().gt(stars))));
    agree!(filter(Item::kind().lt(text)));
    agree!(filter(tags.gt(tag).and(tags.lt(2))));
    agree!(filter(tags.eq(tag).and(Item::price().le(high))));
    agree!(filter(on_shelf));
    agree!(filter(on_shelf.and(aliases.ge(alias))));

    agree!(order_by(Item::price()).limit(most));
    agree!(order_by_desc(Item::price()).skip(2).limit(most));
    agree!(order_by(Item::rating().nulls_first()).limit(most * 3));
    agree!(order_by(Item::rating().desc()).limit(most * 3));
    agree!(order_by((Item::size().desc().nulls_first(), Item::stock())).limit(most));
    agree!(order_by(country.desc()).limit(most));
    agree!(order_by(Item::kind().desc()).limit(most));
    agree!(order_by(Item::shelf()).limit(most));
    agree!(order_by(Item::price()).filter(on_shelf).limit(most));
    agree!(filter(Item::stock().eq(probe.stock)).order_by(Item::bin().desc()).limit(most));
    agree!(filter(Item::price().gt(low)).order_by(Item::price().desc()).limit(most));
    agree!(filter(Item::kind().eq(text)).order_by(Item::rating().desc()).limit(most));
    agree!(filter(tags.eq(tag)).order_by(Item::price()).limit(most));
}

#[test]
fn large_tables_agree_with_a_scan() {
    let mut table = filled(4000);
    table.remove_where(Item::stock().lt(10));
    let rows: Vec<Item> = table.iter().cloned().collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..4 {
        assert_indexes_agree(&table, &rows, 2000, &mut rng);
    }
}

#[test]
fn no_row_is_given_twice_when_an_index_takes_over_from_a_scan() {
    let table = large();
    let stepped = table.lazy_query().filter(Item::bin().lt(1300)).into_iter();
    assert!(stepped.map(|row| row.id).eq(0..1300));
}

#[test]
fn a_walk_keeps_ties_in_order_without_a_hash_index() {
    let mut table = Table::new(Item::id()).ordered_index((Item::kind(), Item::rating()));
    let rows: Vec<Item> = (0..200).map(Item::numbered).collect();
    table.insert_all(rows.clone()).unwrap();
    let (toys, order) = (Item::kind().eq("toys"), Item::rating().desc().nulls_first());
    for most in 1..45 {
        let query = table.lazy_query().filter(toys).order_by(order).limit(most);
        assert!(query.explain().starts_with("index (kind, rating): in order"));
        let expected = rows.query().filter(toys).order_by(order).limit(most).select(Item::id());
        assert_eq!(query.select(Item::id()).all(), expected);
    }
}

#[test]
fn a_query_by_key_does_not_allocate() {
    let table = filled(100);
    let shelf = table.get(&7).unwrap().shelf;
    let used = allocation_counter::measure(|| {
        let found = [
            table.lazy_query().filter(Item::id().eq(7)).first(),
            table.lazy_query().filter(Item::code().eq("c7")).exactly_one().ok(),
            table.lazy_query().filter(Item::shelf().eq(shelf).and(Item::bin().eq(7))).first(),
        ];
        assert_eq!(found.map(|row| row.unwrap().id), [7; 3]);
        assert!(!table.lazy_query().filter(Item::id().eq(100)).exists());
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn a_table_is_a_source_like_any_other() {
    let table = filled(20);
    assert_eq!(table.query().sum(Item::id()), 190);
    let joined = [3_u32, 99, 1].lazy_query().join(&table, itself(), Item::id());
    assert_eq!(joined.select(right(Item::bin())).all(), [3, 1]);
    let few = table.lazy_query().filter(Item::bin().lt(2));
    assert_eq!([3_u32, 99, 1].lazy_query().semi_join(few, itself(), Item::id()).all(), [&1]);
    #[cfg(feature = "rayon")]
    assert_eq!(table.par_query().sum(Item::id()), 190);
    assert_eq!(table.into_iter().next_back().unwrap().id, 19);
}
