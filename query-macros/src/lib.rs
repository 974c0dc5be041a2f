//! The compiler behind `keyquery::query!`. Depend on `keyquery` rather than on this crate.
//!
//! `parse` builds the tree in `ast`, `bind` ties its names to tables, `plan` makes a logical plan
//! of it, `rules` rewrite that, and `kernels` prints it as Rust for the executor. For a
//! live query, `dataflow` first turns the plan into operators on changes. For an
//! engine, `kernels` prints the plan as data.

#![forbid(unsafe_code)]

mod ast;
mod bind;
mod calendar;
mod dataflow;
mod effects;
mod equivalence;
mod error;
mod function;
mod kernels;
mod parse;
mod plan;
mod recover;
mod rules;
mod string_form;
#[cfg(test)]
mod tests;
mod text;
mod warnings;

use proc_macro2::{TokenStream, TokenTree};

/// Takes the path to the `keyquery` crate as its first token, and then the query.
#[doc(hidden)]
#[proc_macro]
pub fn compile_query(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let krate: TokenStream = tokens.next().into_iter().collect();
    let query: Vec<TokenTree> = tokens.collect();
    compile(&krate, &query).unwrap_or_else(|error| recover::stub(&krate, &query, &error)).into()
}

fn compile(krate: &TokenStream, query: &[TokenTree]) -> error::Result<TokenStream> {
    match string_form::Sql::of(query) {
        Some(sql) => sql.compile(|tokens| expand(krate, parse::program(tokens, true)?)),
        None => expand(krate, parse::program(query, false)?),
    }
}

fn expand(krate: &TokenStream, mut program: ast::Program) -> error::Result<TokenStream> {
    bind::program(&mut program)?;
    kernels::prepare_for_engine(&mut program)?;
    let mut plans = plan::build(&program)?;
    rules::apply(&program, &mut plans);
    Ok(warnings::attach(&program, kernels::print(krate, &program, &plans)?))
}
