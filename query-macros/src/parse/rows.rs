//! Rows of values: `VALUES`, and `(a, b)` before a comparison or `IN`.

use proc_macro2::{Delimiter, Group, Literal, Span};

use super::clauses::holds_query;
use super::cursor::list_items;
use super::expr::{COMPARISONS, copied, negated_if, not_distinct};
use super::{Parser, is_punct, is_word};
use crate::ast::{
    Body, Comparison, Expr, Form, Item, JoinClause, Kind, Query, QueryId, Select, SetOp, Source,
    Tables,
};
use crate::bind::positional_name;
use crate::error::{Result, fail};

/// A row's nulls are the bits of a `u64`.
const MAX_WIDTH: usize = 64;

/// Rows are equal if all their values are, and are ordered by the first values that differ.
fn compare_rows(op: Comparison, span: Span, left: &[Expr], right: Vec<Expr>) -> Result<Expr> {
    use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    let compare = |op, at: usize| {
        Ok(Expr::new(Kind::Compare(op), span, vec![copied(&left[at])?, copied(&right[at])?]))
    };
    let strict = match op {
        Equal | NotEqual => {
            let all = (0..left.len()).map(|at| compare(op, at)).collect::<Result<_>>()?;
            return Ok(Expr::new(if op == Equal { Kind::And } else { Kind::Or }, span, all));
        }
        Less | AtMost => Less,
        Greater | AtLeast => Greater,
    };
    (0..left.len() - 1).try_rfold(compare(op, left.len() - 1)?, |later, at| {
        let tied = Expr::new(Kind::And, span, vec![compare(Equal, at)?, later]);
        Ok(Expr::new(Kind::Or, span, vec![compare(strict, at)?, tied]))
    })
}

impl Parser {
    /// Values in parentheses: `width` of them, if that is known.
    fn row(&mut self, width: Option<usize>) -> Result<Vec<Expr>> {
        let Some(group) = self.at.parens() else {
            return self.at.expected("a row of values in parentheses");
        };
        let values = self.inside(&group, |parser| parser.separated(Self::expr))?;
        match width.filter(|&width| width != values.len()) {
            Some(width) => {
                fail(group.span(), format!("expected {width} values, found {}", values.len()))
            }
            None => Ok(values),
        }
    }

    /// The rows after `VALUES`, as the `UNION ALL` of a `SELECT` for each.
    pub(super) fn values(&mut self, span: Span) -> Result<QueryId> {
        let mut width = None;
        let rows = self.separated(|parser| {
            let values = parser.row(width)?;
            width = Some(values.len());
            let item = |(at, expr): (usize, Expr)| Item {
                alias: Some(positional_name(at, expr.span)),
                expr,
            };
            let items = values.into_iter().enumerate().map(item).collect();
            Ok(parser.add_select(Select { items, ..Select::default() }))
        })?;
        Ok(self.union_all(&rows, span))
    }

    fn union_all(&mut self, queries: &[QueryId], span: Span) -> QueryId {
        if let [only] = queries {
            return *only;
        }
        let (left, right) = queries.split_at(queries.len() / 2);
        let (left, right) = (self.union_all(left, span), self.union_all(right, span));
        let body = Body::Set { op: SetOp::UnionAll, span, left, right };
        self.add(Query { body, ..Query::default() })
    }

    /// Parses a test of a row, if one comes next.
    pub(super) fn row_test(&mut self) -> Result<Option<Expr>> {
        let is_tested = ["in", "not", "is"].iter().any(|word| is_word(self.at.peek(1), word))
            || "=<>!".chars().any(|symbol| is_punct(self.at.peek(1), symbol));
        let group = self.at.group_at(0, Delimiter::Parenthesis).filter(|_| is_tested);
        let holds_list = |group: &Group| list_items(&Vec::from_iter(group.stream())).len() > 1;
        let Some(group) = group.filter(|group| holds_list(group) && !holds_query(group)) else {
            return Ok(None);
        };
        let (row, span) = (self.row(None)?, self.at.span());
        if row.len() > MAX_WIDTH {
            return fail(group.span(), format!("a row can have {MAX_WIDTH} values at most"));
        }
        if let Some(&(_, op)) = COMPARISONS.iter().find(|(op, _)| self.at.punct(op)) {
            return compare_rows(op, span, &row, self.row(Some(row.len()))?).map(Some);
        }
        if self.at.word("is") {
            let negated = self.at.word("not");
            self.at.expect("distinct from")?;
            let pairs = self.row(Some(row.len()))?.into_iter().zip(row);
            let same = pairs.map(|(right, left)| not_distinct(span, left, right)).collect();
            return Ok(Some(negated_if(!negated, Expr::new(Kind::And, span, same))));
        }
        let negated = self.at.word("not");
        self.at.expect("in")?;
        Ok(Some(negated_if(negated, self.row_membership(span, row)?)))
    }

    fn row_membership(&mut self, span: Span, row: Vec<Expr>) -> Result<Expr> {
        let query = match self.at.parens() {
            Some(group) if holds_query(&group) => self.subquery(&group)?,
            Some(group) => {
                let equal = |parser: &mut Self| {
                    compare_rows(Comparison::Equal, span, &row, parser.row(Some(row.len()))?)
                };
                let any = self.inside(&group, |parser| parser.separated(equal))?;
                return Ok(Expr::new(Kind::Or, span, any));
            }
            None => self.tuples(row.len())?,
        };
        Ok(Expr::new(Kind::Subquery { form: Form::RowIn, query, outer: Tables::new() }, span, row))
    }

    /// `SELECT t.0, t.1 FROM tuples t`, for the Rust collection that comes next.
    fn tuples(&mut self, width: usize) -> Result<QueryId> {
        let (span, source) = (self.at.span(), Source::Rust(self.rust_source()?));
        let alias = self.new_alias(span);
        let table = self.add_table(alias.clone(), source);
        let item = |at| {
            let mut field = Literal::usize_unsuffixed(at);
            field.set_span(span);
            let column = Kind::Column { table, alias: alias.clone(), fields: vec![field.into()] };
            Item { expr: Expr::leaf(column, span), alias: None }
        };
        let (items, from) = ((0..width).map(item).collect(), vec![JoinClause::cross(table)]);
        Ok(self.add_select(Select { items, from, ..Select::default() }))
    }
}
