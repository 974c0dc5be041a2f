//! Lets a sort keep only the rows that a limit wants.
//!
//! ```text
//! limit 3                       project p.name
//!   project p.name        =>      top-k by p.price, limit 3
//!     sort by p.price
//! ```
//!
//! That is always legal, since a projection keeps the number and the order of rows.

use super::Context;
use crate::plan::Plan;

pub fn rewrite(mut plan: Plan, _cx: &Context<'_>) -> Plan {
    if let Plan::Limit { input: project, limit } = &mut plan
        && let Plan::Project { input, .. } = &mut **project
        && let Plan::Sort { limit: kept, .. } = &mut **input
    {
        *kept = Some(limit.clone());
        return std::mem::take(project);
    }
    plan
}
