//! The table of text, and how it is drawn.

use std::fmt;

use ascii_table::{Align, AsciiTable, Width};

use super::columns::{TextCell, TextColumn};

/// A query's rows, made by `to_table()`. Print it with `{}`, or with `{:.2}` to round fractions.
///
/// The cells come from each row's `Debug`. Structs and tuples give a column for each part, nested
/// ones included, and a struct's fields name theirs. `None` is `NULL`, text loses its quotes, and
/// numbers stand to the right. Without rows there are no names to show but those of
/// [`with_header`](Self::with_header).
///
/// ```
/// use keyquery::prelude::*;
///
/// let sales = [("north", 5.0), ("south", 40.0), ("north", 0.25)];
/// let table = query!(SELECT s.0 AS shop, AVG(s.1) AS mean FROM sales s GROUP BY s.0).to_table();
/// assert_eq!(format!("{table:.1}"), "\
/// ┌───────┬──────┐
/// │ shop  │ mean │
/// ├───────┼──────┤
/// │ north │  2.6 │
/// │ south │ 40.0 │
/// └───────┴──────┘");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a table is shown by printing it"]
pub struct TextTable {
    columns: Vec<TextColumn>,
}

impl TextTable {
    pub(super) fn new(columns: Vec<TextColumn>) -> Self {
        Self { columns }
    }

    /// Names the columns from the left, as those of a tuple need. A name beyond the last column
    /// gets an empty one.
    pub fn with_header(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        for (at, name) in names.into_iter().map(Into::into).enumerate() {
            match self.columns.get_mut(at) {
                Some(column) => column.name = name,
                None => self.columns.push(TextColumn { name, cells: Vec::new() }),
            }
        }
        self
    }
}

/// A fraction with `decimals` places. One with more digits than an `f64` holds is left as it is.
fn rounded(number: &str, decimals: usize) -> Option<String> {
    let value: f64 = number.parse().ok().filter(|_| number.contains(['.', 'e']))?;
    let fits = number.len() <= f64::DIGITS as usize + 1 || format!("{value:?}") == number;
    fits.then(|| format!("{value:.decimals$}"))
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.columns.first() else { return f.write_str("(no rows)") };
        let shown = |cell: &TextCell| match cell {
            TextCell::Null => "NULL".to_owned(),
            TextCell::Number(number) => {
                f.precision().and_then(|places| rounded(number, places)).unwrap_or(number.clone())
            }
            TextCell::Text(text) => text.clone(),
        };
        let mut table = AsciiTable::new();
        table.set_max_width(Width::Fixed(usize::MAX));
        for (at, column) in self.columns.iter().enumerate() {
            let has_text = column.cells.iter().any(|cell| matches!(cell, TextCell::Text(_)));
            let align = if has_text { Align::Left } else { Align::Right };
            table.column(at).set_header(&column.name).set_align(align);
        }
        let row = |at| self.columns.iter().filter_map(move |column| column.cells.get(at));
        let rows: Vec<Vec<_>> =
            (0..first.cells.len()).map(|at| row(at).map(shown).collect()).collect();
        let mut drawn = Vec::new();
        table.writeln(&mut drawn, rows).map_err(|_| fmt::Error)?;
        f.write_str(String::from_utf8_lossy(&drawn).trim_end())
    }
}
