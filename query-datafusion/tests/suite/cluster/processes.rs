//! A stock Ballista scheduler in this process, and executors in processes of their own.

use std::io::Read;
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use ballista_scheduler::cluster::BallistaCluster;
use ballista_scheduler::config::SchedulerConfig;
use ballista_scheduler::scheduler_process::{create_scheduler, start_grpc_service_with_listener};
use ballista_scheduler::scheduler_server::SchedulerServer;
use datafusion_proto::protobuf::{LogicalPlanNode, PhysicalPlanNode};
use tempfile::TempDir;

const LOOPBACK: &str = "127.0.0.1";
const SCHEDULER_PORT: &str = "KEYQUERY_TEST_SCHEDULER_PORT";
const WORK_FOLDER: &str = "KEYQUERY_TEST_WORK_FOLDER";

/// Ballista only logs why it cannot run a task.
struct ErrorLog;

impl log::Log for ErrorLog {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }
    fn log(&self, record: &log::Record) {
        eprintln!("{}", record.args());
    }
    fn flush(&self) {}
}

fn log_errors() {
    _ = log::set_logger(&ErrorLog);
    log::set_max_level(log::LevelFilter::Error);
}

pub struct Cluster {
    pub url: String,
    pub scheduler: SchedulerServer<LogicalPlanNode, PhysicalPlanNode>,
    pub executors: Vec<Executor>,
}

impl Cluster {
    /// An executor is given up after `patience` seconds of silence.
    pub async fn start(executors: usize, patience: u64) -> Self {
        log_errors();
        let listener = tokio::net::TcpListener::bind((LOOPBACK, 0)).await.unwrap();
        let port = listener.local_addr().unwrap().port();
        let config = SchedulerConfig {
            external_host: LOOPBACK.into(),
            bind_port: port,
            executor_timeout_seconds: patience,
            no_executors_grace_period_seconds: patience,
            expire_dead_executor_interval_seconds: 1,
            ..SchedulerConfig::default()
        };
        let state = BallistaCluster::new_from_config(&config).await.unwrap();
        let scheduler = create_scheduler(state.clone(), Arc::new(config)).await.unwrap();
        tokio::spawn(start_grpc_service_with_listener(listener, scheduler.clone()));
        let executors = Vec::from_iter((0..executors).map(|_| Executor::start(port)));
        let alive = || state.cluster_state().executor_heartbeats().len();
        wait_until("the executors have registered", || alive() == executors.len()).await;
        Self { url: format!("df://{LOOPBACK}:{port}"), scheduler, executors }
    }
}

pub async fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    for _ in 0..12_000 {
        if is_so() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    panic!("waited a minute until {what}");
}

/// It is killed on drop.
pub struct Executor {
    process: Child,
    folder: TempDir,
}

impl Executor {
    fn start(scheduler_port: u16) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let process = Command::new(env::current_exe().unwrap())
            .args(["--exact", "cluster::processes::executor", "--ignored", "--nocapture"])
            .env(SCHEDULER_PORT, scheduler_port.to_string())
            .env(WORK_FOLDER, folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .spawn();
        Self { process: process.unwrap(), folder }
    }

    /// The number of jobs for which it has written rows.
    pub fn jobs(&self) -> usize {
        fs::read_dir(&self.folder).unwrap().count()
    }

    pub fn kill(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.kill();
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "this is the executor's process, which the cluster test starts"]
async fn executor() {
    let Ok(scheduler_port) = env::var(SCHEDULER_PORT) else { return };
    log_errors();
    // It must not outlive a test that was killed.
    std::thread::spawn(|| {
        _ = std::io::stdin().read(&mut [0]);
        std::process::exit(0);
    });
    let free = [(); 2].map(|()| TcpListener::bind((LOOPBACK, 0)).unwrap());
    let [port, grpc_port] = free.map(|listener| listener.local_addr().unwrap().port());
    let config = ExecutorProcessConfig {
        bind_host: LOOPBACK.into(),
        external_host: Some(LOOPBACK.into()),
        port,
        grpc_port,
        scheduler_host: LOOPBACK.into(),
        scheduler_port: scheduler_port.parse().unwrap(),
        vcores: 1,
        work_dir: env::var(WORK_FOLDER).ok(),
        executor_heartbeat_interval_seconds: 1,
        ..ExecutorProcessConfig::default()
    };
    start_executor_process(Arc::new(config)).await.unwrap();
}
