//! Window functions. The rows are listed, and each function makes a list of results beside them.

use proc_macro2::{Ident, Span, TokenStream};

use super::aggregate::Accumulation;
use super::column::owned_outcome;
use super::feed::{Driver, Feed, Layer};
use super::{Mode, Printer, checked, names, tree};
use crate::ast::{Call, Direction, Expr, FrameBound, Kind, Over, SortPart};
use crate::error::Result;
use crate::plan::{Named, Plan};

/// The listed rows, and the pattern that takes one apart.
struct Listed {
    rows: Ident,
    pattern: TokenStream,
}

impl Listed {
    /// A `Vec` of `value` for each row.
    fn column(&self, span: Span, value: &TokenStream) -> TokenStream {
        let Self { rows, pattern } = self;
        checked(
            span,
            &q_at!(span=> __kq::column(&#rows, |__row| {
                let #pattern = ::core::clone::Clone::clone(__row);
                __kq::Ok(#value)
            })),
        )
    }
}

/// A window's keys, and how it uses them.
type Arrangement<'a> = (&'a [Expr], &'a Over);

fn is_same((keys, over): Arrangement<'_>, (others, other): Arrangement<'_>) -> bool {
    (over.partition_keys, &over.order) == (other.partition_keys, &other.order)
        && keys.iter().zip(others).all(|(key, other)| key.is_same(other))
}

fn keys_and_offsets<'e>(expr: &'e Expr, call: &Call, over: &Over) -> (&'e [Expr], &'e [Expr]) {
    expr.args[call.arguments + usize::from(call.filtered)..].split_at(over.keys())
}

