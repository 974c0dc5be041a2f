//! Names that are no alias, where a column was surely meant.
//!
//! The macro cannot see which variables are in scope, so it goes by position: a Rust value makes
//! little sense as a whole condition, sort key or aggregated value.

use proc_macro2::TokenTree;

use super::{Binder, columns};
use crate::ast::{Expr, Item, Kind, Select, Source};
use crate::error::{Error, Result, fail};
use crate::function::Function;
use crate::text::list;

impl Binder<'_> {
    /// The error for the first name in `expr` that is neither an alias, `self` nor a `CONSTANT`.
    pub(super) fn stray_name(&self, expr: &Expr) -> Option<Error> {
        if self.has_bare_columns {
            return None;
        }
        let stray = expr.find(&|part| match &part.kind {
            Kind::Name(name, fields) => {
                let constant = fields.is_empty() && !name.to_string().contains(char::is_lowercase);
                let is_merged = self.merged_column(name, &self.tables).is_some();
                self.find(name).is_none() && name != "self" && !constant && !is_merged
            }
            _ => false,
        })?;
        let Kind::Name(name, fields) = &stray.kind else { return None };
        let aliases: Vec<_> =
            self.tables.iter().map(|&table| &self.program.tables[table].alias).collect();
        let last = aliases.last()?;
        let mistake = if fields.is_empty() {
            format!("a column needs its alias, as in `{last}.{name}`")
        } else {
            format!("`{name}` is not an alias in FROM, which has `{}`", list(aliases, "`, `"))
        };
        let message = format!("{mistake}; if it is a Rust value, write `{{ {stray} }}`");
        Some(Error { span: name.span(), message })
    }

    /// The selected columns that `GROUP BY` refers to and that have a stray name, by position.
    ///
    /// Version 0.1 groups by such a column as by a constant, so this looks only at a `SELECT` with
    /// syntax that it did not have.
    pub(super) fn stray_keys(&self, select: &Select) -> Vec<(usize, Error)> {
        let is_later = |part: &Expr| match &part.kind {
            Kind::Function(function) => !matches!(function, Function::Cast(_)),
            Kind::Call(call) => call.name == "string_agg",
            kind => matches!(kind, Kind::Time(_) | Kind::Interval(_) | Kind::NotDistinct),
        };
        let has_later_syntax = self.program.has_parameters()
            || select.rolled_up > 0
            || select.qualify.is_some()
            || !select.distinct_on.is_empty()
            || select.items.iter().any(|item| item.expr.find(&is_later).is_some());
        let stray = |key| {
            let at = columns::referenced(key, &select.items, "GROUP BY").ok()??;
            Some((at, self.stray_name(&select.items[at].expr)?))
        };
        select.group.iter().filter(|_| has_later_syntax).filter_map(stray).collect()
    }

    /// Resolves each of the conditions that `AND` joins.
    pub(super) fn conditions(&mut self, expr: &mut Expr) -> Result<()> {
        if matches!(expr.kind, Kind::And) {
            return expr.args.iter_mut().try_for_each(|arg| self.conditions(arg));
        }
        // `WHERE all` and `WHERE search.all` are fair uses of a variable; `price > 100` is a slip.
        let is_test = |part: &Expr| {
            use Kind::{Between, Compare, InCollection, InList, IsNull, Like};
            matches!(part.kind, Compare(_) | Between | InList | InCollection | Like { .. } | IsNull)
        };
        let tests = expr.find(&is_test).is_some();
        let stray = self.stray_name(expr).filter(|_| tests);
        self.expr(expr)?;
        stray.filter(|_| expr.is_constant()).map_or(Ok(()), Err)
    }

    /// Refuses `WHERE twice > 1` where `twice` is named by `AS`. Beside a column it is a variable.
    pub(super) fn check_no_result_name(&self, filter: &Expr, items: &[Item]) -> Result<()> {
        let is_literal = |side: &Expr| {
            matches!(side.kind, Kind::Integer(_) | Kind::Float(_) | Kind::Text(_) | Kind::Plain(_))
        };
        match (&filter.kind, &filter.args[..]) {
            _ if self.has_bare_columns => Ok(()),
            (Kind::And, parts) => {
                parts.iter().try_for_each(|part| self.check_no_result_name(part, items))
            }
            (Kind::Compare(_), [Expr { kind: Kind::Name(name, fields), .. }, other])
                if fields.is_empty() && self.find(name).is_none() && is_literal(other) =>
            {
                let Some(item) = items.iter().find(|item| item.alias.as_ref() == Some(name)) else {
                    return Ok(());
                };
                let fix = if item.expr.find(&Expr::is_aggregate).is_some() {
                    "test it in HAVING".to_owned()
                } else if item.expr.find(&Expr::is_window).is_some() {
                    "test it in QUALIFY".to_owned()
                } else {
                    format!("write `{}`", item.expr)
                };
                fail(name.span(), format!("WHERE comes before `{name}` is computed: {fix}"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses `products.price` where `FROM` says `products p`.
    pub(super) fn check_not_a_source(&self, expr: &Expr) -> Result<()> {
        let Kind::Name(name, fields) = &expr.kind else { return Ok(()) };
        let Some(field) = fields.first().filter(|_| self.find(name).is_none()) else {
            return Ok(());
        };
        for table in self.tables.iter().rev().map(|&table| &self.program.tables[table]) {
            if let Source::Rust(tokens) = &table.source
                && matches!(&tokens[..], [TokenTree::Ident(source)] if source == name)
            {
                let alias = &table.alias;
                let message = format!("FROM calls this source `{alias}`: write `{alias}.{field}`");
                return fail(name.span(), message);
            }
        }
        Ok(())
    }
}
