//! Ties each name to a table, a result column or a Rust value.

mod checks;
mod columns;
mod from;
mod names;
mod results;
mod strays;
mod with;

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream, TokenTree};

pub use self::columns::{column_names, positional_name};

use self::columns::KnownColumns;
use self::with::Definition;
use crate::ast::{
    Body, Expr, Form, Item, JoinClause, Kind, Program, Query, QueryId, Select, TableId, Tables,
};
use crate::error::Result;
use crate::parse::is_member;

struct Binder<'p> {
    program: &'p mut Program,
    /// The tables in scope and the queries named by `WITH`, the innermost last.
    tables: Vec<TableId>,
    named: Vec<(Ident, Definition)>,
    /// For each table, the position in `tables` at which its `FROM` starts.
    clause_starts: Vec<usize>,
    columns: BTreeMap<TableId, KnownColumns>,
    /// The columns that `USING` has named, the innermost last.
    merged: Vec<(Ident, Expr)>,
    done: Vec<bool>,
    /// The id of the latest Rust name. They count down, and those of the parser up.
    names: usize,
    /// Whether a name that is no alias is a column, rather than a Rust value.
    has_bare_columns: bool,
    /// Whether each `SELECT` decides that for itself.
    decides_by_select: bool,
    /// The tables that have been read as `alias.field`.
    aliased: Tables,
}

/// Among tokens, bare names are Rust values if the query makes sense that way. Otherwise they are
/// columns: everywhere if it has no `alias.field`, or else in each `SELECT` from one source that is
/// never read by its alias.
pub fn program(program: &mut Program) -> Result<()> {
    let (root, written) = (program.root, program.clone());
    let mut binder = Binder::new(program, written.is_string);
    let outcome = binder.query(root, None);
    // Beside an `alias.field`, nobody takes a bare name for a column.
    if !binder.aliased.is_empty() {
        program.constant_keys.clear();
    }
    if outcome.is_ok() || written.is_string {
        return outcome;
    }
    // A pass that finds another aliased table has read that table's `SELECT` wrongly.
    let mut aliased = Tables::new();
    loop {
        program.clone_from(&written);
        let mut binder = Binder::new(program, aliased.is_empty());
        (binder.decides_by_select, binder.aliased) = (!aliased.is_empty(), aliased.clone());
        let outcome = binder.query(root, None);
        if binder.aliased == aliased {
            program.constant_keys.clear();
            return outcome;
        }
        aliased = binder.aliased;
    }
}

impl<'p> Binder<'p> {
    fn new(program: &'p mut Program, has_bare_columns: bool) -> Self {
        Self {
            tables: Vec::new(),
            named: Vec::new(),
            clause_starts: vec![0; program.tables.len()],
            columns: BTreeMap::new(),
            merged: Vec::new(),
            done: vec![false; program.queries.len()],
            names: usize::MAX,
            has_bare_columns,
            decides_by_select: false,
            aliased: Tables::new(),
            program,
        }
    }
}

