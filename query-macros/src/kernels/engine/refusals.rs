//! What an engine cannot run, as far as that shows without types.

use proc_macro2::{Delimiter, Span, TokenTree};

use crate::ast::{Call, Expr, FrameBound, Kind};
use crate::error::{Result, fail};
use crate::plan::{Plan, Plans};

/// Rust's methods and macros, with the SQL that does their job.
const EQUIVALENTS: [(&[&str], &str); 22] = [
    (&["to_uppercase", "to_ascii_uppercase"], "UPPER(x)"),
    (&["to_lowercase", "to_ascii_lowercase"], "LOWER(x)"),
    (&["len", "chars", "is_empty"], "LENGTH(x)"),
    (&["trim", "trim_start", "trim_end", "trim_matches"], "TRIM(x)"),
    (&["contains", "starts_with", "ends_with"], "x LIKE \"%..%\", or x IN collection"),
    (&["eq_ignore_ascii_case"], "x ILIKE y"),
    (&["replace"], "REPLACE(x, from, to)"),
    (&["find"], "POSITION(part IN x)"),
    (&["split", "split_once"], "SPLIT_PART(x, delimiter, n)"),
    (&["format"], "CONCAT(x, ..)"),
    (&["to_string", "parse", "from", "into"], "CAST(x AS type)"),
    (&["clone", "to_owned", "as_str", "as_deref"], "the column itself"),
    (&["is_some", "is_none"], "x IS [NOT] NULL"),
    (&["unwrap", "unwrap_or", "unwrap_or_default"], "COALESCE(x, default)"),
    (&["abs", "abs_diff"], "ABS(x)"),
    (&["round", "round_dp", "floor", "ceil", "trunc"], "ROUND(x), FLOOR(x), CEIL(x) or TRUNC(x)"),
    (&["pow", "powi", "powf"], "POWER(x, y)"),
    (&["sqrt"], "SQRT(x)"),
    (&["min", "max", "clamp"], "LEAST(x, y) or GREATEST(x, y)"),
    (&["year", "month", "day", "weekday", "hour", "minute", "second"], "EXTRACT(field FROM x)"),
    (&["date", "date_naive"], "CAST(x AS DATE)"),
    (&["if", "match", "matches"], "CASE WHEN .. THEN .. END"),
];

pub fn refuse<T>(span: Span, what: &str, fix: &str) -> Result<T> {
    fail(span, format!("an engine cannot run {what}; {fix}"))
}

fn equivalent(tokens: impl IntoIterator<Item = TokenTree>) -> Option<&'static str> {
    let tokens = Vec::from_iter(tokens);
    let of_token = |(at, token): (usize, &TokenTree)| match (token, tokens.get(at + 1)) {
        (TokenTree::Group(group), _)
            if group.delimiter() == Delimiter::Bracket && group.to_string().contains("..") =>
        {
            Some("SUBSTRING(x FROM start FOR count)")
        }
        (TokenTree::Group(group), _) => equivalent(group.stream()),
        // A field may have the name of a method.
        (TokenTree::Ident(_), Some(TokenTree::Punct(next)))
            if !matches!(next.as_char(), '!' | ':') =>
        {
            None
        }
        (TokenTree::Ident(name), Some(_)) => EQUIVALENTS
            .iter()
            .find(|(names, _)| names.iter().any(|own| name == own))
            .map(|(_, sql)| *sql),
        _ => None,
    };
    tokens.iter().enumerate().find_map(of_token)
}

/// The error for a piece of Rust that reads a row.
pub fn rust_on_rows<T>(expr: &Expr) -> Result<T> {
    let sql = match &expr.kind {
        Kind::Rust(rust) | Kind::Method(rust) => equivalent(rust.tokens.clone()),
        _ => None,
    };
    let fix = match sql {
        Some(sql) => format!("write {sql}"),
        None => {
            "use SQL's operators and functions, or select the columns and call it on the result"
                .into()
        }
    };
    refuse(expr.span, &format!("`{expr}`, which is Rust that reads a row"), &fix)
}

pub fn check_recursion(plans: &Plans) -> Result<()> {
    for operator in plans.queries.values().flat_map(|query| query.root.operators()) {
        if let Plan::Recursion { span, .. } = operator {
            return refuse(
                *span,
                "a recursive query",
                "run one query for each round, or this one in memory",
            );
        }
    }
    Ok(())
}

pub fn check_call(expr: &Expr, call: &Call) -> Result<()> {
    let name = call.name.to_uppercase();
    let slides = call.over.as_ref().map(|over| over.frame.start != FrameBound::UnboundedPreceding);
    match (call.name, slides) {
        ("aggregate", _) => {
            refuse(expr.span, "your own accumulator", "select LIST(x), and fold it in Rust")
        }
        (_, Some(_)) if call.distinct => {
            refuse(expr.span, "DISTINCT over a window", "aggregate in a subquery")
        }
        ("list" | "string_agg" | "first" | "last" | "min_by" | "max_by", Some(_)) => refuse(
            expr.span,
            &format!("{name} over a window"),
            "use FIRST_VALUE or LAST_VALUE, or a subquery",
        ),
        ("variance" | "stddev", _) if call.distinct || slides == Some(true) => {
            let what = format!("{name} with DISTINCT, or over a frame whose start moves");
            refuse(expr.span, &what, "aggregate in a subquery")
        }
        _ => Ok(()),
    }
}
