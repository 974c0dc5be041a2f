//! `is_in` hashes a long list wherever it can tell that the type has `Hash` and `Eq`.

use std::cell::Cell;
use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::time::Duration;

use keyquery::Plain;
use keyquery::prelude::*;

thread_local!(static COMPARISONS: Cell<u32> = const { Cell::new(0) });

/// Counts its comparisons.
#[derive(Value, Clone, Copy, Eq)]
struct Id(u32);

impl PartialEq for Id {
    fn eq(&self, other: &Self) -> bool {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0 == other.0
    }
}

impl Hash for Id {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Borrowed<'a>(&'a Id);

#[derive(Keypath)]
struct Row<'a> {
    id: Id,
    optional: Option<Id>,
    borrowed: Borrowed<'a>,
    listed: Vec<Id>,
    #[allow(clippy::box_collection, reason = "its elements are reached through `Deref`")]
    boxed: Box<Vec<Option<Id>>>,
}

const ROWS: u32 = 600;

#[test]
fn a_hashable_type_takes_few_comparisons() {
    let ids = Vec::from_iter((0..ROWS).map(Id));
    let rows = Vec::from_iter(ids.iter().map(|id| Row {
        id: *id,
        optional: (id.0 > 0).then_some(*id),
        borrowed: Borrowed(id),
        listed: vec![*id],
        boxed: Box::new(vec![None, Some(*id)]),
    }));
    let thirds = Vec::from_iter(ids.iter().copied().skip(1).step_by(3));
    let check = |found: Vec<&Row<'_>>| {
        let comparisons = COMPARISONS.take();
        assert!(comparisons < 2 * ROWS, "{comparisons} comparisons");
        assert!(found.iter().map(|row| row.id.0).eq((1..ROWS).step_by(3)));
    };
    let query = || rows.lazy_query();
    check(query().filter(Row::id().is_in(&thirds)).all());
    check(query().filter(Row::optional().is_in(&thirds)).all());
    check(query().filter(Row::borrowed().is_in(thirds.iter().map(Borrowed))).all());
    check(query().filter(Row::listed().each().is_in(&thirds)).all());
    check(query().filter(Row::boxed().each().is_in(&thirds)).all());
    check(query().filter(computed(|row: &Row<'_>| row.optional).is_in(&thirds)).all());
    let tuple = |id| (Reverse(id), None::<f64>, Duration::ZERO);
    let tuples = thirds.iter().copied().map(tuple);
    check(query().filter(computed(|row: &Row<'_>| tuple(row.id)).is_in(tuples)).all());
    #[cfg(feature = "macros")]
    {
        check(query!(SELECT r FROM rows r WHERE r.optional IN thirds).all());
        check(query!(SELECT r FROM rows r WHERE r.id IN (SELECT id FROM thirds id)).all());
    }
}

#[test]
fn other_types_are_compared_one_by_one() {
    #[derive(Value, Clone, Copy, PartialEq)]
    struct Metres(f64);
    #[derive(Keypath)]
    struct Jump {
        length: Metres,
    }

    let jumps = Vec::from_iter((0..60).map(|n| Jump { length: Metres(n.into()) }));
    let even = Vec::from_iter(jumps.iter().step_by(2).map(|jump| jump.length));
    assert_eq!(jumps.query().filter(Jump::length().is_in(&even)).count(), 30);
    assert_eq!(even.query().filter(itself::<Metres>().is_in(&even[10..])).count(), 20);
    // Only the tuples that hold a null can be hashed.
    let pairs = Vec::from_iter((0..60).map(|n| (n, (n % 2 == 0).then_some(Plain(0.5)))));
    assert_eq!(pairs.query().filter(itself::<(i32, _)>().is_in(&pairs[15..])).count(), 45);
    #[cfg(feature = "macros")]
    assert_eq!(query!(SELECT COUNT(*) FROM jumps j WHERE j.length IN even).all(), [30]);
}
