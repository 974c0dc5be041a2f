//! The builder's joins to a table's indexes, against the same joins to a scan of it.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use fastrand::Rng;
use keyquery::prelude::*;

use super::item::{Item, filled};

/// Each kind of join gives the same rows in the same order, with and without the indexes.
macro_rules! assert_joins_agree {
    ($left:ident, $table:ident, $left_key:expr, $right_key:expr) => {
        assert_joins_agree!(@ $left, $table, $left_key, $right_key, left_join, |(a, b)| (a.id, b.map(|b| b.id)));
        assert_joins_agree!(@ $left, $table, $left_key, $right_key, anti_join, |a| a.id);
    };
    (@ $left:ident, $table:ident, $left_key:expr, $right_key:expr, $join:ident, $ids:expr) => {
        // The filter hides how many left rows there are.
        let left = || $left.lazy_query().where_row(|_| true);
        let sought = left().$join($table.lazy_query(), $left_key, $right_key).map($ids).all();
        assert_eq!(sought, left().$join(&$table, $left_key, $right_key).map($ids).all());
    };
}

#[test]
fn an_index_changes_no_row_of_a_join() {
    let (mut table, mut rng) = (filled(6000), Rng::with_seed(1));
    (0..6000).step_by(7).for_each(|id| _ = table.remove(&id));
    // Around 46 rows, seeking gives way to a hash table.
    for rows in [0, 1, 5, 40, 50, 300] {
        let left = Vec::from_iter((0..rows).map(|_| Item::random(&mut rng, 4000)));
        assert_joins_agree!(left, table, Item::bin(), Item::id());
        assert_joins_agree!(left, table, Item::code(), Item::code());
        assert_joins_agree!(left, table, Item::price(), Item::price());
        assert_joins_agree!(left, table, Item::aliases().each(), Item::aliases().each());
        assert_joins_agree!(
            left,
            table,
            (Item::bin(), Item::shelf()),
            (Item::bin(), Item::shelf())
        );
        let full = |right| left.lazy_query().full_join(right, Item::id(), Item::id()).count();
        let by_scan = left.lazy_query().full_join(&table, Item::id(), Item::id()).count();
        assert_eq!(full(table.lazy_query()), by_scan);
    }
}

thread_local!(static HASHED: Cell<usize> = const { Cell::new(0) });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Id(u32);

impl Hash for Id {
    fn hash<H: Hasher>(&self, state: &mut H) {
        HASHED.set(HASHED.get() + 1);
        self.0.hash(state);
    }
}

#[derive(Clone, Keypath)]
struct User {
    id: Id,
}

#[test]
fn few_rows_do_not_read_the_table() {
    let mut table = Table::new(User::id());
    table.insert_all((0..10_000).map(|id| User { id: Id(id) })).unwrap();
    let three = [5, 20_000, 77].map(|id| User { id: Id(id) });
    HASHED.set(0);
    let found = three.lazy_query().join(table.lazy_query(), User::id(), User::id());
    assert_eq!(found.map(|(_, user)| user.id).all(), [Id(5), Id(77)]);
    assert!(HASHED.get() < 20, "{} keys were hashed", HASHED.get());
}
