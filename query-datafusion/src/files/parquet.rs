//! Checks Parquet files by their footers, and scans them.

use std::path::Path;

use datafusion::arrow::array::{Array, ArrayRef};
use datafusion::arrow::compute;
use datafusion::arrow::datatypes::{DECIMAL128_MAX_PRECISION, DataType, Field, Schema};
use datafusion::datasource::file_format::parquet::ParquetFormat;
use datafusion::datasource::physical_plan::parquet::metadata::DFParquetMetadata;
use datafusion::logical_expr::{ExprSchemable, LogicalPlan};
use datafusion::object_store::ObjectMeta;
use datafusion::parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use datafusion::parquet::arrow::parquet_to_arrow_schema;
use datafusion::parquet::file::metadata::ParquetMetaData;
use datafusion::prelude::{Expr, ident};
use futures::{StreamExt, TryStreamExt, stream};

use super::listing::{CONCURRENCY, Location};
use super::{FileSets, add_to_set, lone_floats, scan, union};
use crate::record::{self, Column, Shape};
use crate::{Engine, ErrorKind, Result};

/// A scan keeps the files' own types, since their statistics are in those. Casts follow it.
pub(crate) async fn open_parquet(
    engine: &Engine,
    path: &Path,
    columns: &[Column],
) -> Result<LogicalPlan> {
    let files = Location::parse(engine, path)?.files(&["parquet", "parq", "pq"]).await?;
    let check = |(file, meta): (Location, ObjectMeta)| async move {
        Ok((check_file(&file, &meta, columns, &engine.text_type()).await?, file.url))
    };
    let checked: Result<Vec<_>> =
        stream::iter(files).map(check).buffered(CONCURRENCY).try_collect().await;
    let (mut sets, mut table) = (FileSets::new(), "files");
    for ((fields, has_lone_float), url) in checked? {
        add_to_set(&mut sets, fields, url);
        table = if has_lone_float { lone_floats::TABLE } else { table };
    }

    let target = |(at, column): (usize, &Column)| match &column.ty.shape {
        Shape::Primitive(data_type) => data_type.clone(),
        Shape::Decimal => common_decimal(sets.iter().map(|(fields, _)| fields[at].data_type())),
        _ => engine.text_type(),
    };
    let targets: Vec<_> = columns.iter().enumerate().map(target).collect();
    let options = engine.context().state().default_table_options().parquet;
    union(sets.into_iter().map(|(fields, files)| {
        let format = ParquetFormat::default().with_options(options.clone());
        let rows = scan(engine, table, files, format, Schema::new(fields))?;
        let cast = |(column, target): (&Column, _)| {
            Ok(match ident(column.name).cast_to(target, rows.schema())? {
                same @ Expr::Column(_) => same,
                cast => cast.alias(column.name),
            })
        };
        let values = columns.iter().zip(&targets).map(cast).collect::<Result<Vec<_>>>()?;
        Ok(rows.project(values)?.build()?)
    }))
}

/// The decimal type that holds the values of all of these.
pub(super) fn common_decimal<'t>(types: impl Iterator<Item = &'t DataType>) -> DataType {
    let (mut whole, mut fraction) = (0, 0);
    for (precision, scale) in types.filter_map(decimal_digits) {
        (whole, fraction) = (whole.max(precision as i8 - scale), fraction.max(scale));
    }
    DataType::Decimal128(((whole + fraction) as u8).clamp(1, DECIMAL128_MAX_PRECISION), fraction)
}

fn decimal_digits(data_type: &DataType) -> Option<(u8, i8)> {
    match *data_type {
        DataType::Decimal32(precision, scale)
        | DataType::Decimal64(precision, scale)
        | DataType::Decimal128(precision, scale) => Some((precision, scale)),
        _ => None,
    }
}