impl Binder<'_> {
    /// `form` is how an enclosing expression uses the query, if one does.
    fn query(&mut self, id: QueryId, form: Option<Form>) -> Result<()> {
        // The subject of a CASE is copied into each of its arms.
        if std::mem::replace(&mut self.done[id], true) {
            return Ok(());
        }
        let mut query = std::mem::take(&mut self.program.queries[id]);
        let (tables, named, merged) = (self.tables.len(), self.named.len(), self.merged.len());
        query.with.iter().try_for_each(|(name, inner)| self.define(name, *inner))?;
        for count in query.limit.iter_mut().chain(&mut query.offset) {
            self.row_count(count)?;
        }
        let mut reads = Tables::new();
        match &mut query.body {
            Body::Select(select) => {
                let outside = self.has_bare_columns;
                self.has_bare_columns = self.takes_bare_columns(select);
                self.select(select, form, &mut reads)?;
                for part in &mut query.order {
                    self.sort_key(&mut part.expr, select, "ORDER BY")?;
                }
                self.has_bare_columns = outside;
            }
            &mut Body::Set { op, span, left, right } => {
                self.query(left, None)?;
                self.start_step(id, op, left, &query.renamed)?;
                self.query(right, None)?;
                for side in [left, right] {
                    reads.extend(&self.program.queries[side].outer);
                }
                columns::match_sides(self.program, span, left, right, &mut query.order)?;
            }
        }
        self.tables.truncate(tables);
        self.named.truncate(named);
        self.merged.truncate(merged);
        reads.extend(
            query.results().chain(&query.limit).chain(&query.offset).flat_map(Expr::tables),
        );
        query.outer = reads.into_iter().filter(|table| self.tables.contains(table)).collect();
        checks::nesting(&query)?;
        self.program.queries[id] = query;
        Ok(())
    }

    fn takes_bare_columns(&self, select: &Select) -> bool {
        match Vec::from_iter(select.from.iter().flat_map(JoinClause::tables))[..] {
            [table] if self.decides_by_select => !self.aliased.contains(&table),
            [_, _, ..] if self.decides_by_select => false,
            _ => self.has_bare_columns,
        }
    }

    /// The number after `LIMIT`, `OFFSET` or `MAX ROWS`. Among tokens a bare name is a variable here.
    fn row_count(&mut self, count: &mut Expr) -> Result<()> {
        let is_variable = !self.program.is_string && count.find(&Expr::is_subquery).is_none();
        let outside = self.has_bare_columns;
        self.has_bare_columns &= !is_variable;
        self.expr(count)?;
        self.has_bare_columns = outside;
        checks::row_count(count)
    }

    fn select(
        &mut self,
        select: &mut Select,
        form: Option<Form>,
        reads: &mut Tables,
    ) -> Result<()> {
        self.joins(&mut select.from, self.tables.len(), reads)?;
        self.expand_stars(select)?;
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
        self.items(select)?;
        if let Some(error) = bare.filter(|_| form != Some(Form::Exists))
            && select.items.iter().all(|item| item.expr.is_constant())
        {
            return Err(error);
        }
        if let Some(filter) = &mut select.filter {
            self.check_no_result_name(filter, &select.items)?;
            self.clause(filter, "WHERE")?;
        }
        self.after_where(select)?;
        reads.extend(select.filter.iter().chain(&select.group).flat_map(Expr::tables));
        Ok(())
    }

    fn find(&self, alias: &Ident) -> Option<TableId> {
        self.tables.iter().rev().copied().find(|&table| self.program.tables[table].alias == *alias)
    }

    /// A condition on rows.
    fn clause(&mut self, expr: &mut Expr, clause: &str) -> Result<()> {
        self.conditions(expr)?;
        checks::row_level(expr, clause)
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
            Kind::Name(name, fields) => *expr = self.name(name, fields)?,
            Kind::Rust(rust) if let Some(path) = self.braced_variable(rust) => {
                (rust.tokens, rust.is_place) = (path, true);
            }
            // In a string, Rust is only ever a `$variable`.
            Kind::Rust(_) if self.program.is_string => {}
            Kind::Rust(rust) | Kind::Method(rust) if rust.uses.is_empty() => {
                self.find_uses(rust.tokens.clone(), &mut rust.uses);
            }
            Kind::Subquery { form, query, outer } => {
                self.query(*query, Some(*form))?;
                outer.clone_from(&self.program.queries[*query].outer);
                if *form != Form::Exists {
                    checks::width(self.program.head(*query), *form, expr.args.len().max(1))?;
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
            match token {
                TokenTree::Group(group) => self.find_uses(group.stream(), uses),
                TokenTree::Ident(name) if !is_member(&tokens, at) => {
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
        let whole = matches!(&self.body, Body::Select(select) if select.group.is_empty() && select.having.is_none() && select.qualify.is_none());
        whole && self.is_grouped() && self.limit.is_none() && self.offset.is_none()
    }
}
