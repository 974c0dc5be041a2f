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
        let arguments = self.arguments(span, value);
        checked(span, &q_at!(span=> __kq::column(#arguments)))
    }

    fn arguments(&self, span: Span, value: &TokenStream) -> TokenStream {
        let Self { rows, pattern } = self;
        q_at!(span=> &#rows, |__row| {
            let #pattern = ::core::clone::Clone::clone(__row);
            __kq::Ok(#value)
        })
    }
}

/// What a window function reads of other rows.
struct WindowInput {
    /// Each row's entry in `__values`.
    value: TokenStream,
    /// Which rows each row reads, as `__read`.
    read: TokenStream,
    /// For each row, the row whose entry in `__outcomes` says whether it fails.
    deciding: TokenStream,
}

/// The code of one window function.
struct WindowCode {
    input: Option<WindowInput>,
    /// The list of all rows' results.
    all: TokenStream,
    /// The `Val` of one row.
    one: TokenStream,
}

impl WindowCode {
    /// The list of results, and one row's `Val`. Any failure ends the query.
    fn failing_at_once(self, listed: &Listed, span: Span) -> [TokenStream; 2] {
        let Self { input, all, one } = self;
        let Some(WindowInput { value, read, .. }) = input else { return [all, one] };
        let values = listed.column(span, &value);
        [q!({ let __values = #values; let __read = #read; #all }), one]
    }

    /// The same as `Outcome`s, so that a row fails only where it is read, and only by the rows that
    /// it reads. The results are paired with the outcomes of those rows.
    fn failing_when_read(self, listed: &Listed, span: Span, results: &Ident) -> [TokenStream; 2] {
        let Self { input, all, one } = self;
        let (all, check) = match input {
            None => (q!((#all, ())), q!()),
            Some(WindowInput { value, read, deciding }) => {
                let (arguments, check) =
                    (listed.arguments(span, &value), checked(span, &q!(__outcomes[__at])));
                let all = q!({
                    let (__values, __outcomes) = __kq::column_with_failures(#arguments);
                    let __read = #read;
                    (#all, __kq::failures_at(&#deciding, &__outcomes))
                });
                (all, q!(#check;))
            }
        };
        let pair = checked(span, &q!(__kq::borrowed(&#results)));
        [all, q!(__kq::attempt(|| { let (#results, __outcomes) = #pair; #check __kq::Ok(#one) }))]
    }
}

/// Whether a window function can fail, apart from the keys of its window.
fn can_fail(expr: &Expr, call: &Call, offsets: &[Expr]) -> bool {
    expr.can_fail()
        || ["sum", "avg", "ntile"].contains(&call.name)
        || !offsets.iter().all(Expr::is_literal)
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
            let (keys, offsets) = keys_and_offsets(expr, call, over);
            let arrangement = (keys, over);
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
            let fails_when_read = can_fail(expr, call, offsets)
                && (self.is_filtered(plan) || self.guarded_columns.contains(column));
            if fails_when_read {
                self.fallible_columns.insert(*column);
            }
            let (results, column) = (self.fresh("results"), names::column(*column));
            let result = q!(::core::clone::Clone::clone(&#results[__at]));
            let code = self.window_function(expr, call, &windows[at].1, &listed, &result)?;
            let [all, one] = match fails_when_read {
                true => code.failing_when_read(&listed, expr.span, &results),
                false => code.failing_at_once(&listed, expr.span),
            };
            // An argument that reads no row runs, and fails, only if a row needs it.
            let mut all =
                q!(if #rows.is_empty() { ::core::default::Default::default() } else { #all });
            if fails_when_read {
                all = q!(__kq::attempt(|| __kq::Ok(#all)));
            }
            statements.extend(q!(let #results = #all;));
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

    /// `result` is one row's entry in the list of results.
    fn window_function(
        &mut self,
        expr: &Expr,
        call: &Call,
        window: &Ident,
        listed: &Listed,
        result: &TokenStream,
    ) -> Result<WindowCode> {
        let (span, arguments) = (expr.span, &expr.args[..call.arguments]);
        let (read, values) = (q!(__read), q!(__values));
        let of_one_row = |value, rows, one| WindowCode {
            input: Some(WindowInput { value, read: rows, deciding: q!(#read) }),
            all: q_at!(span=> __kq::values_at(&#read, &#values)),
            one,
        };
        Ok(match call.name {
            "row_number" | "rank" | "dense_rank" | "percent_rank" | "cume_dist" => {
                let method = Ident::new(call.name, span);
                WindowCode {
                    input: None,
                    all: q!(#window.#method()),
                    one: q!(__kq::plain(#result)),
                }
            }
            "ntile" => {
                let (buckets, text) = (self.value(&arguments[0], Mode::Peek)?, expr.to_string());
                let all = checked(span, &q_at!(span=> __kq::ntile(&#window, #buckets, #text)));
                WindowCode { input: None, all, one: q!(__kq::plain(#result)) }
            }
            "first_value" | "last_value" => {
                let value = self.value(&arguments[0], Mode::Take)?;
                let (frames, last) =
                    (self.frames(expr, call, window, listed)?, call.name == "last_value");
                of_one_row(
                    value,
                    q!(#frames.outermost(#last)),
                    q_at!(span=> __kq::or_null(#result)),
                )
            }
            "lag" | "lead" => {
                let null = Expr::leaf(Kind::Null, span);
                let values =
                    self.branches(&[&arguments[0], arguments.get(2).unwrap_or(&null)], Mode::Take)?;
                let offset = arguments.get(1).map_or(Ok(q!(1)), |offset| self.parameter(offset))?;
                let (default, backwards, text) = (&values[1], call.name == "lag", expr.to_string());
                let branch = q_at!(span=> match #result {
                    __kq::Some(__value) => __kq::Branch::Then(__value),
                    __kq::None => __kq::Branch::Else(#default),
                });
                of_one_row(
                    values[0].clone(),
                    q_at!(span=> __kq::neighbours(&#window, #offset, #backwards)),
                    checked(span, &q_at!(span=> __kq::choose(#branch, #text))),
                )
            }
            _ => {
                let Accumulation { start, value, text, .. } = self.accumulation(expr, call)?;
                let (frames, distinct) = (self.frames(expr, call, window, listed)?, call.distinct);
                let start =
                    if distinct { q_at!(span=> __kq::inside_distinct(#start)) } else { start };
                let inputs = q_at!(span=> &#read, (#start, #text), #values);
                let is_built_in = call.name != "aggregate";
                let all = match call.name {
                    "median" | "quantile" => {
                        q_at!(span=> __kq::framed_quantile(#inputs, #distinct))
                    }
                    _ if distinct => q_at!(span=> __kq::framed_distinct(#inputs, #is_built_in)),
                    _ => q_at!(span=> __kq::framed(#inputs, #is_built_in)),
                };
                let deciding = q!(#read.first_failed(&__outcomes));
                let input = Some(WindowInput { value, read: frames, deciding });
                WindowCode { input, all, one: owned_outcome(span, result) }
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
            let offset = self.value(offset, Mode::Peek)?;
            let rows = checked(span, &q_at!(span=> __kq::row_offset(#offset, #text)));
            return Ok(if follows { q!(Following(#rows)) } else { q!(Preceding(#rows)) });
        }
        let offset = self.side(offset)?;
        let (keys, Direction { descending, nulls_first }) = (q!(__keys), over.order[0]);
        let bound = q_at!(span=> __kq::range_bound((&#keys[..], #offset), #text, #follows, (#descending, #nulls_first)));
        let bound = checked(span, &bound);
        Ok(q!(Value(&#bound)))
    }
}
