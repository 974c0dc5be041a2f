//! Aggregates and window functions that a condition may keep a row from needing.
//!
//! They are computed before that condition is tested, so their column holds an `Outcome`, and
//! fails the query only where it is read.

use super::Printer;
use crate::ast::{ColumnId, Expr, Kind};
use crate::plan::Plan;

fn reads(expr: &Expr, is_wanted: impl Fn(ColumnId) -> bool) -> bool {
    expr.find(&|part| matches!(part.kind, Kind::Computed { column, .. } if is_wanted(column)))
        .is_some()
}

impl Printer<'_> {
    fn operators(&self) -> impl Iterator<Item = &Plan> {
        self.plans.queries.values().flat_map(|query| query.root.operators())
    }

    /// Whether the column is read behind a condition, or in a branch.
    pub(super) fn is_guarded(&self, column: ColumnId) -> bool {
        let later_reads =
            |exprs: &[Expr]| exprs.iter().skip(1).any(|expr| reads(expr, |read| read == column));
        let guards = |part: &Expr| {
            matches!(part.kind, Kind::Case | Kind::Coalesce | Kind::And | Kind::Or)
                && later_reads(&part.args)
        };
        self.operators().any(|plan| {
            matches!(plan, Plan::Filter { conditions, .. } if later_reads(conditions))
                || plan.exprs().into_iter().any(|expr| expr.find(&guards).is_some())
        })
    }

    /// Whether a filter takes the operator's rows.
    pub(super) fn is_filtered(&self, operator: &Plan) -> bool {
        self.operators().any(
            |plan| matches!(plan, Plan::Filter { input, .. } if std::ptr::eq(&**input, operator)),
        )
    }

    pub(super) fn reads_fallible(&self, expr: &Expr) -> bool {
        reads(expr, |column| self.fallible_columns.contains(&column))
    }
}
