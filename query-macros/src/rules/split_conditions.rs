//! Takes conditions apart, so that each part can go where it serves best.
//!
//! ```text
//! filter (a.k = b.k AND a.x = 1) OR (a.k = b.k AND a.x = 2 AND b.y = 3)
//! =>
//! filter a.k = b.k AND (a.x = 1 OR a.x = 2) AND (a.x = 1 OR (a.x = 2 AND b.y = 3))
//! ```
//!
//! From an `OR` over several tables it draws what all branches share, and for each table a weaker
//! condition on that table alone. A part is drawn only if it has no effects, since it is then
//! tested on rows that it was not written for. `BETWEEN` across tables becomes two comparisons,
//! and `NOT` across tables sinks below `AND` and `OR`.

use proc_macro2::Span;

use super::Context;
use crate::ast::{Comparison, Expr, Kind, Tables};
use crate::plan::{Condition, Plan};

pub fn rewrite(plan: Plan, _cx: &Context<'_>) -> Plan {
    split_all(plan)
}

fn split_all(plan: Plan) -> Plan {
    let mut plan = plan.map_inputs(split_all);
    match &mut plan {
        Plan::Filter { conditions, .. } | Plan::Unnest { on: conditions, .. } => {
            *conditions = conditions.iter().flat_map(conjuncts).collect();
        }
        Plan::Join(join) => {
            let split = |whole: &Condition| {
                let on = whole.on;
                conjuncts(&whole.expr).into_iter().map(move |expr| Condition::new(expr, on))
            };
            join.conditions = join.conditions.iter().flat_map(split).collect();
        }
        _ => {}
    }
    plan
}

/// Conditions that must all hold for `expr` to hold, and that together say the same.
fn conjuncts(expr: &Expr) -> Vec<Expr> {
    match expr.kind {
        Kind::And => expr.args.iter().flat_map(conjuncts).collect(),
        Kind::Or if expr.tables().len() > 1 => factor(&sink_not(expr, false)),
        Kind::Not if expr.tables().len() > 1 => match sink_not(expr, false) {
            sunk if matches!(sunk.kind, Kind::And | Kind::Or) => conjuncts(&sunk),
            _ => vec![expr.clone()],
        },
        _ => bounds(expr).map_or_else(|| vec![expr.clone()], Vec::from),
    }
}

/// `expr`, or if `is_negated` its negation, with no `NOT` above an `AND` or an `OR`.
fn sink_not(expr: &Expr, is_negated: bool) -> Expr {
    let kind = match (&expr.kind, is_negated) {
        (Kind::Not, _) if matches!(expr.args[0].kind, Kind::And | Kind::Or) => {
            return sink_not(&expr.args[0], !is_negated);
        }
        (Kind::And, false) | (Kind::Or, true) => Kind::And,
        (Kind::Or, false) | (Kind::And, true) => Kind::Or,
        (_, false) => return expr.clone(),
        (_, true) => return Expr::new(Kind::Not, expr.span, vec![expr.clone()]),
    };
    Expr::new(kind, expr.span, expr.args.iter().map(|arg| sink_not(arg, is_negated)).collect())
}

/// The two comparisons of a `BETWEEN` across tables.
pub fn bounds(expr: &Expr) -> Option<[Expr; 2]> {
    let (Kind::Between, [value, low, high]) = (&expr.kind, &expr.args[..]) else { return None };
    let compare =
        |op, end: &Expr| Expr::new(Kind::Compare(op), expr.span, vec![value.clone(), end.clone()]);
    (expr.tables().len() > 1)
        .then(|| [compare(Comparison::AtLeast, low), compare(Comparison::AtMost, high)])
}

/// The operands of `expr` and of its operands, as far as they are joined by `AND`, or by `OR`.
pub fn operands<'e>(expr: &'e Expr, connective: &Kind) -> Vec<&'e Expr> {
    match (&expr.kind, connective) {
        (Kind::And, Kind::And) | (Kind::Or, Kind::Or) => {
            expr.args.iter().flat_map(|arg| operands(arg, connective)).collect()
        }
        _ => vec![expr],
    }
}

fn any_of(span: Span, branches: Vec<Vec<&Expr>>) -> Option<Expr> {
    let all = |parts: Vec<&Expr>| match parts[..] {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(Expr::new(Kind::And, span, parts.into_iter().cloned().collect())),
    };
    Some(Expr::new(Kind::Or, span, branches.into_iter().map(all).collect::<Option<_>>()?))
}

fn factor(or: &Expr) -> Vec<Expr> {
    let mut branches: Vec<_> =
        operands(or, &Kind::Or).into_iter().map(|branch| operands(branch, &Kind::And)).collect();
    let mut found = Vec::new();
    for part in branches[0].clone().into_iter().filter(|part| !part.has_effects()) {
        if branches.iter().all(|branch| branch.iter().any(|other| other.is_same(part))) {
            branches.iter_mut().for_each(|branch| branch.retain(|other| !other.is_same(part)));
            found.extend(conjuncts(part));
        }
    }
    let Some(rest) = any_of(or.span, branches.clone()) else { return found };
    let tables = rest.tables();
    for &table in tables.iter().filter(|_| tables.len() > 1) {
        let is_local = |part: &&Expr| !part.has_effects() && part.tables() == Tables::from([table]);
        let weaker =
            branches.iter().map(|branch| branch.iter().copied().filter(is_local).collect());
        found.extend(any_of(or.span, weaker.collect()));
    }
    found.push(rest);
    found
}
