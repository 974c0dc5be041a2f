//! The clauses that may refer to the selected columns, by name or by position.
//!
//! Where columns need no alias, a name can be both a source's column and one given with `AS`. SQL
//! then takes the source's, except in a sort key that is just that name. A Rust source's columns
//! are known only as far as the query reads them.

use proc_macro2::{Ident, TokenTree};

use super::{Binder, checks, columns};
use crate::ast::{Expr, Item, Kind, Select};
use crate::error::Result;

/// Whether `expr` reads a column called `name`, outside aggregates unless `anywhere`.
fn reads_column(expr: &Expr, name: &Ident, anywhere: bool) -> bool {
    match &expr.kind {
        Kind::Column { fields, .. } => {
            matches!(fields.first(), Some(TokenTree::Ident(own)) if own == name)
        }
        _ if expr.is_aggregate() && !anywhere => false,
        _ => expr.args.iter().any(|arg| reads_column(arg, name, anywhere)),
    }
}

/// Whether `expr` has one value for each value of `keys`, which are yet to be bound.
fn follows_from(expr: &Expr, keys: &[&Expr]) -> bool {
    match &expr.kind {
        Kind::Column { alias, fields, .. } => keys.iter().any(|key| match &key.kind {
            Kind::Name(name, rest) if rest.is_empty() => reads_column(expr, name, true),
            _ => key.is_alike(&Expr::leaf(Kind::Name(alias.clone(), fields.clone()), expr.span)),
        }),
        Kind::Call(_) => true,
        Kind::Subquery { .. } => false,
        Kind::Rust(rust) | Kind::Method(rust) if !rust.uses.is_empty() => false,
        _ => expr.args.iter().all(|arg| follows_from(arg, keys)),
    }
}

impl Binder<'_> {
    /// Binds `GROUP BY`, `HAVING`, `QUALIFY` and `DISTINCT ON`.
    pub(super) fn after_where(&mut self, select: &mut Select) -> Result<()> {
        let mut keys = select.group.clone();
        for (at, key) in keys.iter_mut().enumerate() {
            let is_column =
                |binder: &Self, name: &Ident| binder.is_grouped_column(name, at, select);
            if matches!(&key.kind, Kind::Name(name, _) if is_column(self, name)) {
                self.expr(key)?;
            } else {
                self.result_reference(key, &select.items, &is_column, "GROUP BY")?;
            }
            checks::row_level(key, "GROUP BY")?;
        }
        select.group = keys;
        let (mut tests, mut keys) = (
            [select.having.take(), select.qualify.take()],
            std::mem::take(&mut select.distinct_on),
        );
        for test in tests.iter_mut().flatten() {
            self.substitute_aliases(test, &select.items, &|binder, name| {
                binder.is_kept_column(name, select)
            });
            self.expr(test)?;
        }
        keys.iter_mut().try_for_each(|key| self.sort_key(key, select, "DISTINCT ON"))?;
        ([select.having, select.qualify], select.distinct_on) = (tests, keys);
        Ok(())
    }

    pub(super) fn sort_key(&mut self, key: &mut Expr, select: &Select, clause: &str) -> Result<()> {
        self.result_reference(
            key,
            &select.items,
            &|binder, name| binder.is_kept_column(name, select),
            clause,
        )
    }

    /// Whether `name`, in the key at position `at`, is a source's column whatever `AS` says. It is
    /// also taken for one if grouping by the selected column of that name would change nothing.
    fn is_grouped_column(&self, name: &Ident, at: usize, select: &Select) -> bool {
        let mut read = select.items.iter().map(|item| &item.expr).chain(&select.filter);
        let others = Vec::from_iter(select.group[..at].iter().chain(&select.group[at + 1..]));
        let is_idle = |item: &Item| {
            item.alias.as_ref() == Some(name)
                && select.rolled_up == 0
                && follows_from(&item.expr, &others)
        };
        let known = || {
            select
                .from
                .iter()
                .flat_map(|join| join.tables())
                .map(|table| self.has_column(table, name))
        };
        self.has_bare_columns
            && known().any(|has| has != Some(false))
            && (known().any(|has| has == Some(true))
                || read.any(|expr| reads_column(expr, name, true))
                || select.items.iter().any(is_idle))
    }

    /// Whether `name` is a source's column that can be read after grouping.
    fn is_kept_column(&self, name: &Ident, select: &Select) -> bool {
        let is_key = |key: &Expr| key.args.is_empty() && reads_column(key, name, false);
        let is_read = |item: &Item| reads_column(&item.expr, name, false);
        self.has_bare_columns
            && if select.group.is_empty() {
                select.items.iter().any(is_read)
            } else {
                select.group.iter().any(is_key)
            }
    }

    /// A position, a result column's name, or an expression.
    fn result_reference(
        &mut self,
        expr: &mut Expr,
        items: &[Item],
        is_column: &dyn Fn(&Self, &Ident) -> bool,
        clause: &str,
    ) -> Result<()> {
        let is_alias =
            matches!(&expr.kind, Kind::Name(name, fields) if self.alias(name, fields).is_some());
        if let Some(at) = columns::referenced(expr, items, clause)?.filter(|_| !is_alias) {
            *expr = items[at].expr.clone();
            return Ok(());
        }
        self.substitute_aliases(expr, items, is_column);
        let stray = self.stray_name(expr);
        self.expr(expr)?;
        stray.filter(|_| expr.is_constant()).map_or(Ok(()), Err)
    }

    /// Replaces the names given with `AS` by their expressions, except inside aggregates.
    fn substitute_aliases(
        &self,
        expr: &mut Expr,
        items: &[Item],
        is_column: &dyn Fn(&Self, &Ident) -> bool,
    ) {
        match &expr.kind {
            Kind::Name(name, fields) if fields.is_empty() && self.alias(name, fields).is_none() => {
                let item = items.iter().find(|item| item.alias.as_ref() == Some(name));
                if let Some(item) = item.filter(|_| !is_column(self, name)) {
                    *expr = item.expr.clone();
                }
            }
            _ if expr.is_aggregate() => {}
            _ => {
                expr.args.iter_mut().for_each(|arg| self.substitute_aliases(arg, items, is_column))
            }
        }
    }
}
