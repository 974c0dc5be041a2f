//! The value of `query! { LIVE .. }`.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::{fmt, mem};

use super::dataflow::Dataflow;
use super::operator::{LiveKernels, LiveOperator};
use super::output::{LiveChanges, ResultSet};
use crate::error::QueryError;
use crate::exec::{Halt, Outcome};

/// The result of a query over [`Table`](crate::table::Table)s, which [`refresh`](Self::refresh)
/// brings up to date for the price of what has changed. `query! { LIVE SELECT .. }` makes one.
///
/// It starts from the rows that the tables have, and then borrows nothing. It is `Send`, and `Sync`
/// if its rows are. Dropping it frees what it held, writes that wait for a refresh included.
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct Score { id: u32, points: u32 }
///
/// let mut scores = Table::new(Score::id());
/// scores.insert(Score { id: 1, points: 40 })?;
/// let mut best: LiveQuery<u32> =
///     query!(LIVE SELECT s.points FROM scores s ORDER BY s.points DESC LIMIT 1);
/// assert_eq!(best.rows(), [40]);
///
/// scores.insert(Score { id: 2, points: 75 })?;
/// let changes = best.refresh();
/// assert_eq!((changes.removed, changes.added), (vec![40], vec![75]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a live query ends when it is dropped"]
pub struct LiveQuery<Row> {
    /// Locked only by the first `rows` after a refresh, which sorts them and moves them to `shown`.
    engine: Mutex<Maintenance<Row>>,
    shown: OnceLock<Vec<Row>>,
}

struct Maintenance<Row> {
    dataflow: Dataflow,
    kernels: Box<LiveKernels>,
    output: Box<dyn ResultSet<Row>>,
    rows: Vec<Row>,
    /// Whether a refresh has stopped half way, so that the next must start over from the scans.
    is_interrupted: bool,
}

impl<Row> Maintenance<Row> {
    fn refresh(&mut self) -> Outcome<LiveChanges<Row>> {
        let starts_over = mem::replace(&mut self.is_interrupted, true);
        self.dataflow.receive();
        if starts_over {
            self.dataflow.end(<dyn LiveOperator>::reset);
            self.output.reset();
        }
        let mut upstream = self.dataflow.step(&mut *self.kernels)?;
        let changes = self.output.update(&mut upstream, &mut self.rows)?;
        self.dataflow.end(<dyn LiveOperator>::settle);
        self.is_interrupted = false;
        Ok(changes)
    }
}

impl<Row> LiveQuery<Row> {
    pub(super) fn new(
        dataflow: Dataflow,
        kernels: Box<LiveKernels>,
        output: Box<dyn ResultSet<Row>>,
    ) -> Self {
        let mut engine =
            Maintenance { dataflow, kernels, output, rows: Vec::new(), is_interrupted: false };
        // The first refresh meets a failure again, and has a way to report it.
        let _ = engine.refresh();
        Self { engine: Mutex::new(engine), shown: OnceLock::new() }
    }

    /// Takes in the writes that have finished since the last refresh, and returns the net change in
    /// the rows. It takes time for each changed row, and for each match, group and result row that
    /// this affects.
    ///
    /// # Panics
    ///
    /// Where [`try_refresh`](Self::try_refresh) gives an error, and if Rust in the query panics.
    /// The rows then stay as they were, and the next refresh computes the whole result again.
    pub fn refresh(&mut self) -> LiveChanges<Row> {
        self.try_refresh().unwrap_or_else(|error| error.panic())
    }

    /// [`refresh`](Self::refresh), with keyquery's own failures as errors.
    ///
    /// # Errors
    ///
    /// On an overflow or a division by zero, for as long as the tables have the rows that cause it.
    /// If they had them when the query was declared, it has no rows until a refresh succeeds.
    pub fn try_refresh(&mut self) -> Result<LiveChanges<Row>, QueryError> {
        let engine = self.engine.get_mut().unwrap_or_else(PoisonError::into_inner);
        if let Some(rows) = self.shown.take() {
            engine.rows = rows;
        }
        engine.refresh().map_err(|halt| match halt {
            Halt::Failed(failure, text) => failure.error(text),
            Halt::Enough => unreachable!("a value that a guard rules out is not read"),
        })
    }

    /// The result as of the last refresh, or before any as of its declaration.
    ///
    /// With `ORDER BY`, the first call after a change puts the rows in order. Without it, their
    /// order is repeatable but unspecified.
    pub fn rows(&self) -> &[Row] {
        self.shown.get_or_init(|| {
            let engine = &mut *self.engine.lock().unwrap_or_else(PoisonError::into_inner);
            engine.output.sort(&mut engine.rows);
            mem::take(&mut engine.rows)
        })
    }
}

impl<Row: fmt::Debug> fmt::Debug for LiveQuery<Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveQuery").field("rows", &self.rows()).finish_non_exhaustive()
    }
}
