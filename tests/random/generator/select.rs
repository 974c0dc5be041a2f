//! One `SELECT`: of rows, of groups or of totals, perhaps with windows.

use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::Generator;
use crate::query::Query;

/// The kind of each item of a result, or `None` where any will do.
pub type Shape = [Option<Kind>];

impl Generator {
    pub fn select(&mut self, outer: &[Expr], shape: &Shape) -> Query {
        let (mut clauses, mut scope) = self.rows(outer);
        let form = self.random.u32(..100);
        if form < 10
            && let Some(totals) = self.totals(&scope, shape)
        {
            return select("", totals, &clauses);
        }
        if form < 35 {
            let (grouping, groups) = self.groups(&scope);
            clauses += &grouping;
            scope = groups;
        }
        let (mut windows, named) =
            if self.chance(20) { self.windows(&scope) } else { Default::default() };
        clauses += &named;
        let mut item = |kind: Option<Kind>| {
            let window = windows.pop_if(|window| kind.is_none_or(|kind| kind == window.kind));
            window.unwrap_or_else(|| self.item(&scope, kind))
        };
        let mut items = Vec::from_iter(shape.iter().rev().map(|&kind| item(kind)));
        items.reverse();
        select(
            if self.chance(12) { "DISTINCT " } else { self.one_of(&["", "", "", "ALL "]) },
            items,
            &clauses,
        )
    }

    fn totals(&mut self, rows: &Scope, shape: &Shape) -> Option<Vec<Expr>> {
        let total = |kind: &Option<Kind>| match *kind {
            Some(kind) => self.aggregate(rows, kind, ""),
            None => Some(self.any_aggregate(rows, "")),
        };
        shape.iter().map(total).collect()
    }

    fn item(&mut self, scope: &Scope, kind: Option<Kind>) -> Expr {
        match kind {
            Some(kind) => self.value(scope, kind).unwrap_or_else(|| self.literal(kind)),
            None => self.any_value(scope),
        }
    }
}

fn select(distinct: &str, items: Vec<Expr>, clauses: &str) -> Query {
    let named = list(items.iter().enumerate().map(|(at, item)| format!("{item} AS c{at}")));
    Query { sql: format!("SELECT {distinct}{named} {clauses}"), items, ordered: false }
}
