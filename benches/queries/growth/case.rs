//! A query, and the naive loop that says what it should give.

use crate::data::Data;

/// An event's id, and a value or another id.
pub type Row = (Option<f64>, Option<f64>);

pub struct Case {
    pub name: &'static str,
    /// Runs the whole query. Its rows are converted only if they are read.
    pub query: fn(&Data) -> Box<dyn Iterator<Item = Row> + '_>,
    pub naive: fn(&Data) -> Vec<Row>,
}

impl Case {
    /// Panics unless the query and the loop give the same rows, in any order.
    pub fn check(&self, data: &Data) {
        let sorted = |mut rows: Vec<Row>| {
            rows.sort_by(|a, b| a.partial_cmp(b).expect("no value is NaN"));
            rows
        };
        let expected = sorted((self.naive)(data));
        assert!(expected.iter().any(|row| row.1.is_some()), "{} gives no value", self.name);
        assert!(sorted((self.query)(data).collect()) == expected, "{} is wrong", self.name);
    }
}

/// A value of a result, whatever its number type.
pub trait Cell {
    fn cell(self) -> Option<f64>;
}

macro_rules! cells {
    ($($number:ty),*) => {$(
        impl Cell for $number {
            fn cell(self) -> Option<f64> {
                Some(self as f64)
            }
        }
    )*};
}
cells!(u32, i64, usize, f64);

impl<T: Cell> Cell for Option<T> {
    fn cell(self) -> Option<f64> {
        self?.cell()
    }
}

/// Defines `CASES` from lines of `"name" { query } => naive;`. A query selects `id` and `value`.
///
/// The caller names the data and the fields that it reads, since a macro's own variables are
/// hidden from it.
macro_rules! cases {
    ($data:ident $fields:tt $($name:literal { $($query:tt)* } => $naive:expr;)*) => {
        #[allow(unused_variables, reason = "no case reads every field")]
        pub const CASES: &[$crate::case::Case] = &[$($crate::case::Case {
            name: $name,
            query: |$data| {
                use $crate::case::Cell;
                let $crate::data::Data $fields = $data;
                let rows = keyquery::query!($($query)*).all();
                Box::new(rows.into_iter().map(|row| (row.id.cell(), row.value.cell())))
            },
            naive: |$data| {
                let $crate::data::Data $fields = $data;
                $naive
            },
        }),*];
    };
}
