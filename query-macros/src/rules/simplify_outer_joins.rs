//! Lets a correlated join start from the optional side of a left join, if that has to match.
//!
//! ```text
//! join on c.k = a.k                     join on c.k = a.k
//!   scan b                        =>      scan b
//!   left: scan c on c.id = b.id           matched: scan c on c.id = b.id
//! ```
//!
//! A comparison of one of its columns drops each row that has no match, so the executor may join
//! the input as an inner one. Its rows keep their type, and are still `Option`s. A key that runs Rust
//! rules this out, since it could then be computed ahead of a condition that guards it.

use super::Context;
use crate::ast::{JoinKind, Kind};
use crate::plan::{Condition, Join, Plan};

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    let mut plan = plan.map_inputs(|input| rewrite(input, cx));
    if let Plan::Join(join) = &mut plan
        && cx.query.is_repeated
        && !has_rust_key(join)
    {
        // The `ON` of a matched input drops rows as `WHERE` does.
        for at in (0..join.inputs.len()).rev() {
            join.inputs[at].is_matched = join.inputs[at].kind == JoinKind::Left
                && join.conditions.iter().any(|test| needs_row(join, test, at));
        }
    }
    plan
}

fn has_rust_key(join: &Join) -> bool {
    let keys = join.conditions.iter().flat_map(|test| test.branches.iter().flatten());
    keys.flat_map(|key| &key.operands).any(|operand| operand.expr.calls_rust_on_rows())
}

/// Whether `test` drops every row of the join in which `input` is missing.
fn needs_row(join: &Join, test: &Condition, input: usize) -> bool {
    let tables = join.inputs[input].plan.tables();
    let mut operands = test.as_comparison().into_iter().flat_map(|test| &test.operands);
    test.on.is_none_or(|on| join.inputs[on].is_matched)
        && operands.any(|operand| {
            matches!(operand.expr.kind, Kind::Column { table, .. } if tables.contains(&table))
        })
}
