//! Subqueries in expressions.
//!
//! One that reads no outer row is computed when it is first needed. Any other runs where it stands,
//! and its joins keep their indexes from one outer row to the next.

use proc_macro2::{Ident, Span, TokenStream};

use super::constant::forced;
use super::output::Wanted;
use super::{Mode, Printer, checked, names, tree};
use crate::ast::{Comparison, Expr, Form, QueryId};
use crate::error::Result;

impl Printer<'_> {
    pub(super) fn subquery(&mut self, expr: &Expr, form: Form, id: QueryId) -> Result<TokenStream> {
        let (span, query) = (expr.span, &self.plans.queries[&id]);
        let name = names::numbered("subquery", id);
        if !query.is_repeated && self.define(&name) {
            self.define_lazily(&name, |printer| printer.result(form, id))?;
        }
        let result = if !query.is_repeated || self.scope.evaluated.contains(&id) {
            forced(span, &name)
        } else {
            let result = self.memoized(id, span, |printer| printer.result(form, id))?;
            q!(&#result)
        };
        Ok(match form {
            Form::Exists => q_at!(span=> __kq::plain(*#result)),
            Form::Scalar => q_at!(span=> __kq::again(#result)),
            Form::In => {
                let value = self.value(&expr.args[0], Mode::Peek)?;
                q_at!(span=> __kq::is_member((&#value, &**#result)))
            }
            Form::RowIn => {
                let row = tree(self.values(&expr.args, Mode::Peek)?);
                q_at!(span=> __kq::is_row_member((&#row, &**#result)))
            }
            Form::Quantified { op, all } => {
                let (value, op) =
                    (self.value(&expr.args[0], Mode::Peek)?, Ident::new(&format!("{op:?}"), span));
                q_at!(span=> __kq::quantified(__kq::#op, #all, (&#value, &**#result)))
            }
        })
    }

    /// What `print` gives for a correlated subquery, which is kept for each key if it has keys.
    pub(super) fn memoized(
        &mut self,
        id: QueryId,
        span: Span,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let keys = &self.plans.queries[&id].memo_keys;
        if keys.is_empty() {
            return print(self);
        }
        let (key, result) = (tree(self.values(keys, Mode::Take)?), print(self)?);
        let memo = self.fresh("memo");
        self.prelude
            .extend(q!(let #memo = <__kq::Memo<_, _> as ::core::default::Default>::default();));
        let key = q!(__kq::attempt(|| __kq::Ok(match #key { __key => __kq::hashing(&__key).key(__key) })));
        Ok(checked(span, &q!(#memo.get(#key, &|| __kq::Ok(#result)))))
    }

    /// Runs a subquery: to a `bool`, a `Val`, or the values to compare with.
    pub(super) fn result(&mut self, form: Form, id: QueryId) -> Result<TokenStream> {
        let first = &self.program.head(id).items[0].expr;
        let (span, text) = (first.span, first.to_string());
        let most = match form {
            Form::Exists => Some(1),
            Form::Scalar => Some(2),
            Form::In | Form::RowIn | Form::Quantified { .. } => None,
        };
        let rows = self.query(id, Wanted::Columns { most })?;
        Ok(match form {
            Form::Exists => q!((!#rows.is_empty())),
            Form::Scalar if self.program.queries[id].has_one_row() => q!(__kq::only(#rows)),
            Form::Scalar => checked(span, &q!(__kq::scalar(#rows, #text))),
            Form::In => q_at!(span=> __kq::set(#rows)),
            Form::RowIn => q_at!(span=> __kq::row_set(#rows)),
            Form::Quantified { op: Comparison::Equal | Comparison::NotEqual, .. } => {
                q_at!(span=> __kq::differing(#rows))
            }
            Form::Quantified { .. } => q_at!(span=> __kq::extremes(#rows)),
        })
    }
}
