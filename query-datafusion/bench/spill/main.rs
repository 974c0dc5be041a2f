//! Runs a group or a join over Parquet files several times the engine's memory limit, and prints
//! the peak memory of the process, as Linux reports it.

mod workload;

use std::error::Error;
use std::time::Instant;

use keyquery_datafusion::Engine;
use workload::Workload;

const USAGE: &str = "usage: spill group|join LIMIT_IN_MIB FILES_IN_MIB";

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [query, limit, files] = &arguments[..] else { return Err(USAGE.into()) };
    let (folder, spill) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let engine = Engine::local().with_memory_limit(limit.parse::<usize>()? << 20);
    let engine = engine.with_spill_folder(&spill)?;
    let workload = Workload::write(&engine, folder.path(), files.parse::<u64>()? << 20).await?;

    let start = Instant::now();
    match query.as_str() {
        "group" => workload.group().await?,
        "join" => workload.join(&engine).await?,
        _ => return Err(USAGE.into()),
    }
    let (seconds, files) = (start.elapsed().as_secs_f64(), workload.file_bytes >> 20);
    let peak = peak_kib().map_or("unknown".into(), |kib| format!("{} MiB", kib >> 10));
    println!("{query} of {files} MiB under a limit of {limit} MiB: {seconds:.1} s, peak {peak}");
    Ok(())
}

fn peak_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}