/// The field to scan for each column, and whether one of them has a lone float.
async fn check_file(
    file: &Location,
    meta: &ObjectMeta,
    columns: &[Column],
    text: &DataType,
) -> Result<(Vec<Field>, bool)> {
    let broken =
        |error: &dyn std::fmt::Display| file.broken(format!("not a Parquet file: {error}"));
    let footer = DFParquetMetadata::new(&*file.store, meta).fetch_metadata().await;
    let footer = footer.map_err(|error| broken(&error))?;
    let about = footer.file_metadata();
    let schema = parquet_to_arrow_schema(about.schema_descr(), about.key_value_metadata());
    let schema = schema.map_err(|error| broken(&error))?;
    let check = |column| {
        check_column(column, &schema, &footer, text).map_err(|it| file.error(ErrorKind::Schema, it))
    };
    let is_lone = |column: &Column| {
        statistics(column.name, &schema, &footer)
            .is_some_and(|(extremes, _)| lone_floats::is_lone_float(&extremes))
    };
    Ok((columns.iter().map(check).collect::<Result<_>>()?, columns.iter().any(is_lone)))
}

fn check_column(
    Column { name, ty, .. }: &Column,
    schema: &Schema,
    footer: &ParquetMetaData,
    text: &DataType,
) -> Result<Field, String> {
    let Ok(field) = schema.field_with_name(name) else {
        let names: Vec<_> = schema.fields().iter().map(|field| field.name().as_str()).collect();
        return Err(format!(
            "there is no column `{name}` for the field of type `{}`; the file has {}",
            ty.rust,
            names.join(", ")
        ));
    };
    let stored = match field.data_type() {
        DataType::Dictionary(_, values) => values,
        stored => stored,
    };
    let mismatch = |detail: &str| {
        format!("the column `{name}` is {stored}{detail}, but its field is `{}`", ty.rust)
    };
    if stored.is_null() && ty.nullable {
        return Ok(field.clone());
    }
    let range = range_for(stored, &ty.shape).ok_or_else(|| mismatch(""))?;
    let (extremes, nulls) = statistics(name, schema, footer).unwrap_or_default();
    if nulls > 0 && !ty.nullable {
        return Err(mismatch(" with nulls") + ": make it an `Option`");
    }
    if range != *stored && extremes.iter().any(|it| record::cast(it, &range).is_err()) {
        return Err(mismatch(&format!(" with values beyond {range}")));
    }
    let scanned = if ty.shape.is_text() { text } else { stored };
    Ok(Field::new(*name, scanned.clone(), field.is_nullable()))
}

/// The type that a column's values must fit to be read as `shape`, or `None` if they cannot be.
fn range_for(stored: &DataType, shape: &Shape) -> Option<DataType> {
    use DataType::{Date32, Date64, Float32, Float64, Int16, Int32, Time32, Time64, Timestamp};

    let Shape::Primitive(wanted) = shape else {
        let fits =
            if shape.is_text() { stored.is_string() } else { decimal_digits(stored).is_some() };
        return fits.then(|| stored.clone());
    };
    match (stored, wanted) {
        (_, Float64) if stored.is_integer() => Some(Int32),
        (_, Float32) if stored.is_integer() => Some(Int16),
        (Timestamp(_, a), Timestamp(_, b)) => (a.is_some() == b.is_some()).then(|| wanted.clone()),
        (Float32, Float64) | (Date64, Date32) | (Time32(_) | Time64(_), Time64(_)) => {
            Some(wanted.clone())
        }
        _ => {
            (stored == wanted || stored.is_integer() && wanted.is_integer()).then(|| wanted.clone())
        }
    }
}

/// The least and the greatest values of a column's row groups, and its nulls, as far as known.
fn statistics(
    name: &str,
    schema: &Schema,
    footer: &ParquetMetaData,
) -> Option<(Vec<ArrayRef>, u64)> {
    let column = StatisticsConverter::try_new(name, schema, footer.file_metadata().schema_descr());
    let (column, groups) = (column.ok()?, footer.row_groups());
    let mut extremes =
        vec![column.row_group_mins(groups).ok()?, column.row_group_maxes(groups).ok()?];
    extremes.retain(|values| !values.is_empty());
    Some((extremes, compute::sum(&column.row_group_null_counts(groups).ok()?).unwrap_or(0)))
}
