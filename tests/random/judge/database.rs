//! The same three tables as `Vec`s, as `Table`s and in SQLite.

use std::collections::HashSet;

use fastrand::Rng;
use keyquery::table::Table;

use crate::rows::{Row, Spread};
use crate::sqlite::Sqlite;

pub struct Database {
    pub vecs: [Vec<Row>; 3],
    pub tables: [Table<Row, u32>; 3],
    pub sqlite: Sqlite,
    /// The sizes and the spread, for a report.
    pub description: String,
}

type AddIndex = fn(Table<Row, u32>) -> Table<Row, u32>;

const INDEXES: [AddIndex; 9] = [
    |table| table.index(Row::link()),
    |table| table.index(Row::code()),
    |table| table.index(Row::name()),
    |table| table.index(Row::grade()),
    |table| table.index((Row::tag(), Row::size())),
    |table| table.ordered_index(Row::id()),
    |table| table.ordered_index(Row::num()),
    |table| table.ordered_index(Row::price()),
    |table| table.ordered_index((Row::size(), Row::name())),
];

/// A table with most of the indexes, and the ids of `removed` rows that it held and lost.
fn table(random: &mut Rng, rows: Vec<Row>, removed: u32) -> (Table<Row, u32>, HashSet<u32>) {
    let indexes = INDEXES.iter().filter(|_| random.u32(..4) > 0);
    let mut table = indexes.fold(Table::new(Row::id()), |table, add| add(table));
    let mut ids = Vec::from_iter(rows.iter().map(|row| row.id));
    assert!(table.insert_all(rows).is_ok(), "ids are unique");
    random.shuffle(&mut ids);
    ids.truncate(removed as usize);
    ids.iter().for_each(|id| assert!(table.remove(id).is_some()));
    (table, HashSet::from_iter(ids))
}

impl Database {
    pub fn new(seed: u64, sizes: [u32; 3]) -> Self {
        let random = &mut Rng::with_seed(seed);
        let spread = Spread::new(random, sizes.into_iter().fold(0, u32::max));
        let removed = sizes.map(|size| if random.bool() { size / 4 + 1 } else { 0 });
        let mut vecs = [0, 1, 2].map(|at| spread.rows(random, sizes[at] + removed[at]));
        let tables = [0, 1, 2].map(|at| {
            let (table, gone) = table(random, vecs[at].clone(), removed[at]);
            vecs[at].retain(|row| !gone.contains(&row.id));
            table
        });
        Self {
            sqlite: Sqlite::new(&vecs).expect("SQLite takes the rows"),
            vecs,
            tables,
            description: format!(
                "xs, ys, zs of {sizes:?} rows, after {removed:?} removed; {spread:?}"
            ),
        }
    }
}
