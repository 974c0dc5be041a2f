//! Runs first, and once, what a plan reads twice and could compute differently each time.
//!
//! DataFusion shares no work between the copies of a `WITH` query, or of a subquery's outer rows.
//! A sum of floats may round differently in each, and a limit may keep other rows of a tie. A join
//! between the copies would then lose rows.

use std::sync::Arc;

use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::logical_expr::builder::project;
use datafusion::logical_expr::{Expr, LogicalPlan, WindowFrameUnits};

use crate::{Engine, Result};

fn is_unrepeatable(plan: &LogicalPlan) -> bool {
    let calls = match plan {
        LogicalPlan::Limit(_) => return true,
        LogicalPlan::Aggregate(aggregate) => &aggregate.aggr_expr,
        LogicalPlan::Window(window) => &window.window_expr,
        _ => return false,
    };
    calls.iter().zip(&plan.schema().fields()[plan.schema().fields().len() - calls.len()..]).any(
        |(call, result)| {
            let (name, counts_rows) = match call.clone().unalias() {
                Expr::AggregateFunction(call) => (call.func.name().to_owned(), false),
                Expr::WindowFunction(call) => {
                    let frame = &call.params.window_frame;
                    let is_whole =
                        frame.start_bound.is_unbounded() && frame.end_bound.is_unbounded();
                    (call.fun.name().to_owned(), frame.units == WindowFrameUnits::Rows && !is_whole)
                }
                _ => return true,
            };
            match &*name {
                "rank" | "dense_rank" | "percent_rank" | "cume_dist" => false,
                "count" | "min" | "max" => counts_rows,
                "sum" => counts_rows || result.data_type().is_floating(),
                _ => true,
            }
        },
    )
}

/// An unrepeatable operator that stands in `plan` twice, and has no such below it.
fn first_shared(plan: &LogicalPlan) -> Result<Option<LogicalPlan>> {
    let mut found = Vec::new();
    plan.apply(|node| {
        found.extend(Some(node).filter(|node| is_unrepeatable(node)));
        Ok(TreeNodeRecursion::Continue)
    })?;
    let is_shared = |node: &&&LogicalPlan| found.iter().filter(|other| other == node).count() > 1;
    Ok(found.iter().rev().find(is_shared).map(|&node| node.clone()))
}

/// `plan`, with the rows of those operators in their place.
pub(super) async fn settle(engine: &Engine, mut plan: LogicalPlan) -> Result<LogicalPlan> {
    while let Some(shared) = first_shared(&plan)? {
        let batches = engine.collect(shared.clone()).await?;
        let schema = batches
            .first()
            .map_or_else(|| Arc::clone(shared.schema().inner()), |batch| batch.schema());
        let rows = engine.inline(schema, batches)?;
        let columns = rows.schema().columns().into_iter().zip(shared.schema().fields());
        let columns =
            Vec::from_iter(columns.map(|(column, field)| Expr::Column(column).alias(field.name())));
        let rows = project(rows, columns)?;
        let replace = |node| {
            Ok(if node == shared { Transformed::yes(rows.clone()) } else { Transformed::no(node) })
        };
        plan = plan.transform_down(replace)?.data;
    }
    Ok(plan)
}
