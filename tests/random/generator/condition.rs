//! Conditions. Each can stand beside `AND` without further parentheses.

use crate::dialect::{either, quoted};
use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};
use crate::{division, subquery};

const RULES: &[Rule<Scope, String>] = &[
    (30, comparison),
    (4, mixed_comparison),
    (7, null_test),
    (3, distinctness),
    (3, row_comparison),
    (4, between),
    (5, in_list),
    (3, like),
    (4, |g, scope| Some(g.column(scope, Kind::Bool)?.sql)),
    (10, logic),
    (4, negation),
    (6, division::condition),
    (16, subquery::exists),
    (14, subquery::membership),
    (8, subquery::comparison),
    (6, subquery::row_membership),
    (6, subquery::quantified),
];

pub const INEQUALITIES: &[&str] = &["<", "<=", ">", ">="];

impl Generator {
    pub fn condition(&mut self, scope: &Scope) -> String {
        self.apply(RULES, scope).expect("any column can be tested for null")
    }

    /// `NOT` and a space, or nothing.
    pub fn maybe_not(&mut self) -> &'static str {
        self.one_of(&["", "", "NOT "])
    }

    /// In either order. It may become a join key, so integers are brought to one type.
    pub fn equal(&mut self, left: &Expr, right: &Expr) -> String {
        let same_type = !matches!(left.kind, Kind::Integer | Kind::Wide)
            || left.integer.is_some() && left.integer == right.integer;
        let mut sides = [left, right].map(|side| {
            if same_type || self.syntax.mixed_keys || side.integer == Some("i64") {
                side.sql.clone()
            } else {
                either(&format!("CAST({side} AS INTEGER)"), &side.sql)
            }
        });
        self.random.shuffle(&mut sides);
        sides.join(" = ")
    }
}

fn comparison(g: &mut Generator, scope: &Scope) -> Option<String> {
    let left = g.any_value(scope);
    if g.chance(12) {
        return Some(format!("{left} = {}", g.literal(left.kind)));
    }
    let right = g.operand(scope, left.kind);
    Some(match g.random.u32(..10) {
        _ if right.sql == left.sql => return None,
        0 => g.equal(&left, &right),
        1..3 => format!("{left} <> {right}"),
        _ if left.kind == Kind::Bool => format!("{left} <> {right}"),
        _ => format!("{left} {} {right}", g.one_of(INEQUALITIES)),
    })
}

fn mixed_comparison(g: &mut Generator, scope: &Scope) -> Option<String> {
    let left = g.pick(&scope.own, |column| column.kind.is_number())?;
    let right = g.pick(&scope.own, |column| column.kind.is_number() && column.kind != left.kind)?;
    let operator = if g.syntax.mixed_keys && g.chance(30) { "=" } else { g.one_of(INEQUALITIES) };
    Some(format!("{left} {operator} {right}"))
}

fn null_test(g: &mut Generator, scope: &Scope) -> Option<String> {
    let value = g.any_value(scope);
    Some(format!("{value} IS {}NULL", if g.chance(25) { "" } else { "NOT " }))
}

fn distinctness(g: &mut Generator, scope: &Scope) -> Option<String> {
    let left = g.any_value(scope);
    Some(format!("{left} IS {}DISTINCT FROM {}", g.maybe_not(), g.operand(scope, left.kind)))
}

fn row_comparison(g: &mut Generator, scope: &Scope) -> Option<String> {
    let left = [g.any_column(scope), g.any_column(scope)];
    let right = left.each_ref().map(|column| g.operand(scope, column.kind));
    Some(format!("({}) {} ({})", list(left), g.one_of(&["<", "<=", ">", ">=", "<>"]), list(right)))
}

fn between(g: &mut Generator, scope: &Scope) -> Option<String> {
    let (value, low) = (g.value(scope, Kind::Integer)?, g.random.i32(-2..2));
    let high = g.operand(scope, Kind::Integer);
    Some(format!("{value} {}BETWEEN {low} AND {high}", g.maybe_not()))
}

fn in_list(g: &mut Generator, scope: &Scope) -> Option<String> {
    let kind = g.one_of(&[Kind::Integer, Kind::Integer, Kind::Float, Kind::Text]);
    let value = g.value(scope, kind)?;
    let mut items = Vec::from_iter((0..g.one_of(&[1, 3, 4, 17])).map(|_| g.literal(kind).sql));
    if g.chance(15) {
        items.push("NULL".to_owned());
    }
    Some(format!("{value} {}IN ({})", g.maybe_not(), list(items)))
}

fn like(g: &mut Generator, scope: &Scope) -> Option<String> {
    let pattern = quoted(g.one_of(&["n%", "%1", "%e%", "n_", "_%", "%n%2%", "r_d"]));
    Some(format!("{} {}LIKE {pattern}", g.value(scope, Kind::Text)?, g.maybe_not()))
}

fn logic(g: &mut Generator, scope: &Scope) -> Option<String> {
    let operator = g.one_of(&["OR", "OR", "OR", "AND"]);
    g.nested(|g| Some(format!("({} {operator} {})", g.condition(scope), g.condition(scope))))
}

fn negation(g: &mut Generator, scope: &Scope) -> Option<String> {
    g.nested(|g| Some(format!("NOT ({})", g.condition(scope))))
}
