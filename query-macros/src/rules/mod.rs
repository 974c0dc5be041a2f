//! Rewrites of the logical plan. Each rule is a function from plan to plan, in a file that shows a
//! plan before and after, and says when the rewrite is legal.

mod decorrelate;
mod extract_comparisons;
mod memoize;
mod partial_matches;
mod push_down_filters;
mod share_outer_keys;
mod split_conditions;
#[cfg(test)]
mod tests;
mod top_k;
mod use_positions;

use crate::ast::{Program, QueryId};
use crate::plan::{Plan, Plans, QueryPlan};

/// What a rule may consult. The plans of the query's subqueries are final.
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

type Rule = fn(Plan, &Context<'_>) -> Plan;

const RULES: [Rule; 7] = [
    split_conditions::rewrite,
    decorrelate::rewrite,
    use_positions::rewrite,
    push_down_filters::rewrite,
    extract_comparisons::rewrite,
    top_k::rewrite,
    partial_matches::rewrite,
];

pub fn apply(program: &Program, plans: &mut Plans) {
    for id in plans.order.clone() {
        RULES.into_iter().for_each(|rule| apply_rule(program, plans, id, rule));
        // These two also write outside the query's own tree.
        share_outer_keys::rewrite(program, plans, id);
        memoize::rewrite(program, plans, id);
    }
}

fn apply_rule(program: &Program, plans: &mut Plans, id: QueryId, rule: Rule) {
    let plan = std::mem::take(&mut plans.query_mut(id).root);
    plans.query_mut(id).root = rule(plan, &Context { program, plans, query: &plans.queries[&id] });
}
