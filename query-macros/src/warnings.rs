//! Warnings. Stable Rust lets a macro give one only by using a deprecated item.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::ast::Program;

pub fn attach(program: &Program, query: TokenStream) -> TokenStream {
    if program.null_comparisons.is_empty() {
        return query;
    }
    let name = |span| Ident::new("comparison_with_null", Span::mixed_site().located_at(span));
    let (item, uses) =
        (name(Span::call_site()), program.null_comparisons.iter().copied().map(name));
    quote!({
        {
            #[deprecated(note = "a comparison with NULL is never true: write IS [NOT] NULL")]
            fn #item() {}
            #(#uses();)*
        }
        #query
    })
}
