//! Turns each bound query into operators, in SQL's order of evaluation.
//!
//! Above an aggregate, an expression that is a key or an aggregate becomes a computed column, and
//! the rows of the tables are out of reach.

use std::borrow::Cow;
use std::collections::BTreeMap;

use proc_macro2::Span;

use super::{Limit, Named, Plan, Plans, QueryPlan, keys_in_rust};
use crate::ast::{
    Body, Call, ColumnId, Comparison, Expr, Form, Frame, Kind, Over, Program, Query, QueryId,
    Select, SortPart, TableId, Tables,
};
use crate::error::{Result, fail};

pub(super) struct Builder<'p> {
    pub program: &'p Program,
    pub scope: NameScope,
    plans: Plans,
    /// The numbers of tables and of computed columns so far.
    tables: usize,
    columns: usize,
}

/// What the expressions being lowered can refer to.
#[derive(Clone, Default)]
pub(super) struct NameScope {
    pub tables: Tables,
    /// Expressions as written, with the computed columns that hold their values.
    pub computed: Vec<(Expr, Expr)>,
    /// Whether the rows are those of `SELECT DISTINCT`.
    is_distinct: bool,
}

pub fn build(program: &Program) -> Result<Plans> {
    let plans = Plans { queries: BTreeMap::new(), order: Vec::new() };
    let mut builder = Builder {
        program,
        scope: NameScope::default(),
        plans,
        tables: program.tables.len(),
        columns: 0,
    };
    builder.query(program.root, None)?;
    let mut plans = builder.plans;
    for id in plans.order.clone().into_iter().rev() {
        let query = &plans.queries[&id];
        let sides = query
            .root
            .operators()
            .into_iter()
            .filter(|plan| matches!(plan, Plan::SetOperation { .. } | Plan::Recursion { .. }));
        let sides: Vec<_> =
            sides.filter(|_| query.is_repeated).flat_map(|plan| plan.sources(program)).collect();
        for side in sides {
            plans.queries.entry(side).and_modify(|side| side.is_repeated = true);
        }
    }
    Ok(plans)
}

/// The different parts of `exprs` that `test` accepts.
fn parts<'e>(exprs: impl Iterator<Item = &'e Expr>, test: fn(&Expr) -> bool) -> Vec<&'e Expr> {
    let mut parts: Vec<&Expr> = Vec::new();
    for expr in exprs {
        expr.walk(&mut |part| {
            if test(part) && !parts.iter().any(|seen| seen.is_same(part)) {
                parts.push(part);
            }
        });
    }
    parts
}

/// `ROW_NUMBER() OVER (PARTITION BY keys ORDER BY order) = 1`, which is what `DISTINCT ON` keeps.
fn is_first_of(keys: &[Expr], order: &[SortPart]) -> Expr {
    let over = Some(Over {
        partition_keys: keys.len(),
        order: order.iter().map(|part| part.direction).collect(),
        frame: Frame::DEFAULT,
    });
    let call = Call {
        name: "row_number",
        arguments: 0,
        order: Vec::new(),
        distinct: false,
        filtered: false,
        over,
    };
    let (span, args) = (keys[0].span, keys.iter().chain(order.iter().map(|part| &part.expr)));
    let number = Expr::new(Kind::Call(Box::new(call)), span, args.cloned().collect());
    let one = Expr::integer(1, span);
    Expr::new(Kind::Compare(Comparison::Equal), span, vec![number, one])
}

