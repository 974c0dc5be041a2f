//! Subqueries that stand for a value or a condition.

use crate::condition::INEQUALITIES;
use crate::dialect::either;
use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};
use crate::value::Wanted;

/// Queries of at most one row. The scope holds only their outer columns.
const SCALARS: &[Rule<Wanted, Expr>] = &[(6, total), (3, first_in_order), (2, lookup)];

pub fn scalar(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    g.subquery(scope, |g, outer| {
        let scope = Scope { outer: outer.to_vec(), ..Scope::default() };
        g.apply(SCALARS, &Wanted { scope, kind })
    })
}

fn total(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    let (clauses, rows) = g.rows(&scope.outer);
    let total = g.aggregate(&rows, *kind, "")?;
    Some(total.picked_by(format!("(SELECT {total} {clauses})")))
}

fn first_in_order(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    let (clauses, rows) = g.rows(&scope.outer);
    let value = g.column(&rows, *kind)?;
    let keys = [g.any_column(&rows), value.clone()];
    let (order, offset) = (g.order_by(&keys), g.one_of(&["", "", "", " OFFSET 1"]));
    Some(value.picked_by(format!("(SELECT {value} {clauses}{order} LIMIT 1{offset})")))
}

fn lookup(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    let key = g.pick(&scope.outer, |column| column.kind == Kind::Integer)?;
    let (from, row) = g.table();
    let row = Scope { outer: scope.outer.clone(), ..row };
    let (value, tie) = (g.value(&row, *kind)?, g.equal(&row.identity[0], &key));
    Some(value.picked_by(format!("(SELECT {value} FROM {from} WHERE {tie})")))
}

pub fn exists(g: &mut Generator, scope: &Scope) -> Option<String> {
    g.subquery(scope, |g, outer| {
        let query = if g.chance(70) {
            format!("SELECT 1 {}", g.rows(outer).0)
        } else {
            g.query(outer, &[None]).sql
        };
        Some(format!("{}EXISTS ({query})", g.maybe_not()))
    })
}

pub fn membership(g: &mut Generator, scope: &Scope) -> Option<String> {
    let value = g.any_column(scope);
    g.subquery(scope, |g, outer| {
        let outer = if g.chance(40) { outer } else { &[] };
        let query = g.query(outer, &[Some(value.kind)]);
        Some(format!("{value} {}IN ({})", g.maybe_not(), query.sql))
    })
}

pub fn comparison(g: &mut Generator, scope: &Scope) -> Option<String> {
    let left = g.pick(&scope.own, |column| column.kind != Kind::Bool)?;
    if left.kind.is_summable() && g.chance(25) {
        let mean = scalar(g, &Wanted { scope: scope.clone(), kind: Kind::Mean })?;
        return Some(format!("{left} {} {mean}", g.one_of(INEQUALITIES)));
    }
    let right = scalar(g, &Wanted { scope: scope.clone(), kind: left.kind })?;
    Some(if g.chance(30) {
        g.equal(&left, &right)
    } else {
        format!("{left} {} {right}", g.one_of(INEQUALITIES))
    })
}

pub fn row_membership(g: &mut Generator, scope: &Scope) -> Option<String> {
    let row = Vec::from_iter((0..g.one_of(&[2, 2, 3])).map(|_| g.any_column(scope)));
    g.subquery(scope, |g, outer| {
        let outer = if g.chance(40) { outer } else { &[] };
        let query = g.query(outer, &Vec::from_iter(row.iter().map(|value| Some(value.kind))));
        Some(format!("({}) {}IN ({})", list(&row), g.maybe_not(), query.sql))
    })
}

/// SQLite lacks `ANY` and `ALL`. It takes the greatest or the least truth, with 0.5 for unknown.
pub fn quantified(g: &mut Generator, scope: &Scope) -> Option<String> {
    let value = g.pick(&scope.own, |column| column.is_column)?;
    let test = format!("{value} {}", g.one_of(&["=", "<>", "<", "<=", ">", ">="]));
    let (word, fold, of_none) = g.one_of(&[("ANY", "MAX", 0), ("ALL", "MIN", 1)]);
    g.subquery(scope, |g, outer| {
        let outer = if g.chance(40) { outer } else { &[] };
        let query = g.query(outer, &[Some(value.kind)]).sql;
        let truth = format!("COALESCE({fold}(COALESCE({test} listed.c0, 0.5)), {of_none})");
        let folded = format!("(SELECT NULLIF({truth}, 0.5) FROM ({query}) listed)");
        Some(either(&format!("{test} {word} ({query})"), &folded))
    })
}
