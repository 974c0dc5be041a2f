//! Runs plans on a Ballista cluster.

mod portable;

use std::error::Error as _;
use std::sync::Arc;
use std::time::Duration;

use ballista::prelude::{SessionConfigExt, SessionContextExt};
use ballista_core::config::{BALLISTA_ADAPTIVE_PLANNER_ENABLED, BALLISTA_CLIENT_PULL};
use ballista_core::execution_plans::DistributedQueryExec;
use ballista_core::serde::protobuf::scheduler_grpc_client::SchedulerGrpcClient;
use ballista_core::serde::protobuf::{CancelJobParams, GetJobStatusParams};
use datafusion::execution::{SendableRecordBatchStream, SessionState};
use datafusion::logical_expr::LogicalPlan;
use datafusion::physical_plan::{ExecutionPlan, execute_stream};
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion_proto::protobuf::LogicalPlanNode;
use futures::{StreamExt, TryStreamExt, stream};
use tokio::time::timeout;
use url::Url;

pub(crate) use self::portable::values;
use crate::engine::Batches;
use crate::{Error, ErrorKind, Result};

const PATIENCE: Duration = Duration::from_secs(10);

/// Only a client that polls learns the id of its job before the job ends. The adaptive planner
/// never finishes an outer join to a side that turns out empty.
pub(crate) fn config(config: SessionConfig) -> SessionConfig {
    config
        .upgrade_for_ballista()
        .set_bool(BALLISTA_CLIENT_PULL, true)
        .set_bool(BALLISTA_ADAPTIVE_PLANNER_ENABLED, false)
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
        let plan = portable::optimize(plan, &state)?;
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
