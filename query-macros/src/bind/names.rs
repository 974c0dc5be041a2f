//! What a name stands for: an alias's row, a column without its alias, or a Rust value.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use super::Binder;
use super::columns::KnownColumns;
use crate::ast::{Comparison, Expr, Fragment, JoinClause, JoinKind, Kind, Source, TableId};
use crate::error::{Result, fail};
use crate::parse::is_punct;
use crate::text::list;

impl Binder<'_> {
    /// The table whose row `name.fields` starts from.
    pub(super) fn alias(&self, name: &Ident, fields: &[TokenTree]) -> Option<TableId> {
        let may_be_column =
            |table| !self.has_own_alias(table) || self.has_column(table, name) == Some(true);
        self.find(name)
            .filter(|&table| !(self.program.is_string && fields.is_empty() && may_be_column(table)))
    }

    /// Whether its alias is more than the name of its source.
    fn has_own_alias(&self, table: TableId) -> bool {
        let table = &self.program.tables[table];
        !matches!(&table.source, Source::Rust(path)
            if matches!(path.last(), Some(TokenTree::Ident(last)) if *last == table.alias))
    }

    /// `None` if only the compiler knows.
    pub(super) fn has_column(&self, table: TableId, name: &Ident) -> Option<bool> {
        let KnownColumns { names, rows } = self.columns.get(&table)?;
        let inner = Vec::from_iter(rows.iter().map(|&(_, row)| self.has_column(row, name)));
        let is_known = names.contains(name) || inner.contains(&Some(true));
        (is_known || !inner.contains(&None)).then_some(is_known)
    }

    /// `fields`, after the columns that lead to the whole row which has them, if a subquery
    /// selects one beside other columns.
    fn path(&self, table: TableId, fields: &[TokenTree]) -> Vec<TokenTree> {
        if let Some(KnownColumns { names, rows }) = self.columns.get(&table)
            && let Some(TokenTree::Ident(name)) = fields.first()
            && !names.contains(name)
            && let [owner] =
                self.owners(name, &Vec::from_iter(rows.iter().map(|&(_, row)| row)))[..]
            && let Some((column, _)) = rows.iter().find(|&&(_, row)| row == owner)
        {
            return [vec![column.clone().into()], self.path(owner, fields)].concat();
        }
        fields.to_vec()
    }

    /// The column that `USING` has made of those named `name` in `tables`.
    pub(super) fn merged_column(&self, name: &Ident, tables: &[TableId]) -> Option<&Expr> {
        let is_visible = |column: &Expr| column.tables().iter().all(|own| tables.contains(own));
        let mut merged = self.merged.iter().rev();
        merged.find(|(own, column)| own == name && is_visible(column)).map(|(_, column)| column)
    }

    /// What `name.fields` stands for.
    pub(super) fn name(&mut self, name: &Ident, fields: &[TokenTree]) -> Result<Expr> {
        let span = fields.last().map_or(name.span(), TokenTree::span);
        if let Some(table) = self.alias(name, fields) {
            self.aliased.extend((!fields.is_empty()).then_some(table));
            let column =
                Kind::Column { table, alias: name.clone(), fields: self.path(table, fields) };
            return Ok(Expr::leaf(column, span));
        }
        let is_rust = name == "self" || name.to_string().starts_with(char::is_uppercase);
        if self.program.is_string || (self.has_bare_columns && !is_rust && !self.tables.is_empty())
        {
            return self.bare_column(name, fields);
        }
        if let Some(column) = self.merged_column(name, &self.tables).filter(|_| fields.is_empty()) {
            return Ok(Expr { span, ..column.clone() });
        }
        self.names -= 1;
        let tokens = quote!(#name #(.#fields)*);
        let rust = Fragment { id: self.names, tokens, uses: Vec::new(), is_place: true };
        Ok(Expr::leaf(Kind::Rust(rust), span))
    }

    /// A column of the innermost `FROM` that may have it.
    fn bare_column(&mut self, name: &Ident, fields: &[TokenTree]) -> Result<Expr> {
        let path = Expr::leaf(Kind::Name(name.clone(), fields.to_vec()), name.span());
        let value =
            if self.program.is_string { format!("${path}") } else { format!("{{ {path} }}") };
        let or_value = format!("if it is a Rust value, write `{value}`");
        let clauses = self.tables.chunk_by(|a, b| self.clause_starts[*a] == self.clause_starts[*b]);
        for tables in clauses.rev() {
            if let Some(column) = self.merged_column(name, tables).filter(|_| fields.is_empty()) {
                return Ok(Expr { span: name.span(), ..column.clone() });
            }
            match self.owners(name, tables)[..] {
                [] => {}
                [table] => {
                    // With `FROM products p`, `q.name` is more likely a slip than a nested column.
                    let is_slip = !fields.is_empty()
                        && matches!(self.program.tables[table].source, Source::Rust(_))
                        && self.has_own_alias(table);
                    self.aliased.extend(is_slip.then_some(table));
                    return Ok(self.column(table, name, fields));
                }
                [.., last] => {
                    let alias = |table: &TableId| &self.program.tables[*table].alias;
                    let mistake = match fields {
                        [] => format!(
                            "in a join a column needs its alias, as in `{}.{name}`",
                            alias(&last)
                        ),
                        _ => format!(
                            "`{name}` is not an alias in FROM, which has `{}`",
                            list(tables.iter().map(alias), "`, `")
                        ),
                    };
                    return fail(name.span(), format!("{mistake}; {or_value}"));
                }
            }
        }
        fail(name.span(), format!("there is no column `{name}` here; {or_value}"))
    }

    /// Those of `tables` that are known to have a column, or else those that may have it.
    fn owners(&self, name: &Ident, tables: &[TableId]) -> Vec<TableId> {
        let with = |answer| {
            Vec::from_iter(
                tables.iter().copied().filter(|&own| self.has_column(own, name) == answer),
            )
        };
        Some(with(Some(true))).filter(|known| !known.is_empty()).unwrap_or_else(|| with(None))
    }

    fn column(&self, table: TableId, name: &Ident, fields: &[TokenTree]) -> Expr {
        let (alias, span) = (
            self.program.tables[table].alias.clone(),
            fields.last().map_or(name.span(), TokenTree::span),
        );
        let fields = self.path(table, &[&[name.clone().into()], fields].concat());
        Expr::leaf(Kind::Column { table, alias, fields }, span)
    }

    /// The inside of `{ name.field }`. Where bare names are columns that is how a variable is
    /// written, so it is borrowed as one, not moved.
    pub(super) fn braced_variable(&self, rust: &Fragment) -> Option<TokenStream> {
        let [TokenTree::Group(block)] = &Vec::from_iter(rust.tokens.clone())[..] else {
            return None;
        };
        let [TokenTree::Ident(name), steps @ ..] = &Vec::from_iter(block.stream())[..] else {
            return None;
        };
        let is_field = |step: &[TokenTree]| {
            is_punct(step.first(), '.')
                && matches!(step, [_, TokenTree::Ident(_) | TokenTree::Literal(_)])
        };
        let is_variable = block.delimiter() == Delimiter::Brace
            && steps.chunks(2).all(is_field)
            && (self.program.is_string || (self.has_bare_columns && self.find(name).is_none()));
        is_variable.then(|| block.stream())
    }

    /// The condition that `USING` stands for, between the tables on its two sides.
    pub(super) fn using(&mut self, join: &JoinClause, sides: [&[TableId]; 2]) -> Result<Expr> {
        let mut equalities = Vec::new();
        for name in &join.using {
            let [left, right] = sides.map(|tables| self.using_column(name, tables));
            let (pair, span) = (vec![left?, right?], name.span());
            let merged = match join.kind {
                JoinKind::Inner | JoinKind::Left => pair[0].clone(),
                JoinKind::Right => pair[1].clone(),
                JoinKind::Full => Expr::new(Kind::Coalesce, span, pair.clone()),
            };
            self.merged.push((name.clone(), merged));
            equalities.push(Expr::new(Kind::Compare(Comparison::Equal), span, pair));
        }
        Ok(Expr::new(Kind::And, join.using[0].span(), equalities))
    }

    fn using_column(&self, name: &Ident, tables: &[TableId]) -> Result<Expr> {
        match (self.merged_column(name, tables), &self.owners(name, tables)[..]) {
            (Some(merged), _) => Ok(merged.clone()),
            (None, &[table]) => Ok(self.column(table, name, &[])),
            (None, []) => {
                fail(name.span(), format!("one side of this join has no column `{name}`"))
            }
            (None, owners) => {
                let aliases = owners.iter().map(|&table| &self.program.tables[table].alias);
                let message = format!(
                    "`{name}` could be a column of `{}`: write the condition with ON",
                    list(aliases, "` or `")
                );
                fail(name.span(), message)
            }
        }
    }
}
