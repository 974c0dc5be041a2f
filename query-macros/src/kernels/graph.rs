//! Prints a join's conditions: each once as a kernel, and once as data for the executor's planner.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;

use super::filter::{first_text, is_quick, passes};
use super::join::Tuples;
use super::operator::Consumer;
use super::value::demand;
use super::{Mode, Printer, hints, names};
use crate::ast::{self, Expr, JoinKind, Kind, Source, Tables};
use crate::error::Result;
use crate::plan::{Condition, KeyComparison, Layout, Operand, Plan, Role};

/// The kernels of one join so far.
struct Graph<'g> {
    tuples: &'g Tuples<'g>,
    layout: Layout,
    block: &'g mut TokenStream,
    kernels: Vec<Ident>,
    /// The different operands. One is a closure for each way that its rows may be missing.
    operands: Vec<&'g Operand>,
    closures: Vec<((usize, Tables, bool), Ident)>,
    /// Pairs of a kernel and the keys that an outer query has for it.
    outer_keys: Vec<TokenStream>,
    shares_scans: bool,
}

impl Graph<'_> {
    /// Gives the kernel's number.
    fn add(&mut self, printer: &mut Printer<'_>, kernel: &TokenStream) -> usize {
        let name = printer.fresh("kernel");
        self.block.extend(q!(let #name = #kernel;));
        self.kernels.push(name);
        self.kernels.len() - 1
    }
}

fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| q!(__kq::None), |value| q!(__kq::Some(#value)))
}

impl Printer<'_> {
    /// An expression for the executor's `Join`.
    pub(super) fn graph(
        &mut self,
        tuples: &Tuples<'_>,
        consumer: &Consumer<'_>,
        block: &mut TokenStream,
    ) -> Result<TokenStream> {
        let join = tuples.join;
        let mut graph = Graph {
            tuples,
            layout: join.layout(),
            block,
            kernels: Vec::new(),
            operands: Vec::new(),
            closures: Vec::new(),
            outer_keys: Vec::new(),
            shares_scans: false,
        };
        let inputs = (0..join.inputs.len())
            .map(|at| self.input_data(&mut graph, at, consumer))
            .collect::<Result<Vec<_>>>()?;
        let conditions = join
            .conditions
            .iter()
            .map(|test| self.condition_data(&mut graph, test))
            .collect::<Result<Vec<_>>>()?;
        let text = consumer.text.filter(|text| !graph.layout.is_outer(&text.tables()));
        let text = text.map(|text| self.text_kernel(tuples, text, None)).transpose()?;
        let text = option(text.map(|kernel| graph.add(self, &kernel)));
        let mut options = self.first_rows(&mut graph, consumer)?;
        let Graph { kernels, outer_keys, shares_scans, .. } = graph;
        if shares_scans {
            let scans = names::numbered("shared_scans", 0);
            if self.define(&scans) {
                self.constants.extend(
                    q!(let #scans = <__kq::SharedScans as ::core::default::Default>::default();),
                );
            }
            options.extend(q!(.sharing(&#scans)));
        }
        let (correlated, calls_rust, existence) =
            (self.scope.is_repeated, self.scope.calls_rust, join.is_existence);
        let (relations, count) =
            (tuples.relations.iter().map(|relation| &relation.name), kernels.len());
        // A correlated join runs on one thread, but builds its indexes on all.
        let (sharing, bound) = if self.program.parallel.is_some() {
            (q!(Shared), q!(+ ::core::marker::Sync))
        } else {
            (q!(Local), q!())
        };
        block.extend(q! {
            let __extents = [#(#relations.extent()),*];
            let __kernels: [&(dyn __kq::Kernel #bound); #count] = [#(&#kernels),*];
        });
        if correlated {
            let cache = self.fresh("plan_cache");
            self.prelude
                .extend(q!(let #cache = <__kq::PlanCache as ::core::default::Default>::default();));
            block.extend(q!(let __outer_keys = [#(#outer_keys),*];));
            options.extend(q!(.cached(&#cache, &__outer_keys)));
        }
        let graph = q!(__kq::graph::JoinGraph {
            inputs: &[#(#inputs),*],
            conditions: &[#(#conditions),*],
            correlated: #correlated,
            calls_rust: #calls_rust,
            existence: #existence,
            text: #text,
        });
        Ok(q!(__kq::Join::new(&#graph, &__extents, __kq::Kernels::#sharing(&__kernels)) #options))
    }

    /// The kernel of `conditions`.
    fn test(
        &mut self,
        graph: &mut Graph<'_>,
        conditions: &[Expr],
        on: Option<usize>,
    ) -> Result<usize> {
        let reads = conditions.iter().flat_map(Expr::tables).collect();
        let scanned = graph.tuples.scanned(conditions);
        let test = self.kernel_body(graph.tuples, &reads, on, |printer| {
            let holds = printer.all_hold(conditions)?;
            let mut streamed = Vec::<Expr>::new();
            // Quick conditions are all tested on each row, and others only where those before hold.
            let always =
                conditions.iter().take_while(|test| is_quick(test)).flat_map(|test| &test.args);
            let is_column = |part: &Expr| matches!(part.kind, Kind::Column { .. });
            let first =
                conditions[0].find(&is_column).filter(|_| first_text(&conditions[0]).is_none());
            for column in first.into_iter().chain(always.filter(|arg| is_column(arg))) {
                if scanned.is_some_and(|table| {
                    streamed.is_empty() || !printer.scope.optional.contains(&table)
                }) && !streamed.iter().any(|seen| seen.is_same(column))
                {
                    streamed.push(column.clone());
                }
            }
            printer.scope.scanned = scanned;
            let (Some(table), [first, others @ ..]) =
                (scanned, &printer.values(&streamed, Mode::Peek)?[..])
            else {
                return Ok(holds);
            };
            let row = names::row(table);
            let others =
                (!others.is_empty()).then(|| q!(if __kq::is_wide(#row) { #(let _ = #others;)* }));
            Ok(q!({ let _ = #first; #others #holds }))
        })?;
        let kernel = match first_text(&conditions[0]) {
            Some(text) => {
                let text = self.text_kernel(graph.tuples, text, on)?;
                q!((#text, __kq::condition(#test)))
            }
            None => q!(__kq::condition(#test)),
        };
        Ok(graph.add(self, &kernel))
    }

    fn text_kernel(
        &mut self,
        tuples: &Tuples<'_>,
        text: &Expr,
        on: Option<usize>,
    ) -> Result<TokenStream> {
        let text = self.kernel_body(tuples, &text.tables(), on, |printer| {
            printer.scope.scanned = tuples.scanned(std::slice::from_ref(text));
            printer.value(text, Mode::Peek)
        })?;
        Ok(q!(__kq::text_kernel(#text)))
    }

    /// The table, if an input is a Rust source, which may have indexes.
    fn rust_source(&self, input: &Plan) -> Option<ast::TableId> {
        let &Plan::Scan(table) = input else { return None };
        matches!(self.program.tables[table].source, Source::Rust(_)).then_some(table)
    }

    fn input_data(
        &mut self,
        graph: &mut Graph<'_>,
        at: usize,
        consumer: &Consumer<'_>,
    ) -> Result<TokenStream> {
        let Tuples { join, relations } = graph.tuples;
        let (input, relation) = (&join.inputs[at], &relations[at].name);
        let mut filters = Vec::new();
        for pass in passes(&input.filters) {
            let (kernel, can_fail) = (self.test(graph, pass, join.owner(at))?, pass[0].can_fail());
            let (is_movable, is_cheap) =
                (!pass.iter().any(Expr::calls_rust_on_rows), pass.iter().all(is_quick));
            filters.push(q!(__kq::graph::InputFilter {
                kernel: #kernel, is_movable: #is_movable, is_cheap: #is_cheap, can_fail: #can_fail,
            }));
        }
        let hints = match self.rust_source(&input.plan) {
            Some(table) => self.hints(table, &input.filters, &hints::first_rows(None))?,
            None => q!(()),
        };
        let source = graph.add(self, &q!(#relation.source(#hints)));
        let tables = input.plan.tables();
        let name =
            crate::text::list(tables.iter().map(|&table| &self.program.tables[table].alias), ", ");
        let kind = match input.kind {
            JoinKind::Inner => q!(Inner),
            JoinKind::Full => q!(Full),
            _ if input.is_matched => q!(Inner),
            JoinKind::Left | JoinKind::Right => q!(Left),
        };
        let (volatile, is_read) = (
            self.is_volatile(input),
            tables
                .iter()
                .any(|table| consumer.reads.contains(table) && !consumer.counts.contains(table)),
        );
        Ok(q!(__kq::graph::JoinInput {
            name: #name,
            kind: __kq::graph::JoinKind::#kind,
            filters: &[#(#filters),*],
            source: #source,
            volatile: #volatile,
            is_read: #is_read,
        }))
    }

    fn condition_data<'g>(
        &mut self,
        graph: &mut Graph<'g>,
        condition: &'g Condition,
    ) -> Result<TokenStream> {
        let Condition { expr, on, .. } = condition;
        let (mut branches, mut last) = (Vec::new(), None);
        for branch in &condition.branches {
            let comparisons =
                branch.iter().map(|comparison| self.comparison_data(graph, comparison, *on));
            let (kernels, comparisons): (Vec<_>, Vec<_>) = comparisons.collect::<Result<_>>()?;
            branches.push(q!(&[#(#comparisons),*]));
            last = kernels.last().copied();
        }
        let kernel = match condition.as_comparison().and(last) {
            Some(kernel) => kernel,
            None => self.test(graph, std::slice::from_ref(expr), *on)?,
        };
        let on = option(on.filter(|&on| !graph.tuples.join.inputs[on].is_matched));
        let inputs = graph.layout.inputs(&expr.tables());
        let (can_fail, is_costly) = (expr.can_fail(), expr.has_correlated_subquery());
        Ok(q!(__kq::graph::JoinCondition {
            kernel: #kernel,
            inputs: &[#(#inputs),*],
            on: #on,
            can_fail: #can_fail,
            is_costly: #is_costly,
            branches: &[#(#branches),*],
        }))
    }

    fn comparison_data<'g>(
        &mut self,
        graph: &mut Graph<'g>,
        comparison: &'g KeyComparison,
        on: Option<usize>,
    ) -> Result<(usize, TokenStream)> {
        let &KeyComparison { op, span, role, is_negated, .. } = comparison;
        let [left, right] = comparison
            .operands
            .each_ref()
            .map(|operand| self.operand(graph, operand, on, role == Role::Key));
        let [(left_id, left), (right_id, right)] = [left?, right?];
        let tested = match op {
            _ if !is_negated => op,
            ast::Comparison::Less => ast::Comparison::AtLeast,
            _ => ast::Comparison::Greater,
        };
        let (name, is_null_safe) =
            (Ident::new(&format!("{tested:?}"), span), role == Role::NullSafePart);
        let wanted = !is_negated;
        let mut test =
            q_at!(span=> __kq::is(#wanted, &__kq::compare(__kq::#name, (__left, __right))));
        if is_null_safe {
            test = q!(#test || __kq::is(true, &__kq::is_null(__left)) && __kq::is(true, &__kq::is_null(__right)));
        }
        let method = if op == ast::Comparison::Equal {
            q!(equality::<#is_null_safe>)
        } else {
            q!(inequality::<#is_negated>)
        };
        let kernel = graph.add(
            self,
            &q_at!(span=> __kq::operands(&#left, &#right, |__left, __right| #test).#method()),
        );
        graph.outer_keys.extend(
            comparison.shared_key.map(names::shared_keys).map(|keys| q!((#kernel, &#keys))),
        );
        let is_key = op == ast::Comparison::Equal && matches!(role, Role::Key | Role::Whole);
        let left_data =
            self.operand_data(graph, &comparison.operands[0], left_id, is_key.then_some(&right));
        let right_data =
            self.operand_data(graph, &comparison.operands[1], right_id, is_key.then_some(&left));
        Ok((
            kernel,
            q!(__kq::graph::JoinComparison { kernel: #kernel, operands: [#left_data, #right_data] }),
        ))
    }

    /// The number of an operand, and the closure that computes it.
    fn operand<'g>(
        &mut self,
        graph: &mut Graph<'g>,
        operand: &'g Operand,
        on: Option<usize>,
        is_key: bool,
    ) -> Result<(usize, Ident)> {
        let Operand { expr, tables, .. } = operand;
        let id = graph
            .operands
            .iter()
            .position(|seen| seen.tables == *tables && seen.expr.is_same(expr));
        let id = id.unwrap_or_else(|| {
            graph.operands.push(operand);
            graph.operands.len() - 1
        });
        let variant = (id, &graph.tuples.missing(on) & tables, is_key);
        if let Some((_, name)) = graph.closures.iter().find(|(own, _)| *own == variant) {
            return Ok((id, name.clone()));
        }
        let value = self.kernel_body(graph.tuples, &expr.tables(), on, |printer| {
            let scanned = graph.tuples.scanned(std::slice::from_ref(expr));
            printer.scope.scanned = scanned.filter(|_| expr.find(&Expr::is_subquery).is_none());
            let value = printer.value(expr, Mode::Peek)?;
            Ok(if is_key { demand("grouped", expr, value) } else { value })
        })?;
        let name = self.fresh("operand");
        graph.block.extend(q!(let #name = __kq::operand(#value);));
        graph.closures.push((variant, name.clone()));
        Ok((id, name))
    }

    /// `equals` is the other operand, if an index of this one can be asked for its values.
    fn operand_data(
        &mut self,
        graph: &mut Graph<'_>,
        operand: &Operand,
        id: usize,
        equals: Option<&Ident>,
    ) -> TokenStream {
        let (inputs, correlated) =
            (graph.layout.inputs(&operand.tables), graph.layout.is_outer(&operand.tables));
        let Tuples { join, relations } = graph.tuples;
        let seek = match (&inputs[..], hints::column(&operand.expr), equals) {
            (&[input], Some(column), Some(values))
                if self.rust_source(&join.inputs[input].plan).is_some() =>
            {
                let relation = &relations[input].name;
                Some(graph.add(self, &q!(#relation.seek(#column, &#values))))
            }
            _ => None,
        };
        let (seek, is_movable) = (option(seek), !operand.expr.calls_rust_on_rows());
        let shared_column = operand.shared_column.as_ref().filter(|_| !correlated);
        graph.shares_scans |= shared_column.is_some();
        let shared_column = option(shared_column);
        q!(__kq::graph::JoinOperand {
            id: #id, inputs: &[#(#inputs),*], correlated: #correlated, is_movable: #is_movable, seek: #seek,
            shared_column: #shared_column,
        })
    }

    /// The call that tells the join that only its first rows matter, if that is so.
    fn first_rows(
        &mut self,
        graph: &mut Graph<'_>,
        consumer: &Consumer<'_>,
    ) -> Result<TokenStream> {
        let order = &graph.tuples.join.first_rows;
        if order.is_empty() {
            return Ok(TokenStream::new());
        }
        let reads = order.iter().flat_map(|part| part.expr.tables()).collect();
        let key = self.kernel_body(graph.tuples, &reads, None, |printer| {
            printer.sort_key(order, Mode::Peek)
        })?;
        let kernel = graph.add(self, &q!(__kq::ordering(#key)));
        let count =
            consumer.top.as_ref().map(|top| &top.cut).map_or_else(|| q!(1), |cut| q!(#cut.end()));
        Ok(q!(.first_rows(#kernel, #count)))
    }
}
