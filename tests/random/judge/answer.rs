//! The rows of a result, in a form that both engines can give.

use std::fmt;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    Null,
    /// A `bool` too, as in SQLite.
    Integer(i128),
    /// Its bits. The generator's floats are exact, or rounded just once.
    Float(u64),
    Text(String),
}

impl fmt::Debug for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => formatter.write_str("NULL"),
            Self::Integer(number) => number.fmt(formatter),
            Self::Float(bits) => f64::from_bits(*bits).fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

/// A value that a query can select.
pub trait ToCell {
    fn to_cell(&self) -> Cell;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl ToCell for $integer {
            fn to_cell(&self) -> Cell {
                Cell::Integer(*self as i128)
            }
        }
    )*};
}
integers!(bool, u8, u32, u64, usize, i32, i64, i128);

impl ToCell for f64 {
    fn to_cell(&self) -> Cell {
        // Adding zero turns -0.0 into 0.0.
        Cell::Float((self + 0.0).to_bits())
    }
}

impl ToCell for str {
    fn to_cell(&self) -> Cell {
        Cell::Text(self.to_owned())
    }
}

impl ToCell for String {
    fn to_cell(&self) -> Cell {
        Cell::Text(self.clone())
    }
}

impl<T: ToCell + ?Sized> ToCell for &T {
    fn to_cell(&self) -> Cell {
        T::to_cell(self)
    }
}

impl<T: ToCell> ToCell for Option<T> {
    fn to_cell(&self) -> Cell {
        self.as_ref().map_or(Cell::Null, T::to_cell)
    }
}

#[derive(Default)]
pub struct Answer {
    /// Row after row.
    pub(crate) cells: Vec<Cell>,
    pub(crate) columns: usize,
}

impl Answer {
    pub fn push(&mut self, row: &[&dyn ToCell]) {
        self.columns = row.len();
        self.cells.extend(row.iter().map(|value| value.to_cell()));
    }

    fn rows(&self) -> Vec<&[Cell]> {
        self.cells.chunks(self.columns.max(1)).collect()
    }

    /// The error describes the first difference.
    pub(crate) fn same_sequence(&self, expected: &Self) -> Result<(), String> {
        same(&self.rows(), &expected.rows())
    }

    /// Rows are sorted only if their hashes differ, since that takes longer than most queries.
    pub(crate) fn same_bag(&self, expected: &Self) -> Result<(), String> {
        let (mut given, mut expected) = (self.rows(), expected.rows());
        let hash = |row| u128::from(FixedState::default().hash_one(row));
        if given.iter().map(hash).sum::<u128>() == expected.iter().map(hash).sum() {
            return Ok(());
        }
        given.sort_unstable();
        expected.sort_unstable();
        same(&given, &expected)
    }
}

fn same(given: &[&[Cell]], expected: &[&[Cell]]) -> Result<(), String> {
    let longer = given.len().max(expected.len());
    let Some(at) = (0..longer).find(|&at| given.get(at) != expected.get(at)) else {
        return Ok(());
    };
    let row = |rows: &[_]| rows.get(at).map_or("missing".to_owned(), |row| format!("{row:?}"));
    Err(format!(
        "{} rows for {} expected, and row {at} is {} for {} expected",
        given.len(),
        expected.len(),
        row(given),
        row(expected),
    ))
}
