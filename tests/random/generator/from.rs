//! `FROM` and `WHERE`: sources, their joins, and the tie to an outer query.

use crate::dialect::either;
use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};
use crate::query::Query;
use crate::schema::{self, TABLES};

/// A source's text, and its columns.
type Source = (String, Scope);

/// The input holds only the outer columns.
const SOURCES: &[Rule<Scope, Source>] = &[
    (8, |g, _| Some(g.table())),
    (2, derived_table),
    (8, named_query),
    (1, bracketed_join),
    (1, values),
];

const JOINS: &[&str] = &[
    "JOIN",
    "JOIN",
    "JOIN",
    "JOIN",
    ",",
    ",",
    "CROSS JOIN",
    "LEFT JOIN",
    "LEFT JOIN",
    "LEFT JOIN",
    "RIGHT JOIN",
    "FULL JOIN",
];

fn derived_table(g: &mut Generator, scope: &Scope) -> Option<Source> {
    g.subquery(scope, |g, outer| {
        let (query, alias) = (g.any_query(outer), g.alias());
        Some((format!("({}) {alias}", query.sql), columns_of(&query, &alias)))
    })
}

fn named_query(g: &mut Generator, _: &Scope) -> Option<Source> {
    let ((name, query), alias) = (g.random.choice(&g.named)?.clone(), g.alias());
    Some((format!("{name} {alias}"), columns_of(&query, &alias)))
}

/// Two tables, whose columns have the same names.
fn bracketed_join(g: &mut Generator, _: &Scope) -> Option<Source> {
    let ((left, mut scope), (right, added)) = (g.table(), g.table());
    let condition = match g.one_of(&["id", "link", "name, flag", "", "", ""]) {
        "" => format!("ON {}", g.tie(&scope.own, &added.own)?),
        columns => format!("USING ({columns})"),
    };
    let kind = g.one_of(&["JOIN", "JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"]);
    scope.own.extend(added.own);
    scope.identity.extend(added.identity);
    Some((format!("({left} {kind} {right} {condition})"), scope))
}

fn values(g: &mut Generator, _: &Scope) -> Option<Source> {
    let kinds = [Kind::Integer, g.one_of(&[Kind::Text, Kind::Float])];
    let rows = Vec::from_iter((0..g.random.u32(1..5)).map(|_| kinds.map(|kind| g.literal(kind))));
    let (text, alias) = (list(rows.iter().map(|row| format!("({})", list(row)))), g.alias());
    // SQLite cannot name the columns after the alias.
    let sql = either(
        &format!("(VALUES {text}) {alias} (c0, c1)"),
        &format!("(SELECT column1 AS c0, column2 AS c1 FROM (VALUES {text})) {alias}"),
    );
    let items = kinds.map(|kind| Expr::new(kind, String::new())).into();
    Some((sql, columns_of(&Query { sql: text, items, ordered: false }, &alias)))
}

fn columns_of(query: &Query, alias: &str) -> Scope {
    let column = |(at, item): (usize, &Expr)| Expr {
        sql: format!("{alias}.c{at}"),
        is_column: true,
        ..item.clone()
    };
    let own = Vec::from_iter(query.items.iter().enumerate().map(column));
    Scope { identity: own.clone(), own, ..Scope::default() }
}

/// The clauses as far as they are written.
struct Clauses {
    from: String,
    /// The conditions of `WHERE`.
    filters: Vec<String>,
    scope: Scope,
    /// The query is yet to be tied to the outer one.
    needs_tie: bool,
}

impl Generator {
    pub fn table(&mut self) -> Source {
        let (table, alias) = (self.one_of(&TABLES), self.alias());
        let own = schema::columns(&alias);
        (format!("{table} {alias}"), Scope { identity: own[..1].to_vec(), own, ..Scope::default() })
    }

    fn source(&mut self, outer: &[Expr]) -> Source {
        let around = Scope { outer: outer.to_vec(), ..Scope::default() };
        self.apply(SOURCES, &around).expect("a table always fits")
    }

    /// `FROM .. WHERE ..`, and what the later clauses may read.
    pub fn rows(&mut self, outer: &[Expr]) -> (String, Scope) {
        let (from, scope) = self.source(outer);
        let mut clauses = Clauses {
            needs_tie: !outer.is_empty()
                && self.chance(if from.starts_with('(') { 30 } else { 80 }),
            from,
            filters: Vec::new(),
            scope: Scope { outer: outer.to_vec(), ..scope },
        };
        let joins: &[u32] =
            if outer.is_empty() { &[0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 3] } else { &[0, 0, 0, 1] };
        for _ in 0..self.one_of(joins) {
            self.join(&mut clauses);
        }
        let Clauses { from, mut filters, mut scope, needs_tie } = clauses;
        if needs_tie {
            filters.extend(self.correlation(outer, &scope.own));
        }
        self.random.shuffle(&mut filters);
        if self.chance(12) {
            filters.extend(self.guard_in(&mut scope));
        }
        for _ in 0..self.one_of(&[0, 0, 0, 1, 1, 1, 2]) {
            filters.push(self.condition(&scope));
        }
        let keyword = if filters.is_empty() { "" } else { " WHERE " };
        (format!("FROM {from}{keyword}{}", filters.join(" AND ")), scope)
    }

    fn join(&mut self, Clauses { from, filters, scope, needs_tie }: &mut Clauses) {
        let (kind, (source, added)) = (self.one_of(JOINS), self.source(&scope.outer));
        let mut conditions = Vec::from_iter(self.tie(&scope.own, &added.own));
        if *needs_tie && self.chance(40) {
            conditions.extend(self.tie(&scope.outer, &added.own));
            *needs_tie = false;
        }
        scope.own.extend(added.own);
        scope.identity.extend(added.identity);
        if matches!(kind, "," | "CROSS JOIN") {
            *from += &format!(" {kind} {source}");
            filters.extend(conditions.into_iter().filter(|_| self.chance(90)));
            return;
        }
        if conditions.is_empty() || self.chance(30) {
            let at = self.random.usize(..=conditions.len());
            conditions.insert(at, self.condition(scope));
        }
        if kind == "JOIN" && self.chance(10) {
            conditions.extend(self.guard_in(scope));
        }
        *from += &format!(" {kind} {source} ON {}", conditions.join(" AND "));
    }

    /// A guard that every later row has passed, so that later clauses may divide without one.
    fn guard_in(&mut self, scope: &mut Scope) -> Option<String> {
        let (divisor, guard) = self.guard(scope)?;
        scope.mark_nonzero(&divisor);
        if self.random.bool() {
            return Some(guard);
        }
        Some(format!("{guard} AND {}", self.test_of_quotient(scope, &divisor.sql)))
    }
}
