//! `query!`: against SQLite, and in all that SQLite cannot judge.

#[macro_use]
mod shop;

mod bare_columns;
mod fast_paths;
mod frames;
mod functions;
mod guards;
mod hygiene;
mod join_methods;
mod names;
mod numbers;
mod plans;
mod recursion;
mod released;
mod results;
mod size;
mod sources;
mod spellings;
mod sqlite;
mod values;
