//! Keeps the filter of a sort-merge join on its own columns.
//!
//! DataFusion moves a projection below such a join if it has all the keys, but leaves the filter
//! reading columns by their old positions. A key that is computed is in no projection:
//!
//! ```text
//! join on a.id = b.id, a.x < b.y    becomes    join on TRY_CAST(a.id AS its type) = b.id, a.x < b.y
//! ```
//!
//! A scheduler may hand the filter to another join, so every join of such a plan gets one.

use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::error::Result;
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, try_cast};
use datafusion::optimizer::{OptimizerConfig, OptimizerRule};

#[derive(Debug)]
pub(crate) struct ComputeJoinKeys;

fn compute_key(plan: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    let is_plain = |key: &(Expr, Expr)| matches!(key, (Expr::Column(_), Expr::Column(_)));
    match plan {
        LogicalPlan::Join(mut join) if !join.on.is_empty() && join.on.iter().all(is_plain) => {
            let key = &mut join.on[0].0;
            *key = try_cast(key.clone(), key.get_type(join.left.schema())?);
            Ok(Transformed::yes(LogicalPlan::Join(join)))
        }
        plan => Ok(Transformed::no(plan)),
    }
}

impl OptimizerRule for ComputeJoinKeys {
    fn name(&self) -> &str {
        "compute_join_keys"
    }

    fn rewrite(
        &self,
        plan: LogicalPlan,
        config: &dyn OptimizerConfig,
    ) -> Result<Transformed<LogicalPlan>> {
        let has_filter = |node: &LogicalPlan| {
            Ok(matches!(node, LogicalPlan::Join(join) if join.filter.is_some()))
        };
        if config.options().optimizer.prefer_hash_join || !plan.exists(has_filter)? {
            return Ok(Transformed::no(plan));
        }
        plan.transform_up(compute_key)
    }
}
