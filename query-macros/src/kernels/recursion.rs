//! `WITH RECURSIVE`.
//!
//! The step is a correlated subquery whose outer row is the working table, so its joins keep their
//! other inputs' indexes from round to round. It is printed twice. The first copy never runs: it
//! reads the anchor's rows, and so tells the column types that anchor and step have in common.

use proc_macro2::{Span, TokenStream};

use super::output::Wanted;
use super::{Mode, Printer, checked, names, tree};
use crate::ast::{ColumnId, Expr, Kind, QueryId, Recursion, SetOp};
use crate::error::Result;

impl Printer<'_> {
    /// An `Outcome` of all the rows of the query `id`.
    pub(super) fn recursion(
        &mut self,
        id: QueryId,
        (op, span): (SetOp, Span),
        [anchor, step]: [QueryId; 2],
        columns: &[ColumnId],
    ) -> Result<TokenStream> {
        let Recursion { working_table: table, max_rows } =
            self.program.queries[id].recursion.as_ref().expect("the query is recursive");
        let (name, working) = (self.program.tables[*table].alias.to_string(), names::row(*table));
        let computed = |&column: &ColumnId| {
            Expr::leaf(Kind::Computed { table: *table, column, text: String::new() }, span)
        };
        let row =
            self.output_row(id, &Vec::from_iter(columns.iter().map(computed)), Wanted::Table)?;
        let pattern = tree(columns.iter().copied().map(names::column));
        let anchor = self.query(anchor, Wanted::Columns { most: None })?;
        let mut round = || {
            let rows = self.query(step, Wanted::Step)?;
            Ok(q!(|__rows, __most| {
                let #working = &__kq::working_table(__rows, |__row| {
                    let #pattern = ::core::clone::Clone::clone(__row);
                    __kq::Ok(#row)
                })?;
                __kq::Ok(#rows)
            }))
        };
        let (first, later) = (round()?, round()?);
        let anchor = checked(span, &q_at!(span=> __kq::widened(#anchor, #first, #name)));
        let max_rows = self.value(max_rows, Mode::Peek)?;
        let is_new = match op {
            SetOp::Union => q_at!(span=> __kq::Some(__kq::unseen())),
            _ => q!(__kq::None::<fn(&_) -> _>),
        };
        Ok(q_at!(span=> __kq::recurse(#anchor, #later, #is_new, __kq::rows(#max_rows), #name)))
    }
}
