//! Narrows an input of a correlated join to the rows whose keys a subquery lists.

use proc_macro2::{Span, TokenStream};

use super::constant::forced;
use super::join::Relation;
use super::output::Wanted;
use super::{Mode, Printer, names, tree};
use crate::ast::Form;
use crate::error::Result;
use crate::plan::{Join, Plan, Reducer};

impl Printer<'_> {
    /// Replaces `relation`, which is a list, with those of its rows that `reducer` lets through.
    pub(super) fn reduce(
        &mut self,
        join: &Join,
        relation: &Relation,
        Reducer { query, keys }: &Reducer,
        block: &mut TokenStream,
    ) -> Result<()> {
        let (id, name) = (*query, &relation.name);
        let plan = &self.plans.queries[&id];
        let values = match plan.form.filter(|_| id < self.program.queries.len()) {
            Some(form @ (Form::In | Form::RowIn)) => {
                self.memoized(id, Span::mixed_site(), |printer| printer.result(form, id))?
            }
            // More values than rows would save nothing.
            _ => self.memoized(id, Span::mixed_site(), |printer| {
                let values = printer.query(id, Wanted::Step)?;
                Ok(q!({ let __most = #name.0.0.len(); ::std::sync::Arc::new(#values) }))
            })?,
        };
        let (result, lazy) = (names::numbered("subquery", id), self.lazy_type());
        block.extend(q!(let #result = #lazy::new(|| -> __kq::Outcome<_> { __kq::Ok(#values) });));
        self.scope.evaluated.push(id);

        let width = plan.root.operators().into_iter().find_map(|operator| match operator {
            Plan::Project { columns, .. } => Some(columns.len()),
            _ => None,
        });
        let columns: Vec<_> =
            (0..width.unwrap_or(0)).map(|at| names::numbered("field", at)).collect();
        let (row, mut scope) = (tree(&columns), self.scope.clone());
        scope.optional.extend(relation.optional());
        let (mut operands, mut kernels) = (TokenStream::new(), Vec::new());
        for (at, key) in keys {
            let rows = relation.bind(&q!(__tuple.of(0)), &key.tables(), false);
            let key = self.within(scope.clone(), |printer| printer.value(key, Mode::Peek))?;
            let (own, listed, column) =
                (self.fresh("operand"), self.fresh("operand"), &columns[*at]);
            operands.extend(q! {
                let #own = __kq::operand(|__tuple| { #rows __kq::Ok(#key) });
                let #listed = __kq::operand(|__tuple| {
                    let #row = &__values[__tuple.of(0) as ::core::primitive::usize];
                    __kq::Ok(__kq::by_reference(#column))
                });
            });
            kernels.push(q!(__kq::operands(&#own, &#listed, |_, _| true).equality::<false>()));
        }

        let layout = join.layout();
        let guards = join.conditions.iter().filter(|test| test.on.is_none());
        let guards = guards.filter(|test| layout.inputs(&test.expr.tables()).is_empty());
        let guards: Vec<_> =
            guards.map(|test| self.holds(&test.expr, true)).collect::<Result<_>>()?;
        let (semi_join, result) = (self.fresh("semi_join"), forced(Span::mixed_site(), &result));
        self.prelude
            .extend(q!(let #semi_join = <__kq::SemiJoin as ::core::default::Default>::default();));
        block.extend(q! {
            let __reduced = match __kq::attempt(|| {
                __kq::Ok(if !#name.0.0.is_empty() #(&& #guards)* { #result.as_slice() } else { &[] })
            }) {
                __kq::Ok(__values) => {
                    #operands
                    let __kept = #semi_join.reduce(#name.0.0, __values.len(), &[#(&#kernels),*]);
                    __kept
                }
                __kq::Err(_) => ::std::borrow::Cow::Borrowed(#name.0.0),
            };
            let #name = __kq::Materialized(__kq::Slice(&__reduced));
        });
        Ok(())
    }
}
