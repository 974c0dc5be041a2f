//! `query! { ON engine .. }`. Each module's `check` runs its cases on any engine.

use std::fmt::Debug;

use answers::Answer;
use keyquery::QueryError;
use keyquery_datafusion::{Engine, ErrorKind};

/// Runs each query in memory and on the engine, with the named tables, and compares the outcomes.
/// A query in braces has an order. One in square brackets must fail in both, with the same message.
macro_rules! agree {
    ($engine:ident, $tables:tt: $($query:tt)*) => {
        let mut faults = Vec::new();
        $(faults.extend(agree!(@one $engine, $tables, $query).await);)*
        assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    };
    (@one $engine:ident, $tables:tt, {$($query:tt)*}) => {
        agree!(@run $engine, $tables, [$($query)*], true, false)
    };
    (@one $engine:ident, $tables:tt, ($($query:tt)*)) => {
        agree!(@run $engine, $tables, [$($query)*], false, false)
    };
    (@one $engine:ident, $tables:tt, $query:tt) => {
        agree!(@run $engine, $tables, $query, false, true)
    };
    (@run $engine:ident, [$($table:ident),*], [$($query:tt)*], $is_ordered:expr, $fails:expr) => {{
        #[allow(unused_variables, clippy::redundant_closure_call)]
        let (expected, query) = (
            (|| {
                $(let $table = &$table.rows;)*
                keyquery::query! { $($query)* }.try_all().map(|rows| $crate::sql::cells(&rows))
            })(),
            (|| {
                $(let $table = &$table.dataset;)*
                let query = keyquery::query! { ON $engine $($query)* };
                futures::FutureExt::boxed(async { Ok($crate::sql::cells(&query.all().await?)) })
            })(),
        );
        $crate::sql::fault(stringify!($($query)*), query, expected, $is_ordered, $fails)
    }};
}

mod errors;
pub mod functions;
pub mod random;
mod results;
mod scans;
pub mod subqueries;
pub mod tpch;
pub mod values;

/// The same rows in memory and in a Parquet file, whose statistics the engine skips by.
struct Both<T> {
    rows: Vec<T>,
    dataset: keyquery_datafusion::Dataset<T>,
    _folder: tempfile::TempDir,
}

impl<T: keyquery_datafusion::Record> Both<T> {
    /// A folder of files with two rows each, so that there are several partitions to merge.
    async fn new(engine: &Engine, rows: impl IntoIterator<Item = T>) -> Self {
        let (rows, folder) = (Vec::from_iter(rows), tempfile::tempdir().unwrap());
        for (at, part) in rows.chunks(2).enumerate() {
            let file = folder.path().join(format!("{at}.parquet"));
            Engine::local().write_parquet(part, file).await.unwrap();
        }
        Self { dataset: engine.parquet(folder.path()).await.unwrap(), rows, _folder: folder }
    }
}

/// The cells of a result. The two zeros are one key, so either may stand for both.
fn cells(rows: &dyn Debug) -> Answer {
    let mut cells = answers::cells(rows);
    cells.iter_mut().flatten().filter(|cell| *cell == "-0.0").for_each(|zero| *zero = "0.0".into());
    cells
}

/// Describes how the outcome of `query` differs from what is expected, if it does.
async fn fault(
    text: &str,
    query: impl Future<Output = keyquery_datafusion::Result<Answer>>,
    expected: Result<Answer, QueryError>,
    is_ordered: bool,
    fails: bool,
) -> Option<String> {
    let mut outcomes = [
        query.await.map_err(|error| (error.kind(), error.to_string())),
        expected.map_err(|error| (ErrorKind::Query(error.kind()), error.to_string())),
    ];
    outcomes.iter_mut().flatten().filter(|_| !is_ordered).for_each(|rows| rows.sort());
    let [found, expected] = outcomes;
    (found != expected || expected.is_err() != fails)
        .then(|| format!("{text}\n  engine: {found:?}\n  memory: {expected:?}"))
}
