//! Window functions.

use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::{Generator, Rule};

/// Functions that give rows that tie the same value.
const OVER_PEERS: &[Rule<Scope, Expr>] =
    &[(2, rank), (1, share), (3, aggregate_over_peers), (3, aggregate_over_range)];
/// Functions that tell tied rows apart, and so get an order in which only equal rows tie.
const OVER_ROWS: &[Rule<Scope, Expr>] =
    &[(2, row_number), (1, bucket), (2, neighbour), (2, outermost), (5, aggregate_over_rows)];

/// From the earliest to the latest.
const BOUNDS: &[&str] = &[
    "UNBOUNDED PRECEDING",
    "70 PRECEDING",
    "3 PRECEDING",
    "1 PRECEDING",
    "CURRENT ROW",
    "1 FOLLOWING",
    "2 FOLLOWING",
    "40 FOLLOWING",
    "UNBOUNDED FOLLOWING",
];

impl Generator {
    /// At most one is over rows, since two might number equal rows differently.
    /// The text is the `WINDOW` clause that they need, if any.
    pub fn windows(&mut self, scope: &Scope) -> (Vec<Expr>, String) {
        let scope = Scope { bars_subqueries: true, ..scope.without_outer() };
        let tables: &[_] = match self.random.u32(..10) {
            0..5 => &[OVER_ROWS],
            5..8 => &[OVER_PEERS],
            _ => &[OVER_ROWS, OVER_PEERS],
        };
        let functions = tables.iter().filter_map(|rules| self.apply(rules, &scope)).collect();
        let named = list(self.named_windows.drain(..));
        (functions, if named.is_empty() { named } else { format!(" WINDOW {named}") })
    }

    fn over(&mut self, scope: &Scope, order: &[Expr], frame: &str) -> String {
        let keys = Vec::from_iter((0..self.one_of(&[0, 1, 1, 2])).map(|_| self.any_column(scope)));
        let partition =
            if keys.is_empty() { String::new() } else { format!("PARTITION BY {}", list(keys)) };
        let parts = [partition, self.order_by(order), frame.to_owned()];
        if !self.chance(30) {
            return format!(" OVER ({})", parts.concat().trim());
        }
        let (name, (named, added)) = (self.alias(), parts.split_at(self.random.usize(1..=3)));
        self.named_windows.push(format!("{name} AS ({})", named.concat().trim()));
        if added.is_empty() {
            format!(" OVER {name}")
        } else {
            format!(" OVER ({name}{})", added.concat())
        }
    }

    /// A frame by `ROWS` or `RANGE`.
    fn frame(&mut self, unit: &str) -> String {
        let start = self.random.usize(..BOUNDS.len() - 1);
        let (start, end) = (BOUNDS[start], self.one_of(&BOUNDS[start.max(1)..]));
        if end == "CURRENT ROW" && self.random.bool() {
            format!(" {unit} {start}")
        } else {
            format!(" {unit} BETWEEN {start} AND {end}")
        }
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

fn share(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let name = g.one_of(&["PERCENT_RANK", "CUME_DIST"]);
    Some(Expr::new(Kind::Mean, format!("{name}(){}", g.over_peers(scope))))
}

fn bucket(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    position(format!("NTILE({}){}", g.one_of(&[1, 3, 4, 100]), g.over_rows(scope, "")))
}

fn outermost(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let (name, value) = (g.one_of(&["FIRST_VALUE", "LAST_VALUE"]), g.any_value(scope));
    let frame = g.frame("ROWS");
    Some(Expr::new(value.kind, format!("{name}({value}){}", g.over_rows(scope, &frame))))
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

fn aggregate_over_range(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let (key, frame) = (g.pick(&scope.own, |column| column.kind.is_summable())?, g.frame("RANGE"));
    let over = g.over(scope, &[key], &frame);
    Some(g.any_aggregate(scope, &over))
}

fn aggregate_over_rows(g: &mut Generator, scope: &Scope) -> Option<Expr> {
    let frame = g.frame("ROWS");
    let over = g.over_rows(scope, &frame);
    Some(g.any_aggregate(scope, &over))
}
