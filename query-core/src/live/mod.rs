//! The runtime of `query! { LIVE .. }`: operators that pass on changes instead of rows.
//!
//! ```text
//! write -> inbox -> scan -> filter, join, aggregate, top-k -> output
//! ```
//!
//! A write copies the columns that the query reads into an inbox, and runs nothing else. A refresh
//! moves them into the scans, and each operator in turn makes its own [`Delta`](operator::Delta)
//! from those of its inputs.
//!
//! Values stay in the scan or the aggregate that made them. What flows is a *tuple* of row ids, one
//! for each scan, aggregate and subquery, so filters and joins are compiled once. The query's
//! expressions are numbered *kernels* in one closure, which finds the values by their ids. A changed
//! row gets a new id, and the old one is valid until the refresh ends.

#![allow(missing_docs)]

mod aggregate;
mod dataflow;
mod filter;
pub mod glue;
mod heap;
mod inbox;
mod join;
mod join_index;
mod operator;
mod output;
mod query;
mod scan;
mod storage;
mod top_k;
mod tuple_set;

pub use aggregate::{Arguments, GroupProbe};
pub use dataflow::Dataflow;
pub use filter::OnFailure;
pub use join::{Emits, JoinKernels};
pub use operator::TupleRef;
pub use output::{LiveChanges, RowCode};
pub use query::LiveQuery;
