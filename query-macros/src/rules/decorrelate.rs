//! Turns the tie between a subquery and its outer row into a join with that row.
//!
//! ```text
//! filter b.k = a.k AND b.x > 0           filter b.k = a.k AND b.x > 0
//!   unnest o.lines b              =>       join
//!     scan orders o                          unnest o.lines b
//!                                              scan orders o
//! ```
//!
//! The executor computes a join's inputs and their indexes once, if they read no outer row, and
//! then starts from each outer row as from one more input. So a condition that reads the outer row
//! is served by an index like any other, wherever it stands: in `WHERE`, in `ON`, in a subquery in
//! `FROM`, or several levels down. All that this rule has to see to is that there is a join.
//!
//! A join that is tied by an inequality becomes a single input, if equalities connect its own
//! inputs, so that the matches of an outer row lie side by side in one index.

use super::Context;
use crate::ast::{Comparison, Expr, Kind, Tables};
use crate::plan::{Join, Plan};

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    if !cx.query.is_repeated {
        return plan;
    }
    match plan {
        Plan::Filter { input, mut conditions }
            if input.is_from_clause() && !cx.is_correlated(&input) =>
        {
            let is_tie = |condition: &Expr| !condition.tables().is_disjoint(&cx.query.outer);
            let input = match *input {
                Plan::Join(join) if is_tied_by_range(&join, &conditions, is_tie) => {
                    let own = conditions
                        .extract_if(.., |own| !is_tie(own) && !own.has_effects())
                        .collect();
                    Plan::Join(Join::of(Plan::filter(Plan::Join(join), own)))
                }
                input => joined(input),
            };
            Plan::filter(input, conditions)
        }
        plan if plan.is_from_clause() && !cx.is_correlated(&plan) => joined(plan),
        Plan::Join(mut join) => {
            for input in join.inputs.iter_mut().filter(|input| cx.is_correlated(&input.plan)) {
                input.plan = rewrite(std::mem::take(&mut input.plan), cx);
            }
            Plan::Join(join)
        }
        plan => plan.map_inputs(|input| rewrite(input, cx)),
    }
}

fn joined(plan: Plan) -> Plan {
    match plan {
        Plan::Unit => plan,
        Plan::Join(join) if !join.is_full() => Plan::Join(join),
        _ => Plan::Join(Join::of(plan)),
    }
}

fn is_tied_by_range(join: &Join, conditions: &[Expr], is_tie: impl Fn(&Expr) -> bool) -> bool {
    use Comparison::{Equal, NotEqual};
    let is_range =
        |test: &Expr| matches!(test.kind, Kind::Compare(op) if op != Equal && op != NotEqual);
    let filters = conditions.iter().filter(|own| !is_tie(own) && !own.has_effects());
    let own = join.conditions.iter().map(|condition| &condition.expr).chain(filters);
    let (layout, mut connected) = (join.layout(), Tables::from([0]));
    let equalities = own.filter(|own| matches!(own.kind, Kind::Compare(Equal)));
    let links: Vec<_> = equalities.map(|link| layout.inputs(&link.tables())).collect();
    for link in links.iter().cycle().take(links.len() * join.inputs.len()) {
        if link.len() == 2 && link.iter().any(|input| connected.contains(input)) {
            connected.extend(link);
        }
    }
    connected.len() == join.inputs.len()
        && conditions.iter().any(|test| is_tie(test) && is_range(test))
}
