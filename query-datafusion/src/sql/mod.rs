//! `query! { ON engine .. }`: turns the plan that the macro printed into one of DataFusion's.
//!
//! The result has joins in place of subqueries, and each column has a name of its own.

mod call;
mod columns;
mod join;
mod operator;
mod relation;
mod rust_type;
mod scalar;
mod shared;
mod statement;
mod subquery;

use std::cell::RefCell;
use std::collections::HashMap;

use keyquery::__private::sql::portable::Query;

use self::relation::{Leaf, Relation};
use crate::rules::Term;

/// What a statement is planned from.
struct Inputs {
    queries: &'static [Query],
    /// Each dataset's rows, in any slot.
    datasets: Vec<Relation>,
    /// A single value is a list of one.
    parameters: Vec<Vec<Term>>,
    /// The queries that read no outer row. Their copies are alike, so that `shared` finds them.
    planned: RefCell<HashMap<usize, Relation>>,
}

/// The different values that a subquery reads of the rows around it.
struct Domain {
    plan: datafusion::logical_expr::LogicalPlan,
    leaves: Vec<Leaf>,
}

#[derive(Clone, Copy)]
struct Planner<'p> {
    inputs: &'p Inputs,
    /// That of the correlated subquery which is being planned.
    domain: Option<&'p Domain>,
}
