//! Runs plans on a Ballista cluster.

use std::error::Error as _;
use std::sync::Arc;
use std::time::Duration;

use ballista::prelude::{SessionConfigExt, SessionContextExt};
use ballista_core::config::BALLISTA_CLIENT_PULL;
use ballista_core::execution_plans::DistributedQueryExec;
use ballista_core::serde::protobuf::scheduler_grpc_client::SchedulerGrpcClient;
use ballista_core::serde::protobuf::{CancelJobParams, GetJobStatusParams};
use datafusion::arrow::array::RecordBatch;
use datafusion::common::tree_node::Transformed;
use datafusion::common::{DFSchema, ScalarValue};
use datafusion::error::DataFusionError;
use datafusion::execution::{SendableRecordBatchStream, SessionState};
use datafusion::logical_expr::{Expr, FetchType, LogicalPlan, LogicalPlanBuilder, SkipType, Sort};
use datafusion::physical_plan::{ExecutionPlan, execute_stream};
use datafusion::prelude::{SessionConfig, SessionContext, ident, lit};
use datafusion_proto::protobuf::LogicalPlanNode;
use futures::{StreamExt, TryStreamExt, stream};
use tokio::time::timeout;
use url::Url;

use crate::engine::Batches;
use crate::query::COUNTLESS;
use crate::{Error, ErrorKind, Result};

const PATIENCE: Duration = Duration::from_secs(10);

/// Only a client that polls learns the id of its job before the job ends.
pub(crate) fn config(config: SessionConfig) -> SessionConfig {
    config.upgrade_for_ballista().set_bool(BALLISTA_CLIENT_PULL, true)
}

/// The address of a scheduler's gRPC service.
#[derive(Clone)]
pub(crate) struct Scheduler(String);

impl Scheduler {
    pub async fn connect(url: &str, state: SessionState) -> Result<(Self, SessionContext)> {
        let failure = |why: String| {
            Error::new(ErrorKind::Connection, format!("cannot reach a scheduler at {url}: {why}"))
        };
        let address = Url::parse(url).ok().and_then(|url| {
            Some(format!("http://{}:{}", url.host()?, url.port_or_known_default()?))
        });
        let expected = || failure("expected a URL such as df://host:50050".into());
        let scheduler = Self(address.ok_or_else(expected)?);
        let answer = timeout(PATIENCE, scheduler.ping()).await;
        answer.unwrap_or_else(|_| Err("it does not answer".into())).map_err(failure)?;

        Ok((scheduler, SessionContext::remote_with_state(url, state).await?))
    }

    /// Asks about a job that does not exist.
    async fn ping(&self) -> Result<(), String> {
        let mut client = SchedulerGrpcClient::connect(self.0.clone()).await.map_err(|error| {
            let causes = std::iter::successors(error.source(), |&cause| cause.source());
            causes.last().map_or_else(|| error.to_string(), ToString::to_string)
        })?;
        let answer = client.get_job_status(GetJobStatusParams::default()).await;
        answer.map(drop).map_err(|status| status.to_string())
    }

    /// Waits for the job to end, and gives its rows. Dropping the future cancels the job.
    pub async fn run(&self, context: &SessionContext, plan: &LogicalPlan) -> Result<Batches> {
        let state = context.state();
        let plan = serializable(state.optimize(&with_small_limits(plan.clone())?)?)?;
        let plan = state.query_planner().create_physical_plan(&plan, &state).await?;
        let batches = execute_stream(plan.clone(), state.task_ctx())?;
        let mut job = Job { scheduler: self.clone(), plan, batches: None };
        let first = job.batches.insert(batches).next().await;
        let rest = job.batches.take().filter(|_| first.is_some());
        Ok(stream::iter(first).chain(stream::iter(rest).flatten()).err_into().boxed())
    }
}

/// Cancels a job on drop, unless its batches have been taken. Ballista would let it run on.
struct Job {
    scheduler: Scheduler,
    plan: Arc<dyn ExecutionPlan>,
    batches: Option<SendableRecordBatchStream>,
}

impl Drop for Job {
    fn drop(&mut self) {
        if let (Some(batches), Ok(runtime)) =
            (self.batches.take(), tokio::runtime::Handle::try_current())
        {
            runtime.spawn(cancel(self.scheduler.clone(), self.plan.clone(), batches));
        }
    }
}

