//! Takes conditions apart.

use proc_macro2::Span;

use crate::ast::{Comparison, Expr, Kind, Tables};

/// The conditions that must all hold for `expr` to hold, and that together say the same.
///
/// From an `OR` it draws what all branches share, which may be a join key, and for each table a
/// weaker condition on that table alone.
pub fn conjuncts(expr: &Expr) -> Vec<Expr> {
    match expr.kind {
        Kind::And => expr.args.iter().flat_map(conjuncts).collect(),
        Kind::Or if expr.tables().len() > 1 => factor(expr),
        _ => vec![expr.clone()],
    }
}

fn and_parts(expr: &Expr) -> Vec<&Expr> {
    if matches!(expr.kind, Kind::And) {
        expr.args.iter().flat_map(and_parts).collect()
    } else {
        vec![expr]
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
    let mut branches: Vec<Vec<&Expr>> = or.args.iter().map(and_parts).collect();
    let mut found = Vec::new();
    for part in branches[0].clone().into_iter().filter(|part| is_safe(part)) {
        let identity = part.identity();
        if branches.iter().all(|branch| branch.iter().any(|other| other.identity() == identity)) {
            branches
                .iter_mut()
                .for_each(|branch| branch.retain(|other| other.identity() != identity));
            found.push(part.clone());
        }
    }
    let Some(rest) = any_of(or.span, branches.clone()) else { return found };
    let tables = rest.tables();
    for &table in tables.iter().filter(|_| tables.len() > 1) {
        let local = |part: &&Expr| is_safe(part) && part.tables() == Tables::from([table]);
        let weaker = branches.iter().map(|branch| branch.iter().copied().filter(local).collect());
        found.extend(any_of(or.span, weaker.collect()));
    }
    found.push(rest);
    found
}

/// Whether `expr` is cheap and cannot panic, so that it may be tested earlier than written.
pub fn is_safe(expr: &Expr) -> bool {
    let risky = matches!(
        expr.kind,
        Kind::Rust { .. }
            | Kind::Method { .. }
            | Kind::Arithmetic(_)
            | Kind::Subquery { .. }
            | Kind::Negate
            | Kind::Abs
    );
    expr.is_constant() || (!risky && expr.args.iter().all(is_safe))
}

/// An `=` that a hash table can serve.
#[derive(Clone)]
pub struct Equality {
    pub condition: Expr,
    /// Which of its two sides belongs to the rows in the hash table.
    build_side: usize,
}

impl Equality {
    /// `condition` as a key, if one side reads only `build` and the other only `probe`.
    pub fn new(condition: &Expr, build: &Tables, probe: impl Fn(&Tables) -> bool) -> Option<Self> {
        if !matches!(condition.kind, Kind::Compare(Comparison::Equal))
            || condition.find(&Expr::is_subquery).is_some()
        {
            return None;
        }
        let reads = [condition.args[0].tables(), condition.args[1].tables()];
        let fits = |&side: &usize| {
            reads.iter().all(|tables| !tables.is_empty())
                && reads[side].is_subset(build)
                && probe(&reads[1 - side])
        };
        (0..2).find(fits).map(|build_side| Self { condition: condition.clone(), build_side })
    }

    pub fn build(&self) -> &Expr {
        &self.condition.args[self.build_side]
    }

    pub fn probe(&self) -> &Expr {
        &self.condition.args[1 - self.build_side]
    }

    /// The same equality, seen from its other side.
    pub fn reversed(&self) -> Self {
        Self { condition: self.condition.clone(), build_side: 1 - self.build_side }
    }

    /// Whether a side is arithmetic, whose result is wider than its operands, so that both sides
    /// have to be widened.
    pub fn widens(&self) -> bool {
        self.condition
            .args
            .iter()
            .any(|side| matches!(side.kind, Kind::Arithmetic(_) | Kind::Negate | Kind::Abs))
    }
}
