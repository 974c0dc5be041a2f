//! Whole queries and their clauses.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::{Parser, is_punct, is_word};
use crate::ast::{Body, Direction, Expr, Query, QueryId, SetOp, SortPart};
use crate::error::{Result, fail};

const CLAUSES: [&str; 10] = [
    "select", "from", "join", "where", "group by", "having", "qualify", "order by", "limit",
    "offset",
];

/// SQL that `query!` does not have, and what to write instead.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("insert", "`query!` only reads; push to the collection instead"),
    ("update", "`query!` only reads; use `rows.query_mut().filter(..).update(..)`"),
    ("delete", "`query!` only reads; use `retain` on the collection"),
    ("natural", "name the columns with USING"),
    ("collate", "sort by a Rust expression such as `p.name.to_lowercase()`"),
    ("lateral", "a row's own collection is a source as it is: `FROM orders o, o.lines l`"),
];

/// Whether a query starts inside these brackets.
pub(super) fn holds_query(group: &Group) -> bool {
    let mut tokens = group.stream().into_iter();
    match tokens.next() {
        Some(TokenTree::Group(inner)) if inner.delimiter() == Delimiter::Parenthesis => {
            let next = tokens.next();
            let continues =
                ["union", "intersect", "except"].iter().any(|op| is_word(next.as_ref(), op));
            continues && holds_query(&inner)
        }
        Some(TokenTree::Ident(word)) if word == "VALUES" => tokens.next().is_some_and(
            |next| matches!(next, TokenTree::Group(row) if row.delimiter() == Delimiter::Parenthesis),
        ),
        first => is_word(first.as_ref(), "select") || is_word(first.as_ref(), "with"),
    }
}

impl Parser {
    /// SQL's comment would otherwise be read as two minus signs.
    pub(super) fn check_no_comment(&self) -> Result<()> {
        if self.at.sees_punct("--") {
            return fail(self.at.span(), "a comment starts with `//` here, not with `--`");
        }
        Ok(())
    }

    pub(super) fn check_supported(&self) -> Result<()> {
        self.check_no_comment()?;
        match UNSUPPORTED.iter().find(|(word, _)| self.at.sees(word)) {
            Some((word, fix)) => {
                fail(self.at.span(), format!("{} is not supported: {fix}", word.to_uppercase()))
            }
            None => Ok(()),
        }
    }

    /// Fails if there are tokens left.
    pub(super) fn finished(&self) -> Result<()> {
        let Some(token) = self.at.peek(0) else { return Ok(()) };
        self.check_supported()?;
        let order = CLAUSES.join(", ").to_uppercase();
        let joins = ["inner", "left", "right", "full", "cross"];
        let message = match CLAUSES.iter().chain(&joins).find(|clause| self.at.sees(clause)) {
            Some(clause) => {
                format!("{} is out of place: the order is {order}", clause.to_uppercase())
            }
            None if self.at.sees("group") || self.at.sees("order") => {
                format!("expected BY after `{token}`")
            }
            None if "&|^".chars().any(|symbol| is_punct(Some(token), symbol)) => {
                format!(
                    "`{token}` is not SQL: write AND or OR, or put Rust in braces: `{{ a {token} b }}`"
                )
            }
            None => return self.at.expected("an operator, a comma or the next clause"),
        };
        fail(token.span(), message)
    }

    pub(super) fn add(&mut self, query: Query) -> QueryId {
        self.program.queries.push(query);
        self.program.queries.len() - 1
    }

    pub(super) fn subquery(&mut self, group: &Group) -> Result<QueryId> {
        let windows = std::mem::take(&mut self.windows);
        self.inside(group, Self::query).inspect(|_| self.windows = windows)
    }

