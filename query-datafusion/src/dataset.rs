//! Rows that an engine can read.

use std::fmt;
use std::marker::PhantomData;
use std::path::Path;

use datafusion::arrow::datatypes::Fields;
use datafusion::logical_expr::LogicalPlan;
use futures::{StreamExt, stream};

use crate::record::{self, Column, Record};
use crate::{DatasetQuery, Engine, EngineQuery, Result, files};

/// The rows that [`Engine::write_parquet`] converts at a time.
const BATCH_ROWS: usize = 8192;

/// Rows of `T` in Parquet or CSV files, or sent along with each query. It is a table for
/// `query! { ON engine .. }`, and [`lazy_query`](Self::lazy_query) starts the builder on it.
///
/// It stands for the files that were there when it was opened. Clones are cheap.
pub struct Dataset<T> {
    engine: Engine,
    source: Source,
    row: PhantomData<fn() -> T>,
}

/// A dataset without its row type.
#[derive(Clone)]
pub(crate) struct Source {
    /// Has a column for each field of the row, in their order.
    pub plan: LogicalPlan,
    /// Those columns, nullable as the struct says, and with [`record::VARIANTS`] for enums.
    pub fields: Fields,
}

impl Engine {
    /// Opens a Parquet file, or those in a folder and its subfolders. `path` may be the URL of an
    /// object store that is registered with the [`context`](Self::context).
    ///
    /// It reads the footer of every file, and checks the columns against the fields of `T`.
    pub async fn parquet<T: Record>(&self, path: impl AsRef<Path>) -> Result<Dataset<T>> {
        let columns = record::columns::<T>()?;
        let plan = files::open_parquet(self, path.as_ref(), &columns).await?;
        Ok(self.dataset(plan, &columns))
    }

    /// Opens a CSV file with a header line, or those in a folder, as [`parquet`](Self::parquet) does.
    ///
    /// It reads every file through, in bounded memory, and checks each cell against its field.
    pub async fn csv<T: Record>(&self, path: impl AsRef<Path>) -> Result<Dataset<T>> {
        let columns = record::columns::<T>()?;
        let plan = files::open_csv(self, path.as_ref(), &columns).await?;
        Ok(self.dataset(plan, &columns))
    }

    /// Copies rows into a dataset. A cluster gets them with every query, so keep them few.
    pub fn rows<T: Record>(&self, rows: &[T]) -> Result<Dataset<T>> {
        let columns = record::columns::<T>()?;
        let batch = record::encode(&columns, rows, &self.text_type())?;
        Ok(self.dataset(self.inline(batch.schema(), vec![batch])?, &columns))
    }

    /// Writes rows to one Parquet file, which appears or is replaced once it is complete.
    pub async fn write_parquet<T: Record>(&self, rows: &[T], path: impl AsRef<Path>) -> Result<()> {
        let columns = record::columns::<T>()?;
        let encode = |rows: &[T]| record::encode(&columns, rows, &self.text_type());
        let batches = rows.chunks(BATCH_ROWS).map(encode).collect::<Result<Vec<_>>>()?;
        let schema = files::common_schema(encode(&[])?.schema(), &batches);
        let batches = stream::iter(batches).map(Ok).boxed();
        files::write_parquet(self, path.as_ref(), schema, batches).await.map(drop)
    }

    fn dataset<T>(&self, plan: LogicalPlan, columns: &[Column]) -> Dataset<T> {
        let types = plan.schema().fields().iter().map(|field| field.data_type().clone());
        let fields = columns.iter().zip(types).map(|(column, ty)| column.field(ty)).collect();
        Dataset { engine: self.clone(), source: Source { plan, fields }, row: PhantomData }
    }
}

impl<T> Dataset<T> {
    pub(crate) fn source(&self) -> &Source {
        &self.source
    }
}

impl<T: Record> Dataset<T> {
    /// Starts a query of all the rows, on the engine that opened the dataset.
    pub fn lazy_query(&self) -> DatasetQuery<T> {
        let Source { plan, fields } = self.source().clone();
        let rows =
            EngineQuery::new(&self.engine, std::future::ready(Ok(plan)), record::decode_rows);
        DatasetQuery::new(rows, fields)
    }
}

impl<T> Clone for Dataset<T> {
    fn clone(&self) -> Self {
        Self { engine: self.engine.clone(), source: self.source.clone(), row: PhantomData }
    }
}

impl<T> fmt::Debug for Dataset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns: Vec<_> = self.source.fields.iter().map(|field| field.name()).collect();
        f.debug_struct("Dataset").field("columns", &columns).finish_non_exhaustive()
    }
}
