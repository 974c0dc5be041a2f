//! Queries and their operators, as the core's `portable` data.

use proc_macro2::{Ident, Span, TokenStream};

use super::EnginePrinter;
use super::refusals::{check_call, refuse};
use super::scalar::{optional, reference};
use crate::ast::{
    Call, Direction, Expr, FrameBound, JoinKind, Kind, QueryId, SetOp, Source, Tables,
};
use crate::bind::column_names;
use crate::error::Result;
use crate::plan::{Condition, Join, Named, Plan};

/// `conditions`, cut at each `AND`.
fn conjuncts<'e>(conditions: impl IntoIterator<Item = &'e Expr>) -> Vec<&'e Expr> {
    let parts = |test: &'e Expr| match test.kind {
        Kind::And => conjuncts(Vec::from_iter(&test.args)),
        _ => vec![test],
    };
    conditions.into_iter().flat_map(parts).collect()
}

impl EnginePrinter<'_, '_> {
    /// A query's position in the printed list.
    pub(super) fn number(&self, id: QueryId) -> usize {
        self.plans.order.iter().position(|own| *own == id).expect("a query that is used has a plan")
    }

    pub(super) fn query(&mut self, id: QueryId) -> Result<TokenStream> {
        let (query, program) = (&self.plans.queries[&id], self.printer.program);
        let (project, count, offset) = match &query.root {
            Plan::Limit { input, limit } => (&**input, limit.count.as_ref(), limit.offset.as_ref()),
            project => (project, None, None),
        };
        let Plan::Project { input, columns } = project else {
            unreachable!("a query ends in a projection")
        };
        let (input, order) = match &**input {
            Plan::Sort { input, keys, .. } => (&**input, &keys[..]),
            input => (input, &[][..]),
        };
        if let Some(path) = program.head(id).into.as_ref().filter(|path| {
            program.head(program.root).into.as_ref().is_none_or(|root| !std::ptr::eq(root, *path))
        }) {
            let span =
                path.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span());
            return refuse(
                span,
                "a subquery that selects into a struct",
                "name its columns with AS",
            );
        }
        let is_named = query.form.is_none() && !self.printer.selects_plain_rows(id);
        let names =
            if is_named { column_names(program, id).unwrap_or_default() } else { Vec::new() };
        let names = names.iter().map(|name| name.to_string().replace("r#", ""));
        let mut outer = Vec::new();
        self.outer_references(id, &query.outer, &mut outer);
        let outer = Vec::from_iter(outer.into_iter().filter_map(reference));
        if let Some(count) = count.into_iter().chain(offset).find(|count| !count.is_constant()) {
            return refuse(count.span, "a LIMIT or OFFSET that reads a row", "use a Rust value");
        }
        let (input, columns) = (self.operator(input, &[])?, self.scalars(columns)?);
        let order = self.order(order.iter().map(|part| (&part.expr, part.direction)))?;
        let [limit, offset] =
            [count, offset].map(|count| count.map(|count| self.scalar(count)).transpose());
        let (limit, offset) = (optional(limit?), optional(offset?));
        Ok(q!(Query {
            input: #input, columns: #columns, names: &[#(#names),*], order: #order,
            limit: #limit, offset: #offset, outer: &[#(#outer),*],
        }))
    }

    /// Adds the columns of `tables` that a query reads, in its subqueries too.
    fn outer_references<'s>(&'s self, id: QueryId, tables: &Tables, found: &mut Vec<&'s Expr>) {
        for operator in self.plans.queries[&id].root.operators() {
            for expr in operator.exprs() {
                expr.walk(&mut |part| {
                    if let Kind::Column { table, .. } | Kind::Computed { table, .. } = part.kind
                        && tables.contains(&table)
                        && !found.iter().any(|seen| seen.is_same(part))
                    {
                        found.push(part);
                    }
                });
            }
            for inner in operator.queries(self.printer.program) {
                let tables = tables & &self.plans.queries[&inner].outer;
                if !tables.is_empty() {
                    self.outer_references(inner, &tables, found);
                }
            }
        }
    }

    fn order<'k>(
        &mut self,
        keys: impl Iterator<Item = (&'k Expr, Direction)>,
    ) -> Result<TokenStream> {
        let key = |(expr, Direction { descending, nulls_first })| {
            let value = self.scalar(expr)?;
            Ok(q!(Ordered { value: #value, descending: #descending, nulls_first: #nulls_first }))
        };
        let keys = keys.map(key).collect::<Result<Vec<_>>>()?;
        Ok(q!(&[#(#keys),*]))
    }

    fn filtered(&mut self, input: TokenStream, conditions: &[&Expr]) -> Result<TokenStream> {
        if conditions.is_empty() {
            return Ok(input);
        }
        let conditions = self.scalars(conjuncts(conditions.iter().copied()))?;
        Ok(q!(Operator::Filter(&#input, #conditions)))
    }

    /// The rows of `plan` that meet `later`, which thereby share a filter with its own conditions.
    fn operator(&mut self, plan: &Plan, later: &[&Expr]) -> Result<TokenStream> {
        let operator = match plan {
            Plan::Filter { input, conditions } => {
                return self.operator(input, &[&Vec::from_iter(conditions), later].concat());
            }
            Plan::Join(join) => return self.join(join, later),
            Plan::Unit => q!(Operator::Unit),
            Plan::Scan(table) => match self.printer.program.tables[*table].source {
                Source::Query(query) => {
                    let query = self.number(query);
                    q!(Operator::Derived { table: #table, query: #query })
                }
                _ => {
                    let source = self.datasets.iter().position(|own| own == table);
                    q!(Operator::Dataset { table: #table, source: #source })
                }
            },
            Plan::Aggregate { input, keys, aggregates, .. } => {
                let (input, calls) = (self.operator(input, &[])?, self.invocations(aggregates)?);
                let key = |Named { column, expr }: &Named| {
                    self.scalar(expr).map(|key| q!((#column, #key)))
                };
                let keys = keys.iter().map(key).collect::<Result<Vec<_>>>()?;
                q!(Operator::Aggregate { input: &#input, keys: &[#(#keys),*], calls: #calls })
            }
            Plan::Window { input, functions, .. } => {
                let (input, calls) = (self.operator(input, &[])?, self.invocations(functions)?);
                q!(Operator::Window(&#input, #calls))
            }
            Plan::SetOperation { op, sides, columns, .. } => {
                let op = match op {
                    SetOp::UnionAll => q!(UnionAll),
                    SetOp::Union => q!(Union),
                    SetOp::Intersect => q!(Intersect),
                    SetOp::Except => q!(Except),
                };
                let [left, right] = sides.map(|side| self.number(side));
                q!(Operator::Set { op: SetOperator::#op, sides: [#left, #right], columns: &[#(#columns),*] })
            }
            Plan::Expand { input, column, levels, has_total, .. } => {
                let input = self.operator(input, &[])?;
                q!(Operator::Expand { input: &#input, column: #column, levels: #levels, has_total: #has_total })
            }
            Plan::Unnest { collection, .. } => {
                return refuse(
                    collection.span,
                    "a row's own collection in FROM",
                    "keep its elements in a dataset of their own",
                );
            }
            Plan::Recursion { .. } => unreachable!("it was refused"),
            Plan::Sort { .. } | Plan::Project { .. } | Plan::Limit { .. } => {
                unreachable!("these end a query")
            }
        };
        self.filtered(operator, later)
    }

    /// Inner joins are a product under a filter, in which the engine finds the keys.
    fn join(&mut self, join: &Join, later: &[&Expr]) -> Result<TokenStream> {
        let (mut rows, layout) = (self.operator(&join.inputs[0].plan, &[])?, join.layout());
        let mut conditions = &join.conditions[..];
        for (at, input) in join.inputs.iter().enumerate().skip(1) {
            let right = self.operator(&input.plan, &[])?;
            if input.kind == JoinKind::Inner {
                rows = q!(Operator::Product(&[#rows, #right]));
                continue;
            }
            let is_earlier = |test: &&Condition| {
                test.on.is_none()
                    && layout.inputs(&test.expr.tables()).iter().all(|input| *input < at)
            };
            let earlier =
                Vec::from_iter(conditions.iter().take_while(is_earlier).map(|test| &test.expr));
            let own = conditions[earlier.len()..].iter().take_while(|test| test.on == Some(at));
            let own = Vec::from_iter(own.map(|test| &test.expr));
            conditions = &conditions[earlier.len() + own.len()..];
            let (left, on) = (self.filtered(rows, &earlier)?, self.scalars(conjuncts(own))?);
            let is_full = input.kind == JoinKind::Full;
            rows = q!(Operator::OuterJoin { sides: &[#left, #right], on: #on, is_full: #is_full });
        }
        let conditions = conditions.iter().map(|test| &test.expr);
        self.filtered(rows, &Vec::from_iter(conditions.chain(later.iter().copied())))
    }

    fn invocations(&mut self, calls: &[Named]) -> Result<TokenStream> {
        let print = |Named { column, expr }: &Named| {
            let Kind::Call(call) = &expr.kind else { unreachable!("an aggregate is a call") };
            self.invocation(*column, expr, call)
        };
        let calls = calls.iter().map(print).collect::<Result<Vec<_>>>()?;
        Ok(q!(&[#(#calls),*]))
    }

    fn invocation(&mut self, column: usize, expr: &Expr, call: &Call) -> Result<TokenStream> {
        check_call(expr, call)?;
        let (arguments, rest) = expr.args.split_at(call.arguments);
        let (arguments, keys) = arguments.split_at(call.arguments - call.order.len());
        let (filter, rest) = rest.split_at(call.filtered.into());
        let over = call.over.as_ref().map(|over| {
            let (partition, rest) = rest.split_at(over.partition_keys);
            let (keys, mut offsets) = (&rest[..over.order.len()], rest[over.order.len()..].iter());
            let [start, end] = [over.frame.start, over.frame.end].map(|bound| match bound {
                FrameBound::UnboundedPreceding | FrameBound::UnboundedFollowing => Ok(q!(FrameEnd::Unbounded)),
                FrameBound::CurrentRow => Ok(q!(FrameEnd::CurrentRow)),
                FrameBound::Preceding | FrameBound::Following => {
                    let name = Ident::new(&format!("{bound:?}"), Span::mixed_site());
                    self.scalar(offsets.next().expect("a bound has its offset")).map(|offset| q!(FrameEnd::#name(#offset)))
                }
            });
            let (start, end, by_value) = (start?, end?, over.frame.by_value);
            let (partition, order) = (self.scalars(partition)?, self.order(keys.iter().zip(over.order.iter().copied()))?);
            Ok(q!(WindowClause { partition: #partition, order: #order, by_value: #by_value, ends: [#start, #end] }))
        });
        let (over, args) = (optional(over.transpose()?), self.scalars(arguments)?);
        let filter = optional(filter.first().map(|filter| self.scalar(filter)).transpose()?);
        let order = self.order(keys.iter().zip(call.order.iter().copied()))?;
        let (Call { name, distinct, .. }, text) =
            (call, arguments.first().unwrap_or(expr).to_string());
        Ok(q!(Invocation {
            column: #column, name: #name, args: #args, distinct: #distinct, filter: #filter,
            order: #order, over: #over, text: #text,
        }))
    }
}
