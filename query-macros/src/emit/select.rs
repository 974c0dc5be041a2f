//! A whole query: its stages in SQL's order, and the rows that it gives.

use proc_macro2::{Ident, Literal, TokenStream};

use super::feed::{Driver, Feed};
use super::group::distinct_parts;
use super::window::sort_part;
use super::{Emitter, Mode, local, tree};
use crate::ast::{Body, Expr, Kind, Query, QueryId, Select, SetOp};
use crate::error::Result;
use crate::plan::conjuncts;
use crate::resolve::column_names;
use crate::text::list;

/// What is made of a query's rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    /// They go to `__out`, as the user gets them.
    Result,
    /// A `Vec` of structs, for `FROM`.
    Table,
    /// A `Vec` of trees of `Val`s.
    Columns { most: usize },
    /// A `Vec` that is empty if there are none.
    Any,
}

impl Emitter<'_> {
    /// `rows` stands in for the query's `FROM` and `WHERE`, if they have been dealt with.
    pub(super) fn query(
        &mut self,
        id: QueryId,
        want: Want,
        rows: Option<Feed>,
    ) -> Result<TokenStream> {
        let query = &self.program.queries[id];
        let cut = self.cut(query, want)?;
        self.within(self.scope.clone(), |emitter| {
            let mut block = TokenStream::new();
            let (feed, columns) = match &query.body {
                Body::Select(select) => {
                    let feed = emitter.select(query, select, rows, &mut block)?;
                    (feed, select.items.iter().map(|item| item.expr.clone()).collect())
                }
                &Body::Set { op, span, left, right } => {
                    emitter.set_operation(op, span, [left, right])?
                }
            };
            let row = emitter.output_row(id, &columns, want)?;
            let rows = emitter.finish(query, feed, &row, &cut, want)?;
            Ok(q!({ #block #rows }))
        })
    }

    fn cut(&mut self, query: &Query, want: Want) -> Result<TokenStream> {
        let mut count = |count: &Option<Expr>| match count {
            Some(count) => {
                self.value(count, Mode::Peek).map(|value| q_at!(count.span=> __kq::rows(#value)))
            }
            None => Ok(q!(__kq::None)),
        };
        let (offset, limit) = (count(&query.offset)?, count(&query.limit)?);
        let wanted = match want {
            Want::Result if self.program.explain => q!(!0),
            Want::Result => q!(__out.wanted()),
            Want::Table => q!(!0),
            Want::Columns { most } if most == usize::MAX => q!(!0),
            Want::Columns { most } => q!(#most),
            Want::Any => q!(1),
        };
        Ok(q!(__kq::Cut::new(#offset, #limit, #wanted)))
    }

    /// Every stage before sorting.
    fn select(
        &mut self,
        query: &Query,
        select: &Select,
        rows: Option<Feed>,
        block: &mut TokenStream,
    ) -> Result<Feed> {
        let mut outer = self.scope.clone();
        outer.rows.retain(|table, _| !select.tables().contains(table));
        let windows = distinct_parts(query.results(), Expr::is_window);
        let mut feed = match rows {
            Some(rows) => rows,
            None => {
                let conditions = select.filter.iter().flat_map(conjuncts).collect();
                let per_row: Vec<_> = query.results().filter(|_| !query.is_grouped()).collect();
                self.filtered_rows(
                    select,
                    conditions,
                    &per_row,
                    windows.is_empty() || query.is_grouped(),
                    block,
                )?
            }
        };
        if query.is_grouped() {
            let aggregates = distinct_parts(query.results(), Expr::is_aggregate);
            feed = self.group(feed, &select.group, &aggregates, &outer, block)?;
            match (&select.group[..], list(&aggregates, ", ")) {
                ([], aggregates) => self.note(format!("aggregate {aggregates}")),
                (keys, aggregates) => self.note(
                    format!("group by {}: {aggregates}", list(keys, ", "))
                        .trim_end_matches([':', ' ']),
                ),
            }
            self.note_filter(select.having.as_slice());
            feed.layers.extend(self.filter(select.having.as_slice())?);
        }
        if !windows.is_empty() {
            feed = self.windows(feed, &windows, &outer, block)?;
        }
        if select.distinct {
            let columns: Vec<_> = select.items.iter().map(|item| item.expr.clone()).collect();
            outer.distinct = true;
            feed = self.group(feed, &columns, &[], &outer, block)?;
            self.note("distinct");
        }
        Ok(feed)
    }

    fn set_operation(
        &mut self,
        op: SetOp,
        span: proc_macro2::Span,
        sides: [QueryId; 2],
    ) -> Result<(Feed, Vec<Expr>)> {
        let (name, keep) = match op {
            SetOp::UnionAll => ("union all", None),
            SetOp::Union => ("union", Some(q!(|_, _| true))),
            SetOp::Intersect => ("intersect", Some(q!(|__left, __right| __left && __right))),
            SetOp::Except => ("except", Some(q!(|__left, __right| __left && !__right))),
        };
        let mut side = |id, heading: &str| {
            self.describing(id, heading, |emitter| {
                emitter.query(id, Want::Columns { most: usize::MAX }, None)
            })
        };
        let (left, right) = (side(sides[0], "rows of:")?, side(sides[1], &format!("{name}:"))?);
        let rows = match keep {
            Some(keep) => q_at!(span=> __kq::combine((#left, #right), #keep)),
            None => q_at!(span=> __kq::union_all((#left, #right))),
        };
        let items = self.program.head(sides[0]).items.iter().enumerate();
        let columns: Vec<_> =
            items.map(|(at, item)| Expr::leaf(Kind::Output(at), item.expr.span)).collect();
        let pattern = tree(&(0..columns.len()).map(|at| local("o", at)).collect::<Vec<_>>());
        Ok((Feed::each(rows, pattern), columns))
    }

    /// Whether a query in `FROM` gives the rows of a table as they are, not a struct of columns.
    pub(super) fn selects_plain_rows(&self, id: QueryId) -> bool {
        let select = self.program.head(id);
        let renamed = !self.program.queries[id].renamed.is_empty();
        matches!(&select.items[..], [item] if item.expr.whole_row().is_some() && item.alias.is_none() && !renamed)
    }

    fn output_row(&mut self, id: QueryId, columns: &[Expr], want: Want) -> Result<TokenStream> {
        if want == Want::Any {
            return Ok(q!(()));
        }
        let values = self.values(columns, Mode::Take)?;
        if let Want::Columns { .. } = want {
            return Ok(tree(&values));
        }
        let into = &self.program.head(id).into;
        if let ([value], None, true) =
            (&values[..], into, want == Want::Result || self.selects_plain_rows(id))
        {
            return Ok(q_at!(columns[0].span=> __kq::out(#value)));
        }
        let names = column_names(self.program, id)?;
        if let Some(path) = into {
            let fields = names
                .iter()
                .zip(values)
                .map(|(name, value)| q_at!(name.span()=> #name: __kq::fill(#value)));
            return Ok(q!(#path { #(#fields),* }));
        }
        Ok(row_struct(&names, &values, want == Want::Result))
    }

    /// Sorts and cuts.
    fn finish(
        &mut self,
        query: &Query,
        feed: Feed,
        row: &TokenStream,
        cut: &TokenStream,
        want: Want,
    ) -> Result<TokenStream> {
        let limited = query.limit.is_some() || query.offset.is_some();
        let limit = list(
            query
                .limit
                .iter()
                .map(|rows| format!("limit {rows}"))
                .chain(query.offset.iter().map(|rows| format!("offset {rows}"))),
            " ",
        );
        let rows = if !query.order.is_empty() && want != Want::Any {
            let mut parts = Vec::new();
            for part in &query.order {
                let value = self.value(&part.expr, Mode::Take)?;
                parts.push(sort_part(&part.expr, &value, part.descending, part.nulls_first));
            }
            let order = list(
                query.order.iter().map(|part| {
                    format!("{}{}", part.expr, if part.descending { " DESC" } else { "" })
                }),
                ", ",
            );
            self.note(
                if query.limit.is_some() {
                    format!("top-k by {order}, {limit}")
                } else {
                    format!("sort by {order} {limit}")
                }
                .trim_end(),
            );
            let known_ahead = query.limit.iter().chain(&query.offset).all(Expr::is_constant);
            if let (Body::Select(select), [route], [], true) =
                (&query.body, &feed.routes[..], &feed.layers[..], known_ahead)
                && matches!(route.driver, Driver::Stream(..))
            {
                self.first_rows(select.from[0].table, &query.order, cut);
            }
            let key = tree(&parts);
            let sorted = self.drive(
                feed,
                q!(__kq::Sorted::new(__cut, __rows)),
                q!(__state.push(#key, || #row);),
            );
            if self.runs_parallel() { q!(#sorted.finish_parallel()) } else { q!(#sorted.finish()) }
        } else if want == Want::Result && !limited && self.program.parallel.is_none() {
            return Ok(self.drive(feed, q!(__out.expect(__rows)), q!(__state.push(#row)?;)));
        } else {
            if limited {
                self.note(limit);
            }
            let listed =
                self.drive(feed, q!(__kq::Listing::new(__cut, __rows)), q!(__state.push(#row)?;));
            q!(#listed.finish())
        };
        Ok(match want {
            Want::Result => q!(let __cut = #cut; __out.send(#rows)),
            _ => q!(let __cut = #cut; #rows),
        })
    }
}

/// A value of a new struct with a field for each column.
fn row_struct(names: &[Ident], values: &[TokenStream], serialize: bool) -> TokenStream {
    let types: Vec<_> = (0..names.len()).map(|at| local("T", at)).collect();
    let locals: Vec<_> = (0..names.len()).map(|at| local("column", at)).collect();
    let labels = names.iter().map(|name| name.to_string().trim_start_matches("r#").to_owned());
    let count = Literal::usize_unsuffixed(names.len());
    let serialize =
        serialize.then(|| q!(__kq::serialize_row!(Row #count #(#names #labels #types)*);));
    q!(match (#(__kq::out(#values),)*) {
        (#(#locals,)*) => {
            #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
            #[allow(non_snake_case)]
            struct Row<#(#types),*> { #(pub #names: #types),* }
            #serialize
            Row { #(#names: #locals),* }
        }
    })
}
