//! Ties each name to a table, a result column or a Rust value.

mod checks;
mod columns;
mod strays;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

pub use self::columns::column_names;

use crate::ast::{
    Body, Expr, Form, Fragment, Item, JoinKind, Kind, Program, Query, QueryId, Select, Source,
    TableId, Tables,
};
use crate::error::{Result, fail};
use crate::parse::is_punct;

struct Binder<'p> {
    program: &'p mut Program,
    /// The tables in scope and the queries named by `WITH`, the innermost last.
    tables: Vec<TableId>,
    named: Vec<(Ident, QueryId)>,
    done: Vec<bool>,
    /// The id of the latest Rust name. They count down, and those of the parser up.
    names: usize,
}

pub fn program(program: &mut Program) -> Result<()> {
    let (root, done) = (program.root, vec![false; program.queries.len()]);
    Binder { program, tables: Vec::new(), named: Vec::new(), done, names: usize::MAX }
        .query(root, None)
}

impl Binder<'_> {
    /// `form` is how an enclosing expression uses the query, if one does.
    fn query(&mut self, id: QueryId, form: Option<Form>) -> Result<()> {
        // The subject of a CASE is copied into each of its arms.
        if std::mem::replace(&mut self.done[id], true) {
            return Ok(());
        }
        let mut query = std::mem::take(&mut self.program.queries[id]);
        let (tables, named) = (self.tables.len(), self.named.len());
        for (name, inner) in &query.with {
            self.query(*inner, None)?;
            self.named.push((name.clone(), *inner));
        }
        for count in query.limit.iter_mut().chain(&mut query.offset) {
            self.expr(count)?;
            checks::row_count(count)?;
        }
        let mut reads = Tables::new();
        match &mut query.body {
            Body::Select(select) => {
                self.select(select, form, &mut reads)?;
                for part in &mut query.order {
                    self.result_reference(&mut part.expr, &select.items, "ORDER BY")?;
                }
            }
            &mut Body::Set { span, left, right, .. } => {
                for side in [left, right] {
                    self.query(side, None)?;
                    reads.extend(&self.program.queries[side].outer);
                }
                columns::match_sides(self.program, span, left, right, &mut query.order)?;
            }
        }
        self.tables.truncate(tables);
        self.named.truncate(named);
        reads.extend(
            query.results().chain(&query.limit).chain(&query.offset).flat_map(Expr::tables),
        );
        query.outer = reads.into_iter().filter(|table| self.tables.contains(table)).collect();
        checks::nesting(&query)?;
        self.program.queries[id] = query;
        Ok(())
    }

    fn select(
        &mut self,
        select: &mut Select,
        form: Option<Form>,
        reads: &mut Tables,
    ) -> Result<()> {
        let outer = self.tables.len();
        for join in &mut select.from {
            reads.extend(self.table(join.table, outer)?);
            let table = &self.program.tables[join.table];
            let nested = matches!(table.source, Source::Nested(_));
            if nested && matches!(join.kind, JoinKind::Right | JoinKind::Full) {
                return fail(
                    table.alias.span(),
                    "a row's own collection takes JOIN or LEFT JOIN, not RIGHT or FULL",
                );
            }
            if !nested && join.kind != JoinKind::Inner && join.on.is_none() {
                return fail(table.alias.span(), "expected ON and a condition after this");
            }
            if let Some(on) = &mut join.on {
                let stray = self.stray_name(on).filter(|_| !on.args.is_empty());
                self.clause(on, "ON")?;
                if let Some(error) = stray.filter(|_| !on.tables().contains(&join.table)) {
                    return Err(error);
                }
                reads.extend(on.tables());
            }
        }
        columns::expand_stars(self.program, select)?;
        let bare = select.items.iter().find_map(|item| self.stray_name(&item.expr));
        let is_plain_name = |item: &&Item| {
            matches!(item.expr.kind, Kind::Name(..))
                && item.alias.is_none()
                && select.into.is_none()
        };
        let mut names = select.items.iter().filter(is_plain_name);
        if let Some(error) = names.find_map(|item| self.stray_name(&item.expr)) {
            return Err(error);
        }
        select.items.iter_mut().try_for_each(|item| self.expr(&mut item.expr))?;
        if let Some(error) = bare.filter(|_| form != Some(Form::Exists))
            && select.items.iter().all(|item| item.expr.is_constant())
        {
            return Err(error);
        }
        if let Some(filter) = &mut select.filter {
            self.check_no_result_name(filter, &select.items)?;
            self.clause(filter, "WHERE")?;
        }
        for key in &mut select.group {
            self.result_reference(key, &select.items, "GROUP BY")?;
            checks::row_level(key, "GROUP BY")?;
        }
        if let Some(having) = &mut select.having {
            self.substitute_aliases(having, &select.items);
            self.expr(having)?;
        }
        reads.extend(select.filter.iter().chain(&select.group).flat_map(Expr::tables));
        Ok(())
    }

    /// Brings a table into scope, and returns the tables that its source reads. The tables from
    /// position `siblings` on are those of the same `FROM`.
    fn table(&mut self, id: TableId, siblings: usize) -> Result<Tables> {
        let table = self.program.tables[id].clone();
        if self.tables[siblings..]
            .iter()
            .any(|&other| self.program.tables[other].alias == table.alias)
        {
            let message = format!(
                "`{}` is used twice in this FROM; give each source its own alias",
                table.alias
            );
            return fail(table.alias.span(), message);
        }
        let source = match table.source {
            Source::Query(query) => {
                let hidden = self.tables.split_off(siblings);
                self.query(query, None)?;
                self.tables.extend(hidden);
                Source::Query(query)
            }
            Source::Rust(tokens) => self.rust_source(tokens)?,
            nested => nested,
        };
        let reads = match &source {
            Source::Query(query) => self.program.queries[*query].outer.clone(),
            Source::Nested(collection) => collection.tables(),
            Source::Rust(_) => Tables::new(),
        };
        self.program.tables[id].source = source;
        self.tables.push(id);
        Ok(reads)
    }

    fn rust_source(&self, tokens: Vec<TokenTree>) -> Result<Source> {
        let path = &tokens[usize::from(is_punct(tokens.first(), '&'))..];
        match path {
            [TokenTree::Ident(name)] => {
                let named = self.named.iter().rev().find(|(own, _)| own == name);
                Ok(named.map_or(Source::Rust(tokens.clone()), |&(_, query)| Source::Query(query)))
            }
            [TokenTree::Ident(alias), rest @ ..] if let Some(table) = self.find(alias) => {
                if !rest.chunks(2).all(|step| is_punct(step.first(), '.') && step.len() == 2) {
                    return fail(
                        alias.span(),
                        "only a field of a row can be a source, as in `FROM orders o, o.lines l`",
                    );
                }
                let fields: Vec<_> = rest.iter().skip(1).step_by(2).cloned().collect();
                let span = fields.last().map_or(alias.span(), TokenTree::span);
                Ok(Source::Nested(Expr::leaf(
                    Kind::Column { table, alias: alias.clone(), fields },
                    span,
                )))
            }
            _ => Ok(Source::Rust(tokens)),
        }
    }

    fn find(&self, alias: &Ident) -> Option<TableId> {
        self.tables.iter().rev().copied().find(|&table| self.program.tables[table].alias == *alias)
    }

    /// A condition on rows.
    fn clause(&mut self, expr: &mut Expr, clause: &str) -> Result<()> {
        self.conditions(expr)?;
        checks::row_level(expr, clause)
    }

    /// An entry of `GROUP BY` or `ORDER BY`: a position, a result column's name, or an expression.
    fn result_reference(&mut self, expr: &mut Expr, items: &[Item], clause: &str) -> Result<()> {
        let is_alias = matches!(&expr.kind, Kind::Name(name, _) if self.find(name).is_some());
        if let Some(at) = columns::referenced(expr, items, clause)?.filter(|_| !is_alias) {
            *expr = items[at].expr.clone();
            return Ok(());
        }
        self.substitute_aliases(expr, items);
        let stray = self.stray_name(expr);
        self.expr(expr)?;
        stray.filter(|_| expr.is_constant()).map_or(Ok(()), Err)
    }

    /// Replaces the names given with `AS` by their expressions, except inside aggregates.
    fn substitute_aliases(&self, expr: &mut Expr, items: &[Item]) {
        match &expr.kind {
            Kind::Name(name, fields) if fields.is_empty() && self.find(name).is_none() => {
                if let Some(item) = items.iter().find(|item| item.alias.as_ref() == Some(name)) {
                    *expr = item.expr.clone();
                }
            }
            _ if expr.is_aggregate() => {}
            _ => expr.args.iter_mut().for_each(|arg| self.substitute_aliases(arg, items)),
        }
    }

    fn expr(&mut self, expr: &mut Expr) -> Result<()> {
        self.check_not_a_source(expr)?;
        let aggregated = expr.args.first().filter(|_| expr.is_aggregate());
        let stray = aggregated.and_then(|value| self.stray_name(value));
        expr.args.iter_mut().try_for_each(|arg| self.expr(arg))?;
        if let Some(error) = stray.filter(|_| expr.args[0].is_constant()) {
            return Err(error);
        }
        match &mut expr.kind {
            Kind::Name(name, fields) => {
                expr.span = fields.last().map_or(expr.span, TokenTree::span);
                expr.kind = match self.find(name) {
                    Some(table) => {
                        Kind::Column { table, alias: name.clone(), fields: fields.clone() }
                    }
                    None => {
                        self.names -= 1;
                        let tokens = quote!(#name #(.#fields)*);
                        Kind::Rust(Fragment {
                            id: self.names,
                            tokens,
                            uses: Vec::new(),
                            is_place: true,
                        })
                    }
                };
            }
            Kind::Rust(rust) | Kind::Method(rust) if rust.uses.is_empty() => {
                self.find_uses(rust.tokens.clone(), &mut rust.uses);
            }
            Kind::Subquery { form, query, outer } => {
                self.query(*query, Some(*form))?;
                outer.clone_from(&self.program.queries[*query].outer);
                if *form != Form::Exists {
                    checks::one_column(self.program.head(*query), *form)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Finds the aliases that a piece of Rust names.
    fn find_uses(&self, tokens: TokenStream, uses: &mut Vec<(Ident, TableId)>) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let after = |back: usize, symbol| at >= back && is_punct(tokens.get(at - back), symbol);
            let member = (after(1, '.') && !after(2, '.')) || (after(1, ':') && after(2, ':'));
            match token {
                TokenTree::Group(group) => self.find_uses(group.stream(), uses),
                TokenTree::Ident(name) if !member => {
                    uses.extend(self.find(name).map(|table| (name.clone(), table)));
                }
                _ => {}
            }
        }
    }
}

impl Query {
    /// Whether it is certain to have exactly one row.
    pub fn has_one_row(&self) -> bool {
        let whole = matches!(&self.body, Body::Select(select) if select.group.is_empty() && select.having.is_none());
        whole && self.is_grouped() && self.limit.is_none() && self.offset.is_none()
    }
}