    pub(super) fn query(&mut self) -> Result<QueryId> {
        self.nested(|parser| {
            parser.deepen()?;
            let with = parser.with()?;
            let id = parser.set_operations(false)?;
            let span = parser.at.span();
            let order = parser.order_by()?;
            let (limit, offset) = parser.limit_and_offset()?;
            let query = &mut parser.program.queries[id];
            query.with.splice(0..0, with);
            if !order.is_empty() || limit.is_some() || offset.is_some() {
                if !query.order.is_empty() || query.limit.is_some() || query.offset.is_some() {
                    return fail(
                        span,
                        "this query is sorted or limited twice; select from it in FROM",
                    );
                }
                (query.order, query.limit, query.offset) = (order, limit, offset);
            }
            Ok(id)
        })
    }

    /// In either order.
    fn limit_and_offset(&mut self) -> Result<(Option<Expr>, Option<Expr>)> {
        let (limit, mut offset) = (self.limit()?, None);
        if self.at.word("offset") {
            offset = Some(self.expr()?);
            self.skip_rows();
        }
        Ok((if limit.is_some() { limit } else { self.limit()? }, offset))
    }

    /// `LIMIT n`, or the standard's `FETCH FIRST n ROWS ONLY`.
    fn limit(&mut self) -> Result<Option<Expr>> {
        let span = self.at.span();
        if self.program.is_string && self.at.word("limit all") {
            return Ok(None);
        }
        if self.at.word("limit") {
            return self.expr().map(Some);
        }
        if !self.at.word("fetch first") && !self.at.word("fetch next") {
            return Ok(None);
        }
        let count = match self.at.sees("row") || self.at.sees("rows") {
            true => Expr::integer(1, span),
            false => self.expr()?,
        };
        self.skip_rows();
        if self.at.sees("with ties") {
            let fix = "write `QUALIFY RANK() OVER (ORDER BY ..) <= n`";
            return fail(self.at.span(), format!("WITH TIES is not supported: {fix}"));
        }
        self.at.expect("only").map(|()| Some(count))
    }

    fn skip_rows(&mut self) {
        _ = self.at.word("rows") || self.at.word("row");
    }

    pub(super) fn column_names(&mut self) -> Result<Vec<Ident>> {
        let Some(group) = self.at.parens() else { return Ok(Vec::new()) };
        self.inside(&group, |parser| parser.separated(Self::column_name))
    }

    pub(super) fn column_name(&mut self) -> Result<Ident> {
        let name = if self.at.sees_misplaced_keyword() { None } else { self.at.ident() };
        name.map_or_else(|| self.at.expected("a name for the column"), Ok)
    }

    /// `INTERSECT` if `tight`, else `UNION` and `EXCEPT`, which bind more loosely.
    fn set_operations(&mut self, tight: bool) -> Result<QueryId> {
        let operand = |parser: &mut Self| match parser.at.group_at(0, Delimiter::Parenthesis) {
            _ if !tight => parser.set_operations(true),
            Some(group) => {
                parser.at.bump();
                parser.subquery(&group)
            }
            None => parser.select(),
        };
        let operators: &[_] = match tight {
            true => &[("intersect", SetOp::Intersect)],
            false => &[
                ("union all", SetOp::UnionAll),
                ("union distinct", SetOp::Union),
                ("union", SetOp::Union),
                ("except", SetOp::Except),
            ],
        };
        let mut left = operand(self)?;
        loop {
            let span = self.at.span();
            let Some(&(_, op)) = operators.iter().find(|(words, _)| self.at.word(words)) else {
                return Ok(left);
            };
            if self.at.sees("all") {
                return fail(
                    self.at.span(),
                    "only UNION takes ALL; to keep repeated rows use [NOT] EXISTS",
                );
            }
            self.deepen()?;
            let right = operand(self)?;
            left =
                self.add(Query { body: Body::Set { op, span, left, right }, ..Query::default() });
        }
    }

    pub(super) fn order_by(&mut self) -> Result<Vec<SortPart>> {
        if !self.at.word("order by") {
            return Ok(Vec::new());
        }
        self.separated(|parser| {
            let expr = parser.expr()?;
            let descending = !parser.at.word("asc") && parser.at.word("desc");
            let nulls_first = !parser.at.word("nulls last") && parser.at.word("nulls first");
            Ok(SortPart { expr, direction: Direction { descending, nulls_first } })
        })
    }
}
