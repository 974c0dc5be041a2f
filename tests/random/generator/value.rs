//! Expressions of a wanted kind. Each reads a column or a subquery, so none is taken for a position.

use crate::dialect::quoted;
use crate::expr::{Expr, Kind, Scope};
use crate::generator::{Generator, Rule};
use crate::{division, function, subquery};

pub struct Wanted {
    pub scope: Scope,
    pub kind: Kind,
}

const RULES: &[Rule<Wanted, Expr>] = &[
    (60, |g, wanted| g.column(&wanted.scope, wanted.kind)),
    (8, arithmetic),
    (2, absolute),
    (2, cast),
    (8, function::value),
    (5, case),
    (4, coalesce),
    (2, nullif),
    (10, condition),
    (6, division::value),
    (12, subquery::scalar),
];

impl Generator {
    pub fn value(&mut self, scope: &Scope, kind: Kind) -> Option<Expr> {
        self.apply(RULES, &Wanted { scope: scope.clone(), kind })
    }

    pub fn any_value(&mut self, scope: &Scope) -> Expr {
        let kind = self.any_column(scope).kind;
        self.value(scope, kind).expect("a column has this kind")
    }

    pub fn literal(&mut self, kind: Kind) -> Expr {
        let sql = match kind {
            Kind::Integer => self.one_of(&[0, 1, 1, 2, 2, 3, 3, 5, 40]).to_string(),
            Kind::Wide => "0".to_owned(),
            Kind::Float | Kind::Mean => self.one_of(&["0.0", "0.5", "1.25", "2.0", "30.0"]).into(),
            Kind::Text => quoted(self.one_of(&["", "a", "blue", "n1", "n3", "red"])),
            Kind::Bool => self.one_of(&["TRUE", "FALSE"]).to_owned(),
        };
        Expr::new(kind, sql)
    }

    /// What stands beside a value: another, an outer column or a literal.
    pub fn operand(&mut self, scope: &Scope, kind: Kind) -> Expr {
        let read = match self.random.u32(..10) {
            0..4 => self.value(scope, kind),
            4..6 => self.pick(&scope.outer, |column| column.kind == kind),
            _ => None,
        };
        read.unwrap_or_else(|| self.literal(kind))
    }
}

fn arithmetic(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    kind.is_summable().then_some(())?;
    g.nested(|g| {
        let left = g.value(scope, kind)?;
        let sql = match g.one_of(&["+", "+", "-", "-", "*", "/", "%"]) {
            operator @ ("+" | "-") => format!("({left} {operator} {})", g.operand(scope, kind)),
            operator if kind == Kind::Integer => {
                format!("({left} {operator} {})", g.one_of(&[2, 3, 7, -2]))
            }
            _ => format!("({left} * {})", g.one_of(&[2, 3, -1])),
        };
        Some(Expr { selective: left.selective && !sql.contains('%'), ..Expr::new(kind, sql) })
    })
}

fn absolute(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    kind.is_summable().then_some(())?;
    g.nested(|g| Some(Expr::new(kind, format!("ABS({})", g.value(scope, kind)?))))
}

fn cast(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    let (from, to) = match kind {
        Kind::Integer => (g.one_of(&[Kind::Float, Kind::Bool]), "INTEGER"),
        Kind::Float => (Kind::Integer, "REAL"),
        _ => return None,
    };
    g.nested(|g| Some(Expr::new(kind, format!("CAST({} AS {to})", g.value(scope, from)?))))
}

fn case(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    g.nested(|g| {
        let first = g.value(scope, kind)?;
        let mut sql = format!("CASE WHEN {} THEN {first}", g.condition(scope));
        if g.chance(20) {
            sql += &format!(" WHEN {} THEN {}", g.condition(scope), g.operand(scope, kind));
        }
        if g.chance(70) {
            sql += &format!(" ELSE {}", g.operand(scope, kind));
        }
        Some(Expr::new(kind, format!("({sql} END)")))
    })
}

fn coalesce(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    g.nested(|g| {
        let first = g.value(scope, kind)?;
        Some(Expr::new(kind, format!("COALESCE({first}, {})", g.operand(scope, kind))))
    })
}

fn nullif(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    g.nested(|g| {
        let first = g.value(scope, kind)?;
        let second = g.operand(scope, kind);
        (second.sql != first.sql).then(|| Expr::new(kind, format!("NULLIF({first}, {second})")))
    })
}

fn condition(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    (kind == Kind::Bool).then_some(())?;
    g.nested(|g| Some(Expr::new(kind, format!("({})", g.condition(scope)))))
}
