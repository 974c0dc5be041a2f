//! The aircraft, in a SQLite database that stands for data held elsewhere.

use std::sync::{Arc, Mutex, PoisonError};

use keyquery::Keypath;
use rusqlite::{Connection, params, params_from_iter};
use serde::Serialize;

use crate::data::Plane;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

#[derive(Keypath, Serialize)]
pub struct Aircraft {
    pub tailnum: String,
    manufacturer: String,
    model: String,
    seats: u32,
}

#[derive(Clone)]
pub struct Registry {
    pub connection: Arc<Mutex<Connection>>,
}

impl Registry {
    pub fn create(planes: &[Plane]) -> rusqlite::Result<Self> {
        let mut connection = Connection::open_in_memory()?;
        let batch = connection.transaction()?;
        batch.execute_batch(
            "CREATE TABLE aircraft
                 (tailnum TEXT PRIMARY KEY, manufacturer TEXT, model TEXT, seats INTEGER)",
        )?;
        for Plane { tailnum, manufacturer, model, seats, .. } in planes {
            let values = params![tailnum, manufacturer, model, seats];
            batch.execute("INSERT INTO aircraft VALUES (?, ?, ?, ?)", values)?;
        }
        batch.commit()?;
        Ok(Self { connection: Arc::new(Mutex::new(connection)) })
    }

    /// Runs one statement, on a thread that may block.
    pub async fn fetch(self, tailnums: Vec<String>) -> Result<Vec<Aircraft>, Failure> {
        Ok(tokio::task::spawn_blocking(move || self.select(&tailnums)).await??)
    }

    fn select(&self, tailnums: &[String]) -> rusqlite::Result<Vec<Aircraft>> {
        let slots = vec!["?"; tailnums.len()].join(", ");
        let connection = self.connection.lock().unwrap_or_else(PoisonError::into_inner);
        let mut statement = connection.prepare(&format!(
            "SELECT tailnum, manufacturer, model, seats FROM aircraft WHERE tailnum IN ({slots})"
        ))?;
        let rows = statement.query_map(params_from_iter(tailnums), |row| {
            let (tailnum, manufacturer, model, seats) = row.try_into()?;
            Ok(Aircraft { tailnum, manufacturer, model, seats })
        })?;
        rows.collect()
    }
}
