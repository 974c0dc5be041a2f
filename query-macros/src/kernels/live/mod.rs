//! Prints a live query: the declaration of its operators, and one closure with all their kernels.
//!
//! The closure outlives the declaration, so it owns what it reads. Rust values that read no row are
//! computed and copied before it, and a value that an operator keeps is [`detached`] from its row.

mod operator;
mod parameter;
mod scan;

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};

pub use self::parameter::guards;
use super::column::owned;
use super::{Printer, names, tree};
use crate::ast::{Expr, Kind, Tables};
use crate::dataflow::{Dataflow, Emits, Operator, StageId, Test};
use crate::error::Result;
use crate::plan::Named;

struct LivePrinter<'l, 'p> {
    printer: &'l mut Printer<'p>,
    flow: &'l Dataflow,
    declarations: TokenStream,
    /// The code of each kernel, which gives an `Option<u64>`.
    kernels: Vec<TokenStream>,
    /// The kernel of each condition that has one yet.
    tests: HashMap<*const Expr, usize>,
}

/// How kernels reach the operator of a stage.
fn port(stage: StageId) -> Ident {
    names::numbered("port", stage)
}

/// The nullness of the two sides of the `IN` that a stage marks for.
fn nullness(stage: StageId) -> Ident {
    names::numbered("nullness", stage)
}

/// `value`, or its owned form if it borrows.
fn detached(span: Span, value: &TokenStream) -> TokenStream {
    q_at!(span=> match #value { __value => __kq::live::detaching(&__value).detach(__value) })
}

impl Printer<'_> {
    /// The `LiveQuery`.
    pub(super) fn live(&mut self, flow: &Dataflow) -> Result<TokenStream> {
        let (declarations, kernels, tests) = Default::default();
        let mut live = LivePrinter { printer: self, flow, declarations, kernels, tests };
        (0..flow.stages.len()).try_for_each(|stage| live.declare(stage))?;
        let output = live.output()?;
        let LivePrinter { declarations, kernels, .. } = live;
        let (constants, numbers) = (&self.constants, 0..kernels.len());
        let finish = q_at!(flow.columns[0].span=> finish);
        Ok(q!({
            use __kq::live::AsTable as _;
            #constants
            let mut __flow = <__kq::live::Dataflow as ::core::default::Default>::default();
            #declarations
            let __output = __flow.output();
            __flow.#finish(__output, #output, move |__kernel, __tuple, __operator| {
                __kq::Ok(match __kernel { #(#numbers => { #kernels })* _ => __kq::None })
            })
        }))
    }
}

impl LivePrinter<'_, '_> {
    /// The number of a new kernel, which evaluates `exprs` on tuples made of those of `inputs`.
    fn kernel<'e>(
        &mut self,
        inputs: &[StageId],
        exprs: impl IntoIterator<Item = &'e Expr>,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<usize> {
        let optional = inputs.iter().flat_map(|&input| &self.flow.stages[input].optional);
        self.printer.scope.optional = optional.copied().collect();
        let (bindings, body) = (self.bind(&Vec::from_iter(exprs)), print(self)?);
        self.kernels.push(q!(#bindings #body));
        Ok(self.kernels.len() - 1)
    }

    /// An expression for the list of the kernels of `tests`.
    fn tests(&mut self, inputs: &[StageId], tests: &[Test]) -> Result<TokenStream> {
        let mut numbers = Vec::new();
        for test in tests {
            if !self.tests.contains_key(&Rc::as_ptr(test)) {
                let kernel = self.kernel(inputs, [&**test], |live| {
                    let holds = live.printer.holds(test, true)?;
                    Ok(q!(if #holds { __kq::Some(0) } else { __kq::None }))
                })?;
                self.tests.insert(Rc::as_ptr(test), kernel);
            }
            numbers.push(self.tests[&Rc::as_ptr(test)]);
        }
        Ok(q!(&[#(#numbers),*]))
    }

    /// Statements that bind the rows and the computed columns that `exprs` read.
    fn bind(&self, exprs: &[&Expr]) -> TokenStream {
        let tables: Tables = exprs.iter().flat_map(|expr| expr.tables()).collect();
        let is_read = |named: &&Named| {
            let reads = |part: &Expr| matches!(part.kind, Kind::Computed { column, .. } if column == named.column);
            exprs.iter().any(|expr| expr.find(&reads).is_some())
        };
        let columns = |list: &[Named]| tree(list.iter().map(|named| names::column(named.column)));
        let mut bindings = TokenStream::new();
        for (stage, operator) in self.flow.stages.iter().map(|stage| &stage.operator).enumerate() {
            let port = port(stage);
            match operator {
                Operator::Scan(table) if tables.contains(table) => {
                    let is_optional = self.printer.scope.optional.contains(table);
                    let (row, read) =
                        (names::row(*table), if is_optional { q!(optional_row) } else { q!(row) });
                    bindings.extend(q!(let #row = #port.#read(__tuple);));
                }
                Operator::Aggregate { table, keys, aggregates, .. } if tables.contains(table) => {
                    let (keys, results) =
                        (if keys.is_empty() { q!(_) } else { columns(keys) }, columns(aggregates));
                    bindings.extend(q!(let (#keys, #results) = #port.group(__tuple);));
                    for Named { column, expr } in aggregates.iter().filter(is_read) {
                        let column = names::column(*column);
                        let result = owned(expr.span, &q!(::core::clone::Clone::clone(#column)));
                        bindings.extend(q!(let #column = #result;));
                    }
                }
                Operator::Join { emits: Emits::Marks(mark), .. }
                    if tables.contains(&mark.table) =>
                {
                    let (column, nullness) = (names::column(mark.column), nullness(stage));
                    let truth = if mark.null_of.is_some() {
                        q!(#nullness.unknown_if)
                    } else {
                        q!(__kq::plain)
                    };
                    bindings.extend(q!(let #column = #truth(#port.is_marked(__tuple));));
                }
                _ => {}
            }
        }
        bindings
    }
}
