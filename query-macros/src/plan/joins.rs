//! Join order.
//!
//! The *core* of a `FROM` is its first table and the inner-joined tables that equalities connect
//! to it. Any of them can drive the join, so the order within it is planned once for each. The
//! remaining tables are *steps* that follow in a fixed order.

use super::{Equality, conjuncts};
use crate::ast::{Expr, Join, JoinKind, Program, Source, TableId, Tables};

/// One table joined to the rows so far.
pub struct Step {
    pub table: TableId,
    /// Whether rows without a match are kept.
    pub optional: bool,
    /// Conditions on this table alone, tested before its rows are hashed.
    pub local: Vec<Expr>,
    pub keys: Vec<Equality>,
    /// The other conditions of a match.
    pub on: Vec<Expr>,
    /// Conditions on the result of an outer join.
    pub after: Vec<Expr>,
}

/// The tables of `own` that `expr` reads. Those of enclosing queries are constants here.
fn reads(expr: &Expr, own: &Tables) -> Tables {
    &expr.tables() & own
}

fn key(condition: &Expr, table: TableId, bound: &Tables, own: &Tables) -> Option<Equality> {
    let from_bound = |tables: &Tables| !tables.is_disjoint(own) && (tables & own).is_subset(bound);
    Equality::new(condition, &Tables::from([table]), from_bound)
}

impl Step {
    /// Joins `table` to the tables in `bound`, taking from `conditions` all that can be tested then.
    pub fn new(
        table: TableId,
        hashed: bool,
        bound: &Tables,
        own: &Tables,
        conditions: &mut Vec<Expr>,
    ) -> Self {
        let [local, on, after] = [const { Vec::new() }; 3];
        let mut step = Self { table, optional: false, local, keys: Vec::new(), on, after };
        let ready = |condition: &mut Expr| {
            reads(condition, own).iter().all(|t| *t == table || bound.contains(t))
        };
        for condition in conditions.extract_if(.., ready) {
            match key(&condition, table, bound, own) {
                Some(key) if hashed => step.keys.push(key),
                _ if hashed && reads(&condition, own).iter().all(|&t| t == table) => {
                    step.local.push(condition)
                }
                _ => step.on.push(condition),
            }
        }
        step
    }
}

fn is_hashed(program: &Program, table: TableId) -> bool {
    !matches!(program.tables[table].source, Source::Nested(_))
}

/// The core's tables in the order written; none if the first table is another row's collection.
pub fn core_tables(
    program: &Program,
    joins: &[Join],
    own: &Tables,
    conditions: &[Expr],
) -> Vec<TableId> {
    let candidates =
        joins.iter().filter(|join| join.kind == JoinKind::Inner && is_hashed(program, join.table));
    let candidates: Vec<_> = candidates.map(|join| join.table).collect();
    if candidates.first() != joins.first().map(|join| &join.table) {
        return Vec::new();
    }
    let reached = breadth_first(candidates.first().copied(), &candidates, own, conditions);
    candidates.into_iter().filter(|table| reached.contains(table)).collect()
}

/// The tables that equalities between two tables lead to from `start`, the nearest first.
fn breadth_first(
    start: Option<TableId>,
    tables: &[TableId],
    own: &Tables,
    conditions: &[Expr],
) -> Vec<TableId> {
    let links: Vec<_> =
        conditions.iter().map(|condition| (condition, reads(condition, own))).collect();
    let mut order = Vec::from_iter(start);
    let mut next = 0;
    while let Some(&from) = order.get(next) {
        for &table in tables {
            let pair = Tables::from([from, table]);
            let joins = |(condition, read): &(&Expr, Tables)| {
                *read == pair && key(condition, table, &Tables::from([from]), own).is_some()
            };
            if !order.contains(&table) && links.iter().any(joins) {
                order.push(table);
            }
        }
        next += 1;
    }
    order
}

/// The steps through the core when `driver` is read first. The first step is the driver's own.
pub fn core_order(
    driver: TableId,
    core: &[TableId],
    own: &Tables,
    conditions: &mut Vec<Expr>,
) -> Vec<Step> {
    let mut bound = Tables::new();
    let order = breadth_first(Some(driver), core, own, conditions);
    let step = |table| {
        let step = Step::new(table, true, &bound, own, conditions);
        bound.insert(table);
        step
    };
    order.into_iter().map(step).collect()
}

/// Orders the tables of `joins` that are not in `bound`. An inner join with a key goes first;
/// failing that, one with any condition; failing that, the next as written.
pub fn steps(
    program: &Program,
    joins: &[Join],
    mut bound: Tables,
    own: &Tables,
    conditions: &mut Vec<Expr>,
) -> Vec<Step> {
    let mut left: Vec<_> = joins.iter().filter(|join| !bound.contains(&join.table)).collect();
    let mut steps = Vec::new();
    while !left.is_empty() {
        let inner_with = |test: &dyn Fn(&Expr, TableId) -> bool| {
            left.iter().position(|join| {
                join.kind == JoinKind::Inner
                    && is_hashed(program, join.table)
                    && conditions.iter().any(|condition| test(condition, join.table))
            })
        };
        let connects = |condition: &Expr, table| {
            let mut others = reads(condition, own);
            others.remove(&table) && !others.is_empty() && others.is_subset(&bound)
        };
        let keyed = inner_with(&|condition, table| key(condition, table, &bound, own).is_some());
        let join = left.remove(keyed.or_else(|| inner_with(&connects)).unwrap_or(0));
        let hashed = is_hashed(program, join.table);
        steps.push(if join.kind == JoinKind::Inner {
            Step::new(join.table, hashed, &bound, own, conditions)
        } else {
            let mut on = join.on.iter().flat_map(conjuncts).collect();
            let step = Step::new(join.table, hashed, &bound, own, &mut on);
            let after = Step::new(join.table, false, &bound, own, conditions).on;
            Step { optional: true, after, ..step }
        });
        bound.insert(join.table);
    }
    steps
}
