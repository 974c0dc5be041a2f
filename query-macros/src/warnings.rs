//! What the compiler is made to say of a query that may not mean what its writer thinks.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::ast::Program;

fn located(name: &str, span: Span) -> Ident {
    Ident::new(name, Span::mixed_site().located_at(span))
}

/// Stable Rust lets a macro warn only by using a deprecated item. One that is a macro is reported
/// even beside an unknown name.
fn warning(name: &str, note: &str, span: Span) -> TokenStream {
    let (item, used) = (located(name, Span::call_site()), located(name, span));
    quote!({
        #[deprecated(note = #note)]
        macro_rules! #item { () => {}; }
        #used!();
    })
}

/// Fails if the user has an item of this name: an import may not find both that and a glob's.
fn claim(word: &Ident) -> TokenStream {
    let name = located(&word.to_string(), word.span());
    let sql = located("__sql", word.span());
    quote!(#[allow(unused, non_snake_case, unreachable_pub, missing_docs, clippy::all, clippy::pedantic)] {
        mod #sql { pub fn #name() {} }
        use #sql::*;
        use #name as _;
    })
}

pub fn attach(program: &Program, query: TokenStream) -> TokenStream {
    let never = "a comparison with NULL is never true: write IS [NOT] NULL";
    let nulls = program.null_comparisons.iter();
    let keys = program.constant_keys.iter();
    let checks: Vec<_> = nulls
        .map(|&span| warning("comparison_with_null", never, span))
        .chain(keys.map(|key| warning("key_without_column", &key.message, key.span)))
        .chain(program.claimed.iter().map(claim))
        .collect();
    if checks.is_empty() { query } else { quote!({ #(#checks)* #query }) }
}
