//! Rewrites of the logical plan. Each rule is a function from plan to plan, in a file that shows a
//! plan before and after, and says when the rewrite is legal.

mod decorrelate;
mod extract_comparisons;
mod memoize;
mod partial_matches;
mod push_down_filters;
mod reduce_by_subquery;
mod share_outer_keys;
mod share_scans;
mod simplify_outer_joins;
mod split_conditions;
#[cfg(test)]
mod tests;
mod top_k;
mod use_positions;

use crate::ast::{Program, QueryId};
use crate::plan::{Plan, Plans, QueryPlan};

/// What a rule may consult. The query's subqueries have met the rule already.
pub struct Context<'c> {
    pub program: &'c Program,
    pub plans: &'c Plans,
    pub query: &'c QueryPlan,
}

impl Context<'_> {
    /// Whether `plan` reads a row of an enclosing query.
    fn is_correlated(&self, plan: &Plan) -> bool {
        !self.plans.outer_tables(self.program, plan).is_empty()
    }
}

/// The rules, in the order in which they are applied.
const RULES: [(&str, Rule); 12] = [
    ("split_conditions", Rule::Local(split_conditions::rewrite)),
    ("reduce_by_subquery", Rule::Whole(reduce_by_subquery::rewrite)),
    ("decorrelate", Rule::Local(decorrelate::rewrite)),
    ("use_positions", Rule::Local(use_positions::rewrite)),
    ("push_down_filters", Rule::Local(push_down_filters::rewrite)),
    ("extract_comparisons", Rule::Local(extract_comparisons::rewrite)),
    ("simplify_outer_joins", Rule::Local(simplify_outer_joins::rewrite)),
    ("top_k", Rule::Local(top_k::rewrite)),
    ("partial_matches", Rule::Local(partial_matches::rewrite)),
    ("share_outer_keys", Rule::Wide(share_outer_keys::rewrite)),
    ("memoize", Rule::Wide(memoize::rewrite)),
    ("share_scans", Rule::Whole(share_scans::rewrite)),
];

#[derive(Clone, Copy)]
enum Rule {
    /// It rewrites one query's tree.
    Local(fn(Plan, &Context<'_>) -> Plan),
    /// It also writes outside that tree.
    Wide(fn(&Program, &mut Plans, QueryId)),
    /// It goes through the queries in an order of its own.
    Whole(fn(&Program, &mut Plans)),
}

pub fn apply(program: &Program, plans: &mut Plans) {
    // All but the first serve the executor's ways of reading whole tables.
    let rules = if program.live.is_some() { &RULES[..1] } else { &RULES };
    apply_some(program, plans, rules);
}

fn apply_some(program: &Program, plans: &mut Plans, rules: &[(&str, Rule)]) {
    for (_, rule) in rules {
        let order = plans.order.clone();
        match rule {
            Rule::Whole(rewrite) => rewrite(program, plans),
            Rule::Wide(rewrite) => order.into_iter().for_each(|id| rewrite(program, plans, id)),
            Rule::Local(rewrite) => {
                for id in order {
                    let plan = std::mem::take(&mut plans.query_mut(id).root);
                    let cx = Context { program, plans, query: &plans.queries[&id] };
                    plans.query_mut(id).root = rewrite(plan, &cx);
                }
            }
        }
    }
}
