//! Writes a well-typed random query from a seed, for `query!` and for SQLite.
//!
//! Every query has one right answer. A `LIMIT`, a `ROW_NUMBER` or a frame comes with an order in
//! which only equal rows tie, sums of floats are exact, nothing overflows, and every division is
//! guarded.
//!
//! Each kind of syntax is a function in a table of weighted rules, such as `RULES` in
//! `condition.rs`. To add syntax, write the function and give it a line in that table. Where
//! SQLite spells it differently, join the two spellings with `dialect::either`.

mod aggregate;
mod condition;
mod dialect;
mod division;
mod expr;
mod from;
mod function;
mod generator;
mod program;
mod query;
mod schema;
mod select;
mod subquery;
mod tie;
mod value;
mod window;

pub use generator::Syntax;
pub use program::{Case, Sources};
