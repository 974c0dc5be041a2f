//! Paths and tuples of paths as the keys of hash indexes.

use std::slice;
use std::sync::Arc;

use super::datum::FromDatum;
use crate::path::{GO, JoinKey, Meets, PathFrom, STOP, Step, Typed};
use crate::value::{Coder, Datum, Equate, Seed, for_tuples};

pub const MOST_COLUMNS: usize = 8;

/// One path of an index's key.
#[derive(Clone)]
pub struct Column {
    pub steps: Vec<Step>,
    /// Whether a row can have several values here, or none.
    pub many: bool,
    /// Whether an operand is exactly a value of the column's type.
    pub accepts: fn(Datum<'_>) -> bool,
    label: String,
    root: Option<&'static str>,
}

impl Column {
    pub fn of<P: Typed<Kind: FromDatum>>(path: &P) -> Self {
        let mut steps = Vec::new();
        path.steps(&mut |step| steps.push(step));
        let accepts = |datum: Datum<'_>| <P::Kind>::with_datum(datum, |_| ()).is_some();
        Self { steps, many: P::MANY, accepts, label: path.label(), root: path.root() }
    }
}

/// The paths of an index's key.
#[derive(Clone)]
pub struct Columns {
    name: String,
    list: Vec<Column>,
}

impl Columns {
    #[track_caller]
    pub fn new(list: Vec<Column>) -> Self {
        assert!(list.len() <= MOST_COLUMNS, "a key can have at most {MOST_COLUMNS} paths");
        let labels: Vec<&str> = list.iter().map(|column| &*column.label).collect();
        let name = match labels[..] {
            [label] => label.to_owned(),
            _ => format!("({})", labels.join(", ")),
        };
        Self { name, list }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    #[inline]
    pub fn list(&self) -> &[Column] {
        &self.list
    }

    /// Whether a change to this field of a row can change its key.
    #[inline]
    pub fn read(&self, field: &str) -> bool {
        self.roots().any(|root| root.is_none_or(|root| root == field))
    }

    /// The field at which each path starts, or `None` for a closure.
    #[inline]
    pub fn roots(&self) -> impl Iterator<Item = Option<&'static str>> {
        self.list.iter().map(|column| column.root)
    }
}

/// A value for each column that has not taken one yet.
pub type Datums<'s, 'p> = slice::Iter<'s, Datum<'p>>;

/// A path or a tuple of paths that a [`Table`](crate::table::Table) of `T` can keep a hash index
/// on: one that rows can be joined on.
#[diagnostic::on_unimplemented(
    message = "cannot index a table of `{T}` by this",
    label = "expected a path of `{T}` or a tuple of them",
    note = "the values must be numbers, text, or `Hash + Eq`"
)]
pub trait IndexKey<T>: JoinKey<T> + Meets<T, Self, T> + Sized {
    #[doc(hidden)]
    fn columns(&self) -> Vec<Column>;

    /// The code that a row with these values has.
    #[doc(hidden)]
    fn encode_values<'s>(values: &mut Datums<'_, '_>, coder: Coder<'s>) -> Option<Coder<'s>>;

    /// Whether `row` has these values.
    #[doc(hidden)]
    fn has_values(&self, row: &T, values: &mut Datums<'_, '_>) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T, P: PathFrom<T> + Typed<Kind: Equate + FromDatum>> IndexKey<T> for P {
    fn columns(&self) -> Vec<Column> {
        vec![Column::of(self)]
    }
    #[inline]
    fn encode_values<'s>(values: &mut Datums<'_, '_>, coder: Coder<'s>) -> Option<Coder<'s>> {
        <P::Kind>::with_datum(*values.next()?, |value| <P::Kind>::code(value, coder))
    }
    #[inline]
    fn has_values(&self, row: &T, values: &mut Datums<'_, '_>) -> bool {
        let search = |wanted: &_| {
            self.visit(row, &mut |value| match P::base(value) {
                Some(value) if <P::Kind>::same(value, wanted) => STOP,
                _ => GO,
            })
        };
        values.next().and_then(|&datum| <P::Kind>::with_datum(datum, search)) == Some(STOP)
    }
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: IndexKey<T>),*> IndexKey<T> for ($($part,)*) {
            fn columns(&self) -> Vec<Column> {
                [$(self.$i.columns()),*].into_iter().flatten().collect()
            }
            #[inline]
            fn encode_values<'s>(
                values: &mut Datums<'_, '_>,
                mut coder: Coder<'s>,
            ) -> Option<Coder<'s>> {
                $(coder = $part::encode_values(values, coder)?;)*
                Some(coder)
            }
            #[inline]
            fn has_values(&self, row: &T, values: &mut Datums<'_, '_>) -> bool {
                $(self.$i.has_values(row, values))&&*
            }
        }
    };
}
for_tuples!(composite);

/// Hashes the keys of rows, and operands to match.
pub struct KeyHasher<P> {
    /// Clones of a table share it, since a closure in it may not be `Clone`.
    pub key: Arc<P>,
    seed: Seed,
}

impl<P> Clone for KeyHasher<P> {
    fn clone(&self) -> Self {
        Self { key: Arc::clone(&self.key), seed: self.seed.clone() }
    }
}

impl<P> KeyHasher<P> {
    pub fn new(key: P) -> Self {
        Self { key: Arc::new(key), seed: Seed::default() }
    }

    /// Gives `found` the hash of each of the row's keys that is neither null nor NaN.
    #[inline]
    pub fn of_row<T>(&self, row: &T, mut found: impl FnMut(u64))
    where
        P: IndexKey<T>,
    {
        self.key.codes(row, self.coder(), &mut |coder| found(coder.finish()));
    }

    #[inline]
    pub fn of_values<T>(&self, values: &[Datum<'_>]) -> Option<u64>
    where
        P: IndexKey<T>,
    {
        P::encode_values(&mut values.iter(), self.coder()).map(Coder::finish)
    }

    /// Whether two rows are known to have the same keys.
    #[inline]
    pub fn unchanged<T>(&self, old: &T, new: &T) -> bool
    where
        P: IndexKey<T>,
    {
        !P::MANY && self.key.meets(old, &*self.key, new)
    }

    /// A coder that hashes even a key that would fit in a word.
    #[inline]
    fn coder(&self) -> Coder<'_> {
        self.seed.coder(u32::MAX)
    }
}
