//! Window functions. The rows are listed, and each function makes a list of results beside them.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};

use super::column::owned;
use super::feed::{Feed, Layer};
use super::group::Aggregate;
use super::value::demand;
use super::{Emitter, Mode, Scope, local, tree};
use crate::ast::{Call, Expr, Kind, Over};
use crate::error::Result;

/// One part of a sort key.
pub fn sort_part(
    expr: &Expr,
    value: &TokenStream,
    descending: bool,
    nulls_first: bool,
) -> TokenStream {
    let value = demand("ordered", expr, value.clone());
    q_at!(expr.span=> __kq::part::<_, _, _, #descending, #nulls_first>(#value))
}

impl Emitter<'_> {
    /// Afterwards the scope also has the result of each of `functions`.
    pub(super) fn windows(
        &mut self,
        feed: Feed,
        functions: &[&Expr],
        outer: &Scope,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let own_rows = self.scope.rows.keys().filter(|table| !outer.rows.contains_key(table));
        let own_values =
            self.scope.computed[outer.computed.len()..].iter().map(|(_, name)| name.clone());
        let row =
            tree(&own_rows.map(|&table| local("r", table)).chain(own_values).collect::<Vec<_>>());
        let (rows, list) = (self.fresh("rows"), self.collect(feed, &row));
        block.extend(q!(let #rows = #list;));
        let reader = |body: TokenStream| q!(|__row| { let #row = ::core::clone::Clone::clone(__row); #body });

        let mut feed = Feed::each(q!(#rows.iter().enumerate()), q!((__at, __row)));
        feed.layers.push(Layer::Let(row.clone(), q!(::core::clone::Clone::clone(__row))));
        let (mut windows, mut results) = (HashMap::<String, Ident>::new(), Vec::new());
        for &expr in functions {
            let Kind::Call(call) = &expr.kind else { continue };
            let Some(over) = &call.over else { continue };
            let keys = &expr.args[call.arguments + usize::from(call.filtered)..];
            let identity = format!(
                "{:?}{:?}",
                keys.iter().map(Expr::identity).collect::<Vec<_>>(),
                over.order
            );
            if !windows.contains_key(&identity) {
                let (name, [partition, order]) =
                    (self.fresh("window"), self.window_keys(keys, over)?.map(reader));
                block.extend(
                    q_at!(expr.span=> let #name = __kq::window(&#rows, #partition, #order);),
                );
                windows.insert(identity.clone(), name);
            }
            let (list, name) = (self.fresh("results"), self.fresh("result"));
            let result = q!(::core::clone::Clone::clone(&#list[__at]));
            let (all, one) =
                self.window_function(expr, call, (&windows[&identity], &rows), &reader, &result)?;
            block.extend(q!(let #list = #all;));
            feed.layers.push(Layer::Let(q!(#name), one));
            results.push((expr.identity(), name));
            self.note(format!("window {expr}"));
        }
        self.scope.computed.extend(results);
        Ok(feed)
    }

    fn window_keys(&mut self, keys: &[Expr], over: &Over) -> Result<[TokenStream; 2]> {
        let (partition, sorted) = keys.split_at(over.partition_keys);
        let mut partition = self.group_keys(partition, Mode::Peek)?;
        let order = self.values(sorted, Mode::Peek)?;
        if partition.is_empty() {
            partition.push(q!(__kq::plain(true)));
        }
        let parts = sorted.iter().zip(order).zip(&over.order);
        let order: Vec<_> = parts
            .map(|((expr, value), &(descending, nulls))| sort_part(expr, &value, descending, nulls))
            .collect();
        Ok([tree(&partition), tree(&order)])
    }

    /// The list of all rows' results, and the `Val` of one row given its `result` in that list.
    fn window_function(
        &mut self,
        expr: &Expr,
        call: &Call,
        (window, rows): (&Ident, &Ident),
        reader: &impl Fn(TokenStream) -> TokenStream,
        result: &TokenStream,
    ) -> Result<(TokenStream, TokenStream)> {
        let (span, arguments) = (expr.span, &expr.args[..call.arguments]);
        Ok(match call.name {
            "row_number" | "rank" | "dense_rank" => {
                let method = Ident::new(call.name, span);
                (q!(#window.#method()), q!(__kq::plain(#result)))
            }
            "lag" | "lead" => {
                let null = Expr::leaf(Kind::Null, span);
                let values =
                    self.branches(&[&arguments[0], arguments.get(2).unwrap_or(&null)], Mode::Take)?;
                let (value, default) = (reader(values[0].clone()), &values[1]);
                let offset = match arguments.get(1) {
                    Some(offset) => self
                        .value(offset, Mode::Peek)
                        .map(|value| q_at!(offset.span=> __kq::fill(#value)))?,
                    None => q!(1),
                };
                let backwards = call.name == "lag";
                let all =
                    q_at!(span=> __kq::shifted(&#window, &#rows, (#offset, #backwards), #value));
                (all, q_at!(span=> __kq::or_else(#result, || #default)))
            }
            _ => {
                let Aggregate { start, value, filter, column } = self.aggregate(expr, call)?;
                let frame = match call.over.as_ref().and_then(|over| over.rows) {
                    Some((before, after)) => {
                        q!(__kq::Frame::Rows { before: #before, after: #after })
                    }
                    None => q!(__kq::Frame::ThroughPeers),
                };
                let value = reader(q!(if #filter { __kq::Some(#value) } else { __kq::None }));
                (
                    q_at!(span=> __kq::framed((&#window, #frame), &#rows, (#start, #column), #value)),
                    owned(span, result),
                )
            }
        })
    }
}
