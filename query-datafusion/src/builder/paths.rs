//! The columns that paths lead to.

use std::cmp::Ordering;

use datafusion::arrow::datatypes::{Field, Fields};
use datafusion::prelude::ident;
use keyquery::{Field as FieldPath, Path};
use keyquery_core::engine::{BaseOf, Directed, Direction, FieldAccess, Itself, Side, Sort, Typed};
use serde::de::DeserializeOwned;

use crate::record::{self, Record};
use crate::rules::{SortKey, Term};
use crate::{Error, Result};

/// A path to one column of rows of `Row`.
#[diagnostic::on_unimplemented(
    message = "an engine cannot follow this path in rows of `{Row}`",
    label = "expected a field's own path, `itself()`, or `left` or `right` of one",
    note = "an engine runs no closure: compute values in `query! {{ ON engine .. }}`"
)]
pub(crate) trait ColumnPath<Row>: SinglePath {
    fn position() -> Result<usize>;

    fn field(columns: &Fields) -> Result<&Field> {
        field_at(columns, Self::position()?)
    }
}

/// Tells the compiler that no tuple is a [`ColumnPath`].
pub(crate) trait SinglePath: Path {}

impl<R, V, const I: usize, const C: u8, const E: u8> SinglePath for FieldPath<R, V, I, C, E> where
    Self: Path
{
}
impl<V> SinglePath for Itself<V> {}
impl<P: Path, const SIDE: usize> SinglePath for Side<P, SIDE> {}

#[diagnostic::do_not_recommend]
impl<R: Record + FieldAccess<V, I>, V, const I: usize, const C: u8, const E: u8> ColumnPath<R>
    for FieldPath<R, V, I, C, E>
{
    fn position() -> Result<usize> {
        record::position(R::field)
    }
}

#[diagnostic::do_not_recommend]
impl<V: DeserializeOwned> ColumnPath<V> for Itself<V> {
    fn position() -> Result<usize> {
        match record::column_types::<V>()?.len() {
            1 => Ok(0),
            _ => Err(Error::unsupported(
                "an engine cannot take `itself()` of several columns: pick one with `left` or `right`",
            )),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<A, B, P: ColumnPath<A>> ColumnPath<(A, B)> for Side<P, 0> {
    fn position() -> Result<usize> {
        P::position()
    }
}

#[diagnostic::do_not_recommend]
impl<A: DeserializeOwned, B, P: ColumnPath<B>> ColumnPath<(A, B)> for Side<P, 1> {
    fn position() -> Result<usize> {
        Ok(record::column_types::<A>()?.len() + P::position()?)
    }
}

pub(super) fn field_at(columns: &Fields, position: usize) -> Result<&Field> {
    let field = columns.get(position).map(|field| &**field);
    field.ok_or_else(|| Error::unsupported("an earlier step of the query was refused"))
}

pub(super) fn term(field: &Field) -> Term {
    Term::column(ident(field.name()), field)
}

/// The column of a path, which if it holds an enum has the order that `compare` gives.
pub(super) fn ordered_term<P: Typed<Value: DeserializeOwned>>(
    field: &Field,
    compare: impl Fn(&BaseOf<P>, &BaseOf<P>) -> Option<Ordering>,
) -> Result<Term> {
    let field = record::in_order(field, |a: &P::Value, b| {
        let ordering = P::base(Some(a)).zip(P::base(Some(b))).and_then(|(a, b)| compare(a, b));
        ordering.unwrap_or(Ordering::Equal)
    });
    Ok(term(&field?))
}

/// [`ordered_term`] in the order of a sort.
pub(super) fn sorted_term<P: Typed<Value: DeserializeOwned, Kind: Sort>>(
    field: &Field,
) -> Result<Term> {
    ordered_term::<P>(field, |a, b| Some(P::Kind::order(a, b, Direction::default())))
}

/// A [`ColumnPath`] or a tuple of them.
#[diagnostic::on_unimplemented(
    message = "an engine cannot take this from rows of `{Row}`",
    label = "expected a field's own path, or a tuple of them",
    note = "an engine runs no closure: compute values in `query! {{ ON engine .. }}`"
)]
pub(crate) trait ColumnList<Row> {
    fn fields(columns: &Fields) -> Result<Vec<&Field>>;
}

#[diagnostic::do_not_recommend]
impl<Row, P: SinglePath + ColumnPath<Row>> ColumnList<Row> for P {
    fn fields(columns: &Fields) -> Result<Vec<&Field>> {
        Ok(vec![P::field(columns)?])
    }
}

/// A [`ColumnList`] whose parts may have directions.
#[diagnostic::on_unimplemented(
    message = "an engine cannot sort rows of `{Row}` by this",
    label = "expected a field's own path, or a tuple of them",
    note = "an engine runs no closure: compute values in `query! {{ ON engine .. }}`"
)]
pub(crate) trait ColumnOrder<Row> {
    fn keys(columns: &Fields, direction: Direction) -> Result<Vec<SortKey>>;
}

#[diagnostic::do_not_recommend]
impl<Row, P> ColumnOrder<Row> for P
where
    P: SinglePath + ColumnPath<Row> + Typed<Value: DeserializeOwned, Kind: Sort>,
{
    fn keys(columns: &Fields, direction: Direction) -> Result<Vec<SortKey>> {
        Ok(vec![sort_key(sorted_term::<P>(P::field(columns)?)?, direction)])
    }
}

pub(super) fn sort_key(term: Term, Direction { descending, nulls_first }: Direction) -> SortKey {
    SortKey { term, descending, nulls_first }
}

#[diagnostic::do_not_recommend]
impl<Row, O: ColumnOrder<Row>, const REVERSE: bool, const NULLS_FIRST: bool> ColumnOrder<Row>
    for Directed<O, REVERSE, NULLS_FIRST>
{
    fn keys(columns: &Fields, direction: Direction) -> Result<Vec<SortKey>> {
        O::keys(columns, Self::turn(direction))
    }
}

/// Calls `$each!` with the element names and positions of every size of tuple that the builder takes.
macro_rules! for_tuples {
    ($each:ident) => {
        for_tuples!($each [] A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7,);
    };
    ($each:ident [$($done:tt)*] $part:ident $at:tt, $($rest:tt)*) => {
        $each!($($done)* $part $at);
        for_tuples!($each [$($done)* $part $at,] $($rest)*);
    };
    ($each:ident [$($done:tt)*]) => {};
}
pub(super) use for_tuples;

macro_rules! several {
    ($($part:ident $at:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<Row, $($part: ColumnList<Row>),*> ColumnList<Row> for ($($part,)*) {
            fn fields(columns: &Fields) -> Result<Vec<&Field>> {
                Ok([$($part::fields(columns)?),*].concat())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Row, $($part: ColumnOrder<Row>),*> ColumnOrder<Row> for ($($part,)*) {
            fn keys(columns: &Fields, direction: Direction) -> Result<Vec<SortKey>> {
                Ok([$($part::keys(columns, direction)?),*].concat())
            }
        }
    };
}
for_tuples!(several);
