//! Finds in a join's conditions the comparisons that an index can serve.
//!
//! ```text
//! join on a.id = b.id OR b.next > a.id
//! =>
//! join on a.id = b.id OR b.next > a.id [keys: a.id = b.id OR a.id < b.next]
//! ```
//!
//! A comparison serves if one operand reads a single input, and the other none of it. Its operands
//! are computed for all rows of their inputs, so inside an `OR` Rust must have no guard to its left.
//! A branch of an `OR` that reads only one side is the comparison `branch = true`.

use proc_macro2::Ident;

use super::Context;
use super::split_conditions::{bounds, operands};
use crate::ast::Comparison::{self as Op, AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use crate::ast::{Expr, Kind, Tables};
use crate::plan::{KeyComparison, Layout, Operand, Plan, Role};

pub fn rewrite(plan: Plan, cx: &Context<'_>) -> Plan {
    let mut plan = plan.map_inputs(|input| rewrite(input, cx));
    if let Plan::Join(join) = &mut plan {
        let layout = join.layout();
        for at in 0..join.conditions.len() {
            let condition = &join.conditions[at];
            let is_table = |&input: &usize| {
                matches!(join.inputs[input].plan, Plan::Scan(_))
                    && (condition.on.is_some() || join.owner(input).is_none())
            };
            let inputs = layout.inputs(&condition.expr.tables());
            let is_key = !cx.query.is_repeated
                && inputs.len() == 2
                && inputs.iter().all(is_table)
                && condition.on.is_none_or(|on| inputs.contains(&on))
                && condition.expr.find(&Expr::is_subquery).is_none();
            let role = if is_key && matches!(condition.expr.kind, Kind::Compare(Equal)) {
                Role::Key
            } else {
                Role::Whole
            };
            join.conditions[at].branches =
                branches(&condition.expr, role, &layout).unwrap_or_default();
        }
    }
    plan
}

fn operand(expr: &Expr) -> Operand {
    Operand { expr: expr.clone(), tables: expr.tables(), shared_column: None }
}

/// The [`Condition::branches`](crate::plan::Condition::branches) of a condition, if it has any.
pub fn branches(condition: &Expr, role: Role, layout: &Layout) -> Option<Vec<Vec<KeyComparison>>> {
    match (&condition.kind, &condition.args[..]) {
        (Kind::Or, _) => alternatives(condition, layout),
        (Kind::InList, [value, items @ ..]) if !items.is_empty() => {
            let equal = |item: &Expr| {
                Expr::new(Kind::Compare(Equal), item.span, vec![value.clone(), item.clone()])
            };
            alternatives(
                &Expr::new(Kind::Or, condition.span, items.iter().map(equal).collect()),
                layout,
            )
        }
        _ => Some(vec![vec![comparison(condition, role, layout)?]]),
    }
}

fn comparison(expr: &Expr, role: Role, layout: &Layout) -> Option<KeyComparison> {
    let (op, role) = match expr.kind {
        Kind::Compare(op) => (op, role),
        Kind::NotDistinct => (Equal, Role::NullSafePart),
        Kind::Not => {
            let negated = &expr.args[0];
            let op = match negated.kind {
                Kind::Compare(Less) => AtLeast,
                Kind::Compare(AtMost) => Greater,
                Kind::Compare(Greater) => AtMost,
                Kind::Compare(AtLeast) => Less,
                _ => return None,
            };
            let operands = [operand(&negated.args[0]), operand(&negated.args[1])];
            return Some(KeyComparison {
                is_negated: true,
                ..separate(op, operands, negated, role, layout)?
            });
        }
        _ => return None,
    };
    separate(op, [operand(&expr.args[0]), operand(&expr.args[1])], expr, role, layout)
}

fn separate(
    mut op: Op,
    mut operands: [Operand; 2],
    whole: &Expr,
    role: Role,
    layout: &Layout,
) -> Option<KeyComparison> {
    let indexes = |own: &Operand, other: &Operand| match layout.inputs(&own.tables)[..] {
        [input] => {
            !layout.is_outer(&own.tables)
                && !other.tables.is_empty()
                && !layout.inputs(&other.tables).contains(&input)
        }
        _ => false,
    };
    let [left, right] = &operands;
    if op == NotEqual || !(indexes(left, right) || indexes(right, left)) {
        return None;
    }
    if matches!(op, Greater | AtLeast) || (op == Equal && layout.is_outer(&right.tables)) {
        operands.reverse();
        op = op.mirrored();
    }
    Some(KeyComparison {
        op,
        operands,
        span: whole.span,
        role,
        is_negated: false,
        shared_key: None,
    })
}

fn alternatives(or: &Expr, layout: &Layout) -> Option<Vec<Vec<KeyComparison>>> {
    let (mut earlier, mut branches, mut one_sided) = (Vec::<Expr>::new(), Vec::new(), Vec::new());
    let is_unguarded = |expr: &Expr, earlier: &[Expr]| {
        expr.find(&Expr::is_subquery).is_none()
            && !(expr.calls_rust()
                && earlier.iter().any(|guard| guard.tables().is_subset(&expr.tables())))
    };
    for branch in operands(or, &Kind::Or) {
        let (mut found, is_free) = (Vec::new(), is_unguarded(branch, &earlier));
        for part in operands(branch, &Kind::And) {
            for part in bounds(part).map_or_else(|| vec![part.clone()], Vec::from) {
                let is_free = part.args.iter().all(|side| is_unguarded(side, &earlier));
                found.extend(comparison(&part, Role::Part, layout).filter(|_| is_free));
                earlier.push(part);
            }
        }
        match found.is_empty() {
            true => one_sided.push(Some(branch).filter(|_| is_free)?),
            false => branches.push(found),
        }
    }
    for branch in one_sided {
        if !absorb_nulls(branch, &mut branches) {
            branches.push(vec![as_equality(branch, or, layout)?]);
        }
    }
    Some(branches)
}

/// Lets a branch `a = b` also stand for `branch`, if that has `a IS NULL AND b IS NULL`.
fn absorb_nulls(branch: &Expr, branches: &mut [Vec<KeyComparison>]) -> bool {
    let parts = operands(branch, &Kind::And);
    let is_null = |operand: &Operand| {
        parts
            .iter()
            .any(|part| matches!(part.kind, Kind::IsNull) && part.args[0].is_same(&operand.expr))
    };
    branches.iter_mut().any(|other| match &mut other[..] {
        [only] if only.op == Equal && only.operands.iter().all(is_null) => {
            only.role = Role::NullSafePart;
            true
        }
        _ => false,
    })
}

/// `branch = true`, in which `true` is taken to read the tables of `or` that the branch does not.
fn as_equality(branch: &Expr, or: &Expr, layout: &Layout) -> Option<KeyComparison> {
    let truth = Expr::leaf(Kind::Plain(Ident::new("true", branch.span).into()), branch.span);
    let (mut own, mut others) = (branch.tables(), &or.tables() - &branch.tables());
    if own.is_empty() {
        own = Tables::from_iter(others.pop_last());
    }
    // `AND` makes any value a condition, as the branch is.
    let condition = Expr::new(Kind::And, branch.span, vec![branch.clone()]);
    let operands = [(condition, own), (truth, others)].map(|(expr, tables)| Operand {
        expr,
        tables,
        shared_column: None,
    });
    separate(Equal, operands, branch, Role::Part, layout)
}
