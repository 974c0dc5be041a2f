//! Runs a correlated subquery once for each different key, rather than for each row.
//!
//! ```text
//! subquery 0, run for each row:         subquery 0, run for each different a.k:
//!   aggregate AVG(b.x)            =>      aggregate AVG(b.x)
//!     join on b.k = a.k                     join on b.k = a.k
//! ```
//!
//! That is legal if it reads the outer rows only in operands of a join's equalities, where values
//! that are equal cannot be told apart. It is of no use if one lookup gives the result.

use crate::ast::{Comparison::Equal, Expr, Form, Kind, Program, QueryId, Tables};
use crate::plan::{Plan, Plans};

pub fn rewrite(program: &Program, plans: &mut Plans, id: QueryId) {
    let query = &plans.queries[&id];
    let is_lookup = |operator: &&Plan| match operator {
        Plan::Join(join) => matches!(&join.inputs[..], [only] if only.reducer.is_none()),
        Plan::Scan(_) => {
            operator.sources(program).iter().all(|source| plans.queries[source].outer.is_empty())
        }
        _ => matches!(operator, Plan::Project { .. } | Plan::Limit { .. }),
    };
    if query.form.is_none()
        || (matches!(query.form, Some(Form::Scalar | Form::Exists))
            && query.root.operators().iter().all(is_lookup))
    {
        return;
    }
    let below = plans.correlated_below(program, &query.root);
    let roots = below.iter().map(|id| &plans.queries[id].root).chain([&query.root]);
    let operators: Vec<_> = roots.flat_map(Plan::operators).collect();
    let keys =
        operators.iter().map(|operator| keys(operator, &query.outer)).collect::<Option<Vec<_>>>();
    let mut different: Vec<Expr> = Vec::new();
    for key in keys.into_iter().flatten().flatten() {
        if !different.iter().any(|seen| seen.is_same(key)) {
            different.push(key.clone());
        }
    }
    plans.query_mut(id).memo_keys = different;
}

/// The keys through which an operator reads `outer`. `None` if it reads them in another way.
fn keys<'p>(operator: &'p Plan, outer: &Tables) -> Option<Vec<&'p Expr>> {
    let (mut keys, mut others) = (Vec::new(), operator.exprs());
    if let Plan::Join(join) = operator {
        // The key is computed before a condition that reads no table could guard it.
        let has_guard = join.conditions.iter().any(|condition| condition.expr.tables().is_empty());
        for condition in &join.conditions {
            let is_null_safe = matches!(condition.expr.kind, Kind::NotDistinct);
            let null_safe = || condition.branches.first()?.first().filter(|_| is_null_safe);
            if let Some(tie) = condition.as_comparison().or_else(null_safe)
                && let [key, own] = &tie.operands
                && tie.op == Equal
                && key.tables.is_subset(outer)
                && !(has_guard && key.expr.calls_rust())
            {
                others.retain(|other| !std::ptr::eq(*other, &condition.expr));
                others.push(&own.expr);
                keys.push(&key.expr);
            }
        }
    }
    let reads = |part: &Expr| {
        !matches!(part.kind, Kind::Subquery { .. }) && {
            let node = Expr::leaf(part.kind.clone(), part.span);
            !node.tables().is_disjoint(outer)
        }
    };
    others.iter().all(|other| other.find(&reads).is_none()).then_some(keys)
}
