//! Writes batches to a Parquet file.

use std::path::Path;
use std::sync::Arc;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Field, Schema, SchemaRef};
use datafusion::object_store::buffered::BufWriter;
use datafusion::parquet::arrow::AsyncArrowWriter;
use datafusion::parquet::arrow::arrow_writer::ArrowWriterOptions;
use datafusion::parquet::basic::Compression;
use datafusion::parquet::errors::ParquetError;
use datafusion::parquet::file::properties::WriterProperties;
use futures::TryStreamExt;

use super::listing::Location;
use super::parquet::common_decimal;
use crate::engine::Batches;
use crate::{Engine, Result, record};

/// A row group is held in memory until it is full, and is what one thread scans.
const GROUP_ROWS: usize = 128 * 1024;

/// `schema`, with decimals that hold those of every batch.
pub(crate) fn common_schema(schema: SchemaRef, batches: &[RecordBatch]) -> SchemaRef {
    let widen = |(at, field): (usize, &Arc<Field>)| {
        let field = Field::clone(field);
        if !field.data_type().is_decimal() || batches.is_empty() {
            return field;
        }
        field.with_data_type(common_decimal(batches.iter().map(|it| it.column(at).data_type())))
    };
    Arc::new(Schema::new(schema.fields().iter().enumerate().map(widen).collect::<Vec<_>>()))
}

/// Casts the batches to `schema`, writes them and counts their rows.
pub(crate) async fn write_parquet(
    engine: &Engine,
    path: &Path,
    schema: SchemaRef,
    mut batches: Batches,
) -> Result<usize> {
    let file = Location::parse(engine, path)?;
    let failed = |error: ParquetError| file.broken(format!("cannot write the file: {error}"));
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_max_row_group_row_count(Some(GROUP_ROWS));
    // Parquet's own types say it all, and older readers do not know Arrow's views of text.
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
    let upload = BufWriter::new(file.store.clone(), file.url.prefix().clone());
    let mut writer =
        AsyncArrowWriter::try_new_with_options(upload, schema.clone(), options).map_err(failed)?;
    let mut rows = 0;
    while let Some(batch) = batches.try_next().await? {
        let columns = batch.columns().iter().zip(schema.fields());
        let columns = columns.map(|(column, field)| record::cast(column, field.data_type()));
        let batch = RecordBatch::try_new(schema.clone(), columns.collect::<Result<_>>()?)?;
        writer.write(&batch).await.map_err(failed)?;
        rows += batch.num_rows();
    }
    writer.close().await.map_err(failed)?;
    Ok(rows)
}
