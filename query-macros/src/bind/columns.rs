//! The names and positions of a query's result columns.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use crate::ast::{Expr, Item, Kind, Program, QueryId, Select, SortPart};
use crate::error::{Result, fail};
use crate::parse::is_punct;

/// Rust's keywords that people use as names of columns.
const KEYWORDS: [&str; 16] = [
    "type", "match", "ref", "mod", "move", "loop", "final", "use", "box", "struct", "enum",
    "static", "const", "yield", "return", "self",
];

/// `a.b` for `{ a.b }`; any other Rust as it is.
fn without_braces(tokens: &TokenStream) -> Vec<TokenTree> {
    let tokens: Vec<_> = tokens.clone().into_iter().collect();
    let [TokenTree::Group(block)] = &tokens[..] else { return tokens };
    let inner: Vec<_> = block.stream().into_iter().collect();
    let is_path = inner.iter().skip(1).step_by(2).all(|token| is_punct(Some(token), '.'));
    if block.delimiter() == Delimiter::Brace && is_path { inner } else { tokens }
}

/// The name that a column has: its alias, else that of its field, method or function.
pub fn column_name(item: &Item) -> Option<Ident> {
    fn natural(expr: &Expr) -> Option<Ident> {
        let ident = |token: &TokenTree| {
            if let TokenTree::Ident(name) = token { Some(name.clone()) } else { None }
        };
        match &expr.kind {
            Kind::Column { alias, fields, .. } => fields.last().map_or(Some(alias.clone()), ident),
            Kind::Call(call) => Some(Ident::new(call.name, expr.span)),
            Kind::Cast(_) => natural(&expr.args[0]),
            Kind::Method(rust) | Kind::Rust(rust) => {
                without_braces(&rust.tokens).iter().rev().find_map(ident)
            }
            _ => None,
        }
    }
    item.alias.clone().or_else(|| natural(&item.expr))
}

/// The names of all columns of a query, which must exist and differ.
pub fn column_names(program: &Program, query: QueryId) -> Result<Vec<Ident>> {
    let (items, renamed) = (&program.head(query).items, &program.queries[query].renamed);
    if let Some(first) = renamed.first().filter(|_| renamed.len() != items.len()) {
        let message = format!("{} names are given for {} columns", renamed.len(), items.len());
        return fail(first.span(), message);
    }
    let mut names: Vec<Ident> = Vec::new();
    for (at, item) in items.iter().enumerate() {
        let Some(name) = renamed.get(at).cloned().or_else(|| column_name(item)) else {
            return fail(
                item.expr.span,
                format!("this column needs a name: write `{} AS name`", item.expr),
            );
        };
        if names.contains(&name) {
            return fail(
                name.span(),
                format!("two columns are named `{name}`; rename one with AS"),
            );
        }
        if KEYWORDS.iter().any(|keyword| name == keyword) {
            return fail(name.span(), format!("`{name}` is a Rust keyword; choose another name"));
        }
        names.push(name);
    }
    Ok(names)
}

/// Replaces `*` with the row of each table.
pub fn expand_stars(program: &Program, select: &mut Select) -> Result<()> {
    for item in std::mem::take(&mut select.items) {
        if !matches!(item.expr.kind, Kind::Star) {
            select.items.push(item);
        } else if select.from.is_empty() {
            return fail(item.expr.span, "`SELECT *` needs a FROM");
        } else {
            select.items.extend(select.from.iter().map(|join| {
                let alias = program.tables[join.table].alias.clone();
                let row = Kind::Column { table: join.table, alias, fields: Vec::new() };
                Item { expr: Expr::leaf(row, item.expr.span), alias: None }
            }));
        }
    }
    Ok(())
}

/// The result column that an unresolved `expr` stands for, by position or by name.
pub fn referenced(expr: &Expr, items: &[Item], clause: &str) -> Result<Option<usize>> {
    match &expr.kind {
        Kind::Integer(position) => match position.to_string().parse::<usize>() {
            Ok(position) if (1..=items.len()).contains(&position) => Ok(Some(position - 1)),
            _ => fail(
                expr.span,
                format!("{clause} counts the selected columns, from 1 to {}", items.len()),
            ),
        },
        Kind::Name(name, fields) if fields.is_empty() => {
            Ok(items.iter().position(|item| column_name(item).as_ref() == Some(name)))
        }
        _ => Ok(None),
    }
}

/// Checks that the sides of a set operation fit, and resolves its `ORDER BY`.
pub fn match_sides(
    program: &Program,
    span: Span,
    left: QueryId,
    right: QueryId,
    order: &mut [SortPart],
) -> Result<()> {
    let (items, others) = (&program.head(left).items, &program.head(right).items);
    if items.len() != others.len() {
        let message = format!(
            "the left side selects {} columns and the right side {}; pad the shorter with NULL",
            items.len(),
            others.len()
        );
        return fail(span, message);
    }
    for SortPart { expr, .. } in order {
        let written_alike =
            || items.iter().position(|item| item.expr.to_string() == expr.to_string());
        let Some(at) = referenced(expr, items, "ORDER BY")?.or_else(written_alike) else {
            return fail(
                expr.span,
                "after UNION, INTERSECT or EXCEPT, sort by a result column's name or position",
            );
        };
        expr.kind = Kind::Output(at);
        expr.args.clear();
    }
    Ok(())
}
