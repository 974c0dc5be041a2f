//! Reads a source by position where one pass over it will not do.
//!
//! ```text
//! window RANK() OVER (p.price)          window RANK() OVER (p.price)
//!   scan products p               =>      join
//!                                           scan products p
//! ```
//!
//! A scan that is no input of a join is a fused loop over the source, whose rows may be locked or
//! last only for a moment. That will not do if threads share the rows, or if a later operator keeps
//! them. A join of one input is always legal.

use super::Context;
use crate::plan::{Join, Plan};

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    by_position(plan, cx.program.parallel.is_some() && !cx.query.is_repeated)
}

/// `is_needed` says whether the rows of `plan` are shared or kept.
pub fn by_position(plan: Plan, is_needed: bool) -> Plan {
    match plan {
        Plan::Scan(_) if is_needed => Plan::Join(Join::of(plan)),
        Plan::Join(_) => plan.map_inputs(|input| match input {
            Plan::Scan(_) => input,
            _ => by_position(input, true),
        }),
        Plan::Window { ref input, .. } if input.is_from_clause() => {
            plan.map_inputs(|input| by_position(input, true))
        }
        _ => plan.map_inputs(|input| by_position(input, is_needed)),
    }
}
