//! Subscribes to a table: what a write copies of a row, and when two copies are the same.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::{LivePrinter, port};
use crate::ast::{Source, TableId};
use crate::dataflow::{Fields, ReadField, StageId};
use crate::kernels::names;

/// The function that hashes the key of a table's row.
pub fn key_hasher(table: TableId) -> Ident {
    names::numbered("key_hasher", table)
}

impl LivePrinter<'_, '_> {
    pub(super) fn scan(&self, stage: StageId, table: TableId) -> TokenStream {
        let Source::Rust(source) = &self.printer.program.tables[table].source else {
            unreachable!("only Rust is scanned")
        };
        let span = source.last().map_or_else(Span::call_site, TokenTree::span);
        let source = q_at!(span=> (#(#source)*).a_live_query_needs_a_table());
        let (names, copy, is_same) = match self.flow.fields(table) {
            Fields::All(span) => {
                (q!(__kq::None), q_at!(span=> __kq::live::copied(__row)), q!(false))
            }
            Fields::Named(fields) => {
                let names = fields.iter().map(|field| field.name.to_string().replace("r#", ""));
                let names = q!(__kq::live::examining_rows(__table).own_fields(&[#(#names),*]));
                let same = fields.iter().map(is_same);
                (names, copy(&fields), q!(true #(&& #same)*))
            }
        };
        let is_selected = self.flow.columns.iter().any(|column| column.whole_row() == Some(table));
        let hasher = if is_selected { q!(__kq::live::key_hasher(__table)) } else { q!(()) };
        let (port, key_hasher, is_ranked) =
            (port(stage), key_hasher(table), self.flow.is_ranked(table));
        let ownership = self.printer.ownership(table);
        q! {
            let #ownership = __kq::Lends;
            let (#port, #key_hasher) = match #source {
                __table => (
                    __flow.scan(__table, (#names, #is_ranked), |__row| #copy, |__old, __new| #is_same),
                    #hasher,
                ),
            };
        }
    }
}

/// A new struct with these fields of `__row`, so that expressions read it as they would the row.
fn copy(fields: &[ReadField]) -> TokenStream {
    let names: Vec<_> = fields.iter().map(|field| &field.name).collect();
    let types: Vec<_> = (0..names.len()).map(|at| quote::format_ident!("__T{at}")).collect();
    let values = names.iter().map(|name| q_at!(name.span()=> __kq::live::copied(&__row.#name)));
    q!({
        #[allow(non_snake_case)]
        struct Columns<#(#types),*> { #(#names: #types),* }
        Columns { #(#names: #values),* }
    })
}

fn is_same(ReadField { name, is_inspected }: &ReadField) -> TokenStream {
    let test = if *is_inspected { q!(is_identical) } else { q!(is_equal) };
    q!(__kq::live::examining(&__old.#name).#test(&__old.#name, &__new.#name))
}
