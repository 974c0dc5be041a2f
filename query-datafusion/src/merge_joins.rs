//! Keeps the filter of a sort-merge join on its own columns.
//!
//! DataFusion moves a projection below such a join if it has all the keys, but leaves the filter
//! reading columns by their old positions. A key that is computed is in no projection:
//!
//! ```text
//! join on a.id = b.id    becomes    join on NULLIF(a.id, NULL) = NULLIF(b.id, NULL)
//! ```
//!
//! A scheduler may hand the filter to another join, so every join of such a plan gets one.

use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{DFSchema, ScalarValue};
use datafusion::error::Result;
use datafusion::functions::expr_fn::nullif;
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, lit};
use datafusion::optimizer::{OptimizerConfig, OptimizerRule};

#[derive(Debug)]
pub(crate) struct ComputeJoinKeys;

/// Whether it changed `key`, which is then equal to no column as far as the optimizer knows.
fn compute(key: &mut Expr, schema: &DFSchema) -> Result<bool> {
    if matches!(key, Expr::ScalarFunction(call) if call.name() == "nullif") {
        return Ok(false);
    }
    *key = nullif(key.clone(), lit(ScalarValue::try_from(key.get_type(schema)?)?));
    Ok(true)
}

pub(crate) fn compute_keys(plan: LogicalPlan) -> Result<Transformed<LogicalPlan>> {
    plan.transform_up(|mut node| {
        let mut is_changed = false;
        if let LogicalPlan::Join(join) = &mut node {
            for (left, right) in &mut join.on {
                is_changed |=
                    compute(left, join.left.schema())? | compute(right, join.right.schema())?;
            }
        }
        Ok(Transformed::new_transformed(node, is_changed))
    })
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
        compute_keys(plan)
    }
}
