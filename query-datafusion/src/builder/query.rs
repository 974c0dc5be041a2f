//! The steps and terminals of the builder.

use std::path::Path;

use datafusion::arrow::datatypes::Fields;
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder};
use futures::Stream;
use keyquery::{Page, Project};
use keyquery_core::engine::Direction;
use serde::de::DeserializeOwned;

use super::conditions::ColumnCondition;
use super::paths::{ColumnList, ColumnOrder, term};
use crate::rules::{SortKey, Term};
use crate::{EngineQuery, Result, record};

/// The builder on a [`Dataset`](crate::Dataset), with rows of `R`. Its steps are those of
/// [`LazyQuery`](keyquery::LazyQuery) that take paths, and its terminals those of [`EngineQuery`].
///
/// Rows come in no particular order unless they are sorted, and so do rows that tie.
#[must_use = "a query does nothing until its rows are asked for, as with `.all().await`"]
pub struct DatasetQuery<R> {
    pub(super) rows: EngineQuery<R>,
    pub(super) columns: Fields,
    /// The keys of the last sort, and then those of the sorts before it, which break its ties.
    pub(super) order: Vec<SortKey>,
    last_sort_keys: usize,
}

/// The values of a row, each with the name of its column.
pub(super) type NamedTerms = Vec<(String, Term)>;

/// Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "an engine cannot run a closure",
    label = "this Rust would have to run for each row",
    note = "use `filter`, `order_by` or `select` with paths, or `query! {{ ON engine .. }}`; or go on in Rust after `all()` or `stream()`"
)]
trait RunsOnEngine {}

macro_rules! refuse_closures {
    ($($method:ident($($path:ident)?);)*) => {$(
        #[doc(hidden)]
        pub fn $method<$($path,)? F: RunsOnEngine>(self, $(_path: $path,)? _closure: F) -> Self {
            self
        }
    )*};
}

impl<R: Send + 'static> DatasetQuery<R> {
    pub(crate) fn new(rows: EngineQuery<R>, columns: Fields) -> Self {
        Self { rows, columns, order: Vec::new(), last_sort_keys: 0 }
    }

    refuse_closures! { where_(P); where_row(); having(); order_by_key(); order_by_key_desc(); map(); }

    /// Keeps the rows for which `condition` is true.
    pub fn filter(self, condition: impl ColumnCondition<R>) -> Self {
        let condition = condition.term(&self.columns);
        let filter = |plan| Ok(condition?.filter(plan, false)?);
        Self { rows: self.rows.then(filter), ..self }
    }

    /// Sorts by a path or a tuple of paths, each of which may be `.desc()` or `.nulls_first()`.
    pub fn order_by<O: ColumnOrder<R>>(self, _order: O) -> Self {
        let keys = O::keys(&self.columns, Direction::default());
        self.sort(0, keys)
    }

    /// [`order_by`](Self::order_by), largest first.
    pub fn order_by_desc<O: ColumnOrder<R>>(self, _order: O) -> Self {
        let keys = O::keys(&self.columns, Direction { descending: true, nulls_first: false });
        self.sort(0, keys)
    }

    /// Sorts the ties of the sort just before it.
    pub fn then_by<O: ColumnOrder<R>>(self, _next: O) -> Self {
        let (at, keys) = (self.last_sort_keys, O::keys(&self.columns, Direction::default()));
        self.sort(at, keys)
    }

    /// Sorts with `keys` at this place among the earlier ones.
    pub(super) fn sort(mut self, at: usize, keys: Result<Vec<SortKey>>) -> Self {
        let order = keys.map(|keys| {
            self.last_sort_keys = at + keys.len();
            self.order.splice(at..at, keys);
            self.order.iter().map(SortKey::to_expr).collect::<Vec<_>>()
        });
        let sort = |plan| Ok(LogicalPlanBuilder::from(plan).sort(order?)?.build()?);
        Self { rows: self.rows.then(sort), ..self }
    }

    /// Leaves out the first `rows` rows.
    pub fn skip(self, rows: usize) -> Self {
        Self { rows: self.rows.skip(rows), ..self }
    }

    /// Keeps at most `rows` rows.
    pub fn limit(self, rows: usize) -> Self {
        Self { rows: self.rows.limit(rows), ..self }
    }

    /// Takes the value of a path, or a tuple of them. No other column is read.
    pub fn select<P>(self, _path: P) -> DatasetQuery<P::Output>
    where
        P: ColumnList<R> + Project<R, Output: DeserializeOwned + Send + 'static>,
    {
        let values = P::fields(&self.columns)
            .map(|fields| fields.iter().map(|field| (field.name().clone(), term(field))).collect());
        self.project(values, Ok)
    }

    /// Rows of `V`, which are the `values` after `step`.
    pub(super) fn project<V: DeserializeOwned + Send + 'static>(
        self,
        values: Result<NamedTerms>,
        step: impl FnOnce(LogicalPlan) -> Result<LogicalPlan> + Send + 'static,
    ) -> DatasetQuery<V> {
        let values = values.map(with_unique_names);
        let types = record::column_types::<V>();
        let fields = values.iter().flatten().zip(types.iter().flatten());
        let fields =
            fields.map(|((name, value), ty)| ty.field(name, value.data_type().clone())).collect();
        let project = |plan| {
            let values =
                types.and(values)?.into_iter().map(|(name, value)| value.checked().alias(name));
            Ok(LogicalPlanBuilder::from(step(plan)?).project(values)?.build()?)
        };
        DatasetQuery::new(self.rows.then_decode(project, record::decode_rows), fields)
    }

    /// All the rows, in memory.
    pub async fn all(self) -> Result<Vec<R>> {
        self.rows.all().await
    }

    /// The first row, if there is one.
    pub async fn first(self) -> Result<Option<R>> {
        self.rows.first().await
    }

    /// The number of rows.
    pub async fn count(self) -> Result<usize> {
        self.rows.count().await
    }

    /// The rows of page `index`, counted from zero, and the number of all rows. It runs two queries.
    pub async fn page(self, index: usize, size: usize) -> Result<Page<R>> {
        self.clone().skip(index.saturating_mul(size)).limit(size).page_among(self).await
    }

    pub(super) async fn page_among(self, all: Self) -> Result<Page<R>> {
        let (rows, total) = futures::try_join!(self.all(), all.count())?;
        Ok(keyquery_core::engine::page(rows, total))
    }

    /// See [`EngineQuery::stream`].
    pub fn stream(self) -> impl Stream<Item = Result<R>> + Send + Unpin + use<R> {
        self.rows.stream()
    }

    /// See [`EngineQuery::write_parquet`].
    pub async fn write_parquet(self, path: impl AsRef<Path>) -> Result<usize> {
        self.rows.write_parquet(path).await
    }

    /// See [`EngineQuery::explain`].
    pub async fn explain(&self) -> Result<String> {
        self.rows.explain().await
    }
}

/// A name that an earlier column has gets its position added, as in `count_2`.
fn with_unique_names(mut values: NamedTerms) -> NamedTerms {
    for at in 0..values.len() {
        while values[..at].iter().any(|(earlier, _)| *earlier == values[at].0) {
            values[at].0 += &format!("_{}", at + 1);
        }
    }
    values
}

impl<R> Clone for DatasetQuery<R> {
    fn clone(&self) -> Self {
        let (rows, columns, order) = (self.rows.clone(), self.columns.clone(), self.order.clone());
        Self { rows, columns, order, ..*self }
    }
}

impl<R> std::fmt::Debug for DatasetQuery<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("DatasetQuery").field(&self.rows).finish()
    }
}
