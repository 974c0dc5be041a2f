//! Compares keyquery with DuckDB and Polars, on TPC-H and on group-by and join alone.
//!
//! `cargo bench --features rayon --bench engines`, with `-- --help` for the options. It needs
//! `python3` with its `venv` module. The engines take turns, on tables that are already
//! in memory. Progress goes to standard error, and the Markdown report to standard output.

mod application;
mod chart;
mod measure;
mod memory;
mod operators;
mod options;
mod peers;
mod process;
mod report;
mod suite;
mod tpch;

use std::process::ExitCode;

use chart::Chart;
use options::Options;
use peers::{PEERS, Peers};
use report::Report;
use suite::{Suite, THREADS};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> ExitCode {
    match Options::parse(std::env::args().skip(1)).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    let tpch = run_suite::<::tpch::data::Database>(options)?;
    if let Some(report) = tpch.as_ref().filter(|_| options.chart) {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/tpch.svg");
        std::fs::write(path, Chart(report).to_string())?;
        eprintln!("Wrote {path}");
    }
    let application = run_suite::<application::Database>(options)?;
    let operators = run_suite::<operators::Tables>(options)?;
    if [tpch, application, operators].iter().all(Option::is_none) && !options.memory_pass {
        return Err("no query has a name that --query gives".into());
    }
    Ok(())
}

/// Prints the report of a suite, if the command line selects any of it, and checks its answers.
fn run_suite<S: Suite>(options: &Options) -> Result<Option<Report>> {
    if S::selected(options).is_empty() {
        return Ok(None);
    }
    if options.memory_pass {
        return memory::pass::<S>(options).map(|()| None);
    }
    let report = compare::<S>(options)?;
    println!("{report}");
    let differences = differences::<S>(options, &report);
    if !differences.is_empty() {
        return Err(format!("The answers differ:\n{}", differences.join("\n")).into());
    }
    println!("All three engines give the same answers.\n");
    Ok(Some(report))
}

fn compare<S: Suite>(options: &Options) -> Result<Report> {
    let (title, workloads) = (S::title(options), S::selected(options));
    let runs = options.runs.unwrap_or(S::RUNS);
    eprintln!("Generating the tables: {title}");
    let db = S::generate(options);
    let peers = Peers::prepare(&db, options)?;
    let heats = (0..THREADS.len()).map(|at| measure::heat(&db, &workloads, &peers, at, runs));
    let heats = heats.collect::<Result<_>>()?;
    drop(db);
    let names = workloads.into_iter().map(|workload| workload.name).collect();
    let memory = memory::measure::<S>(options)?;
    Ok(Report { title, names, runs, heats, memory })
}

fn differences<S: Suite>(options: &Options, report: &Report) -> Vec<String> {
    let mut differences = Vec::new();
    for (heat, (at, name)) in itertools::iproduct!(&report.heats, report.names.iter().enumerate()) {
        let ours = &heat.ours[at].answer;
        let peers = heat.peers.iter().map(|theirs| answers::compare(ours, &theirs[at].answer));
        let official = ("the official answer", S::check(options, name, ours));
        let builder = heat
            .builder
            .get(at)
            .map(|built| ("the builder", answers::compare(ours, &built.answer)));
        for (other, verdict) in PEERS.into_iter().zip(peers).chain([official]).chain(builder) {
            if let Err(how) = verdict {
                differences.push(format!("{name} on {}, against {other}: {how}", heat.label()));
            }
        }
    }
    differences
}