impl Printer<'_> {
    pub(super) fn window(
        &mut self,
        plan: &Plan,
        input: &Feed,
        functions: &[Named],
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let listed = Listed { rows: self.fresh("rows"), pattern: tree(&input.bound) };
        let Listed { rows, pattern } = &listed;
        let list = self.collect(input, pattern);
        let mut feed = Feed::new(
            Driver::Each(q!(#rows.iter().enumerate())),
            q!((__at, __row)),
            input.bound.clone(),
        );
        feed.layers.push(Layer::Run(q!(let #pattern = ::core::clone::Clone::clone(__row);)));
        let (mut windows, mut statements) =
            (Vec::<(Arrangement<'_>, Ident)>::new(), q!(let #rows = #list;));
        for Named { column, expr } in functions {
            let Kind::Call(call) = &expr.kind else { unreachable!("a window function is a call") };
            let over = call.over.as_ref().expect("a window function has a window");
            let arrangement = (keys_and_offsets(expr, call, over).0, over);
            let at = windows
                .iter()
                .position(|(seen, _)| is_same(*seen, arrangement))
                .unwrap_or(windows.len());
            if at == windows.len() {
                let (name, keys) = (
                    self.fresh("window"),
                    listed.column(expr.span, &self.window_keys(arrangement)?),
                );
                statements.extend(q_at!(expr.span=> let #name = __kq::window(#keys);));
                windows.push((arrangement, name));
            }
            let (results, column) = (self.fresh("results"), names::column(*column));
            let result = q!(::core::clone::Clone::clone(&#results[__at]));
            let (all, one) = self.window_function(expr, call, &windows[at].1, &listed, &result)?;
            // An argument that reads no row runs, and fails, only if a row needs it.
            statements.extend(q!(let #results = if #rows.is_empty() { ::core::default::Default::default() } else { #all };));
            feed.layers.push(Layer::Run(q!(let #column = #one;)));
            feed.bound.push(column);
        }
        block.extend(match self.measure(plan) {
            Some(line) => {
                q!(let __start = __kq::Profile::now(); #statements __profile.time(#line, __start);)
            }
            None => statements,
        });
        Ok(feed)
    }

    /// A row's partition, and its place in the order.
    fn window_keys(&mut self, (keys, over): Arrangement<'_>) -> Result<TokenStream> {
        let (partition, order) = keys.split_at(over.partition_keys);
        let partition = if partition.is_empty() {
            q!(__kq::plain(true))
        } else {
            tree(self.group_keys(partition, Mode::Peek)?)
        };
        let order: Vec<_> = order
            .iter()
            .zip(&over.order)
            .map(|(expr, &direction)| SortPart { expr: expr.clone(), direction })
            .collect();
        Ok(tree([partition, self.sort_key(&order, Mode::Peek)?]))
    }

    /// The list of all rows' results, and the `Val` of one row given its `result` in that list.
    fn window_function(
        &mut self,
        expr: &Expr,
        call: &Call,
        window: &Ident,
        listed: &Listed,
        result: &TokenStream,
    ) -> Result<(TokenStream, TokenStream)> {
        let (span, arguments) = (expr.span, &expr.args[..call.arguments]);
        Ok(match call.name {
            "row_number" | "rank" | "dense_rank" | "percent_rank" | "cume_dist" => {
                let method = Ident::new(call.name, span);
                (q!(#window.#method()), q!(__kq::plain(#result)))
            }
            "ntile" => {
                let (buckets, text) = (self.parameter(&arguments[0])?, expr.to_string());
                let all = checked(span, &q_at!(span=> __kq::ntile(&#window, #buckets, #text)));
                (all, q!(__kq::plain(#result)))
            }
            "first_value" | "last_value" => {
                let values = listed.column(span, &self.value(&arguments[0], Mode::Take)?);
                let (frames, last) =
                    (self.frames(expr, call, window, listed)?, call.name == "last_value");
                (q_at!(span=> __kq::outermost(&#frames, #values, #last)), result.clone())
            }
            "lag" | "lead" => {
                let null = Expr::leaf(Kind::Null, span);
                let values =
                    self.branches(&[&arguments[0], arguments.get(2).unwrap_or(&null)], Mode::Take)?;
                let (values, default) = (listed.column(span, &values[0]), &values[1]);
                let offset = arguments.get(1).map_or(Ok(q!(1)), |offset| self.parameter(offset))?;
                let (backwards, text) = (call.name == "lag", expr.to_string());
                let branch = q_at!(span=> match #result {
                    __kq::Some(__value) => __kq::Branch::Then(__value),
                    __kq::None => __kq::Branch::Else(#default),
                });
                let all = q_at!(span=> __kq::shifted(&#window, #values, #offset, #backwards));
                (all, checked(span, &q_at!(span=> __kq::choose(#branch, #text))))
            }
            _ => {
                let Accumulation { start, value, text, .. } = self.accumulation(expr, call)?;
                let frames = self.frames(expr, call, window, listed)?;
                let (values, distinct) = (listed.column(span, &value), call.distinct);
                let start =
                    if distinct { q_at!(span=> __kq::inside_distinct(#start)) } else { start };
                let inputs = q_at!(span=> &#frames, (#start, #text), #values);
                let is_built_in = call.name != "aggregate";
                let all = match call.name {
                    "median" | "quantile" => {
                        q_at!(span=> __kq::framed_quantile(#inputs, #distinct))
                    }
                    _ if distinct => q_at!(span=> __kq::framed_distinct(#inputs, #is_built_in)),
                    _ => q_at!(span=> __kq::framed(#inputs, #is_built_in)),
                };
                (all, owned_outcome(span, result))
            }
        })
    }

    /// The frame of every row.
    fn frames(
        &mut self,
        expr: &Expr,
        call: &Call,
        window: &Ident,
        listed: &Listed,
    ) -> Result<TokenStream> {
        let over = call.over.as_ref().expect("a window function has a window");
        let (keys, offsets) = keys_and_offsets(expr, call, over);
        let (mut bounds, mut remaining) = (Vec::new(), offsets.iter());
        for bound in [over.frame.start, over.frame.end] {
            bounds.push(match bound {
                FrameBound::UnboundedPreceding | FrameBound::UnboundedFollowing => q!(Unbounded),
                FrameBound::CurrentRow if over.frame.by_value => q!(Peers),
                FrameBound::CurrentRow => q!(Preceding(0)),
                FrameBound::Preceding | FrameBound::Following => {
                    let offset = remaining.next().expect("this bound has an offset");
                    self.offset_bound(offset, bound == FrameBound::Following, over)?
                }
            });
        }
        let frames = q!(#window.frames(#(__kq::FrameBound::#bounds),*));
        let Some(key) = keys.last().filter(|_| over.frame.by_value && !offsets.is_empty()) else {
            return Ok(frames);
        };
        let keys = listed.column(key.span, &self.value(key, Mode::Peek)?);
        Ok(q!({ let __keys = #keys; let __frames = #frames; __frames }))
    }

    /// `offset PRECEDING` or `offset FOLLOWING`. Under `RANGE` it reads the rows' `__keys`.
    fn offset_bound(&mut self, offset: &Expr, follows: bool, over: &Over) -> Result<TokenStream> {
        let (span, text) = (offset.span, offset.to_string());
        if !over.frame.by_value {
            let offset = self.parameter(offset)?;
            let rows = checked(span, &q_at!(span=> __kq::row_offset(#offset, #text)));
            return Ok(if follows { q!(Following(#rows)) } else { q!(Preceding(#rows)) });
        }
        let offset = self.value(offset, Mode::Peek)?;
        let (keys, Direction { descending, nulls_first }) = (q!(__keys), over.order[0]);
        let bound = q_at!(span=> __kq::range_bound(&#keys, (#offset, #text), #follows, (#descending, #nulls_first)));
        let bound = checked(span, &bound);
        Ok(q!(Value(&#bound)))
    }
}
