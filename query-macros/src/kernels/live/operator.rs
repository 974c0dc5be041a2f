//! Declares each operator of a live query, with its kernels.

use proc_macro2::{Ident, Span, TokenStream};

use super::scan::key_hasher;
use super::{LivePrinter, detached, nullness, port};
use crate::ast::{Expr, Kind, SortPart};
use crate::dataflow::{Emits, Mark, Operator, StageId, Test};
use crate::error::Result;
use crate::kernels::aggregate::Accumulation;
use crate::kernels::output::Wanted;
use crate::kernels::value::demand;
use crate::kernels::{Mode, names, pair_up, tree};
use crate::plan::Named;

impl LivePrinter<'_, '_> {
    pub(super) fn declare(&mut self, stage: StageId) -> Result<()> {
        let port = port(stage);
        let declaration = match &self.flow.stages[stage].operator {
            Operator::Scan(table) => self.scan(stage, *table),
            Operator::Filter { input, tests, on_failure } => {
                let on_failure = Ident::new(&format!("{on_failure:?}"), Span::call_site());
                let tests = self.tests(&[*input], tests)?;
                q!(__flow.filter(#input, #tests, __kq::live::OnFailure::#on_failure);)
            }
            Operator::Join { inputs, emits, gate, keys, tests } => {
                self.join(stage, *inputs, emits, [gate, tests], keys)?
            }
            Operator::Aggregate { input, keys, aggregates, is_total, .. } => {
                let (kernel, texts) = self.aggregate(stage, *input, keys, aggregates)?;
                let only_key =
                    if *is_total { q!(__kq::Some(|| __kq::plain(true))) } else { q!(__kq::None) };
                q!(let #port = __flow.aggregate(#input, #kernel, &[#(#texts),*], #only_key);)
            }
            Operator::TopK { input, order, limit } => {
                let kernel =
                    self.kernel(&[*input], order.iter().map(|part| &part.expr), |live| {
                        let key = live.sort_key(*input, order)?;
                        Ok(q!(#port.give(__operator, #key); __kq::None))
                    })?;
                let cut = self.printer.cut(Some(limit), Wanted::Table)?;
                q!(let #port = __flow.top_k(#input, #kernel, || __kq::Ok(#cut));)
            }
        };
        self.declarations.extend(declaration);
        Ok(())
    }

    fn join(
        &mut self,
        stage: StageId,
        inputs: [StageId; 2],
        emits: &Emits,
        [gate, tests]: [&[Test]; 2],
        keys: &[[Expr; 2]],
    ) -> Result<TokenStream> {
        let (gate, tests) = (self.tests(&inputs, gate)?, self.tests(&inputs, tests)?);
        let mut types: Vec<_> = keys.iter().map(|_| self.printer.fresh("key_types")).collect();
        let null_of =
            if let Emits::Marks(Mark { null_of, .. }) = emits { null_of.as_ref() } else { None };
        let nullness = nullness(stage);
        let mut codes = Vec::new();
        for (side, method) in ["left", "right"].into_iter().enumerate() {
            codes.push(self.kernel(&inputs, keys.iter().map(|key| &key[side]), |live| {
                let code = |(key, types): (&[Expr; 2], &Ident)| {
                    let (value, span) =
                        (live.printer.value(&key[side], Mode::Peek)?, key[side].span);
                    let method = Ident::new(method, span);
                    Ok(q_at!(span=> #types.#method(__tuple, #value)))
                };
                let parts = keys.iter().zip(&types).map(code).collect::<Result<Vec<_>>>()?;
                let code = pair_up(&parts, &|first, second| q!(__tuple.combine(#first, #second)));
                let code = code.unwrap_or_else(|| q!(__kq::Some(0)));
                // If the types rule out a null, no tuple is kept in search of one.
                Ok(null_of.map_or(
                    code.clone(),
                    |_| q!(if #nullness.may_be_null() { #code } else { __kq::None }),
                ))
            })?);
        }
        if let Some((operands, subquery)) = null_of {
            // This kernel is never run. It gives `nullness` its types.
            self.kernel(&[inputs[0], *subquery], operands, |live| {
                let values = live.printer.values(operands, Mode::Peek)?;
                Ok(q!(#nullness.note(#(#values),*); __kq::None))
            })?;
            types.push(nullness);
        }
        let emits = match emits {
            Emits::Pairs => q!(Pairs),
            Emits::PairsOrUnmatched => q!(PairsOrUnmatched),
            Emits::Marks(_) => q!(Marks),
        };
        let port = port(stage);
        Ok(q! {
            #(let #types = __kq::live::operand_types();)*
            let __kernels = __kq::live::JoinKernels { gate: #gate, keys: [#(#codes),*], tests: #tests };
            let #port = __flow.join([#(#inputs),*], __kq::live::Emits::#emits, __kernels);
        })
    }

    /// The kernel, and what each aggregate is taken of.
    fn aggregate(
        &mut self,
        stage: StageId,
        input: StageId,
        keys: &[Named],
        aggregates: &[Named],
    ) -> Result<(usize, Vec<String>)> {
        let mut texts = Vec::new();
        let exprs = keys.iter().chain(aggregates).map(|named| &named.expr);
        let kernel = self.kernel(&[input], exprs, |live| {
            let mut values =
                live.printer.group_keys(keys.iter().map(|key| &key.expr), Mode::Peek)?;
            if keys.is_empty() {
                values.push(q!(__kq::plain(true)));
            }
            let parts: Vec<_> = (0..values.len()).map(|at| names::numbered("part", at)).collect();
            let owned = tree(parts.iter().map(|part| detached(Span::call_site(), &q!(#part))));
            let mut arguments = Vec::new();
            for Named { expr, .. } in aggregates {
                let Kind::Call(call) = &expr.kind else { unreachable!("an aggregate is a call") };
                let Accumulation { start, value, text, span } =
                    live.printer.accumulation(expr, call)?;
                let value = detached(span, &value);
                arguments.push(q_at!(span=> __kq::live::argument(#value, || #start)));
                texts.push(text);
            }
            let (port, key, parts, arguments) =
                (port(stage), tree(values), tree(parts), tree(arguments));
            Ok(q!(#port.update(__operator, #key, |#parts| #owned, #arguments); __kq::None))
        })?;
        Ok((kernel, texts))
    }

    /// The owned key by which the tuples of `input` are sorted. Ties go by the ranks of their rows.
    fn sort_key(&mut self, input: StageId, order: &[SortPart]) -> Result<TokenStream> {
        let mut parts = Vec::new();
        for SortPart { expr, direction } in order {
            let value = detached(
                expr.span,
                &demand("ordered", expr, self.printer.value(expr, Mode::Peek)?),
            );
            let (descending, nulls_first) = (direction.descending, direction.nulls_first);
            parts.push(q_at!(expr.span=> __kq::part::<_, _, _, #descending, #nulls_first>(#value)));
        }
        for (stage, source) in self.flow.stages.iter().enumerate() {
            if let Operator::Scan(table) | Operator::Aggregate { table, .. } = &source.operator
                && self.flow.stages[input].tables.contains(table)
            {
                let port = port(stage);
                parts.push(q!(#port.rank(__tuple)));
            }
        }
        Ok(tree(parts))
    }

    /// The kernel that makes the rows of the result.
    pub(super) fn output(&mut self) -> Result<usize> {
        let (input, columns, order) =
            (self.flow.stages.len() - 1, &self.flow.columns, &self.flow.order);
        self.kernel(&[input], columns.iter().chain(order.iter().map(|part| &part.expr)), |live| {
            let (root, mut body) =
                (live.printer.program.root, q!(let __code = __kq::live::RowCode::EMPTY;));
            let mut values = Vec::new();
            for column in columns {
                let (name, value) =
                    (live.printer.fresh("value"), live.printer.value(column, Mode::Peek)?);
                body.extend(q! {
                    let #name = #value;
                    let __code = __code.column(__tuple, &#name, __kq::hashing(&#name).hasher());
                });
                if let Some(table) = column.whole_row() {
                    let (row, hasher) = (names::row(table), key_hasher(table));
                    let is_optional = live.printer.scope.optional.contains(&table);
                    let row = if is_optional { q!(#row) } else { q!(__kq::Some(#row)) };
                    body.extend(q!(let __code = __code.key(__tuple, #row.map(&#hasher));));
                }
                // A field of the user's own struct takes a borrowed value and converts it.
                let is_filled = live.printer.program.head(root).into.is_some();
                values.push(if is_filled { q!(#name) } else { detached(column.span, &q!(#name)) });
            }
            let row = live.printer.row_of(root, columns, values, Wanted::Result)?;
            let key = if order.is_empty() { q!(()) } else { live.sort_key(input, order)? };
            Ok(q!(#body __output.give(__operator, #key, __code, #row); __kq::None))
        })
    }
}
