//! Where queries run.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DataType, SchemaRef};
use datafusion::datasource::{MemTable, provider_as_source};
use datafusion::execution::disk_manager::{DiskManagerBuilder, DiskManagerMode};
use datafusion::execution::memory_pool::FairSpillPool;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::execution::{SessionState, SessionStateBuilder};
use datafusion::logical_expr::{LogicalPlan, LogicalPlanBuilder};
use datafusion::optimizer::Optimizer;
use datafusion::prelude::{SessionConfig, SessionContext};
use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt};

#[cfg(feature = "ballista")]
use crate::cluster::{self, Scheduler};
use crate::{Error, ErrorKind, Result, files};

/// The batches of a running plan. Dropping them stops it.
pub(crate) type Batches = BoxStream<'static, Result<RecordBatch>>;

/// Runs queries: DataFusion within this process, or a Ballista cluster.
///
/// Its futures need a tokio runtime. Clones are cheap, and share the memory limit.
#[derive(Clone)]
pub struct Engine {
    context: SessionContext,
    #[cfg(feature = "ballista")]
    scheduler: Option<Scheduler>,
}

/// Under a memory limit, a query uses one thread for each so many bytes, or two.
const THREAD_BYTES: usize = 64 << 20;
/// Under a memory limit, a batch has one row for each so many bytes that its thread may use.
const BYTES_PER_BATCH_ROW: usize = 32 << 10;
/// The spilled runs that are merged at once. Without a bound, one sort's merge takes all the memory.
const MERGE_FAN_IN: usize = 8;

/// The settings of every engine.
fn config() -> SessionConfig {
    SessionConfig::new()
}

fn state(config: SessionConfig) -> SessionState {
    let mut rules = Optimizer::new().rules;
    rules.insert(0, Arc::new(files::RoundTimeLiterals));
    rules.push(Arc::new(crate::merge_joins::ComputeJoinKeys));
    let state = SessionStateBuilder::new().with_default_features().with_config(config);
    state.with_optimizer_rules(rules).build()
}

impl Engine {
    /// An engine within this process, which uses every core and has no memory limit.
    pub fn local() -> Self {
        Self {
            context: state(config()).into(),
            #[cfg(feature = "ballista")]
            scheduler: None,
        }
    }

    /// The engine behind a Ballista scheduler, at a URL such as `df://host:50050`. It fails if the
    /// scheduler does not answer within ten seconds.
    #[cfg(feature = "ballista")]
    pub async fn connect(url: &str) -> Result<Self> {
        let (scheduler, context) =
            Scheduler::connect(url, state(cluster::config(config()))).await?;
        Ok(Self { context, scheduler: Some(scheduler) })
    }

    /// Limits the bytes that the sorts, groups and joins of all running queries hold together.
    /// Beyond it they spill to disk. Joins then sort and merge, since a hash join cannot spill,
    /// and a low limit also means fewer threads and smaller batches.
    ///
    /// A cluster goes by its executors' own limits instead.
    #[must_use]
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        self.reconfigured(|config, runtime| {
            runtime.memory_pool = Arc::new(FairSpillPool::new(bytes));
            runtime.disk_manager.set_max_spill_merge_fan_in(MERGE_FAN_IN);
            let options = config.options_mut();
            options.execution.parquet.schema_force_view_types = false;
            options.optimizer.prefer_hash_join = false;
            // Every operator of every thread has to hold a few batches before it can spill them.
            // With one partition DataFusion would not choose the merge join.
            let execution = &mut options.execution;
            execution.target_partitions =
                execution.target_partitions.min(bytes / THREAD_BYTES).max(2);
            let share = bytes / execution.target_partitions;
            execution.sort_spill_reservation_bytes =
                execution.sort_spill_reservation_bytes.min(share / 16);
            let batch_rows = config.batch_size().min(share / BYTES_PER_BATCH_ROW).max(64);
            *config = config.clone().with_batch_size(batch_rows);
        })
    }

    /// Spills into this folder, which is created if need be, and not into the system's temporary one.
    pub fn with_spill_folder(self, folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let mode = DiskManagerMode::Directories(vec![folder.to_owned()]);
        let disk = DiskManagerBuilder::default().with_mode(mode).build().map_err(|error| {
            Error::new(ErrorKind::File, format!("cannot spill to {}: {error}", folder.display()))
        })?;
        Ok(self.reconfigured(|_, runtime| {
            disk.set_max_spill_merge_fan_in(runtime.disk_manager.max_spill_merge_fan_in());
            runtime.disk_manager = Arc::new(disk);
        }))
    }

    fn reconfigured(mut self, change: impl FnOnce(&mut SessionConfig, &mut RuntimeEnv)) -> Self {
        let mut config = self.context.copied_config();
        let mut runtime = RuntimeEnv::clone(&self.context.runtime_env());
        change(&mut config, &mut runtime);
        let state = SessionStateBuilder::new_from_existing(self.context.state());
        self.context = state.with_config(config).with_runtime_env(Arc::new(runtime)).build().into();
        self
    }

    /// DataFusion's own session, to register an object store, change a setting or run its SQL.
    pub fn context(&self) -> &SessionContext {
        &self.context
    }

    pub(crate) fn is_cluster(&self) -> bool {
        #[cfg(feature = "ballista")]
        return self.scheduler.is_some();
        #[cfg(not(feature = "ballista"))]
        false
    }

    /// The type of text columns. A view keeps the whole page that it points into, so views are off
    /// on a cluster and under a memory limit.
    pub(crate) fn text_type(&self) -> DataType {
        let state = self.context.state_ref();
        let views = state.read().config_options().execution.parquet.schema_force_view_types;
        if views { DataType::Utf8View } else { DataType::Utf8 }
    }

    pub(crate) async fn run(&self, plan: LogicalPlan) -> Result<Batches> {
        files::check_presence(self, &plan).await?;
        let Self { context, .. } = match files::reads_lone_float(&plan)? {
            true => self.clone().reconfigured(|config, _| {
                config.options_mut().execution.collect_statistics = false
            }),
            false => self.clone(),
        };
        #[cfg(feature = "ballista")]
        if let Some(scheduler) = &self.scheduler {
            return scheduler.run(&context, &plan).await;
        }
        let frame = datafusion::dataframe::DataFrame::new(context.state(), plan);
        Ok(frame.execute_stream().await?.err_into().boxed())
    }

    pub(crate) async fn collect(&self, plan: LogicalPlan) -> Result<Vec<RecordBatch>> {
        self.run(plan).await?.try_collect().await
    }

    /// A plan that holds its rows.
    pub(crate) fn inline(
        &self,
        schema: SchemaRef,
        batches: Vec<RecordBatch>,
    ) -> Result<LogicalPlan> {
        #[cfg(feature = "ballista")]
        if self.is_cluster() {
            return Ok(cluster::values(&schema.try_into()?, &batches)?);
        }
        let table = Arc::new(MemTable::try_new(schema, vec![batches])?);
        Ok(LogicalPlanBuilder::scan("rows", provider_as_source(table), None)?.build()?)
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("is_cluster", &self.is_cluster()).finish_non_exhaustive()
    }
}
