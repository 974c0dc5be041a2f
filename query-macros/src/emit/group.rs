//! `GROUP BY`, aggregates and `DISTINCT`.

use proc_macro2::{Ident, TokenStream};

use super::column::owned;
use super::feed::{Feed, Layer};
use super::{Emitter, Mode, Scope, tree};
use crate::ast::{Call, Expr, Kind};
use crate::error::Result;

/// The different parts of `exprs` that `test` accepts.
pub fn distinct_parts<'e>(
    exprs: impl Iterator<Item = &'e Expr>,
    test: fn(&Expr) -> bool,
) -> Vec<&'e Expr> {
    let mut seen = std::collections::HashSet::new();
    let mut parts = Vec::new();
    for expr in exprs {
        expr.walk(&mut |part| {
            parts.extend(Some(part).filter(|part| test(part) && seen.insert(part.identity())))
        });
    }
    parts
}

/// The three pieces of code that make an aggregate.
pub struct Aggregate {
    pub start: TokenStream,
    pub value: TokenStream,
    pub filter: TokenStream,
    /// What is aggregated, as text, for the message of a panic.
    pub column: String,
}

impl Emitter<'_> {
    pub(super) fn aggregate(&mut self, expr: &Expr, call: &Call) -> Result<Aggregate> {
        let (arguments, rest) = expr.args.split_at(call.arguments);
        let span = arguments.first().map_or(expr.span, |argument| argument.span);
        let name = Ident::new(call.name, span);
        let mut start = match (call.name, arguments) {
            ("quantile", [_, fraction]) => {
                let fraction = self.value(fraction, Mode::Peek)?;
                q_at!(span=> __kq::quantile(__kq::fill(#fraction)))
            }
            ("aggregate", [_, accumulator]) => {
                let accumulator = self.value(accumulator, Mode::Peek)?;
                q_at!(span=> __kq::custom(__kq::prototype(#accumulator)))
            }
            _ => q_at!(span=> __kq::#name()),
        };
        if call.distinct {
            start = q_at!(span=> __kq::distinct(#start));
        }
        let value = match (call.name, arguments) {
            (_, []) => q!(__kq::plain(true)),
            ("count", [value]) if !call.distinct => {
                let value = self.value(value, Mode::Peek)?;
                q_at!(span=> __kq::presence(#value))
            }
            ("min_by" | "max_by", _) => {
                let pair = self.values(arguments, Mode::Take)?;
                q_at!(span=> __kq::keyed(#(#pair),*))
            }
            (_, [value, ..]) => self.aggregated(call, value)?,
        };
        let filter = self.all_hold(&rest[..usize::from(call.filtered)])?;
        Ok(Aggregate {
            start,
            value,
            filter,
            column: arguments.first().map(Expr::to_string).unwrap_or_default(),
        })
    }

    /// Groups `feed` by `keys`, or without keys into one group. Afterwards the scope is `outer`
    /// and the keys and `aggregates`.
    pub(super) fn group(
        &mut self,
        feed: Feed,
        keys: &[Expr],
        aggregates: &[&Expr],
        outer: &Scope,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let key = tree(&self.group_keys(keys, Mode::Take)?);
        let mut scope = outer.clone();
        let key_names: Vec<_> = keys.iter().map(|_| self.fresh("key")).collect();
        scope.computed.extend(keys.iter().map(Expr::identity).zip(key_names.clone()));

        let (mut names, mut starts, mut values, mut layers) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &expr in aggregates {
            let Kind::Call(call) = &expr.kind else { continue };
            let Aggregate { start, value, filter, column } = self.aggregate(expr, call)?;
            let span = expr.args.first().map_or(expr.span, |argument| argument.span);
            let mut name = self.fresh("aggregate");
            name.set_span(name.span().located_at(span));
            values.push(match call.filtered {
                true => q_at!(span=> if #filter { #value } else { __kq::left_out() }),
                false => value,
            });
            layers.push(Layer::Let(
                q!(#name),
                owned(span, &q_at!(span=> __kq::finish(#name, #column))),
            ));
            scope.computed.push((expr.identity(), name.clone()));
            names.push(name);
            starts.push(start);
        }
        let (states, starts, groups) = (tree(&names), tree(&starts), self.fresh("groups"));
        let values = tree(&values);
        let mut grouped = if let Some(first) = keys.first() {
            let add = q_at!(first.span=> __kq::group(__state, #key, #values););
            let state = self.drive_groups(feed, q!(__kq::groups(|| #starts)), add);
            block.extend(q!(let #groups = #state;));
            let key_names = tree(&key_names);
            Feed::each(q!(#groups), q!((#key_names, #states)))
        } else {
            let state = self.drive(feed, starts, q!(__kq::Gather::gather(__state, #values);));
            block.extend(q!(let #groups = #state;));
            Feed::each(q!([#groups]), states)
        };
        grouped.layers = layers;
        self.scope = scope;
        Ok(grouped)
    }
}