impl Builder<'_> {
    /// Plans a query, and gives the tables of enclosing queries that it reads.
    pub fn query(&mut self, id: QueryId, form: Option<Form>) -> Result<Tables> {
        if let Some(done) = self.plans.queries.get(&id) {
            return Ok(done.outer.clone());
        }
        let (query, outside) = (&self.program.queries[id], self.scope.clone());
        self.scope.is_distinct = false;
        let [count, offset] = [&query.limit, &query.offset]
            .map(|count| count.as_ref().map(|count| self.lower(count)));
        let limit = Limit { count: count.transpose()?, offset: offset.transpose()? };
        let (mut plan, columns) = match &query.body {
            Body::Select(select) => (
                self.select(query, select)?,
                select.items.iter().map(|item| item.expr.clone()).collect(),
            ),
            &Body::Set { op, span, left, right } => {
                self.query(left, None)?;
                let working_table = query.recursion.as_ref().map(|own| own.working_table);
                self.scope.tables.extend(working_table);
                self.query(right, None)?;
                let table = working_table.unwrap_or_else(|| self.new_table());
                let (items, sides) = (&self.program.head(left).items, [left, right]);
                let outputs: Vec<_> = items
                    .iter()
                    .enumerate()
                    .map(|(at, item)| Expr::leaf(Kind::Output(at), item.expr.span))
                    .collect();
                let columns = outputs.iter().map(|output| self.name(table, output)).collect();
                let plan = match working_table {
                    Some(_) => Plan::Recursion { query: id, op, span, sides, table, columns },
                    None => Plan::SetOperation { op, span, sides, table, columns },
                };
                (plan, outputs)
            }
        };
        let columns = self.lower_all(if form == Some(Form::Exists) { &[] } else { &columns })?;
        if !query.order.is_empty() && form != Some(Form::Exists) {
            let key = |part: &SortPart| Ok(SortPart { expr: self.lower(&part.expr)?, ..*part });
            let keys = query.order.iter().map(key).collect::<Result<_>>()?;
            plan = Plan::Sort { input: Box::new(plan), keys, limit: None };
        }
        plan = Plan::Project { input: Box::new(plan), columns };
        if limit.exprs().next().is_some() {
            plan = Plan::Limit { input: Box::new(plan), limit };
        }
        self.scope = outside;
        let outer = self.plans.outer_tables(self.program, &plan);
        let is_repeated = !outer.is_empty();
        self.plans.queries.insert(
            id,
            QueryPlan {
                root: plan,
                outer: outer.clone(),
                form,
                is_repeated,
                memo_keys: Vec::new(),
            },
        );
        self.plans.order.push(id);
        Ok(outer)
    }

    /// Every operator before sorting.
    fn select(&mut self, query: &Query, select: &Select) -> Result<Plan> {
        let outside = self.scope.clone();
        let from = self.from(&select.from)?;
        let mut plan = Plan::filter(from, self.lower_all(select.filter.as_slice())?);
        if query.is_grouped() {
            let calls = parts(query.results(), Expr::is_aggregate);
            plan = match select.rolled_up {
                0 => {
                    self.aggregate(plan, &Vec::from_iter(&select.group), &calls, outside.clone())?
                }
                _ => self.rollup(plan, select, &calls, outside.clone())?,
            };
            plan = Plan::filter(plan, self.lower_all(select.having.as_slice())?);
        }
        plan = self.window(plan, &parts(query.results(), Expr::is_window))?;
        plan = Plan::filter(plan, self.lower_all(select.qualify.as_slice())?);
        if !select.distinct_on.is_empty() {
            let is_first = is_first_of(&select.distinct_on, &query.order);
            plan = self.window(plan, &[&is_first.args[0]])?;
            plan = Plan::filter(plan, vec![self.lower(&is_first)?]);
        }
        if select.distinct {
            let keys: Vec<_> = select.items.iter().map(|item| &item.expr).collect();
            plan = self.aggregate(plan, &keys, &[], NameScope { is_distinct: true, ..outside })?;
        }
        Ok(plan)
    }

    fn window(&mut self, input: Plan, calls: &[&Expr]) -> Result<Plan> {
        if calls.is_empty() {
            return Ok(input);
        }
        let (table, lowered) = (self.new_table(), self.lower_calls(calls)?);
        Ok(Plan::Window {
            input: Box::new(input),
            table,
            functions: self.name_all(table, calls, lowered),
        })
    }

    /// Afterwards the scope is `outside`, with the keys and the aggregates.
    pub fn aggregate(
        &mut self,
        input: Plan,
        keys: &[&Expr],
        aggregates: &[&Expr],
        outside: NameScope,
    ) -> Result<Plan> {
        let lowered_keys = keys.iter().map(|key| self.lower(key)).collect::<Result<_>>()?;
        let (table, lowered) = (self.new_table(), self.lower_calls(aggregates)?);
        self.scope = outside;
        let (keys, aggregates) =
            (self.name_all(table, keys, lowered_keys), self.name_all(table, aggregates, lowered));
        Ok(Plan::Aggregate { input: Box::new(input), table, keys, aggregates, by_spans: false })
    }

    pub fn new_table(&mut self) -> TableId {
        self.tables += 1;
        self.tables - 1
    }

    /// A new computed column, and an expression that reads it.
    pub fn new_column(&mut self, table: TableId, text: String, span: Span) -> (ColumnId, Expr) {
        let column = self.columns;
        self.columns += 1;
        (column, Expr::leaf(Kind::Computed { table, column, text }, span))
    }

    /// Puts a new computed column in scope, for the expression `written`.
    fn name(&mut self, table: TableId, written: &Expr) -> ColumnId {
        let (column, reader) = self.new_column(table, written.to_string(), written.span);
        self.scope.computed.push((written.clone(), reader));
        column
    }

    fn name_all(&mut self, table: TableId, written: &[&Expr], lowered: Vec<Expr>) -> Vec<Named> {
        written
            .iter()
            .zip(lowered)
            .map(|(written, expr)| Named { column: self.name(table, written), expr })
            .collect()
    }

    fn lower_calls(&mut self, calls: &[&Expr]) -> Result<Vec<Expr>> {
        calls
            .iter()
            .map(|call| Ok(Expr::new(call.kind.clone(), call.span, self.lower_all(&call.args)?)))
            .collect()
    }

    pub fn lower_all(&mut self, exprs: &[Expr]) -> Result<Vec<Expr>> {
        exprs.iter().map(|expr| self.lower(expr)).collect()
    }

    /// `expr` in terms of what is in scope.
    pub fn lower(&mut self, expr: &Expr) -> Result<Expr> {
        let find = |same: fn(&Expr, &Expr) -> bool| {
            self.scope.computed.iter().rev().find(|(own, _)| same(own, expr))
        };
        if let Some((_, column)) =
            find(Expr::is_same).or_else(|| find(Expr::is_alike)).filter(|_| !expr.is_literal())
        {
            return Ok(Expr { span: expr.span, ..column.clone() });
        }
        let (mut kind, mut args) = (expr.kind.clone(), Cow::from(&expr.args));
        match &mut kind {
            Kind::Column { table, .. } => self.check_in_scope(*table, expr)?,
            Kind::Rust(rust) | Kind::Method(rust) => {
                if rust.uses.iter().any(|(_, table)| !self.scope.tables.contains(table)) {
                    let written = self.scope.computed.iter().map(|(own, _)| own);
                    let keys = written.filter(|own| own.tables().is_disjoint(&self.scope.tables));
                    keys_in_rust::lift(rust, args.to_mut(), &Vec::from_iter(keys));
                }
                rust.uses.iter().try_for_each(|(_, table)| self.check_in_scope(*table, expr))?;
            }
            Kind::Subquery { form, query, outer } => *outer = self.query(*query, Some(*form))?,
            Kind::Call(_) => {
                return fail(
                    expr.span,
                    format!("`{expr}` cannot stand here; with SELECT DISTINCT, select it too"),
                );
            }
            Kind::Star | Kind::Name(..) => return fail(expr.span, "expected an expression"),
            _ => {}
        }
        Ok(Expr::new(kind, expr.span, self.lower_all(&args)?))
    }

    fn check_in_scope(&self, table: TableId, reader: &Expr) -> Result<()> {
        if self.scope.tables.contains(&table) {
            Ok(())
        } else if self.scope.is_distinct {
            fail(
                reader.span,
                format!("with SELECT DISTINCT, `{reader}` must be selected to be sorted by"),
            )
        } else {
            let fix = "add it to GROUP BY, or put it inside an aggregate such as MAX or FIRST";
            fail(reader.span, format!("`{reader}` is neither grouped nor aggregated: {fix}"))
        }
    }
}
