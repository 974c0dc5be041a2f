//! `GROUP BY`, aggregates and `DISTINCT`.

use proc_macro2::{Ident, Span, TokenStream};

use super::column::owned_outcome;
use super::feed::{Driver, Feed, Layer};
use super::value::demand;
use super::{Mode, Printer, checked, names, tree};
use crate::ast::{Call, Expr, Kind, SortPart};
use crate::error::Result;
use crate::plan::{Named, Plan};

/// The code of one aggregate.
pub struct Accumulation {
    /// Its state before any row.
    pub start: TokenStream,
    /// What a row adds.
    pub value: TokenStream,
    /// What is aggregated, for the message of a failure.
    pub text: String,
    pub span: Span,
}

impl Printer<'_> {
    /// An argument that has one value for all rows, as the type that its function wants.
    pub(super) fn parameter(&mut self, expr: &Expr) -> Result<TokenStream> {
        let (value, text) = (self.value(expr, Mode::Peek)?, expr.to_string());
        Ok(checked(expr.span, &q_at!(expr.span=> __kq::fill(#value, #text))))
    }

    pub(super) fn accumulation(&mut self, expr: &Expr, call: &Call) -> Result<Accumulation> {
        let (arguments, rest) = expr.args.split_at(call.arguments);
        let (arguments, keys) = arguments.split_at(call.arguments - call.order.len());
        let span = arguments.first().map_or(expr.span, |argument| argument.span);
        let name = Ident::new(call.name, span);
        let mut start = match (call.name, arguments) {
            ("quantile", [_, fraction]) => {
                self.parameter(fraction).map(|fraction| q_at!(span=> __kq::quantile(#fraction)))?
            }
            ("aggregate", [_, accumulator]) => {
                let accumulator = self.value(accumulator, Mode::Peek)?;
                q_at!(span=> __kq::custom(__kq::prototype(#accumulator)))
            }
            ("string_agg", [_, separator]) => {
                let separator = self.value(separator, Mode::Peek)?;
                q_at!(span=> __kq::string_agg(#separator))
            }
            _ => q_at!(span=> __kq::#name()),
        };
        if call.distinct {
            start = q_at!(span=> __kq::distinct(#start));
        }
        let mut value = match (call.name, arguments) {
            (_, []) => q!(__kq::plain(true)),
            ("count", [value]) if !call.distinct => {
                self.value(value, Mode::Peek).map(|value| q_at!(span=> __kq::presence(#value)))?
            }
            ("min_by" | "max_by", _) => self
                .values(arguments, Mode::Take)
                .map(|pair| q_at!(span=> __kq::keyed(#(#pair),*)))?,
            (_, [value, ..]) => self.aggregated(call, value)?,
        };
        if !keys.is_empty() {
            let part = |(expr, &direction): (&Expr, _)| SortPart { expr: expr.clone(), direction };
            let key =
                self.sort_key(&Vec::from_iter(keys.iter().zip(&call.order).map(part)), Mode::Take)?;
            start = q_at!(span=> __kq::in_order(#start));
            value = q_at!(span=> __kq::with_order(#value, #key));
        }
        if call.filtered {
            let filter = self.holds(&rest[0], true)?;
            value = q_at!(span=> if #filter { #value } else { __kq::left_out() });
        }
        Ok(Accumulation {
            start,
            value,
            text: arguments.first().map(Expr::to_string).unwrap_or_default(),
            span,
        })
    }

    fn aggregated(&mut self, call: &Call, expr: &Expr) -> Result<TokenStream> {
        let value = self.value(expr, Mode::Take)?;
        let value = match call.name {
            "sum" | "checked_sum" => demand("summed", expr, value),
            "avg" | "median" | "quantile" | "variance" | "stddev" => {
                demand("measured", expr, value)
            }
            "min" | "max" => demand("ordered", expr, value),
            _ => value,
        };
        Ok(if call.distinct { demand("grouped", expr, value) } else { value })
    }

    /// Groups `input` by `keys`, or without keys into one group.
    pub(super) fn aggregate(
        &mut self,
        plan: &Plan,
        input: &Feed,
        (keys, aggregates): (&[Named], &[Named]),
        by_spans: bool,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let key = tree(self.group_keys(keys.iter().map(|key| &key.expr), Mode::Take)?);
        let (mut starts, mut values, mut layers) = (Vec::new(), Vec::new(), Vec::new());
        for Named { column, expr } in aggregates {
            let Kind::Call(call) = &expr.kind else { unreachable!("an aggregate is a call") };
            let Accumulation { mut start, mut value, text, span } =
                self.accumulation(expr, call)?;
            let fails_when_read =
                (expr.can_fail() || call.name == "sum") && self.guarded_columns.contains(column);
            let name = names::at(names::column(*column), span);
            let mut result = owned_outcome(span, &q_at!(span=> __kq::finish(#name, #text)));
            if fails_when_read {
                self.fallible_columns.insert(*column);
                let state = checked(span, &q!(#name.0));
                start = q_at!(span=> __kq::Fallible(__kq::Ok(#start)));
                value = q_at!(span=> __kq::attempt(|| __kq::Ok(#value)));
                result = q_at!(span=> __kq::attempt(|| { let #name = #state; __kq::Ok(#result) }));
            }
            layers.push(Layer::Run(q!(let #name = #result;)));
            starts.push(start);
            values.push(value);
        }
        let (starts, values, groups) = (tree(starts), tree(values), self.fresh("groups"));
        let initial = if self.is_parallel() {
            q!(::core::clone::Clone::clone(&__initial))
        } else {
            q!(__initial)
        };
        let (start, add) = match keys.first() {
            Some(first) => (
                q!(__kq::groups(#initial)),
                q_at!(first.expr.span=> __kq::group(__state, #key, #values);),
            ),
            None => (initial, q!(__kq::Gather::gather(__state, #values);)),
        };
        let state = match &input.driver {
            Driver::Join(join) if by_spans => {
                let (tree, step) = (self.fresh("segment_tree"), input.step(&add));
                self.prelude.extend(
                    q!(let #tree = <__kq::SegmentTree<_> as ::core::default::Default>::default();),
                );
                checked(Span::mixed_site(), &q!(__kq::fold_span(&#join, &#tree, #start, #step)))
            }
            _ if keys.is_empty() => self.drive(input, &start, &add),
            Driver::Join(join) if self.is_parallel() => {
                let (start, step) = (input.start(&start), input.step(&add));
                checked(Span::mixed_site(), &q!(__kq::group_parallel(&#join, #start, #step)))
            }
            _ => {
                let groups = self.drive(input, &start, &add);
                q!(#groups.finish())
            }
        };
        let state = match plan.inputs()[..] {
            [Plan::Expand { has_total: true, .. }] => q!(__kq::with_total(#state, || #starts)),
            _ => state,
        };
        let state = self.timed(plan, state);
        block.extend(q!(let __initial = #starts; let #groups = #state;));
        let columns = |named: &[Named]| {
            named.iter().map(|named| names::column(named.column)).collect::<Vec<_>>()
        };
        let (bound, states) =
            ([columns(keys), columns(aggregates)].concat(), tree(columns(aggregates)));
        Ok(match keys {
            [] => Feed { driver: Driver::Each(q!([#groups])), pattern: states, layers, bound },
            _ => Feed {
                driver: Driver::Each(q!(#groups)),
                pattern: tree([tree(columns(keys)), states]),
                layers,
                bound,
            },
        })
    }
}
