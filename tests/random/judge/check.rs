//! Runs one query in every way, on tables of every size.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use keyquery::table::Table;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::answer::Answer;
use crate::database::Database;
use crate::rows::Row;
use crate::sizes::sizes;

/// This many consecutive seeds share their tables, which take longer to fill than to query.
const SEEDS_PER_SERIES: u64 = 25;
const THREADS: usize = 3;

/// Runs a query on three tables. The number is a zero that it cannot see at compile time.
pub type Run<Source> = fn(&[Source; 3], i64, &mut Answer);

/// On one thread, and with `PARALLEL`.
pub type Runs<Source> = [Run<Source>; 2];

pub struct Case {
    pub seed: u64,
    pub text: &'static str,
    pub sqlite: &'static str,
    /// The order of the rows is part of the answer.
    pub ordered: bool,
    pub over_vecs: Option<Runs<Vec<Row>>>,
    pub over_tables: Option<Runs<Table<Row, u32>>>,
}

/// How much a query that passed has shown.
#[derive(Debug)]
pub struct Coverage {
    /// It gave a row on some tables.
    pub with_rows: bool,
    /// SQLite answered within its budget on the largest tables.
    pub at_every_size: bool,
}

pub struct Judge {
    pool: ThreadPool,
    series: Option<u64>,
    databases: Vec<Database>,
    most_rows: u32,
}

impl Judge {
    /// It leaves out the sizes at which a table has more than `most_rows`.
    pub fn new(most_rows: u32) -> Self {
        let pool = ThreadPoolBuilder::new().num_threads(THREADS).build().expect("threads start");
        Self { pool, series: None, databases: Vec::new(), most_rows }
    }

    /// Gives a report of the first failure. Before each run, `starting` gets the report's heading.
    pub fn check(&mut self, case: &Case, starting: &dyn Fn(&str)) -> Result<Coverage, String> {
        self.fill(case.seed / SEEDS_PER_SERIES);
        let mut coverage = Coverage { with_rows: false, at_every_size: true };
        for database in &mut self.databases {
            let heading = format!("seed {}: {}\n  {}", case.seed, case.text, database.description);
            let report = |fault| format!("{heading}\n  {fault}\n  in SQLite: {}", case.sqlite);
            starting(&heading);
            let answer = database.sqlite.answer(case.sqlite);
            let Some(expected) = answer.map_err(|error| report(format!("SQLite: {error}")))? else {
                coverage.at_every_size = false;
                break;
            };
            coverage.with_rows |= !expected.cells.is_empty();
            compare(&self.pool, case.over_vecs, &database.vecs, &expected, case.ordered)
                .map_err(|fault| report(format!("over Vecs, {fault}")))?;
            compare(&self.pool, case.over_tables, &database.tables, &expected, case.ordered)
                .map_err(|fault| report(format!("over Tables, {fault}")))?;
        }
        Ok(coverage)
    }

    fn fill(&mut self, series: u64) {
        if self.series.replace(series) != Some(series) {
            let random = &mut Rng::with_seed(series);
            self.databases = (sizes(random, series).into_iter())
                .map(|sizes| (random.u64(..), sizes))
                .filter(|(_, sizes)| sizes.iter().all(|&size| size <= self.most_rows))
                .map(|(seed, sizes)| Database::new(seed, sizes))
                .collect();
        }
    }
}

fn compare<Source: Sync>(
    pool: &ThreadPool,
    runs: Option<Runs<Source>>,
    sources: &[Source; 3],
    expected: &Answer,
    ordered: bool,
) -> Result<(), String> {
    let Some([serial, parallel]) = runs else { return Ok(()) };
    let serial = run(serial, sources).map_err(|panic| format!("it panics: {panic}"))?;
    let same = if ordered { Answer::same_sequence } else { Answer::same_bag };
    same(&serial, expected).map_err(|fault| format!("it differs from SQLite: {fault}"))?;
    let parallel = pool.install(|| run(parallel, sources));
    let parallel = parallel.map_err(|panic| format!("PARALLEL panics: {panic}"))?;
    parallel
        .same_sequence(&serial)
        .map_err(|fault| format!("PARALLEL differs from one thread: {fault}"))
}

/// The error is a panic's message.
fn run<Source>(query: Run<Source>, sources: &[Source; 3]) -> Result<Answer, String> {
    let mut answer = Answer::default();
    catch_unwind(AssertUnwindSafe(|| query(sources, 0, &mut answer))).map_err(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default().to_owned()
    })?;
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids<'a>(rows: impl Iterator<Item = &'a Row>, answer: &mut Answer) {
        rows.for_each(|row| answer.push(&[&row.id]));
    }

    #[test]
    fn each_kind_of_fault_is_reported() {
        let right: Run<Vec<Row>> = |[xs, ..], _, answer| ids(xs.iter(), answer);
        let short: Run<Vec<Row>> = |[xs, ..], _, answer| ids(xs.iter().take(16), answer);
        let reversed: Run<Vec<Row>> = |[xs, ..], _, answer| ids(xs.iter().rev(), answer);
        let divides: Run<Vec<Row>> = |_, zero, answer| answer.push(&[&(1 / zero)]);
        let over_table: Run<Table<Row, u32>> = |[xs, ..], _, answer| ids(xs.iter(), answer);
        let case = |over_vecs| Case {
            seed: 7,
            text: "SELECT x.id FROM xs x",
            sqlite: "SELECT id FROM xs",
            ordered: false,
            over_vecs: Some(over_vecs),
            over_tables: Some([over_table; 2]),
        };
        let mut judge = Judge::new(100);
        let coverage = judge.check(&case([right; 2]), &|_| {}).unwrap();
        assert!(coverage.with_rows && coverage.at_every_size);
        for (case, fault) in [
            (case([short; 2]), "over Vecs, it differs from SQLite: 16 rows"),
            (case([right, reversed]), "PARALLEL differs from one thread"),
            (case([right, divides]), "PARALLEL panics: attempt to divide by zero"),
            (Case { over_tables: Some([|_, _, _| {}; 2]), ..case([right; 2]) }, "over Tables"),
            (Case { ordered: true, ..case([reversed; 2]) }, "differs from SQLite"),
        ] {
            let report = judge.check(&case, &|_| {}).unwrap_err();
            assert!(report.starts_with("seed 7: SELECT") && report.contains(fault), "{report}");
        }
    }
}
