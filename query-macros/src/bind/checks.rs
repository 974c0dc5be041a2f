//! Rules on where an expression may stand.

use crate::ast::{Body, Expr, Form, Kind, Query, Select};
use crate::error::{Result, fail};

/// An expression that is evaluated for each row, before any grouping.
pub fn row_level(expr: &Expr, clause: &str) -> Result<()> {
    if let Some(call) = expr.find(&Expr::is_aggregate) {
        let fix = if clause == "GROUP BY" { "" } else { "; to filter groups, put it in HAVING" };
        return fail(
            call.span,
            format!("`{call}` is an aggregate, which cannot stand in {clause}{fix}"),
        );
    }
    no_window(expr, clause)
}

fn no_window(expr: &Expr, clause: &str) -> Result<()> {
    let Some(call) = expr.find(&Expr::is_window) else { return Ok(()) };
    let fix = match clause {
        "WHERE" | "HAVING" => "test it in QUALIFY",
        _ => "compute it in a subquery, and use that column",
    };
    fail(call.span, format!("a window function cannot stand in {clause}; {fix}"))
}

pub fn row_count(count: &Expr) -> Result<()> {
    match count.find(&|part| matches!(part.kind, Kind::Call(_))) {
        Some(call) => fail(call.span, "LIMIT and OFFSET take a number or a Rust value"),
        None => Ok(()),
    }
}

/// Aggregates do not nest, nor do window functions, and some of their arguments are constants.
pub fn nesting(query: &Query) -> Result<()> {
    if let Body::Select(select) = &query.body {
        select.having.iter().try_for_each(|having| no_window(having, "HAVING"))?;
    }
    let mut calls = Vec::new();
    query.results().for_each(|expr| expr.walk(&mut |part| calls.push(part)));
    for expr in calls {
        let Kind::Call(call) = &expr.kind else { continue };
        for arg in &expr.args {
            no_window(arg, "another function")?;
            if let Some(inner) = arg.find(&Expr::is_aggregate).filter(|_| call.over.is_none()) {
                return fail(
                    inner.span,
                    "aggregates cannot be nested; compute this one in a subquery",
                );
            }
        }
        if call.name == "grouping"
            && !matches!(&query.body, Body::Select(select) if select.rolled_up > 0)
        {
            return fail(expr.span, "GROUPING needs GROUP BY ROLLUP");
        }
        let reads = expr.tables();
        if call.over.is_none() && !reads.is_empty() && reads.is_subset(&query.outer) {
            let fix = "compute it in the outer query, or in a subquery in FROM";
            return fail(expr.span, format!("`{expr}` reads no row of its own subquery; {fix}"));
        }
        let (arguments, rest) = expr.args.split_at(call.arguments);
        let setting = match call.name {
            "quantile" | "aggregate" | "string_agg" | "lag" | "lead" => arguments.get(1),
            "ntile" => arguments.first(),
            _ => None,
        };
        let offsets =
            call.over.iter().flat_map(|over| &rest[usize::from(call.filtered) + over.keys()..]);
        if let Some(varying) = setting.into_iter().chain(offsets).find(|arg| !arg.is_constant()) {
            return fail(varying.span, "this argument must be the same for all rows");
        }
    }
    Ok(())
}

/// A subquery in an expression selects as many columns as it is compared with, or else one.
pub fn width(select: &Select, form: Form, width: usize) -> Result<()> {
    let items = &select.items;
    if items.len() == width && select.into.is_none() {
        return Ok(());
    }
    let (wanted, fix) = match form {
        Form::Scalar => ("one column".into(), "; write a subquery for each, or move it to FROM"),
        Form::RowIn => (format!("{width} columns"), ""),
        _ => ("one column".into(), "; to match several, write `(a, b) IN`"),
    };
    let message = format!("this subquery must select {wanted}, but selects {}{fix}", items.len());
    fail(items[width.min(items.len() - 1)].expr.span, message)
}
