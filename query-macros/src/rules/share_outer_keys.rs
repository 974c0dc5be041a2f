//! Lets a correlated subquery index only the rows that it will be asked about.
//!
//! ```text
//! filter EXISTS (subquery 0)            join
//!   join                          =>      join where EXISTS (subquery 0) sharing a.k
//!     scan a where a.x > 0                  scan a where a.x > 0
//! ```
//!
//! The outer rows are listed first, as the input of another join, and the subquery's join is given
//! the set of their keys. That is legal in a query that runs once, for an equality whose outer
//! operand reads nothing but these rows and has no effects. A subquery that the join
//! itself runs is given the keys of one filtered input, which is listed first in the same way.

use std::collections::BTreeSet;
use std::ops::RangeFrom;

use super::use_positions::by_position;
use super::{Context, push_down_filters};
use crate::ast::{Comparison::Equal, Expr, JoinKind, Program, QueryId, Tables};
use crate::plan::{Input, Join, KeyComparison, Plan, Plans, SharedKey};

pub fn rewrite(program: &Program, plans: &mut Plans, id: QueryId) {
    if plans.queries[&id].is_repeated {
        return;
    }
    let mut root = std::mem::take(&mut plans.query_mut(id).root);
    let mut subqueries = plans.correlated_below(program, &root);
    let from = root.source_mut();
    let mut ids = id << 16..;
    // Those that the listing itself runs cannot wait for it.
    let inside = plans.correlated_below(
        program,
        if let Plan::Filter { input, .. } = from { input } else { from },
    );
    subqueries.retain(|query| from.is_from_clause() && !inside.contains(query));
    let keys = share(plans, &subqueries, &from.tables(), &mut ids);
    if let Plan::Join(join) = if let Plan::Filter { input, .. } = from { input } else { &mut *from }
    {
        let is_full = join.is_full();
        for input in join.inputs.iter_mut().filter(|input| !is_full && is_narrowed_scan(input)) {
            input.shared_keys = share(plans, &inside, &input.plan.tables(), &mut ids);
            if !input.shared_keys.is_empty() {
                let mut listing = Join::of(std::mem::take(&mut input.plan));
                listing.inputs[0].filters = std::mem::take(&mut input.filters);
                input.plan = Plan::Join(listing);
            }
        }
    }
    if !keys.is_empty() {
        let cx = Context { program, plans, query: &plans.queries[&id] };
        let (listed, filters) = match std::mem::take(from) {
            Plan::Filter { input, mut conditions } => {
                let first = conditions
                    .iter()
                    .position(Expr::has_correlated_subquery)
                    .unwrap_or(conditions.len());
                let later =
                    conditions.extract_if(first.., |condition| condition.has_effects()).collect();
                (Plan::filter(*input, conditions), later)
            }
            plan => (plan, Vec::new()),
        };
        let listed = match listed {
            Plan::Scan(_) => listed,
            _ if has_lone_scan(&listed) => {
                push_down_filters::rewrite(by_position(listed, true), &cx)
            }
            _ => listed,
        };
        let mut join = Join::of(listed);
        (join.inputs[0].filters, join.inputs[0].shared_keys) = (filters, keys);
        *from = Plan::Join(join);
    }
    plans.query_mut(id).root = root;
}

/// Gives the ties of `subqueries` with the rows of `tables` the keys that it returns.
fn share(
    plans: &mut Plans,
    subqueries: &BTreeSet<QueryId>,
    tables: &Tables,
    ids: &mut RangeFrom<usize>,
) -> Vec<SharedKey> {
    let mut keys = Vec::<SharedKey>::new();
    for &subquery in subqueries {
        for_each_tie(&mut plans.query_mut(subquery).root, tables, &mut |tie| {
            let expr = &tie.operands[0].expr;
            let at = keys.iter().position(|key| key.expr.is_same(expr)).unwrap_or_else(|| {
                keys.extend(ids.next().map(|id| SharedKey { id, expr: expr.clone() }));
                keys.len() - 1
            });
            tie.shared_key = Some(keys[at].id);
        });
    }
    keys
}

/// Whether an input has filters that can run ahead of its join.
fn is_narrowed_scan(input: &Input) -> bool {
    matches!((&input.plan, input.kind), (Plan::Scan(_), JoinKind::Inner))
        && !input.filters.is_empty()
        && !input.filters.iter().any(Expr::has_effects)
}

fn has_lone_scan(plan: &Plan) -> bool {
    !matches!(plan, Plan::Join(_))
        && (matches!(plan, Plan::Scan(_)) || plan.inputs().into_iter().any(has_lone_scan))
}

fn for_each_tie(plan: &mut Plan, outer: &Tables, visit: &mut dyn FnMut(&mut KeyComparison)) {
    if let Plan::Join(join) = plan
        && !join.is_full()
    {
        let layout = join.layout();
        for at in 0..join.conditions.len() {
            let condition = &join.conditions[at];
            let is_tie = condition.as_comparison().is_some_and(|tie| {
                let [key, own] = &tie.operands;
                tie.op == Equal
                    && key.tables.is_subset(outer)
                    && !key.expr.has_effects()
                    && layout
                        .inputs(&own.tables)
                        .iter()
                        .all(|&input| join.owner(input) == condition.on)
            });
            if is_tie {
                visit(&mut join.conditions[at].branches[0][0]);
            }
        }
    }
    plan.inputs_mut().into_iter().for_each(|input| for_each_tie(input, outer, visit));
}
