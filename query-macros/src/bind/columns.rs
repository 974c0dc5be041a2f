//! The names and positions of a query's result columns.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::Binder;
use crate::ast::{Expr, Item, JoinClause, Kind, Program, QueryId, Select, SortPart, TableId};
use crate::error::{Result, fail};
use crate::function::Function;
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
            Kind::Cast(_) | Kind::Function(Function::Cast(_)) => natural(&expr.args[0]),
            Kind::Function(Function::Append) => None,
            Kind::Function(function) => {
                Some(Ident::new(&function.name().to_lowercase(), expr.span))
            }
            Kind::Method(rust) | Kind::Rust(rust) => {
                without_braces(&rust.tokens).iter().rev().find_map(ident)
            }
            _ => None,
        }
    }
    item.alias.clone().or_else(|| natural(&item.expr))
}

/// The name of a column that has none of its own.
pub fn positional_name(at: usize, span: Span) -> Ident {
    Ident::new(&format!("column{}", at + 1), span)
}

/// The names of all columns of a query.
pub fn column_names(program: &Program, query: QueryId) -> Result<Vec<Ident>> {
    let names = names(program.head(query), &program.queries[query].renamed)?;
    match names.iter().find(|name| KEYWORDS.iter().any(|keyword| *name == keyword)) {
        Some(name) => fail(name.span(), format!("`{name}` is a Rust keyword; choose another name")),
        None => Ok(names),
    }
}

fn names(select: &Select, renamed: &[Ident]) -> Result<Vec<Ident>> {
    let items = &select.items;
    if let Some(first) = renamed.first().filter(|_| renamed.len() != items.len()) {
        let message = format!("{} names are given for {} columns", renamed.len(), items.len());
        return fail(first.span(), message);
    }
    let own = |(at, item)| renamed.get(at).cloned().or_else(|| column_name(item));
    let own: Vec<Option<Ident>> = items.iter().enumerate().map(own).collect();
    let name = |(at, Item { expr, .. }): (usize, &Item)| match &own[at] {
        Some(name) if !own[..at].contains(&own[at]) => Ok(name.clone()),
        Some(name) if select.into.is_some() || !renamed.is_empty() => {
            fail(name.span(), format!("two columns are named `{name}`; rename one"))
        }
        None if select.into.is_some() => {
            fail(expr.span, "this column needs the name of its field: write `field:` before it")
        }
        _ => {
            let mut name = positional_name(at, expr.span);
            while own.contains(&Some(name.clone())) {
                name = Ident::new(&format!("{name}_"), expr.span);
            }
            Ok(name)
        }
    };
    items.iter().enumerate().map(name).collect()
}

/// The columns of a subquery in `FROM`.
#[derive(Clone)]
pub struct KnownColumns {
    pub names: Vec<Ident>,
    /// Those that hold a table's whole row, whose fields count as columns too.
    pub rows: Vec<(Ident, TableId)>,
}

impl Binder<'_> {
    /// `None` if the query's rows are of the user's own type.
    pub(super) fn known_columns(
        &self,
        query: QueryId,
        renamed: &[Ident],
    ) -> Result<Option<KnownColumns>> {
        let select = self.program.head(query);
        match &select.items[..] {
            _ if select.into.is_some() => Ok(None),
            [Item { expr, alias: None }] if let (Some(table), []) = (expr.whole_row(), renamed) => {
                Ok(self.columns.get(&table).cloned())
            }
            items => {
                let names = names(select, renamed)?;
                let row =
                    |(name, item): (&Ident, &Item)| Some((name.clone(), item.expr.whole_row()?));
                Ok(Some(KnownColumns {
                    rows: names.iter().zip(items).filter_map(row).collect(),
                    names,
                }))
            }
        }
    }

    /// Replaces `*` and `alias.*` with what they select.
    pub(super) fn expand_stars(&self, select: &mut Select) -> Result<()> {
        for item in std::mem::take(&mut select.items) {
            let span = item.expr.span;
            let tables = match (&item.expr.kind, item.expr.args.first().map(|alias| &alias.kind)) {
                (Kind::Star, Some(Kind::Name(alias, _))) => match self.find(alias) {
                    Some(table) => vec![table],
                    None => return fail(span, format!("`{alias}` is not an alias in FROM")),
                },
                (Kind::Star, _) if select.from.is_empty() => {
                    return fail(span, "`SELECT *` needs a FROM");
                }
                (Kind::Star, _) => select.from.iter().flat_map(JoinClause::tables).collect(),
                _ => {
                    select.items.push(item);
                    continue;
                }
            };
            select.items.extend(tables.into_iter().flat_map(|table| self.starred(table, span)));
        }
        Ok(())
    }

    /// A table's row. In a string, a subquery's columns instead.
    fn starred(&self, table: TableId, span: Span) -> Vec<Item> {
        let item = |fields| {
            let alias = self.program.tables[table].alias.clone();
            Item { expr: Expr::leaf(Kind::Column { table, alias, fields }, span), alias: None }
        };
        match self.columns.get(&table) {
            Some(KnownColumns { names, rows }) if self.program.is_string && rows.is_empty() => {
                names.iter().map(|name| item(vec![name.clone().into()])).collect()
            }
            _ => vec![item(Vec::new())],
        }
    }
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
