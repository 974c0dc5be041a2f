//! Aggregates and window functions that a condition may keep a row from needing.
//!
//! They are computed before that condition is tested, so their column holds an `Outcome`, and
//! fails the query only where it is read.

use std::collections::BTreeSet;

use super::Printer;
use crate::ast::{ColumnId, Expr, Kind};
use crate::plan::{Plan, Plans};

/// The computed columns that `expr` reads.
fn columns(expr: &Expr) -> Vec<ColumnId> {
    let mut columns = Vec::new();
    expr.walk(&mut |part| {
        if let Kind::Computed { column, .. } = part.kind {
            columns.push(column);
        }
    });
    columns
}

/// The columns that are read behind a condition, or in a branch.
pub fn guarded_columns(plans: &Plans) -> BTreeSet<ColumnId> {
    let mut guarded = BTreeSet::new();
    let mut add_later = |exprs: &[Expr]| guarded.extend(exprs.iter().skip(1).flat_map(columns));
    for plan in plans.queries.values().flat_map(|query| query.root.operators()) {
        if let Plan::Filter { conditions, .. } = plan {
            add_later(conditions);
        }
        for expr in plan.exprs() {
            expr.walk(&mut |part| {
                if matches!(part.kind, Kind::Case | Kind::Coalesce | Kind::And | Kind::Or) {
                    add_later(&part.args);
                }
            });
        }
    }
    guarded
}

impl Printer<'_> {
    /// Whether a filter takes the operator's rows.
    pub(super) fn is_filtered(&self, operator: &Plan) -> bool {
        self.plans.queries.values().flat_map(|query| query.root.operators()).any(
            |plan| matches!(plan, Plan::Filter { input, .. } if std::ptr::eq(&**input, operator)),
        )
    }

    pub(super) fn reads_fallible(&self, expr: &Expr) -> bool {
        columns(expr).iter().any(|column| self.fallible_columns.contains(column))
    }
}
