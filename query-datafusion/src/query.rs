//! A query that an engine will run, and the ways to take its rows.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{Field, Schema};
use datafusion::functions_aggregate::expr_fn::count;
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder};
use datafusion::physical_plan::displayable;
use datafusion::prelude::{Expr, lit};
use futures::future::{BoxFuture, Shared};
use futures::{FutureExt, Stream, StreamExt, TryStreamExt, stream};

use crate::{Engine, Error, ErrorKind, Result, files, record};

/// More rows than any table has. DataFusion adds offsets and limits up as `i64`s.
pub(crate) const COUNTLESS: u64 = 1 << 47;

type Decode<R> = Arc<dyn Fn(&RecordBatch) -> Result<Vec<R>> + Send + Sync>;

/// A query with rows of `R`, as `query! { ON engine .. }` gives it.
///
/// Nothing runs until one of its futures or its stream is polled, and dropping that cancels the
/// work. A step that the engine refuses is reported there too.
#[must_use = "a query does nothing until its rows are asked for, as with `.all().await`"]
pub struct EngineQuery<R> {
    engine: Engine,
    plan: Shared<BoxFuture<'static, Result<LogicalPlan>>>,
    decode: Decode<R>,
}

impl<R: Send + 'static> EngineQuery<R> {
    pub(crate) fn new(
        engine: &Engine,
        plan: impl Future<Output = Result<LogicalPlan>> + Send + 'static,
        decode: impl Fn(&RecordBatch) -> Result<Vec<R>> + Send + Sync + 'static,
    ) -> Self {
        Self { engine: engine.clone(), plan: plan.boxed().shared(), decode: Arc::new(decode) }
    }

    /// Adds a step that keeps the columns.
    pub(crate) fn then(
        self,
        step: impl FnOnce(LogicalPlan) -> Result<LogicalPlan> + Send + 'static,
    ) -> Self {
        Self { plan: self.plan.map(|plan| step(plan?)).boxed().shared(), ..self }
    }

    /// Adds a step that gives other columns.
    pub(crate) fn then_decode<V: Send + 'static>(
        self,
        step: impl FnOnce(LogicalPlan) -> Result<LogicalPlan> + Send + 'static,
        decode: impl Fn(&RecordBatch) -> Result<Vec<V>> + Send + Sync + 'static,
    ) -> EngineQuery<V> {
        EngineQuery::new(&self.engine, self.plan.map(|plan| step(plan?)), decode)
    }

    /// Leaves out the first `rows` rows.
    pub fn skip(self, rows: usize) -> Self {
        self.slice((rows as u64).min(COUNTLESS) as usize, None)
    }

    /// Keeps at most `rows` rows.
    pub fn limit(self, rows: usize) -> Self {
        self.slice(0, Some(rows).filter(|&rows| (rows as u64) < COUNTLESS))
    }

    fn slice(self, skip: usize, limit: Option<usize>) -> Self {
        if (skip, limit) == (0, None) {
            return self;
        }
        self.then(move |plan| Ok(LogicalPlanBuilder::from(plan).limit(skip, limit)?.build()?))
    }

    /// All the rows, in memory.
    pub async fn all(self) -> Result<Vec<R>> {
        self.chunks().try_concat().await
    }

    /// The first row, if there is one.
    pub async fn first(self) -> Result<Option<R>> {
        Ok(self.limit(1).all().await?.pop())
    }

    /// The number of rows.
    pub async fn count(self) -> Result<usize> {
        let step = |plan| {
            let plan = LogicalPlanBuilder::from(plan);
            Ok(plan.aggregate(Vec::<Expr>::new(), [count(lit(1))])?.build()?)
        };
        self.then_decode(step, |batch| record::decode(batch.column(0))).only_row().await
    }

    /// The row of an aggregate without groups.
    pub(crate) async fn only_row(self) -> Result<R> {
        let missing = || Error::new(ErrorKind::Engine, "an aggregate gave no row");
        self.all().await?.pop().ok_or_else(missing)
    }

    /// The rows one by one, holding a few batches at a time. It ends after an error.
    pub fn stream(self) -> impl Stream<Item = Result<R>> + Send + Unpin + use<R> {
        self.chunks().map_ok(|rows| stream::iter(rows).map(Ok)).try_flatten()
    }

    fn chunks(self) -> impl Stream<Item = Result<Vec<R>>> + Send + Unpin + use<R> {
        let Self { engine, plan, decode } = self;
        let batches = stream::once(async move { engine.run(plan.await?).await }).try_flatten();
        let chunks = stream::try_unfold((batches.boxed(), decode), |(mut batches, decode)| async {
            let Some(batch) = batches.try_next().await? else { return Ok(None) };
            Ok(Some((decode(&batch)?, (batches, decode))))
        });
        chunks.boxed()
    }

    /// Streams the rows through this process into one Parquet file, and counts them. The file
    /// appears or is replaced once it is complete.
    pub async fn write_parquet(self, path: impl AsRef<Path>) -> Result<usize> {
        let plan = self.plan.await?;
        let fields = plan.schema().fields().iter();
        let fields = fields.map(|field| Field::new(field.name(), field.data_type().clone(), true));
        let schema = Arc::new(Schema::new(fields.collect::<Vec<_>>()));
        files::write_parquet(&self.engine, path.as_ref(), schema, self.engine.run(plan).await?)
            .await
    }

    /// DataFusion's plan, one operator to a line: the physical one, or for a cluster the logical one.
    pub async fn explain(&self) -> Result<String> {
        let (plan, state) = (self.plan.clone().await?, self.engine.context().state());
        Ok(if self.engine.is_cluster() {
            state.optimize(&plan)?.display_indent().to_string()
        } else {
            displayable(&*state.create_physical_plan(&plan).await?).indent(false).to_string()
        })
    }
}

impl<R> Clone for EngineQuery<R> {
    fn clone(&self) -> Self {
        Self { engine: self.engine.clone(), plan: self.plan.clone(), decode: self.decode.clone() }
    }
}

impl<R> fmt::Debug for EngineQuery<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EngineQuery").field("engine", &self.engine).finish_non_exhaustive()
    }
}
