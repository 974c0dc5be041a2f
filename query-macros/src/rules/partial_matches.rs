//! Spares a subquery from reading all the matches of each outer row.
//!
//! ```text
//! aggregate MAX(b.at)                 aggregate MAX(b.at) from partial states
//!   join on b.at < a.at         =>      join on b.at < a.at
//!
//! top-k by b.at DESC, limit 1         top-k by b.at DESC, limit 1
//!   join on b.at < a.at         =>      join on b.at < a.at first rows by b.at DESC
//! ```
//!
//! The executor can then answer from a segment tree over the join's index. That is legal for a join
//! that [`has_spans`], if what is aggregated or sorted by reads no outer row, and the order of the
//! rows cannot change an aggregate. Under `EXISTS`, any join may give its rows in any order.

use super::Context;
use crate::ast::{Direction, Expr, Form, Kind, SortPart};
use crate::plan::{Join, Named, Plan};

const ORDER_FREE: [&str; 8] =
    ["count", "sum", "checked_sum", "avg", "min", "max", "variance", "stddev"];

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    let mut plan = plan;
    if let (Some(Form::Exists), Plan::Project { input, .. }) = (cx.query.form, &mut plan)
        && let Plan::Join(join) = &mut **input
    {
        join.is_existence = true;
    }
    use_spans(plan, cx)
}

fn use_spans(plan: Plan, cx: &Context<'_>) -> Plan {
    let mut plan = if plan.is_from_clause() {
        return plan;
    } else {
        plan.map_inputs(|input| use_spans(input, cx))
    };
    let is_own = |expr: &Expr| expr.tables().is_disjoint(&cx.query.outer);
    match &mut plan {
        Plan::Aggregate { input, keys, aggregates, by_spans, .. } if keys.is_empty() => {
            if let Plan::Join(join) = &mut **input
                && has_spans(join, cx)
                && aggregates.iter().all(|named| is_own(&named.expr))
            {
                *by_spans = aggregates.iter().all(is_order_free);
                join.first_rows.extend(best_row(aggregates));
            }
        }
        Plan::Sort { input, keys, limit: Some(limit) } => {
            if let Plan::Join(join) = &mut **input
                && has_spans(join, cx)
                && keys.iter().all(|key| is_own(&key.expr))
                && limit.count.is_some()
                && limit.exprs().all(|count| count.is_constant() && !count.calls_rust())
            {
                join.first_rows.clone_from(keys);
            }
        }
        _ => {}
    }
    plan
}

/// Whether it has one input that is the same for each outer row, tied by comparisons alone.
fn has_spans(join: &Join, cx: &Context<'_>) -> bool {
    let layout = join.layout();
    let mut ties =
        join.conditions.iter().filter(|test| !layout.inputs(&test.expr.tables()).is_empty());
    cx.query.is_repeated
        && matches!(&join.inputs[..], [only] if !cx.is_correlated(&only.plan))
        && ties.all(|tie| tie.as_comparison().is_some())
}

fn is_order_free(aggregate: &Named) -> bool {
    matches!(&aggregate.expr.kind, Kind::Call(call) if !call.distinct && ORDER_FREE.contains(&call.name))
}

/// The order whose first row decides a lone `MIN_BY` or `MAX_BY`.
fn best_row(aggregates: &[Named]) -> Option<SortPart> {
    let [Named { expr: Expr { kind: Kind::Call(call), args, .. }, .. }] = aggregates else {
        return None;
    };
    let direction = Direction { descending: call.name == "max_by", nulls_first: false };
    (call.name.ends_with("_by") && !call.filtered)
        .then(|| SortPart { expr: args[1].clone(), direction })
}
