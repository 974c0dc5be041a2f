//! Scalar functions, with arguments for which SQLite gives them the same meaning.

use crate::dialect::{either, quoted};
use crate::expr::{Expr, Kind};
use crate::generator::{Generator, Rule};
use crate::value::Wanted;

const RULES: &[Rule<Wanted, Expr>] =
    &[(6, of_text), (2, concatenation), (3, measure), (3, rounding), (1, square), (1, extreme)];

pub fn value(g: &mut Generator, wanted: &Wanted) -> Option<Expr> {
    g.nested(|g| g.apply(RULES, wanted))
}

fn of_text(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    (*kind == Kind::Text).then_some(())?;
    let (text, set) = (g.value(scope, Kind::Text)?, quoted(g.one_of(&["n", "n1", "der", ""])));
    let sql = match g.random.u32(..6) {
        0 => format!("LOWER({text})"),
        // SQLite changes the case of ASCII alone.
        1 => format!("UPPER(REPLACE({text}, {}, {}))", quoted("é"), quoted("e")),
        2 => format!("{}({text}, {set})", g.one_of(&["TRIM", "LTRIM", "RTRIM"])),
        3 => format!(
            "REPLACE({text}, {}, {})",
            quoted(g.one_of(&["n", "e", "1"])),
            g.operand(scope, *kind)
        ),
        // SQLite counts a start below 1 from the end.
        4 => format!("SUBSTRING({text}, {})", g.one_of(&[1, 2, 34])),
        _ => format!("SUBSTR({text}, {}, {})", g.one_of(&[1, 2, 34]), g.one_of(&[0, 1, 3])),
    };
    Some(Expr::new(*kind, sql))
}

fn concatenation(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    (*kind == Kind::Text).then_some(())?;
    let first = g.one_of(&[Kind::Text, Kind::Integer]);
    let (first, second) = (g.value(scope, first)?, g.operand(scope, Kind::Text));
    let sql = match g.random.u32(..3) {
        0 => format!("CONCAT({first}, {second})"),
        1 => format!("({first} || {} || {second})", quoted("-")),
        _ => format!("CAST({first} AS TEXT)"),
    };
    Some(Expr::new(*kind, sql))
}

fn measure(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    (*kind == Kind::Integer).then_some(())?;
    let (text, part) = (g.value(scope, Kind::Text)?, g.operand(scope, Kind::Text));
    let sql = match g.random.u32(..3) {
        0 => format!("LENGTH({text})"),
        1 => either(&format!("POSITION({part} IN {text})"), &format!("INSTR({text}, {part})")),
        _ => format!("CAST(CAST({} AS TEXT) AS INTEGER)", g.value(scope, *kind)?),
    };
    Some(Expr::new(*kind, sql))
}

/// The bundled SQLite is built without `FLOOR`, `CEIL` and `POWER`, so they are spelled out for it.
fn rounding(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    (*kind == Kind::Float).then_some(())?;
    let x = g.value(scope, *kind)?;
    let whole = format!("CAST(CAST({x} AS INTEGER) AS REAL)");
    let sql = match g.random.u32(..4) {
        0 => either(&format!("FLOOR({x})"), &format!("({whole} - ({x} < {whole}))")),
        1 => either(&format!("CEIL({x})"), &format!("({whole} + ({x} > {whole}))")),
        2 => format!("ROUND({x}, 2)"),
        _ => format!("ROUND({x})"),
    };
    Some(Expr::new(*kind, sql))
}

fn square(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    (*kind == Kind::Float).then_some(())?;
    let x = g.value(scope, Kind::Integer)?;
    let ours = format!("SQRT(POWER({x} % 1000, 2))");
    Some(Expr::new(*kind, either(&ours, &format!("CAST(ABS({x} % 1000) AS REAL)"))))
}

/// SQLite's `MAX` and `MIN` of two values are null if either is.
fn extreme(g: &mut Generator, Wanted { scope, kind }: &Wanted) -> Option<Expr> {
    let (a, b) = (g.value(scope, *kind)?, g.operand(scope, *kind));
    let (ours, theirs) = g.one_of(&[("GREATEST", "MAX"), ("LEAST", "MIN")]);
    let sqlite = format!("{theirs}(COALESCE({a}, {b}), COALESCE({b}, {a}))");
    Some(Expr::new(*kind, either(&format!("{ours}({a}, {b})"), &sqlite)))
}
