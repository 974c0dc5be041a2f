//! Which index a query uses, and how many rows it then reads.

use std::cell::Cell;

use keyquery::prelude::*;

use super::item::{Item, Maker, Size, filled, large};

macro_rules! assert_plan {
    ($table:expr, $plan:literal, $($steps:tt)*) => {
        assert_eq!($table.lazy_query().$($steps)*.explain().lines().next(), Some($plan))
    };
}

#[test]
fn explain_names_the_index() {
    let table = filled(300);
    let (country, tag) = (Item::maker().then(Maker::country()), Item::tags().each());
    assert_plan!(table, "index id: unique", filter(Item::stock().gt(3).and(Item::id().eq(7))));
    assert_plan!(table, "index id: list", filter(Item::id().is_in([1, 2])));
    assert_plan!(table, "index code: unique", filter(Item::code().eq("c7")));
    assert_plan!(table, "index aliases[]: unique", filter(Item::aliases().each().eq(7)));
    assert_plan!(
        table,
        "index (shelf, bin): unique",
        filter(Item::bin().eq(7)).filter(Item::shelf().eq(1))
    );
    assert_plan!(table, "index kind: equal", filter(Item::kind().eq("toys")));
    assert_plan!(table, "index size: list", filter(Item::size().is_in([Size::Small, Size::Large])));
    assert_plan!(table, "index maker.country: equal", filter(country.eq("a")));
    assert_plan!(table, "index tags[]: equal", filter(tag.eq(2)));
    assert_plan!(table, "index price: range", filter(Item::price().between(1.0, 2.0)));
    assert_plan!(
        table,
        "index (kind, rating): range",
        filter(Item::kind().eq("toys").and(Item::rating().gt(5.0)))
    );
    assert_plan!(table, "index price: in order", order_by(Item::price().desc()).limit(3));
    assert_plan!(
        table,
        "index price: in order",
        filter(Item::price().gt(1.0)).order_by(Item::price()).skip(2).limit(3)
    );
}

#[test]
fn anything_else_scans() {
    let table = filled(50);
    assert_plan!(table, "scan", filter(Item::stock().eq(3)));
    assert_plan!(table, "scan", filter(Item::id().ne(3)));
    assert_plan!(table, "scan", filter(Item::id().eq(3).not()));
    assert_plan!(table, "scan", filter(Item::id().eq(3).or(Item::stock().eq(3))));
    assert_plan!(table, "scan", filter(Item::tags().each().eq(2).all()));
    assert_plan!(table, "scan", filter(Item::shelf().eq(2)));
    assert_plan!(table, "scan", filter(computed(|item: &Item| item.id).eq(3)));
    assert_plan!(table, "scan", limit(10).filter(Item::id().eq(30)));
    assert_plan!(table, "scan", order_by(Item::price()));
}

#[test]
fn the_index_with_the_fewest_rows_wins() {
    let table = large();
    let toys = Item::kind().eq("toys");
    assert_plan!(table, "index bin: range", filter(toys.and(Item::bin().lt(1400))));
    assert_plan!(table, "index kind: equal", filter(toys.and(Item::bin().lt(20_000))));
    assert_plan!(table, "scan: too many rows match on bin", filter(Item::bin().lt(20_000)));
    assert_plan!(
        table,
        "index bin: range",
        filter(Item::bin().lt(20)).order_by(Item::size()).limit(3)
    );
    assert_plan!(table, "index size: in order", filter(toys).order_by(Item::size()).limit(3));
}

#[test]
fn queries_read_few_rows_and_stop_early() {
    let table = large();
    let reads = Cell::new(0);
    let counted = || {
        table.lazy_query().where_row(|_| {
            reads.set(reads.get() + 1);
            true
        })
    };
    assert_eq!((counted().filter(Item::id().eq(9000)).count(), reads.take()), (1, 1));
    let hundred = Item::bin().ge(5000).and(Item::bin().lt(5100));
    assert_eq!((counted().filter(hundred).count(), reads.take()), (100, 100));
    assert_eq!((counted().filter(hundred).first().unwrap().id, reads.take()), (5000, 1));
    assert_eq!((counted().filter(Item::kind().eq("toys")).limit(3).count(), reads.take()), (3, 3));
    assert_eq!((counted().filter(Item::bin().ge(0)).first().unwrap().id, reads.take()), (0, 1));

    let mut rows = counted().filter(Item::kind().eq("a")).into_iter();
    assert_eq!((rows.next().is_some(), reads.take()), (true, 1));

    // Too many to list at first, so a stretch is scanned before the index takes over.
    let late = counted().filter(Item::bin().ge(46_800)).first().unwrap();
    assert_eq!((late.id, reads.take()), (46_800, 1025));

    // Thousands of rows tie for the largest size. Each of the five is tested twice.
    assert_eq!((counted().order_by(Item::size().desc()).limit(5).count(), reads.take()), (5, 10));
}
