//! Changing every row, against a loop over a `Vec`.

use keyquery::prelude::*;
use race::{contender, race};

use crate::product::{Product, ROWS};
use crate::{ROUNDS, report};

/// A narrow row, on which the loop over a `Vec` is at its best.
#[derive(Keypath, Clone, PartialEq)]
struct Unit {
    id: u32,
    team: u32,
    position: [f32; 2],
    velocity: [f32; 2],
}

impl Unit {
    fn moved(&self) -> [f32; 2] {
        [0, 1].map(|axis| self.position[axis] + self.velocity[axis])
    }
}

/// Checks that one tick of each gives the same rows, and times them for each row.
fn against_vec<T: Clone + PartialEq>(
    work: &str,
    mut table: Table<T, u32>,
    mut rows: Vec<T>,
    ours: impl Fn(&mut Table<T, u32>) -> usize,
    theirs: impl Fn(&mut T),
) {
    let count = table.insert_all(rows.iter().cloned()).unwrap() as f64;
    ours(&mut table);
    rows.iter_mut().for_each(&theirs);
    assert!(table.iter().eq(&rows), "{work}");
    let plain = || std::hint::black_box(&mut rows).iter_mut().for_each(&theirs);
    let times = race(ROUNDS, &mut [contender(|| ours(&mut table)), contender(plain)]);
    report(work, times[0] / count, "a loop over a Vec", times[1] / count);
}

pub fn run(products: &[Product]) {
    let unit = |id| Unit { id, team: id % 8, position: [0.0; 2], velocity: [1.0, id as f32] };
    let units = |count| (0..count).map(unit).collect();
    let by_team = || Table::new(Unit::id()).index(Unit::team());
    let tick = |table: &mut Table<_, _>| table.update_all(Unit::position(), Unit::moved).unwrap();
    let step = |unit: &mut Unit| unit.position = unit.moved();
    against_vec("update_all, 10,000 narrow rows", by_team(), units(10_000), tick, step);
    against_vec("update_all, narrow rows", by_team(), units(ROWS), tick, step);

    let mut watched = by_team();
    let _view = watched.live().group_by(Unit::team()).agg(count());
    against_vec("update_all, a view of other fields", watched, units(ROWS), tick, step);
    let mut watched = by_team();
    let _view = watched.live().filter(Unit::position().satisfies(|at| at[1] > 9.0)).rows();
    against_vec("update_all, a view of the field", watched, units(ROWS), tick, step);

    let indexed = || {
        Table::new(Product::id())
            .unique_index(Product::barcode())
            .index(Product::category())
            .ordered_index(Product::cents())
    };
    against_vec(
        "update_all, no indexed field",
        indexed(),
        products.to_vec(),
        |table| table.update_all(Product::stock(), |row| row.stock + 1).unwrap(),
        |row| row.stock += 1,
    );
    against_vec(
        "update_all, ordered field",
        indexed(),
        products.to_vec(),
        |table| table.update_all(Product::cents(), |row| row.cents + 1).unwrap(),
        |row| row.cents += 1,
    );
}
