//! The rows of an input, arranged for one access.

use super::context::Context;
use super::range::Ranges;
use super::scan::Keyed;
use super::step::Access;
use crate::exec::{JoinTable, NONE};

pub struct Index {
    pub table: JoinTable,
    /// The rows whose key failed. They are candidates for every tuple.
    pub failed: Vec<u32>,
    /// Present if the rows of each key are sorted for the access's inequalities.
    pub ranges: Option<Ranges>,
}

impl Index {
    pub fn new(cx: &Context<'_>, input: usize, access: &Access, mut keyed: Keyed) -> Self {
        let mut ranges = Ranges::choose(&access.bounds);
        ranges.take_if(|ranges| ranges.drop_unordered(cx, input, &mut keyed).is_err());
        let Keyed { codes, mut rows, failed } = keyed;
        let mut table = if access.key.is_empty() {
            JoinTable::unkeyed(rows)
        } else {
            if rows.last().is_some_and(|&last| last as usize == rows.len() - 1) {
                rows = Vec::new();
            }
            match cx.kernels {
                #[cfg(feature = "rayon")]
                crate::exec::Kernels::Shared(_) => JoinTable::new_parallel(codes, rows),
                _ => JoinTable::new(codes, rows),
            }
        };
        ranges.take_if(|_| table.is_unique());
        ranges.iter_mut().for_each(|ranges| ranges.sort(cx, input, &mut table));
        Self { table, failed, ranges }
    }

    /// The candidates for a tuple whose own key failed.
    pub fn all_rows(&self) -> impl Iterator<Item = u32> {
        self.table.all_places().map(|place| self.table.row(place)).filter(|&row| row != NONE)
    }
}
