//! The tables, as the judge's `Row` declares them.

use crate::expr::{Expr, Kind};

pub const TABLES: [&str; 3] = ["xs", "ys", "zs"];

/// The columns of any table under `alias`. The first is its unique key.
pub fn columns(alias: &str) -> Vec<Expr> {
    let column = |name, kind, integer, selective| Expr {
        integer,
        selective,
        is_column: true,
        ..Expr::new(kind, format!("{alias}.{name}"))
    };
    vec![
        column("id", Kind::Integer, Some("u32"), true),
        column("link", Kind::Integer, Some("u32"), true),
        column("num", Kind::Integer, Some("i64"), true),
        column("grade", Kind::Integer, Some("i32"), false),
        column("size", Kind::Integer, Some("u8"), false),
        column("code", Kind::Wide, Some("i64"), true),
        column("price", Kind::Float, None, true),
        column("cost", Kind::Float, None, false),
        column("name", Kind::Text, None, true),
        column("tag", Kind::Text, None, false),
        column("flag", Kind::Bool, None, false),
    ]
}
