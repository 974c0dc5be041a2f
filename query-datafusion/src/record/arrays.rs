//! Converts between Rust values and Arrow arrays, through serde_arrow.

use std::sync::Arc;

use datafusion::arrow::array::{
    Array, ArrayRef, AsArray, ListArray, RecordBatch, StructArray, UInt32Array,
};
use datafusion::arrow::compute::{self, CastOptions};
use datafusion::arrow::datatypes::{
    DECIMAL128_MAX_PRECISION, DataType, Date32Type, Decimal128Type, Field, Fields, Schema,
};
use keyquery::QueryErrorKind;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_arrow::utils::Item;

use super::trace::trace;
use super::{Column, ColumnType, Shape};
use crate::{Error, ErrorKind, Result};

/// A cast that fails rather than gives a null.
pub(crate) fn cast(array: &dyn Array, to: &DataType) -> Result<ArrayRef> {
    let options = CastOptions { safe: false, ..CastOptions::default() };
    compute::cast_with_options(array, to, &options).map_err(|error| overflow(&error.to_string()))
}

fn overflow(detail: &str) -> Error {
    let message = format!("a value is out of range: {detail}");
    Error::new(ErrorKind::Query(QueryErrorKind::Overflow), message)
}

/// The digits after the point.
pub(crate) fn decimal_scale(text: &str) -> i8 {
    let digits = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    digits.min(DECIMAL128_MAX_PRECISION.into()) as i8
}

/// The rows as a batch, in which text has the type `text`.
pub(crate) fn encode(
    columns: &[Column],
    rows: &[impl Serialize],
    text: &DataType,
) -> Result<RecordBatch> {
    let field = |column: &Column| match &column.ty.shape {
        Shape::Primitive(data_type) => Field::new(column.name, data_type.clone(), true),
        _ => Field::new(column.name, DataType::Utf8, true),
    };
    let fields: Fields = columns.iter().map(field).collect();
    let arrays = serde_arrow::to_arrow(&fields, rows).map_err(|error| {
        Error::new(ErrorKind::Schema, format!("a row does not fit its columns: {error}"))
    })?;
    finish(columns, arrays, text)
}

/// Decimals arrive as text, so that the column can take the largest scale among them.
fn finish(columns: &[Column], mut arrays: Vec<ArrayRef>, text: &DataType) -> Result<RecordBatch> {
    let mut fields = Vec::new();
    for (column, array) in columns.iter().zip(&mut arrays) {
        if let Shape::Decimal = column.ty.shape {
            let scale = array.as_string::<i32>().iter().flatten().map(decimal_scale).max();
            let decimal = DataType::Decimal128(DECIMAL128_MAX_PRECISION, scale.unwrap_or(0));
            *array = cast(array, &decimal)?;
        } else if column.ty.shape.is_text() {
            *array = cast(array, text)?;
        }
        fields.push(Field::new(column.name, array.data_type().clone(), column.ty.nullable));
    }
    Ok(RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays)?)
}

/// The values of an array, of whatever type can be cast to that of `V`.
pub(crate) fn decode<V: DeserializeOwned>(array: &ArrayRef) -> Result<Vec<V>> {
    let (_, ty) = trace::<V>(0)?;
    let array = conform(array, &ty)?;
    let field = Arc::new(Field::new("item", array.data_type().clone(), true));
    let items: Vec<Item<V>> = serde_arrow::from_arrow(&[field], &[array]).map_err(|error| {
        Error::new(ErrorKind::Schema, format!("cannot read a value as `{}`: {error}", ty.rust))
    })?;
    Ok(items.into_iter().map(|Item(value)| value).collect())
}

/// The rows of a batch that has the [columns](super::column_types) of `T`.
pub(crate) fn decode_rows<T: DeserializeOwned>(batch: &RecordBatch) -> Result<Vec<T>> {
    let mut columns =
        batch.schema_ref().fields().iter().map(|it| it.name().as_str()).zip(batch.columns());
    let missing = || Error::new(ErrorKind::Engine, "the result lacks a column");
    decode(&nest(&trace::<T>(0)?.1, &mut columns).ok_or_else(missing)?.1)
}

