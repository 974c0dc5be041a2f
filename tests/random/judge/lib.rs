//! Runs the generator's queries on random tables, and compares their answers with SQLite's.
//!
//! Each query runs over `Vec`s and over indexed `Table`s, on one thread and with `PARALLEL`. Its
//! tables follow from its seed, so it fails alone as it did in its batch.

mod answer;
mod check;
mod database;
mod rows;
mod serve;
mod sizes;
mod sqlite;

pub use answer::{Answer, ToCell};
pub use check::{Case, Coverage, Judge, Run, Runs};
pub use rows::Row;
pub use serve::serve;
