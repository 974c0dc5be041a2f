//! Finds the subqueries whose rows can be hashed once by the keys that tie them to outer rows.

use super::{Equality, conjuncts};
use crate::ast::{Body, Expr, Program, QueryId, Source, Tables};

/// A correlated subquery's `WHERE`, split three ways.
pub struct Correlation {
    /// The conditions that read no outer row.
    pub own: Vec<Expr>,
    pub keys: Vec<Equality>,
    /// The other conditions that read an outer row.
    pub rest: Vec<Expr>,
    /// Whether the keys alone decide the result.
    pub by_keys_only: bool,
}

/// `None` if the subquery has no such key, or if its `FROM` reads an outer row.
pub fn correlation(program: &Program, id: QueryId) -> Option<Correlation> {
    let query = &program.queries[id];
    let Body::Select(select) = &query.body else { return None };
    let is_outer = |tables: Tables| !tables.is_disjoint(&query.outer);
    let from_reads_outer = select.from.iter().any(|join| {
        join.on.iter().any(|on| is_outer(on.tables()))
            || match &program.tables[join.table].source {
                Source::Rust(_) => false,
                Source::Query(inner) => is_outer(program.queries[*inner].outer.clone()),
                Source::Nested(collection) => is_outer(collection.tables()),
            }
    });
    let mut split =
        Correlation { own: Vec::new(), keys: Vec::new(), rest: Vec::new(), by_keys_only: false };
    for condition in select.filter.iter().flat_map(conjuncts) {
        match Equality::new(&condition, &select.tables(), |tables| tables.is_subset(&query.outer)) {
            Some(key) => split.keys.push(key),
            None if is_outer(condition.tables()) => split.rest.push(condition),
            None => split.own.push(condition),
        }
    }
    let mut later = query.results().chain(&select.group).chain(&query.limit).chain(&query.offset);
    split.by_keys_only = split.rest.is_empty() && !later.any(|expr| is_outer(expr.tables()));
    (!from_reads_outer && !split.keys.is_empty()).then_some(split)
}
