//! Compiles random queries in batches, and compares their answers with SQLite's.

mod options;
mod project;
mod tally;

use std::process::ExitCode;
use std::{env, io, thread};

use generator::Case;
use options::{Options, USAGE};
use project::Project;
use tally::Tally;

const BATCH: usize = 50;

fn judge(options: &Options, seeds: &[u64]) -> io::Result<Tally> {
    let project = Project::create(&options.folder, &options.checkout, options.sources)?;
    let mut tally = Tally::default();
    for round in seeds.chunks(BATCH * options.jobs) {
        let batch = |seeds: &[u64]| seeds.iter().map(|&s| Case::new(s, options.syntax)).collect();
        let mut batches: Vec<Vec<Case>> = round.chunks(BATCH).map(batch).collect();
        for (Case { seed, text, .. }, error) in project.build(&mut batches)? {
            eprintln!("\nseed {seed}: does not compile\n  {text}\n  {error}");
            tally.failed.push(seed);
        }
        thread::scope(|scope| {
            let runs = Vec::from_iter(batches.iter().enumerate().map(|(batch, cases)| {
                let program = project.program(batch);
                scope.spawn(move || Tally::of_batch(&program, cases, options.most_rows))
            }));
            let finished = runs.into_iter().map(|run| run.join().expect("counting cannot panic"));
            finished.collect::<io::Result<Vec<_>>>()
        })?
        .into_iter()
        .for_each(|batch| tally.add(batch));
        println!(
            "{} passed ({} with rows, {} at every size), {} failed",
            tally.passed,
            tally.with_rows,
            tally.at_every_size,
            tally.failed.len(),
        );
    }
    Ok(tally)
}

fn main() -> ExitCode {
    let Some(options) = Options::parse(env::args().skip(1)) else {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    };
    let seeds = {
        let is_short = |&seed: &u64| Case::new(seed, options.syntax).text.len() <= options.longest;
        Vec::from_iter((options.seed..u64::MAX).filter(is_short).take(options.count))
    };
    if options.print {
        seeds.iter().for_each(|&seed| println!("{seed}: {}", Case::new(seed, options.syntax).text));
        return ExitCode::SUCCESS;
    }
    match judge(&options, &seeds) {
        Ok(tally) if tally.failed.is_empty() => return ExitCode::SUCCESS,
        Ok(Tally { mut failed, .. }) => {
            failed.sort_unstable();
            let syntax = if options.syntax.mixed_keys { " --mixed-keys" } else { "" };
            println!("Failed: {failed:?}");
            println!(
                "To run one alone: cargo run -p keyquery-random --{syntax} --seed {}",
                failed[0]
            );
        }
        Err(error) => eprintln!("{error}"),
    }
    ExitCode::FAILURE
}
