//! Tests each condition as early as it can be.
//!
//! ```text
//! filter a.k = b.k AND b.x > 0          join on a.k = b.k
//!   join                          =>      scan a
//!     scan a                              scan b where b.x > 0
//!     scan b
//! ```
//!
//! Any condition may enter a join, other than a full one, because the executor keeps a failure back
//! until the row has passed the whole join. There it becomes a filter of one input if it reads no
//! other, and that input's rows cannot be missing where it is tested. It goes below an unnest only
//! if [`may_sink`] says so. One with a correlated subquery is dear, and is tested after the join
//! where [`take_deferred`] allows. One that [`rejects_nulls`] stays above a full join, and is copied
//! into a join on one of its sides, which it may save from being a cross product.

use super::Context;
use crate::ast::{Comparison, Expr, Kind, Tables};
use crate::plan::{Condition, Join, Plan};

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    match plan {
        Plan::Filter { input, conditions } => filter(*input, conditions, cx),
        Plan::Join(mut join) => {
            let deferred = if cx.query.is_repeated { Vec::new() } else { take_deferred(&mut join) };
            Plan::filter(
                Plan::Join(distribute(join)).map_inputs(|input| rewrite(input, cx)),
                deferred,
            )
        }
        plan => plan.map_inputs(|input| rewrite(input, cx)),
    }
}

fn filter(input: Plan, mut conditions: Vec<Expr>, cx: &Context<'_>) -> Plan {
    match input {
        Plan::Filter { input, conditions: mut earlier } => {
            earlier.append(&mut conditions);
            filter(*input, earlier, cx)
        }
        Plan::Join(mut join) if !join.is_full() => {
            join.conditions.extend(conditions.into_iter().map(|expr| Condition::new(expr, None)));
            rewrite(Plan::Join(join), cx)
        }
        Plan::Join(mut join) => {
            for side in &mut join.inputs {
                let tables = side.plan.tables();
                let own = conditions
                    .iter()
                    .filter(|test| rejects_nulls(test) && test.tables().is_subset(&tables));
                if let Plan::Join(_) = side.plan {
                    // As a branch of an `OR`, an equality of types that cannot be hashed is no error.
                    let copy = |test: &Expr| Expr::new(Kind::Or, test.span, vec![test.clone()]);
                    side.plan =
                        Plan::filter(std::mem::take(&mut side.plan), own.map(copy).collect());
                }
            }
            Plan::filter(rewrite(Plan::Join(join), cx), conditions)
        }
        Plan::Unnest { input, table, collection, on, is_optional } => {
            let sunk = sink(&mut conditions, |tables| !tables.contains(&table));
            let input = Box::new(rewrite(Plan::filter(*input, sunk), cx));
            Plan::filter(Plan::Unnest { input, table, collection, on, is_optional }, conditions)
        }
        input => Plan::filter(rewrite(input, cx), conditions),
    }
}

/// Whether it compares two columns, and so has no effects and drops a row in which they are missing.
fn rejects_nulls(condition: &Expr) -> bool {
    matches!(condition.kind, Kind::Compare(_))
        && condition.args.iter().all(|side| matches!(side.kind, Kind::Column { .. }))
}

/// Whether `condition` may be tested on rows that are yet to meet an operator which can drop them,
/// and ahead of the `earlier` conditions that stay behind.
fn may_sink(condition: &Expr, earlier: &[Expr]) -> bool {
    !condition.can_fail() && !earlier.iter().any(|earlier| condition.is_guarded_by(earlier))
}

/// Takes out the conditions that can sink to where `is_bound` accepts their tables.
fn sink(conditions: &mut Vec<Expr>, is_bound: impl Fn(&Tables) -> bool) -> Vec<Expr> {
    let mut sunk = Vec::new();
    for condition in std::mem::take(conditions) {
        let sinks = is_bound(&condition.tables()) && may_sink(&condition, conditions);
        if sinks { &mut sunk } else { &mut *conditions }.push(condition);
    }
    sunk
}

/// Turns the conditions on one input into its filters.
fn distribute(mut join: Join) -> Join {
    if join.is_full() {
        return join;
    }
    let layout = join.layout();
    for condition in std::mem::take(&mut join.conditions) {
        let tables = condition.expr.tables();
        let input = match (&layout.inputs(&tables)[..], condition.on) {
            _ if layout.is_outer(&tables) => None,
            (&[input], on) if on == join.owner(input) => Some(input),
            ([], on) => on,
            _ => None,
        };
        match input {
            Some(input) => join.inputs[input].filters.push(condition.expr),
            None => join.conditions.push(condition),
        }
    }
    for input in join.inputs.iter_mut().filter(|input| !matches!(input.plan, Plan::Scan(_))) {
        // An input's own plan runs before the join has tested anything.
        let sunk = input.filters.extract_if(.., |filter| !filter.has_effects()).collect();
        input.plan = Plan::filter(std::mem::take(&mut input.plan), sunk);
    }
    join
}

/// Takes out the first condition with a correlated subquery, and all after it that have effects,
/// since it may guard them. That is ruled out by any of them that joins two inputs, or that belongs
/// to an outer join.
fn take_deferred(join: &mut Join) -> Vec<Expr> {
    let layout = join.layout();
    let is_plain_link = |inputs: &[usize]| {
        let mut plain =
            join.conditions.iter().filter(|other| !other.expr.has_correlated_subquery());
        plain.any(|other| {
            matches!(other.expr.kind, Kind::Compare(Comparison::Equal))
                && layout.inputs(&other.expr.tables()) == inputs
        })
    };
    let stays = |Condition { expr, on, .. }: &Condition| {
        let inputs = layout.inputs(&expr.tables());
        let is_separable =
            || expr.args.iter().all(|side| layout.inputs(&side.tables()).len() < inputs.len());
        on.is_some()
            || inputs.len() > 1
                && match expr.kind {
                    Kind::Compare(Comparison::Equal) => is_separable(),
                    Kind::Subquery { .. } | Kind::Not => false,
                    _ => !is_plain_link(&inputs),
                }
    };
    let fixed = join
        .conditions
        .iter()
        .rposition(|condition| condition.expr.has_effects() && stays(condition));
    let movable = fixed.map_or(0, |last| last + 1)..join.conditions.len();
    let Some(first) =
        movable.into_iter().find(|&at| join.conditions[at].expr.has_correlated_subquery())
    else {
        return Vec::new();
    };
    let deferred = join.conditions.extract_if(first.., |condition| condition.expr.has_effects());
    deferred.map(|condition| condition.expr).collect()
}
