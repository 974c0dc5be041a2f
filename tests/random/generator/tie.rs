//! Conditions between two sets of columns, which join a source or correlate a subquery.

use crate::condition::INEQUALITIES;
use crate::expr::{Expr, Kind, Scope};
use crate::generator::{Generator, Rule};
use crate::subquery;
use crate::value::Wanted;

struct Sides {
    left: Vec<Expr>,
    right: Vec<Expr>,
}

const RULES: &[Rule<Sides, String>] = &[
    (40, strong_key),
    (6, weak_key),
    (8, |g, sides| Some(format!("{} AND {}", weak_key(g, sides)?, strong_key(g, sides)?))),
    (8, computed_key),
    (6, inequality),
    (8, |g, sides| Some(format!("{} AND {}", any_key(g, sides)?, inequality(g, sides)?))),
    (6, band),
    (3, overlap),
    (8, |g, sides| Some(format!("({} OR {})", strong_key(g, sides)?, strong_key(g, sides)?))),
    (2, |g, sides| Some(format!("({} OR {})", strong_key(g, sides)?, band(g, sides)?))),
    (4, null_safe_key),
    (6, subquery_key),
    (1, through_subquery),
];

impl Generator {
    /// Nothing if the sides have no kind in common.
    pub fn tie(&mut self, left: &[Expr], right: &[Expr]) -> Option<String> {
        self.apply(RULES, &Sides { left: left.to_vec(), right: right.to_vec() })
    }

    /// A tie of a subquery to the `outer` row, which often lies inside a further subquery.
    pub fn correlation(&mut self, outer: &[Expr], own: &[Expr]) -> Option<String> {
        let sides = Sides { left: outer.to_vec(), right: own.to_vec() };
        let nested = if self.chance(50) { through_subquery(self, &sides) } else { None };
        nested.or_else(|| self.apply(RULES, &sides))
    }
}

/// A column of each side, of one kind, and mostly of one type.
fn pair(g: &mut Generator, sides: &Sides, fits: fn(&Expr) -> bool) -> Option<(Expr, Expr)> {
    let matches = |left: &Expr, right: &Expr| fits(left) && fits(right) && left.kind == right.kind;
    let left = g.pick(&sides.left, |left| sides.right.iter().any(|right| matches(left, right)))?;
    let alike =
        g.pick(&sides.right, |right| matches(&left, right) && right.integer == left.integer);
    let alike = alike.filter(|_| g.chance(75));
    let right = alike.or_else(|| g.pick(&sides.right, |right| matches(&left, right)))?;
    Some((left, right))
}

fn integers(g: &mut Generator, sides: &Sides) -> Option<(Expr, Expr)> {
    pair(g, sides, |column| column.kind == Kind::Integer && column.selective)
}

fn strong_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |column| column.selective)?;
    Some(g.equal(&left, &right))
}

fn weak_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |column| !column.selective)?;
    Some(g.equal(&left, &right))
}

fn any_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |_| true)?;
    Some(g.equal(&left, &right))
}

fn computed_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = integers(g, sides)?;
    let (plain, computed) = if g.chance(70) { (right, left) } else { (left, right) };
    let (sql, integer) = match g.one_of(&["+ 1", "- 2", "* 2", "/ 2", "% 16", ""]) {
        "" => (format!("COALESCE({computed}, 1)"), computed.integer),
        step => (format!("({computed} {step})"), computed.integer.and(Some("i64"))),
    };
    Some(g.equal(&plain, &Expr { integer, ..Expr::new(Kind::Integer, sql) }))
}

fn inequality(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |column| column.kind != Kind::Bool)?;
    let operator = if g.chance(15) { "<>" } else { g.one_of(INEQUALITIES) };
    let (left, right) = if g.random.bool() { (left, right) } else { (right, left) };
    Some(format!("{left} {operator} {right}"))
}

fn band(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |column| column.kind.is_summable() && column.selective)?;
    let (point, middle) = if g.chance(70) { (right, left) } else { (left, right) };
    let (above, below, width) =
        (g.one_of(&[">", ">="]), g.one_of(&["<", "<="]), g.random.u32(1..4));
    Some(if g.random.bool() {
        format!("{point} BETWEEN {middle} - 1 AND {middle} + {width}")
    } else {
        format!("{point} {above} {middle} AND {point} {below} {middle} + {width}")
    })
}

fn overlap(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = integers(g, sides)?;
    let length = g.pick(&sides.left, |column| column.kind == Kind::Integer && !column.selective)?;
    let (first, second) = (g.one_of(&["<", "<="]), g.one_of(&["<", "<="]));
    Some(format!("{left} {first} {right} + 2 AND {right} {second} {left} + {length}"))
}

fn null_safe_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let (left, right) = pair(g, sides, |_| true)?;
    if g.random.bool() {
        return Some(format!("{left} IS NOT DISTINCT FROM {right}"));
    }
    Some(format!("({} OR {left} IS NULL AND {right} IS NULL)", g.equal(&left, &right)))
}

/// An `IN` or `EXISTS` whose rows are tied to the left side, and equal a column of the right.
fn through_subquery(g: &mut Generator, sides: &Sides) -> Option<String> {
    let key = g.pick(&sides.right, |column| column.selective && column.is_column)?;
    let scope = Scope { own: sides.left.clone(), ..Scope::default() };
    g.subquery(&scope, |g, outer| {
        if g.chance(30) {
            return Some(format!("{key} IN ({})", g.query(outer, &[Some(key.kind)]).sql));
        }
        let (from, rows) = g.table();
        let mut tests = vec![g.tie(outer, &rows.own)?, g.tie(&[key], &rows.own)?];
        if g.chance(30) {
            tests.push(g.condition(&Scope { outer: outer.to_vec(), ..rows }));
        }
        g.random.shuffle(&mut tests);
        Some(format!("EXISTS (SELECT 1 FROM {from} WHERE {})", tests.join(" AND ")))
    })
}

fn subquery_key(g: &mut Generator, sides: &Sides) -> Option<String> {
    let key = g.pick(&sides.right, |column| column.selective)?;
    let scope = Scope { own: sides.left.clone(), ..Scope::default() };
    let value = subquery::scalar(g, &Wanted { scope, kind: key.kind })?;
    Some(g.equal(&key, &value))
}
