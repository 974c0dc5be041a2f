//! Turns the operators below a query's projection into feeds.

use proc_macro2::{Span, TokenStream};

use super::feed::{Driver, Feed, Layer};
use super::filter::first_text;
use super::output::Wanted;
use super::{Printer, checked, names, tree};
use crate::ast::{ColumnId, Expr, Kind, QueryId, SetOp, SortPart, Source, TableId, Tables};
use crate::error::Result;
use crate::plan::Plan;

/// What becomes of an operator's rows.
#[derive(Default)]
pub struct Consumer<'c> {
    /// The tables that are read above it.
    pub reads: Tables,
    /// Those of them of which a column is only counted, which reads no row unless it can be null.
    pub counts: Tables,
    /// A column of text that an aggregate tests.
    pub text: Option<&'c Expr>,
    /// The top-k that takes them, if nothing but a filter stands between.
    pub top: Option<Top<'c>>,
}

pub struct Top<'t> {
    pub keys: &'t [SortPart],
    /// An expression for its `Cut`, which cannot fail.
    pub cut: TokenStream,
}

/// The feed of an `Outcome` of a list of rows.
fn listed_rows(span: Span, rows: &TokenStream, columns: &[ColumnId]) -> Feed {
    let columns: Vec<_> = columns.iter().copied().map(names::column).collect();
    Feed::new(Driver::Each(checked(span, rows)), tree(&columns), columns)
}

fn is_count_of_column(expr: &Expr) -> bool {
    matches!((&expr.kind, &expr.args[..]), (Kind::Call(call), [Expr { kind: Kind::Column { .. }, .. }])
        if call.name == "count" && !call.distinct)
}

impl Printer<'_> {
    /// The rows of `plan`. What has to run before them goes into `block`.
    pub(super) fn feed(
        &mut self,
        plan: &Plan,
        consumer: &Consumer<'_>,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let own = plan.exprs().into_iter().flat_map(Expr::tables);
        let below =
            Consumer { reads: own.chain(consumer.reads.clone()).collect(), ..Consumer::default() };
        let is_rust = |table: TableId| matches!(self.program.tables[table].source, Source::Rust(_));
        let mut feed = match plan {
            Plan::Unit => return Ok(Feed::new(Driver::Each(q!([()])), q!(()), Vec::new())),
            Plan::Scan(table) if is_rust(*table) => self.stream(*table, &[], consumer, block)?,
            Plan::Filter { input, conditions }
                if let Plan::Scan(table) = **input
                    && is_rust(table) =>
            {
                self.stream(table, conditions, consumer, block)?
            }
            Plan::Scan(table) => {
                let (relation, row) = (self.relation(*table, &[], block)?, names::row(*table));
                Feed::new(Driver::Each(q!(#relation.iter())), q!(#row), vec![row])
            }
            Plan::Filter { input, conditions } => {
                let mut feed = self.feed(input, &below, block)?;
                feed.layers.push(Layer::If(self.all_hold(conditions)?));
                feed
            }
            Plan::Unnest { input, table, collection, on, is_optional } => {
                let feed = self.feed(input, &below, block)?;
                self.unnest(feed, *table, collection, on, *is_optional)?
            }
            Plan::Join(join) => self.join(plan, join, consumer, block)?,
            Plan::Aggregate { input, keys, aggregates, by_spans, .. } => {
                let outside = self.scope.optional.clone();
                let others = plan.exprs().into_iter().filter(|expr| !is_count_of_column(expr));
                let counts = &below.reads - &others.flat_map(Expr::tables).collect();
                let tests_text = |part: &Expr| first_text(part).is_some();
                let test = plan.exprs().into_iter().find_map(|expr| expr.find(&tests_text));
                let text = test.and_then(first_text);
                let feed = self.feed(input, &Consumer { counts, text, ..below }, block)?;
                let feed = self.aggregate(plan, &feed, (keys, aggregates), *by_spans, block)?;
                self.scope.optional = outside;
                feed
            }
            Plan::Window { input, functions, .. } => {
                let feed = self.feed(input, &below, block)?;
                self.window(plan, &feed, functions, block)?
            }
            Plan::SetOperation { op, span, sides, columns, .. } => {
                self.set_operation(*op, *span, *sides, columns)?
            }
            Plan::Recursion { query, op, span, sides, columns, .. } => {
                let rows = self.recursion(*query, (*op, *span), *sides, columns)?;
                listed_rows(*span, &rows, columns)
            }
            Plan::Expand { input, column, levels, .. } => {
                let (mut feed, level) = (self.feed(input, &below, block)?, names::column(*column));
                feed.layers.push(Layer::Loop(q!(for #level in __kq::levels(#levels))));
                feed.bound.push(level);
                feed
            }
            Plan::Sort { .. } | Plan::Project { .. } | Plan::Limit { .. } => {
                unreachable!("these end a query")
            }
        };
        feed.layers
            .extend(self.measure(plan).map(|line| Layer::Run(q!(__profile.count(#line, 1);))));
        Ok(feed)
    }

    fn unnest(
        &mut self,
        mut feed: Feed,
        table: TableId,
        collection: &Expr,
        on: &[Expr],
        is_optional: bool,
    ) -> Result<Feed> {
        let (row, mut elements) = (names::row(table), self.elements(collection)?);
        if is_optional {
            let on = self.all_hold(on)?;
            feed.layers.push(Layer::Run(q!(let mut __elements = __kq::left_unnest(#elements);)));
            elements = q!(match __elements.advance() {
                __kq::Some(#row) => __elements.joined(#on, #row),
                __kq::None => __elements.unmatched(),
            });
            feed.layers.push(Layer::Loop(q!(while !__elements.is_done())));
            feed.layers.push(Layer::If(q!(let __kq::Some(#row) = (#elements))));
            self.scope.optional.insert(table);
        } else {
            feed.layers.push(Layer::Loop(q!(for #row in #elements)));
        }
        feed.bound.push(row);
        Ok(feed)
    }

    fn set_operation(
        &mut self,
        op: SetOp,
        span: Span,
        sides: [QueryId; 2],
        columns: &[ColumnId],
    ) -> Result<Feed> {
        let [left, right] = sides.map(|side| self.query(side, Wanted::Columns { most: None }));
        let (left, right, text) = (left?, right?, op.name());
        let rows = match op {
            SetOp::UnionAll => q_at!(span=> __kq::union_all((#left, #right), #text)),
            SetOp::Union => q_at!(span=> __kq::combine((#left, #right), #text, |_, _| true)),
            SetOp::Intersect => {
                q_at!(span=> __kq::combine((#left, #right), #text, |__left, __right| __left && __right))
            }
            SetOp::Except => {
                q_at!(span=> __kq::combine((#left, #right), #text, |__left, __right| __left && !__right))
            }
        };
        Ok(listed_rows(span, &rows, columns))
    }
}
