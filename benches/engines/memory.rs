//! Measures the peak extra memory of our queries, on Linux.
//!
//! This is an untimed pass in a process of its own. There glibc is told to hand freed memory back
//! at once, since a query that reused the pages of an earlier one would seem to need none.

use std::process::Command;
use std::{env, fs};

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::options::Options;
use crate::process::output;
use crate::suite::{Suite, THREADS, on_threads};

/// Resident bytes.
#[derive(Serialize, Deserialize)]
pub struct Memory {
    pub tables: u64,
    /// For each number of threads, each workload's peak above what was resident before it.
    pub extra: [Vec<u64>; 2],
}

/// Starts the child process. `None` if the pass is switched off or the system cannot tell.
pub fn measure<S: Suite>(options: &Options) -> Result<Option<Memory>> {
    if options.no_memory || reset_peak().is_err() {
        return Ok(None);
    }
    eprintln!("Measuring memory in a separate process");
    let mut child = Command::new(env::current_exe()?);
    child.args(env::args().skip(1).filter(|argument| argument != "--chart"));
    child.args(["--memory-pass", "--only", S::NAME]);
    child.env("MALLOC_MMAP_THRESHOLD_", "65536").env("MALLOC_TRIM_THRESHOLD_", "0");
    Ok(Some(serde_json::from_slice(&output(&mut child)?)?))
}

/// The work of the child process, which prints a [`Memory`].
pub fn pass<S: Suite>(options: &Options) -> Result<()> {
    S::prepare();
    let before = status("VmRSS:")?;
    let db = S::generate(options);
    let tables = status("VmRSS:")?.saturating_sub(before);
    let workloads = S::selected(options);
    let [one, two] = [0, 1].map(|at| {
        let peaks = workloads.iter().map(|workload| peak(|| drop(workload.runs[at](&db))));
        on_threads(THREADS[at], || peaks.collect::<Result<_>>())
    });
    println!("{}", serde_json::to_string(&Memory { tables, extra: [one?, two?] })?);
    Ok(())
}

fn peak(work: impl FnOnce()) -> Result<u64> {
    reset_peak()?;
    let before = status("VmRSS:")?;
    work();
    Ok(status("VmHWM:")?.saturating_sub(before))
}

fn reset_peak() -> std::io::Result<()> {
    fs::write("/proc/self/clear_refs", "5")
}

fn status(field: &str) -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let kibibytes = status.split_whitespace().skip_while(|&word| word != field).nth(1);
    Ok(kibibytes.ok_or_else(|| format!("/proc/self/status lacks {field}"))?.parse::<u64>()? * 1024)
}
