//! Reads a result's columns as the types that the query has in memory.

use std::marker::PhantomData;

use datafusion::arrow::array::ArrayRef;
use serde::de::DeserializeOwned;

use crate::{Result, record};

/// The types of a result's columns, nested in pairs.
#[diagnostic::on_unimplemented(
    message = "a column of this query cannot be read back from an engine",
    label = "a selected value has a type without `serde::Deserialize`",
    note = "select numbers, text, times, enums and rows of datasets; for the row of a subquery, select its columns"
)]
pub trait Columns {
    type Row;
    fn read(arrays: &mut std::slice::Iter<'_, ArrayRef>) -> Result<Vec<Self::Row>>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> Columns for PhantomData<T> {
    type Row = T;
    fn read(arrays: &mut std::slice::Iter<'_, ArrayRef>) -> Result<Vec<T>> {
        record::decode(arrays.next().expect("the plan has each selected column"))
    }
}

#[diagnostic::do_not_recommend]
impl<A: Columns, B: Columns> Columns for (A, B) {
    type Row = (A::Row, B::Row);
    fn read(arrays: &mut std::slice::Iter<'_, ArrayRef>) -> Result<Vec<Self::Row>> {
        Ok(A::read(arrays)?.into_iter().zip(B::read(arrays)?).collect())
    }
}
