//! Divisions by columns that hold zeros, behind guards of many forms.

use crate::condition::INEQUALITIES;
use crate::dialect::either;
use crate::expr::{Expr, Kind, Scope};
use crate::generator::{Generator, Rule};
use crate::schema::TABLES;
use crate::value::Wanted;

struct Divisor {
    scope: Scope,
    value: Expr,
}

/// Conditions that are false, and not unknown, where the divisor is zero.
const GUARDS: &[Rule<Divisor, String>] = &[
    (6, |_, divisor| Some(format!("{} <> 0", divisor.value))),
    (3, |_, divisor| Some(format!("{} > 0", divisor.value))),
    (1, |_, divisor| Some(format!("{} IN (1, 2, 3)", divisor.value))),
    (3, guard_by_equality),
    (3, guard_by_exists),
    (2, guard_by_membership),
];

fn guard_by_equality(g: &mut Generator, Divisor { scope, value }: &Divisor) -> Option<String> {
    let other =
        g.pick(&scope.own, |other| other.kind == Kind::Integer && other.sql != value.sql)?;
    Some(format!("{other} IS NOT NULL AND {other} > 0 AND {}", g.equal(value, &other)))
}

fn guard_by_exists(g: &mut Generator, Divisor { scope, value }: &Divisor) -> Option<String> {
    value.is_column.then_some(())?;
    g.subquery(scope, |g, _| {
        let (from, inner) = g.table();
        let id = &inner.identity[0];
        Some(format!("EXISTS (SELECT 1 FROM {from} WHERE {} AND {id} > 0)", g.equal(id, value)))
    })
}

fn guard_by_membership(g: &mut Generator, Divisor { scope, value }: &Divisor) -> Option<String> {
    g.subquery(scope, |g, _| {
        let (table, t) = (g.one_of(&TABLES), g.alias());
        Some(format!("{value} IN (SELECT {t}.grade FROM {table} {t} WHERE {t}.grade <> 0)"))
    })
}

impl Generator {
    /// A column, and a condition after which it is safe to divide by.
    pub fn guard(&mut self, scope: &Scope) -> Option<(Expr, String)> {
        let value = self
            .pick(&scope.own, |column| column.kind == Kind::Integer && !column.selective)
            .or_else(|| self.column(scope, Kind::Integer))?;
        let guard = self.apply(GUARDS, &Divisor { scope: scope.clone(), value: value.clone() })?;
        Some((value, guard))
    }

    fn quotient(&mut self, scope: &Scope, divisor: &str) -> String {
        let dividend = self
            .column(scope, Kind::Integer)
            .filter(|column| column.sql != divisor && self.random.bool());
        let dividend = dividend.map_or("12".to_owned(), |column| column.sql);
        format!("({dividend} {} {divisor})", self.one_of(&["/", "/", "%"]))
    }

    pub fn test_of_quotient(&mut self, scope: &Scope, divisor: &str) -> String {
        let quotient = self.quotient(scope, divisor);
        format!("{quotient} {} {}", self.one_of(INEQUALITIES), self.random.u32(1..4))
    }

    /// A column, perhaps an outer one, that an earlier clause has guarded.
    fn guarded(&mut self, scope: &Scope) -> Option<Expr> {
        self.pick(&[&scope.own[..], &scope.outer].concat(), |column| column.nonzero)
    }
}

pub fn value(g: &mut Generator, &Wanted { ref scope, kind }: &Wanted) -> Option<Expr> {
    (kind == Kind::Integer).then_some(())?;
    let sql = if let Some(divisor) = g.guarded(scope) {
        g.quotient(scope, &divisor.sql)
    } else if g.chance(30) {
        let divisor = g.column(scope, kind)?;
        g.quotient(scope, &format!("NULLIF({divisor}, 0)"))
    } else {
        let (divisor, guard) = g.guard(scope)?;
        format!("(CASE WHEN {guard} THEN {} ELSE 0 END)", g.quotient(scope, &divisor.sql))
    };
    Some(Expr::new(kind, sql))
}

pub fn condition(g: &mut Generator, scope: &Scope) -> Option<String> {
    if let Some(divisor) = g.guarded(scope) {
        return Some(g.test_of_quotient(scope, &divisor.sql));
    }
    if g.chance(15) {
        let zero = either("{ zero }", "0");
        return Some(format!("({zero} = 0 OR {})", g.test_of_quotient(scope, &zero)));
    }
    if g.chance(25) {
        let divisor = g.column(scope, Kind::Integer)?;
        return Some(format!("({divisor} = 0 OR {})", g.test_of_quotient(scope, &divisor.sql)));
    }
    let (divisor, guard) = g.guard(scope)?;
    Some(format!("({guard} AND {})", g.test_of_quotient(scope, &divisor.sql)))
}
