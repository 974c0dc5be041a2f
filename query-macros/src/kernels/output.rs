//! The last pipeline of a query: it projects, sorts and cuts.

use proc_macro2::{Ident, Literal, Span, TokenStream};

use super::feed::{Driver, Feed, Layer};
use super::operator::{Consumer, Top};
use super::value::demand;
use super::{Mode, Printer, Scope, checked, names, tree};
use crate::ast::{Expr, Kind, QueryId, SortPart};
use crate::bind::column_names;
use crate::effects::Number;
use crate::error::Result;
use crate::plan::{Limit, Plan};

/// What is made of a query's rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// They go to `__out`, as the user gets them.
    Result,
    /// A `Vec` of structs, for `FROM`.
    Table,
    /// A `Vec` of trees of `Val`s.
    Columns { most: Option<usize> },
    /// As `Columns`, of which `__most` are enough: for the step of a recursive query, or a reducer.
    Step,
}

/// The operators that end a query.
struct Ending<'e> {
    project: &'e Plan,
    columns: &'e [Expr],
    sort: Option<(&'e Plan, &'e [SortPart])>,
    limit: Option<&'e Limit>,
    input: &'e Plan,
}

impl<'e> Ending<'e> {
    fn of(plan: &'e Plan) -> Self {
        match plan {
            Plan::Limit { input, limit } => Self { limit: Some(limit), ..Self::of(input) },
            Plan::Project { input: sort, columns }
                if let Plan::Sort { input, keys, limit } = &**sort =>
            {
                Self {
                    project: plan,
                    columns,
                    sort: Some((sort, keys)),
                    limit: limit.as_ref(),
                    input,
                }
            }
            Plan::Project { input, columns } => {
                Self { project: plan, columns, sort: None, limit: None, input }
            }
            _ => unreachable!("a query ends in a projection"),
        }
    }
}

