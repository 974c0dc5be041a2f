//! `query!`: against SQLite, and in all that SQLite cannot judge.

#[macro_use]
mod shop;

mod fast_paths;
mod hygiene;
mod plans;
mod results;
mod size;
mod sources;
mod sqlite;
mod values;
