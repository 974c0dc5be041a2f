//! How the time grows from 30,000 to 300,000 rows, for queries that invite a loop over all pairs.
//!
//! | `cargo bench --bench growth -- ..` | Does |
//! |---|---|
//! | `WORD..` | runs the cases whose name has every word, such as `range/` or `left` |
//! | `ROWS` | starts from that size |
//! | `--budget=SECONDS` | stops a case after that long, instead of 10 seconds |
//! | `--check` | only compares each case with its naive loop |
//!
//! It fails if a case is wrong, over its budget or over its limit of growth.

#[macro_use]
mod case;
mod data;
mod indexes;
mod joins;
mod lists;
mod naive;
mod subqueries;
mod windows;

use std::io::{self, Read};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use case::Case;
use data::Data;
use race::{Arguments, contender, race};

const ROWS: usize = 30_000;
const CHECKED_ROWS: u32 = 400;
/// How many times as long ten times the rows may take.
const SCAN_LIMIT: f64 = 20.0;
/// The same for a query that should not read the large table at all.
const LOOKUP_LIMIT: f64 = 3.0;

fn cases() -> impl Iterator<Item = (&'static Case, f64)> {
    let scans =
        [joins::CASES, subqueries::CASES, windows::CASES, lists::CASES, lists::BUILDER_CASES];
    let scans = scans.into_iter().flatten().map(|case| (case, SCAN_LIMIT));
    scans
        .chain(indexes::CASES.iter().chain(indexes::BUILDER_CASES).map(|case| (case, LOOKUP_LIMIT)))
}

/// Prints lines of seconds: for one run at `rows`, then the medians at `rows` and ten times that.
fn time(case: &Case, rows: u32) {
    let small = Data::new(rows);
    let start = Instant::now();
    drop((case.query)(&small));
    println!("{}", start.elapsed().as_secs_f64());
    let large = Data::new(10 * rows);
    let mut contenders = [&small, &large].map(|data| contender(move || (case.query)(data)));
    race(3, &mut contenders).iter().for_each(|seconds| println!("{seconds}"));
}

/// What [`time`] prints within the budget. It runs in a process of its own, which can be stopped.
fn time_within(case: &Case, rows: usize, budget: Duration) -> io::Result<Vec<f64>> {
    let mut child = Command::new(env::current_exe()?)
        .args([format!("--time={}", case.name), rows.to_string()])
        .stdout(Stdio::piped())
        .spawn()?;
    let start = Instant::now();
    while child.try_wait()?.is_none() && start.elapsed() < budget {
        thread::sleep(Duration::from_millis(20));
    }
    if let Some(status) = child.try_wait()?.filter(|status| !status.success()) {
        return Err(io::Error::other(status.to_string()));
    }
    child.kill()?;
    child.wait()?;
    let mut output = String::new();
    child.stdout.take().expect("it is piped").read_to_string(&mut output)?;
    output.lines().map(|line| line.parse().map_err(io::Error::other)).collect()
}

/// Prints the case's line of the table, and tells whether it kept to its limit.
fn report(case: &Case, limit: f64, times: io::Result<Vec<f64>>) -> bool {
    let ms = |seconds: f64| format!("{:.4}", seconds * 1e3);
    let (cells, kept) = match times.as_deref() {
        Ok(&[_, small, large]) => {
            let growth = large / small;
            (format!("{} | {} | {growth:.1}", ms(small), ms(large)), growth <= limit)
        }
        Ok(&[small, ..]) => (format!("{} | over budget |", ms(small)), false),
        Ok([]) => ("over budget | |".to_owned(), false),
        Err(error) => (format!("{error} | |"), false),
    };
    println!("| {} | {cells} | {limit} | {} |", case.name, if kept { "yes" } else { "NO" });
    kept
}

fn main() -> ExitCode {
    let arguments = Arguments::from_env();
    let rows = arguments.sizes_or(&[ROWS])[0];
    if let Some(name) = arguments.value("time") {
        let (case, _) = cases().find(|(case, _)| case.name == name).expect("a case's name");
        time(case, rows.try_into().expect("fewer rows"));
        return ExitCode::SUCCESS;
    }
    let selected = Vec::from_iter(cases().filter(|(case, _)| arguments.selects(case.name)));
    assert!(!selected.is_empty(), "no case has such a name");
    let data = Data::new(CHECKED_ROWS);
    selected.iter().for_each(|(case, _)| case.check(&data));
    println!("{} cases agree with their naive loops at {CHECKED_ROWS} rows", selected.len());
    if arguments.has("check") {
        return ExitCode::SUCCESS;
    }
    let budget = arguments.value("budget").map_or(Ok(10), str::parse).expect("whole seconds");
    println!("\n| Case | {rows} rows, ms | {} rows, ms | Growth | Limit | Kept |", 10 * rows);
    println!("|---|--:|--:|--:|--:|---|");
    let mut missed = 0;
    for (case, limit) in selected {
        let times = time_within(case, rows, Duration::from_secs(budget));
        missed += usize::from(!report(case, limit, times));
    }
    println!("\n{missed} cases missed their limit");
    if missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
