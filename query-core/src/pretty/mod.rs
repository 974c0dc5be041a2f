//! Rows as a table of text.
//!
//! `Debug` is the one trait that tuples, users' structs and the rows of `query!` all have. Each row
//! is printed with `{:#?}`, [`tree`] reads that back, and [`columns`] splits it into cells.

mod columns;
mod table;
mod tree;

use std::borrow::Borrow;
use std::fmt::Debug;

pub use table::TextTable;

use crate::path::{Flow, GO};
use crate::query::terminal::InOrder;
use crate::query::{Answer, Fold, Held, Hold, LazyQuery, Query, Run, Source};
use crate::source::shared::LockQuery;
use tree::DebugNode;

impl<S: Source<Row: Debug>, M> LazyQuery<S, M> {
    /// All the rows as a [`TextTable`], for printing. A locked row is read under its guard.
    pub fn to_table(self) -> Answer<M, S, InOrder<Tabulate>, TextTable>
    where
        M: Run<S, InOrder<Tabulate>, TextTable>,
    {
        M::run(self.source, InOrder(Tabulate))
    }
}

impl<T: Debug> Query<'_, T> {
    /// The rows as a [`TextTable`], for printing.
    pub fn to_table(&self) -> TextTable {
        self.lazy_query().to_table()
    }
}

impl<T: Debug> LockQuery<'_, T> {
    /// The rows as a [`TextTable`], for printing. Each is read under its guard.
    pub fn to_table(&self) -> TextTable {
        self.lazy_query().to_table()
    }
}

/// The fold behind `to_table`.
pub struct Tabulate;

impl<Row: Debug, Item: Borrow<Row>, H: Hold> Fold<Row, Item, H> for InOrder<Tabulate> {
    type State = Vec<String>;
    type Output = TextTable;

    fn start(&self, _expected: Option<usize>) -> Vec<String> {
        Vec::new()
    }
    fn push(&self, rows: &mut Vec<String>, held: Held<'_, Item, H>) -> Flow {
        let row: &Row = held.row();
        rows.push(format!("{row:#?}"));
        GO
    }
    fn finish(self, rows: Vec<String>) -> TextTable {
        tabulate(&rows)
    }
}

fn tabulate(rows: &[String]) -> TextTable {
    let trees: Vec<DebugNode> = rows.iter().map(|row| DebugNode::parse(row)).collect();
    TextTable::new(columns::split(&trees))
}