async fn cancel(
    scheduler: Scheduler,
    plan: Arc<dyn ExecutionPlan>,
    mut batches: SendableRecordBatchStream,
) -> Option<()> {
    let query = plan.downcast_ref::<DistributedQueryExec<LogicalPlanNode>>()?;
    // A job that is still being submitted has no id yet.
    while query.job_id().is_none() {
        timeout(Duration::from_millis(10), batches.next()).await.err()?;
    }
    let mut client = SchedulerGrpcClient::connect(scheduler.0).await.ok()?;
    client.cancel_job(CancelJobParams { job_id: query.job_id()?.into() }).await.ok().map(drop)
}

/// An offset and a limit reach the executors as 32 bits.
fn with_small_limits(plan: LogicalPlan) -> Result<LogicalPlan, DataFusionError> {
    let replaced = plan.transform_up_with_subqueries(|node| {
        let LogicalPlan::Limit(limit) = &node else { return Ok(Transformed::no(node)) };
        let (SkipType::Literal(skip), FetchType::Literal(fetch)) =
            (limit.get_skip_type()?, limit.get_fetch_type()?)
        else {
            return Ok(Transformed::no(node));
        };
        let is_countless = |rows: usize| rows as u64 >= COUNTLESS;
        let (skip, fetch) = match is_countless(skip) {
            true => (0, Some(0)),
            false => (skip, fetch.filter(|&fetch| !is_countless(fetch))),
        };
        if u32::try_from(skip.saturating_add(fetch.unwrap_or(0))).is_err() {
            return crate::rules::refuse("an offset and a limit of 2^32 rows or more on a cluster");
        }
        LogicalPlanBuilder::from(limit.input.clone())
            .limit(skip, fetch)?
            .build()
            .map(Transformed::yes)
    });
    Ok(replaced?.data)
}

/// Replaces what would not survive the way to the scheduler.
fn serializable(plan: LogicalPlan) -> Result<LogicalPlan, DataFusionError> {
    let replaced = plan.transform_up_with_subqueries(|node| match &node {
        // It would lose its columns.
        LogicalPlan::EmptyRelation(empty) if !empty.produce_one_row => {
            values(&empty.schema, &[]).map(Transformed::yes)
        }
        // The keys of the inner sort would be taken for its columns.
        LogicalPlan::Sort(sort) if matches!(*sort.input, LogicalPlan::Sort(_)) => {
            let columns = sort.input.schema().columns().into_iter().map(Expr::Column);
            let input = LogicalPlanBuilder::from(sort.input.clone()).project(columns)?.build()?;
            Ok(Transformed::yes(LogicalPlan::Sort(Sort { input: Arc::new(input), ..sort.clone() })))
        }
        _ => Ok(Transformed::no(node)),
    });
    Ok(replaced?.data)
}

/// The rows as a `VALUES` list, which a scheduler takes without a codec of ours.
pub(crate) fn values(
    schema: &DFSchema,
    batches: &[RecordBatch],
) -> Result<LogicalPlan, DataFusionError> {
    let mut rows = Vec::new();
    for batch in batches {
        for at in 0..batch.num_rows() {
            let row = batch.columns().iter().map(|it| ScalarValue::try_from_array(it, at).map(lit));
            rows.push(row.collect::<Result<Vec<_>, _>>()?);
        }
    }
    let named = |at: usize, value: Expr| {
        let (table, field) = schema.qualified_field(at);
        value.alias_qualified(table.cloned(), field.name())
    };
    if rows.is_empty() || schema.fields().is_empty() {
        let count = batches.iter().map(RecordBatch::num_rows).sum::<usize>();
        let nulls = schema.fields().iter().map(|field| ScalarValue::try_from(field.data_type()));
        let nulls = nulls.enumerate().map(|(at, null)| Ok(named(at, lit(null?))));
        return LogicalPlanBuilder::values(vec![vec![lit(true)]; count.max(1)])?
            .limit(0, Some(count))?
            .project(nulls.collect::<Result<Vec<_>, DataFusionError>>()?)?
            .build();
    }
    let columns =
        (0..schema.fields().len()).map(|at| named(at, ident(format!("column{}", at + 1))));
    LogicalPlanBuilder::values(rows)?.project(columns)?.build()
}