/// Takes the columns of `ty`, and gives them as one array with the name of the last.
fn nest<'c>(
    ty: &ColumnType,
    columns: &mut dyn Iterator<Item = (&'c str, &'c ArrayRef)>,
) -> Option<(&'c str, ArrayRef)> {
    let Shape::Struct(parts) = &ty.shape else {
        return columns.next().map(|(name, array)| (name, array.clone()));
    };
    let parts = parts.iter().map(|part| nest(part, columns)).collect::<Option<Vec<_>>>()?;
    Some((parts.last()?.0, Arc::new(StructArray::try_from(parts).ok()?)))
}

/// Casts an array to the type from which serde_arrow reads `ty`.
fn conform(array: &ArrayRef, ty: &ColumnType) -> Result<ArrayRef> {
    let mismatch = || {
        let message = format!("cannot read a column of {} as `{}`", array.data_type(), ty.rust);
        Error::new(ErrorKind::Schema, message)
    };
    let field = |name: &str, array: &ArrayRef| Field::new(name, array.data_type().clone(), true);
    Ok(match &ty.shape {
        Shape::Primitive(DataType::Date32) => check_dates(cast(array, &DataType::Date32)?)?,
        Shape::Primitive(data_type) => cast(array, data_type)?,
        Shape::Decimal => match array.data_type() {
            DataType::Decimal128(..) => check_decimals(array.clone())?,
            _ => cast(array, &DataType::Utf8)?,
        },
        Shape::Text | Shape::Enum(_) => cast(array, &DataType::Utf8)?,
        Shape::Char => code_points(&cast(array, &DataType::Utf8)?)?,
        Shape::List(element) => {
            let list = array.as_list_opt::<i32>().ok_or_else(mismatch)?;
            let (_, offsets, values, nulls) = list.clone().into_parts();
            let values = conform(&values, element)?;
            Arc::new(ListArray::try_new(Arc::new(field("item", &values)), offsets, values, nulls)?)
        }
        Shape::Struct(types) => {
            let parts = array.as_struct_opt().filter(|parts| parts.num_columns() == types.len());
            let parts = parts.ok_or_else(mismatch)?;
            let arrays = parts.columns().iter().zip(types).map(|(array, ty)| conform(array, ty));
            let arrays = arrays.collect::<Result<Vec<_>>>()?;
            let fields =
                parts.fields().iter().zip(&arrays).map(|(it, array)| field(it.name(), array));
            Arc::new(StructArray::try_new(fields.collect(), arrays, parts.nulls().cloned())?)
        }
    })
}

/// serde_arrow panics on a day that chrono cannot hold.
fn check_dates(array: ArrayRef) -> Result<ArrayRef> {
    let mut days = array.as_primitive::<Date32Type>().iter().flatten();
    match days.find(|&day| chrono::NaiveDate::from_epoch_days(day).is_none()) {
        Some(day) => Err(overflow(&format!("day {day} after 1970 is no `NaiveDate`"))),
        None => Ok(array),
    }
}

/// A `Decimal` rounds a fraction that is too long, but the digits before the point must fit.
fn check_decimals(array: ArrayRef) -> Result<ArrayRef> {
    let decimals = array.as_primitive::<Decimal128Type>();
    let unit = 10_u128.pow(decimals.scale().max(0) as u32);
    let too_large = |value: i128| (value.unsigned_abs() / unit) >> 96 != 0;
    match decimals.iter().position(|value| value.is_some_and(too_large)) {
        Some(at) => Err(overflow(&format!("{} is no `Decimal`", decimals.value_as_string(at)))),
        None => Ok(array),
    }
}

fn code_points(texts: &ArrayRef) -> Result<ArrayRef> {
    let code_point = |text: &str| {
        text.parse::<char>().map(u32::from).map_err(|_| {
            Error::new(ErrorKind::Schema, format!("cannot read {text:?} as one `char`"))
        })
    };
    let texts = texts.as_string::<i32>().iter();
    Ok(Arc::new(
        texts.map(|text| text.map(code_point).transpose()).collect::<Result<UInt32Array>>()?,
    ))
}
