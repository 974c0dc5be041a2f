//! Aggregates and `GROUP BY`.

use crate::dialect::{either, quoted};
use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};

/// Where an aggregate is to be called.
pub struct Call {
    pub rows: Scope,
    /// ` OVER (..)`, or nothing.
    pub over: String,
    pub kind: Kind,
}

const RULES: &[Rule<Call, Expr>] = &[(4, count), (4, sum), (3, extreme), (3, average), (1, joined)];

impl Generator {
    pub fn aggregate(&mut self, rows: &Scope, kind: Kind, over: &str) -> Option<Expr> {
        self.apply(RULES, &Call { rows: rows.without_outer(), over: over.to_owned(), kind })
    }

    pub fn any_aggregate(&mut self, rows: &Scope, over: &str) -> Expr {
        let kind = if self.chance(12) { Kind::Mean } else { self.any_column(rows).kind };
        let aggregate = self.aggregate(rows, kind, over);
        aggregate
            .or_else(|| self.aggregate(rows, Kind::Integer, over))
            .expect("rows can be counted")
    }

    /// ` GROUP BY .. HAVING ..`, and the keys and aggregates that may be selected.
    pub fn groups(&mut self, rows: &Scope) -> (String, Scope) {
        let plain = Scope { bars_subqueries: true, ..rows.without_outer() };
        let mut keys = Vec::<Expr>::new();
        for _ in 0..self.one_of(&[1, 1, 1, 2, 2, 3]) {
            let key =
                if self.chance(75) { self.any_column(&plain) } else { self.any_value(&plain) };
            if keys.iter().all(|earlier| earlier.sql != key.sql) {
                keys.push(key);
            }
        }
        // The aggregates may be written several times, and so hold no subquery.
        let aggregates = (0..self.random.u32(1..4)).map(|_| self.any_aggregate(&plain, ""));
        let own = keys.iter().cloned().chain(aggregates).collect();
        let mut sql = format!(" GROUP BY {}", list(&keys));
        let scope = Scope { own, outer: rows.outer.clone(), identity: keys, ..Scope::default() };
        if self.chance(40) {
            sql += &format!(" HAVING {}", self.condition(&scope));
        }
        (sql, scope)
    }

    fn call(&mut self, name: &str, argument: &str, Call { rows, over, .. }: &Call) -> String {
        let distinct =
            if argument != "*" && over.is_empty() && self.chance(15) { "DISTINCT " } else { "" };
        let filter = if self.chance(12) { self.nested(|g| Some(g.condition(rows))) } else { None };
        let filter = filter.map_or(String::new(), |filter| format!(" FILTER (WHERE {filter})"));
        format!("{name}({distinct}{argument}){filter}{over}")
    }
}

fn count(g: &mut Generator, call: &Call) -> Option<Expr> {
    (call.kind == Kind::Integer).then_some(())?;
    let argument = if g.random.bool() { "*".to_owned() } else { g.any_value(&call.rows).sql };
    let sql = g.call("COUNT", &argument, call);
    Some(Expr { integer: Some("usize"), ..Expr::new(call.kind, sql) })
}

/// SQLite's sum of no values is null.
fn sum(g: &mut Generator, call: &Call) -> Option<Expr> {
    call.kind.is_summable().then_some(())?;
    let argument = g.value(&call.rows, call.kind)?;
    let sum = g.call("SUM", &argument.sql, call);
    let zero = if call.kind == Kind::Float { ", 0.0)" } else { ", 0)" };
    Some(Expr::new(call.kind, format!("{}{sum}{}", either("", "COALESCE("), either("", zero))))
}

fn extreme(g: &mut Generator, call: &Call) -> Option<Expr> {
    (call.kind != Kind::Bool).then_some(())?;
    let (name, argument) = (g.one_of(&["MIN", "MAX"]), g.value(&call.rows, call.kind)?);
    Some(argument.picked_by(g.call(name, &argument.sql, call)))
}

fn average(g: &mut Generator, call: &Call) -> Option<Expr> {
    (call.kind == Kind::Mean).then_some(())?;
    let argument = g.pick(&call.rows.own, |column| column.kind.is_summable())?;
    Some(Expr::new(call.kind, g.call("AVG", &argument.sql, call)))
}

/// Only a column's first letters, so that the text stays short.
fn joined(g: &mut Generator, call: &Call) -> Option<Expr> {
    (call.kind == Kind::Text && call.over.is_empty()).then_some(())?;
    let text = format!("SUBSTR({}, 1, 2)", g.column(&call.rows, Kind::Text)?);
    let order = g.one_of(&["ASC", "DESC"]);
    Some(Expr::new(
        call.kind,
        format!("STRING_AGG({text}, {} ORDER BY {text} {order})", quoted("+")),
    ))
}
