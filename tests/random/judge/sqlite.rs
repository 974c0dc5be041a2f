//! The engine whose answers count as right.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, params};

use crate::answer::{Answer, Cell, ToCell};
use crate::rows::Row;

const TABLES: [&str; 3] = ["xs", "ys", "zs"];
const COLUMNS: &str = "id INTEGER PRIMARY KEY, link INTEGER, num INTEGER, grade INTEGER, \
    size INTEGER, code INTEGER, price REAL, cost REAL, name TEXT, tag TEXT, flag INTEGER";
const INDEXED: [&str; 5] = ["link", "num", "code", "price", "name"];

/// A query may take this many steps of SQLite's virtual machine, and more for each row.
const STEPS: usize = 500_000;
const STEPS_PER_ROW: usize = 60;

pub struct Sqlite {
    connection: Connection,
    rows: usize,
}

impl Sqlite {
    pub fn new(tables: &[Vec<Row>; 3]) -> rusqlite::Result<Self> {
        let connection = Connection::open_in_memory()?;
        connection
            .execute_batch("PRAGMA case_sensitive_like = ON; PRAGMA temp_store = MEMORY; BEGIN")?;
        for (table, rows) in TABLES.into_iter().zip(tables) {
            connection.execute_batch(&format!("CREATE TABLE {table} ({COLUMNS})"))?;
            let mut insert = connection
                .prepare(&format!("INSERT INTO {table} VALUES (?{})", ", ?".repeat(10)))?;
            for Row { id, link, num, grade, size, code, price, cost, name, tag, flag } in rows {
                insert.execute(params![
                    id, link, num, grade, size, code, price, cost, name, tag, flag
                ])?;
            }
            for column in INDEXED {
                connection.execute_batch(&format!(
                    "CREATE INDEX {table}_{column} ON {table} ({column})"
                ))?;
            }
        }
        connection.execute_batch("COMMIT; ANALYZE")?;
        Ok(Self { connection, rows: tables.iter().map(Vec::len).sum() })
    }

    /// Nothing if the query takes too many steps.
    pub fn answer(&mut self, sql: &str) -> rusqlite::Result<Option<Answer>> {
        let steps = (STEPS + STEPS_PER_ROW * self.rows).try_into().expect("the tables are small");
        self.connection.progress_handler(steps, Some(|| true))?;
        let mut statement = self.connection.prepare(sql)?;
        let mut answer = Answer { cells: Vec::new(), columns: statement.column_count() };
        let rows = statement.query_map([], |row| {
            answer.cells.extend((0..answer.columns).map(|at| cell(row.get_ref_unwrap(at))));
            Ok(())
        })?;
        match rows.collect() {
            Ok(()) => Ok(Some(answer)),
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::OperationInterrupted) => {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

fn cell(value: ValueRef<'_>) -> Cell {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(number) => number.to_cell(),
        ValueRef::Real(number) => number.to_cell(),
        ValueRef::Text(text) | ValueRef::Blob(text) => String::from_utf8_lossy(text).to_cell(),
    }
}
