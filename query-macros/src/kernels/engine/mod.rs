//! Prints a query `ON` an engine: its plan as data, its datasets and its parameters.
//!
//! Beside them stands the same query over empty slices, in a closure that never runs. It gives the
//! compile errors of a query in memory, and the types of the result's columns.

mod operator;
mod refusals;
mod scalar;

use std::collections::BTreeMap;

use proc_macro2::{Span, TokenStream, TokenTree};

use super::column::owned;
use super::output::Wanted;
use super::{Printer, names, tree};
use crate::ast::{Body, Expr, Item, Kind, Program, Source, TableId};
use crate::bind::column_names;
use crate::error::{Result, fail};
use crate::plan::{self, Plans};

struct EnginePrinter<'e, 'p> {
    printer: &'e mut Printer<'p>,
    /// Without the rewrites for the executor in memory.
    plans: &'e Plans,
    /// The tables that are datasets, in the order of their numbers.
    datasets: Vec<TableId>,
    /// The fields that are read of each dataset, by their names.
    fields: BTreeMap<(TableId, String), TokenTree>,
    /// The statements that hand over each parameter.
    parameters: Vec<TokenStream>,
}

/// Readies a bound query for an engine, before it is planned.
pub fn prepare(program: &mut Program) -> Result<()> {
    let Some(engine) = &program.engine else { return Ok(()) };
    if program.live.is_some() || program.parallel.is_some() || program.explain.is_some() {
        let message = "a query ON an engine cannot be LIVE, PARALLEL or EXPLAIN; \
                       it uses all threads, and has the method `explain`";
        return fail(engine.span, message);
    }
    let mut datasets = Vec::new();
    for (table, own) in program.tables.iter_mut().enumerate() {
        let Source::Rust(tokens) = &mut own.source else { continue };
        let Some(span) = tokens.last().map(TokenTree::span) else { continue };
        let name = names::at(names::numbered("dataset", table), span);
        let rows = q_at!(span=> #name.rows());
        datasets.push((table, std::mem::replace(tokens, rows.into_iter().collect())));
    }
    program.engine.iter_mut().for_each(|engine| engine.datasets = std::mem::take(&mut datasets));
    spread_row_of_subquery(program)
}

/// Where the result is the row of a subquery, which has no type to be read into, selects its columns.
fn spread_row_of_subquery(program: &mut Program) -> Result<()> {
    let plain_row = |query| match (&program.head(query).items[..], &program.head(query).into) {
        ([Item { expr, alias: None }], None) if program.queries[query].renamed.is_empty() => {
            expr.whole_row()
        }
        _ => None,
    };
    let Some(table) = plain_row(program.root) else { return Ok(()) };
    let mut origin = table;
    let query = loop {
        let Source::Query(query) = program.tables[origin].source else { return Ok(()) };
        match plain_row(query) {
            Some(inner) => origin = inner,
            None if program.head(query).into.is_some() => return Ok(()),
            None => break query,
        }
    };
    let (names, alias) = (column_names(program, query)?, program.tables[table].alias.clone());
    if let Body::Select(select) = &mut program.queries[program.root].body {
        let span = select.items[0].expr.span;
        let column = |name| Kind::Column {
            table,
            alias: alias.clone(),
            fields: vec![TokenTree::Ident(name)],
        };
        let item = |name| Item { expr: Expr::leaf(column(name), span), alias: None };
        select.items = names.into_iter().map(item).collect();
    }
    Ok(())
}

impl Printer<'_> {
    /// The engine's own type of result.
    pub(super) fn on_engine(&mut self) -> Result<TokenStream> {
        let (program, root) = (self.program, self.program.root);
        let engine = program.engine.as_ref().expect("the query is ON an engine");
        let plans = plan::build(program)?;
        refusals::check_recursion(&plans)?;
        let datasets = engine.datasets.iter().map(|(table, _)| *table).collect();
        let mut exported = EnginePrinter {
            printer: self,
            plans: &plans,
            datasets,
            fields: BTreeMap::new(),
            parameters: Vec::new(),
        };
        let queries =
            plans.order.iter().map(|&id| exported.query(id)).collect::<Result<Vec<_>>>()?;
        let EnginePrinter { fields, parameters, .. } = exported;
        let fields = fields.into_iter().map(|((table, name), field)| {
            let (dataset, name) = (names::numbered("dataset", table), name.replace("r#", ""));
            q_at!(field.span()=>
                let (__type, __field) = #dataset.field(#name, |__row| &__row.#field);
                __statement.field(__field, __type.rust_type());
            )
        });

        let rows = self.query(root, Wanted::Columns { most: None })?;
        let columns = Vec::from_iter(program.head(root).items.iter().map(|item| item.expr.clone()));
        let cells = Vec::from_iter(
            columns
                .iter()
                .enumerate()
                .map(|(at, column)| names::at(names::numbered("cell", at), column.span)),
        );
        let types =
            tree(cells.iter().map(
                |cell| q_at!(cell.span()=> __kq::portable::owning(&__kq::out(#cell)).owned()),
            ));
        let values = cells.iter().map(|cell| owned(cell.span(), &q!(#cell))).collect();
        let (row, cells) = (self.row_of(root, &columns, values, Wanted::Result)?, tree(&cells));

        let datasets = engine.datasets.iter().map(|(table, tokens)| {
            let span = tokens.last().map_or_else(Span::call_site, TokenTree::span);
            let name = names::numbered("dataset", *table);
            q_at!(span=> let #name = __statement.source(&(#(#tokens)*));)
        });
        let (names, captured): (Vec<_>, Vec<_>) = self.captured.iter().cloned().unzip();
        let (Self { constants, prelude, .. }, tokens) = (&*self, &engine.tokens);
        let statement = q_at!(engine.span=> __kq::portable::Backend::statement(&(#tokens), __PLAN));
        let finish = q_at!(columns[0].span=> finish);
        Ok(q!({
            const __PLAN: &[__kq::portable::Query] = {
                use __kq::portable::*;
                &[#(#queries),*]
            };
            let mut __statement = #statement;
            #(#datasets)*
            #(#fields)*
            let (#(#names,)*) = (#(#captured,)*);
            #constants
            #(#parameters)*
            let __types = __kq::portable::type_of_columns(|__failures| {
                #prelude
                let #cells = __kq::only(#rows);
                __kq::Ok(#types)
            });
            __statement.#finish(__types, |#cells| __kq::Ok(#row))
        }))
    }
}
