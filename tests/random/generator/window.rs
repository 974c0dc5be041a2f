//! Window functions.

use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};

/// Functions that give rows that tie the same value.
const OVER_PEERS: &[Rule<Scope, Expr>] = &[(2, rank), (3, aggregate_over_peers)];
/// Functions that tell tied rows apart, and so get an order in which only equal rows tie.
const OVER_ROWS: &[Rule<Scope, Expr>] =
    &[(2, row_number), (2, neighbour), (5, aggregate_over_rows)];

const FRAME_STARTS: &[&str] =
    &["UNBOUNDED PRECEDING", "1 PRECEDING", "3 PRECEDING", "70 PRECEDING", "CURRENT ROW"];
const FRAME_ENDS: &[&str] =
    &["UNBOUNDED FOLLOWING", "1 FOLLOWING", "2 FOLLOWING", "20 FOLLOWING", "CURRENT ROW"];

impl Generator {
    /// At most one is over rows, since two might number equal rows differently.
    pub fn windows(&mut self, scope: &Scope) -> Vec<Expr> {
        let scope = Scope { bars_subqueries: true, ..scope.without_outer() };
        let tables: &[_] = match self.random.u32(..10) {
            0..5 => &[OVER_ROWS],
            5..8 => &[OVER_PEERS],
            _ => &[OVER_ROWS, OVER_PEERS],
        };
        tables.iter().filter_map(|rules| self.apply(rules, &scope)).collect()
    }

    fn over(&mut self, scope: &Scope, order: &[Expr], frame: &str) -> String {
        let keys = Vec::from_iter((0..self.one_of(&[0, 1, 1, 2])).map(|_| self.any_column(scope)));
        let partition =
            if keys.is_empty() { String::new() } else { format!("PARTITION BY {}", list(keys)) };
        format!(" OVER ({})", format!("{partition}{}{frame}", self.order_by(order)).trim())
    }

    fn over_peers(&mut self, scope: &Scope) -> String {
        let order = Vec::from_iter((0..self.one_of(&[0, 1, 1, 2])).map(|_| self.any_column(scope)));
        self.over(scope, &order, "")
    }

    fn over_rows(&mut self, scope: &Scope, frame: &str) -> String {
        let first = self.chance(70).then(|| self.any_column(scope));
        self.over(scope, &Vec::from_iter(first.into_iter().chain(scope.identity.clone())), frame)
    }
}

fn position(sql: String) -> Option<Expr> {
    Some(Expr { integer: Some("usize"), ..Expr::new(Kind::Integer, sql) })
}

fn rank(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    position(format!("{}(){}", g.one_of(&["RANK", "DENSE_RANK"]), g.over_peers(scope)))
}

fn row_number(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    position(format!("ROW_NUMBER(){}", g.over_rows(scope, "")))
}

fn neighbour(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let (name, value) = (g.one_of(&["LAG", "LEAD"]), g.any_value(scope));
    let rest = match g.random.u32(..3) {
        0 => String::new(),
        1 => format!(", {}", g.random.u32(..4)),
        _ => format!(", {}, {}", g.random.u32(1..4), g.literal(value.kind)),
    };
    Some(Expr::new(value.kind, format!("{name}({value}{rest}){}", g.over_rows(scope, ""))))
}

fn aggregate_over_peers(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let over = g.over_peers(scope);
    Some(g.any_aggregate(scope, &over))
}

fn aggregate_over_rows(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let start = g.one_of(FRAME_STARTS);
    let frame = if g.chance(20) {
        format!(" ROWS {start}")
    } else {
        format!(" ROWS BETWEEN {start} AND {}", g.one_of(FRAME_ENDS))
    };
    let over = g.over_rows(scope, &frame);
    Some(g.any_aggregate(scope, &over))
}