impl Printer<'_> {
    /// An expression that runs a query.
    pub(super) fn query(&mut self, id: QueryId, wanted: Wanted) -> Result<TokenStream> {
        let query = &self.plans.queries[&id];
        let scope = Scope {
            is_repeated: query.is_repeated,
            is_root: id == self.program.root,
            is_branch: false,
            calls_rust: self.calls_rust(&query.root),
            ..self.scope.clone()
        };
        let (rows, streams) = self.within(scope, |printer| {
            Ok((printer.ending(id, wanted)?, printer.scope.streams.clone()))
        })?;
        self.scope.streams = streams;
        Ok(rows)
    }

    /// Whether `plan` runs a user's Rust on its rows.
    fn calls_rust(&self, plan: &Plan) -> bool {
        let is_call = |part: &Expr| match &part.kind {
            Kind::Subquery { query, outer, .. } => {
                !outer.is_empty() && self.calls_rust(&self.plans.queries[query].root)
            }
            kind => matches!(kind, Kind::Rust(_) | Kind::Method(_)) && !part.is_constant(),
        };
        plan.operators().into_iter().flat_map(Plan::exprs).any(|expr| expr.find(&is_call).is_some())
    }

    fn ending(&mut self, id: QueryId, wanted: Wanted) -> Result<TokenStream> {
        let root = &self.plans.queries[&id].root;
        let Ending { project, columns, sort, limit, input } = Ending::of(root);
        let (cut, keys) = (self.cut(limit, wanted)?, sort.map_or(&[][..], |(_, keys)| keys));
        let is_known = limit
            .into_iter()
            .flat_map(Limit::exprs)
            .all(|count| count.is_constant() && !count.can_fail());
        let consumer = Consumer {
            reads: columns
                .iter()
                .chain(keys.iter().map(|key| &key.expr))
                .flat_map(Expr::tables)
                .collect(),
            top: (is_known && sort.is_some()).then(|| Top { keys, cut: cut.clone() }),
            ..Consumer::default()
        };
        let mut block = TokenStream::new();
        let mut feed = self.feed(input, &consumer, &mut block)?;
        let (row, skips) = (
            self.output_row(id, columns, wanted)?,
            limit.is_some_and(|limit| limit.offset.is_some()),
        );
        let push = checked(Span::mixed_site(), &q!(__state.push(#row)));
        if sort.is_none() && !std::ptr::eq(root, project) {
            feed.layers.extend(
                self.measure(project).map(|line| Layer::Run(q!(__profile.count(#line, 1);))),
            );
        }
        let rows = if sort.is_some() {
            let can_fail =
                columns.iter().any(|column| column.can_fail() || self.reads_fallible(column))
                    || self.program.head(id).into.is_some();
            self.sort(&feed, keys, &row, can_fail, skips)?
        } else if wanted == Wanted::Result
            && limit.is_none()
            && self.program.parallel.is_none()
            && self.program.explain.is_none()
        {
            let mut outlet = self.drive(&feed, &q!(__out.expect(__rows)), &q!(#push;));
            if let (Driver::Scan { table, predicate, .. }, []) = (&feed.driver, &feed.layers[..])
                && !columns.iter().any(Expr::has_effects)
                && self.program.head(id).into.is_none()
            {
                let source = names::source(*table);
                outlet =
                    q!(if #source.count_into(&mut __out, &#predicate) { __out } else { #outlet });
                block.extend(q!(let mut __out = __out;));
            }
            return Ok(q!({ let __cut = #cut; #block #outlet }));
        } else {
            let rows = self.drive(&feed, &q!(__kq::Listing::new(__cut, __rows)), &q!(#push;));
            q!(#rows.finish::<#skips>())
        };
        let rows = self.timed(sort.map_or(root, |(sort, _)| sort), rows);
        let lines: Vec<_> = [root]
            .into_iter()
            .chain(sort.map(|(sort, _)| sort))
            .filter_map(|plan| self.measure(plan))
            .collect();
        let result = if wanted == Wanted::Result { q!(__out.send(__result)) } else { q!(__result) };
        let may_want_none = limit
            .and_then(|limit| limit.count.as_ref())
            .is_some_and(|count| !matches!(count.folded(), Some(Number::Integer(1..))));
        let (block, rows) = match may_want_none {
            true => (q!(), q!(if __cut.end() > 0 { #block #rows } else { ::std::vec::Vec::new() })),
            false => (block, rows),
        };
        Ok(q!(({
            let __cut = #cut;
            #block
            let __result = #rows;
            #(__profile.count(#lines, __result.len());)*
            #result
        })))
    }

    pub(super) fn cut(&mut self, limit: Option<&Limit>, wanted: Wanted) -> Result<TokenStream> {
        let mut count = |count: Option<&Expr>| match count {
            Some(count) => {
                self.value(count, Mode::Peek).map(|value| q_at!(count.span=> __kq::rows(#value)))
            }
            None => Ok(q!(__kq::None)),
        };
        let offset = count(limit.and_then(|limit| limit.offset.as_ref()))?;
        let count = count(limit.and_then(|limit| limit.count.as_ref()))?;
        let wanted = match wanted {
            Wanted::Result => q!(__wanted),
            Wanted::Columns { most: Some(most) } => q!(#most),
            Wanted::Step => q!(__most),
            Wanted::Table | Wanted::Columns { most: None } => q!(!0),
        };
        Ok(q!(__kq::Cut::new(#offset, #count, #wanted)))
    }

    pub(super) fn sort_key(&mut self, order: &[SortPart], mode: Mode) -> Result<TokenStream> {
        let part = |SortPart { expr, direction }: &SortPart| {
            let value = demand("ordered", expr, self.value(expr, mode)?);
            let (descending, nulls_first) = (direction.descending, direction.nulls_first);
            Ok(q_at!(expr.span=> __kq::part::<_, _, _, #descending, #nulls_first>(#value)))
        };
        Ok(tree(order.iter().map(part).collect::<Result<Vec<_>>>()?))
    }

    fn sort(
        &mut self,
        feed: &Feed,
        keys: &[SortPart],
        row: &TokenStream,
        can_fail: bool,
        skips: bool,
    ) -> Result<TokenStream> {
        let key = self.sort_key(keys, Mode::Take)?;
        let row =
            if can_fail { q!(|| -> __kq::Outcome<_> { __kq::Ok(#row) }) } else { q!(|| #row) };
        let sorted =
            self.drive(feed, &q!(__kq::Sorted::new(__cut, __rows)), &q!(__state.push(#key, #row);));
        let finish = if self.is_parallel() { q!(finish_parallel) } else { q!(finish) };
        let rows = q!(#sorted.#finish::<#skips>());
        Ok(if can_fail { checked(Span::mixed_site(), &q!(__kq::settle(#rows))) } else { rows })
    }

    /// Whether a query in `FROM` gives the rows of a table as they are, not a struct of columns.
    pub(super) fn selects_plain_rows(&self, id: QueryId) -> bool {
        let is_renamed = !self.program.queries[id].renamed.is_empty();
        matches!(&self.program.head(id).items[..], [item] if item.expr.whole_row().is_some() && item.alias.is_none() && !is_renamed)
    }

    pub(super) fn output_row(
        &mut self,
        id: QueryId,
        columns: &[Expr],
        wanted: Wanted,
    ) -> Result<TokenStream> {
        let values = self.values(columns, Mode::Take)?;
        self.row_of(id, columns, values, wanted)
    }

    /// The row that is made of the `values` of `columns`.
    pub(super) fn row_of(
        &self,
        id: QueryId,
        columns: &[Expr],
        values: Vec<TokenStream>,
        wanted: Wanted,
    ) -> Result<TokenStream> {
        if let Wanted::Columns { .. } | Wanted::Step = wanted {
            return Ok(tree(values));
        }
        let into = &self.program.head(id).into;
        if let ([value], None) = (&values[..], into)
            && (wanted == Wanted::Result || self.selects_plain_rows(id))
        {
            return Ok(q_at!(columns[0].span=> __kq::out(#value)));
        }
        let names = column_names(self.program, id)?;
        let Some(path) = into else {
            return Ok(row_struct(&names, &values, wanted == Wanted::Result));
        };
        let fields = names.iter().zip(values).map(|(name, value)| {
            let (span, text) = (name.span(), name.to_string());
            let value = checked(span, &q_at!(span=> __kq::fill(#value, #text)));
            q_at!(span=> #name: #value)
        });
        Ok(q!(#path { #(#fields),* }))
    }
}

/// A value of a new struct with a field for each column.
fn row_struct(fields: &[Ident], values: &[TokenStream], serialize: bool) -> TokenStream {
    let types: Vec<_> = (0..fields.len()).map(|at| quote::format_ident!("__T{at}")).collect();
    let locals: Vec<_> = (0..fields.len()).map(|at| names::numbered("field", at)).collect();
    let labels = fields.iter().map(|name| name.to_string().trim_start_matches("r#").to_owned());
    let count = Literal::usize_unsuffixed(fields.len());
    let serialize =
        serialize.then(|| q!(__kq::serialize_row!(Row #count #(#fields #labels #types)*);));
    q!(match (#(__kq::out(#values),)*) {
        (#(#locals,)*) => {
            #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
            #[allow(non_snake_case)]
            struct Row<#(#types),*> { #(pub #fields: #types),* }
            #serialize
            Row { #(#fields: #locals),* }
        }
    })
}
