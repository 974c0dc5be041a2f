//! What the comparison needs to know about a set of tables and the queries over them.

use std::fmt::Debug;

use answers::Answer;
use rayon::prelude::*;
use tpch::tables::Cells;

use crate::options::Options;

/// The numbers of threads that everything runs on. Arrays of two figures follow this order.
pub const THREADS: [usize; 2] = [1, 2];

/// Runs one query to its last row.
pub type Run<S> = for<'db> fn(&'db S) -> Box<dyn Debug + 'db>;

/// A column's name, and its type as `peers/job.py` spells it.
pub type Column<'a> = (&'a str, &'static str);

/// Implemented by the struct that holds the tables.
pub trait Suite: Sync + Sized {
    /// The name that `--only` takes.
    const NAME: &str;
    /// The default of `--runs`.
    const RUNS: usize;
    /// The code that makes the data. Exported files are stale once it changes.
    const SOURCES: &[&str];

    /// A heading, which states the size of the data.
    fn title(options: &Options) -> String;

    /// Sets up whatever the generator keeps in memory that is no part of the tables.
    fn prepare() {}

    fn generate(options: &Options) -> Self;

    fn workloads() -> Vec<Workload<Self>>;

    /// Shows `visit` the name, the columns and the rows of each table.
    fn export(&self, visit: impl FnMut(&str, &[Column<'_>], Cells<'_, '_>));

    /// Reads one field of every row of a table. `None` if no table has this name.
    fn scan(&self, table: &str, threads: usize) -> Option<u64>;

    /// Checks an answer against a published one, if there is any.
    fn check(_options: &Options, _workload: &str, _answer: &Answer) -> Result<(), String> {
        Ok(())
    }

    /// The workloads that the command line asks for.
    fn selected(options: &Options) -> Vec<Workload<Self>> {
        let mut workloads = Self::workloads();
        workloads.retain(|workload| options.selects(Self::NAME, &workload.name));
        workloads
    }
}

pub struct Workload<S> {
    /// Polars finds its query by this name.
    pub name: String,
    /// The query for DuckDB.
    pub sql: String,
    /// The query in plain `query!`, and with `PARALLEL`.
    pub runs: [Run<S>; 2],
    /// The same work by `lazy_query` and by `par_query`.
    pub builder: Option<[Run<S>; 2]>,
}

/// The bare pass over a table.
pub fn scan<T: Sync, K: Into<u64>>(
    rows: &[T],
    threads: usize,
    field: impl Fn(&T) -> K + Sync,
) -> u64 {
    let pass = |rows: &[T]| rows.iter().map(|row| field(row).into()).fold(0, u64::wrapping_add);
    match threads {
        1 => pass(rows),
        _ => rows.par_chunks(1 << 16).map(pass).reduce(|| 0, u64::wrapping_add),
    }
}

/// Runs `work` in a rayon pool of this size, or on the calling thread if that is one.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    if threads == 1 {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.expect("the system can start threads").install(work)
}
