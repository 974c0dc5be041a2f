//! Makes a plan one that a stock scheduler and its executors understand.

use std::sync::{Arc, LazyLock};

use ballista_core::registry::BallistaFunctionRegistry;
use datafusion::arrow::array::RecordBatch;
use datafusion::common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion::common::{DFSchema, ScalarValue};
use datafusion::error::Result;
use datafusion::execution::SessionState;
use datafusion::functions::expr_fn::random;
use datafusion::logical_expr::{
    Expr, FetchType, Join, JoinType, LogicalPlan, LogicalPlanBuilder, SkipType, Sort, Window,
    ident, lit, when,
};

use crate::merge_joins::compute_keys;
use crate::query::COUNTLESS;
use crate::rules::{Projection, refuse};

pub(super) fn optimize(plan: &LogicalPlan, state: &SessionState) -> Result<LogicalPlan> {
    let plan = mended(state.optimize(&with_small_limits(plan.clone())?)?)?;
    // The scheduler forgets between stages which columns are equal, and then gives the sides of a
    // join different numbers of partitions. A computed key is always partitioned anew.
    let plan = compute_keys(plan)?.data;
    plan.apply_with_subqueries(|node| node.apply_expressions(|expr| expr.apply(check_function)))?;
    Ok(plan)
}

/// Executors lack DataFusion's functions on lists, and would only say that they reject the task.
fn check_function(expr: &Expr) -> Result<TreeNodeRecursion> {
    static KNOWN: LazyLock<BallistaFunctionRegistry> = LazyLock::new(Default::default);
    match expr {
        Expr::ScalarFunction(call) if !KNOWN.scalar_functions.contains_key(call.name()) => {
            refuse(format_args!("this query on a cluster, whose executors lack `{}`", call.name()))
        }
        _ => Ok(TreeNodeRecursion::Continue),
    }
}

/// An offset and a limit reach the executors as 32 bits.
fn with_small_limits(plan: LogicalPlan) -> Result<LogicalPlan> {
    let replaced = plan.transform_up_with_subqueries(|node| {
        let LogicalPlan::Limit(limit) = &node else { return Ok(Transformed::no(node)) };
        let (SkipType::Literal(skip), FetchType::Literal(fetch)) =
            (limit.get_skip_type()?, limit.get_fetch_type()?)
        else {
            return Ok(Transformed::no(node));
        };
        let is_countless = |rows: usize| rows as u64 >= COUNTLESS;
        let (skip, fetch) = match is_countless(skip) {
            true => (0, Some(0)),
            false => (skip, fetch.filter(|&fetch| !is_countless(fetch))),
        };
        if u32::try_from(skip.saturating_add(fetch.unwrap_or(0))).is_err() {
            return refuse("an offset and a limit of 2^32 rows or more on a cluster");
        }
        LogicalPlanBuilder::from(limit.input.clone())
            .limit(skip, fetch)?
            .build()
            .map(Transformed::yes)
    });
    Ok(replaced?.data)
}

/// Replaces what would not survive the way to the scheduler, or would go wrong there.
fn mended(plan: LogicalPlan) -> Result<LogicalPlan> {
    let replaced = plan.transform_up_with_subqueries(|node| match &node {
        // It would lose its columns.
        LogicalPlan::EmptyRelation(empty) if !empty.produce_one_row => {
            values(&empty.schema, &[]).map(Transformed::yes)
        }
        // The keys of the inner sort would be taken for its columns.
        LogicalPlan::Sort(sort) if matches!(*sort.input, LogicalPlan::Sort(_)) => {
            let columns = columns(sort.input.schema());
            let input = LogicalPlanBuilder::from(sort.input.clone()).project(columns)?.build()?;
            Ok(Transformed::yes(LogicalPlan::Sort(Sort { input: Arc::new(input), ..sort.clone() })))
        }
        LogicalPlan::Join(join) if join.on.is_empty() && join.join_type != JoinType::Inner => {
            with_constant_key(join).map(Transformed::yes)
        }
        LogicalPlan::Window(window) => with_opaque_partitions(window).map(Transformed::yes),
        _ => Ok(Transformed::no(node)),
    });
    Ok(replaced?.data)
}

/// Without a key, each task joins all of the left side to a part of the right, and reports the rows
/// that found no match there. One key for all rows brings them to one task.
fn with_constant_key(join: &Join) -> Result<LogicalPlan> {
    let keyed = |side: &LogicalPlan| -> Result<_> {
        let mut projection = Projection::default();
        let key = projection.add(lit(1_i64));
        Ok((Arc::new(projection.append_to(side.clone())?), key))
    };
    let ((left, left_key), (right, right_key)) = (keyed(&join.left)?, keyed(&join.right)?);
    let Join { filter, join_type, join_constraint, null_equality, null_aware, schema, .. } =
        join.clone();
    let on = vec![(left_key, right_key)];
    let join = Join::try_new(
        left,
        right,
        on,
        filter,
        join_type,
        join_constraint,
        null_equality,
        null_aware,
    )?;
    LogicalPlanBuilder::from(LogicalPlan::Join(join)).project(columns(&schema))?.build()
}

/// The scheduler does not sort by a key that it knows to be constant, or equal to one that is sorted.
/// An executor does not know that, and fails. Of a column that depends on `random`, neither knows.
fn with_opaque_partitions(window: &Window) -> Result<LogicalPlan> {
    let mut keys = Projection::default();
    let mut hide = |mut expr| {
        if let Expr::WindowFunction(call) = &mut expr {
            for key in &mut call.params.partition_by {
                *key = keys.add(when(random().gt_eq(lit(0.0)), key.clone()).end()?);
            }
        }
        Ok(Transformed::yes(expr))
    };
    let calls = window.window_expr.iter().map(|call| {
        let hidden = call.clone().transform_up(&mut hide)?.data;
        hidden.alias_if_changed(call.name_for_alias()?)
    });
    let calls = calls.collect::<Result<Vec<_>>>()?;
    let input = keys.append_to(LogicalPlan::clone(&window.input))?;
    LogicalPlanBuilder::from(input).window(calls)?.project(columns(&window.schema))?.build()
}

fn columns(schema: &DFSchema) -> impl Iterator<Item = Expr> {
    schema.columns().into_iter().map(Expr::Column)
}

/// The rows as a `VALUES` list, which a scheduler takes without a codec of ours.
pub(crate) fn values(schema: &DFSchema, batches: &[RecordBatch]) -> Result<LogicalPlan> {
    let mut rows = Vec::new();
    for batch in batches {
        for at in 0..batch.num_rows() {
            let row = batch.columns().iter().map(|it| ScalarValue::try_from_array(it, at).map(lit));
            rows.push(row.collect::<Result<Vec<_>>>()?);
        }
    }
    let named = |at: usize, value: Expr| {
        let (table, field) = schema.qualified_field(at);
        value.alias_qualified(table.cloned(), field.name())
    };
    if rows.is_empty() || schema.fields().is_empty() {
        let count = batches.iter().map(RecordBatch::num_rows).sum::<usize>();
        let nulls = schema.fields().iter().map(|field| ScalarValue::try_from(field.data_type()));
        let nulls = nulls.enumerate().map(|(at, null)| Ok(named(at, lit(null?))));
        return LogicalPlanBuilder::values(vec![vec![lit(true)]; count.max(1)])?
            .filter(lit(count > 0))?
            .project(nulls.collect::<Result<Vec<_>>>()?)?
            .build();
    }
    let columns =
        (0..schema.fields().len()).map(|at| named(at, ident(format!("column{}", at + 1))));
    LogicalPlanBuilder::values(rows)?.project(columns)?.build()
}
