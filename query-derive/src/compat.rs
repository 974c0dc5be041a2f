//! The derives of rust-queries-builder.

use proc_macro2::TokenStream;
use quote::quote;

use crate::expand;
use crate::model::{FieldPath, Model, identifier};

/// The usual paths, and each again with `_r` and `_w` unless a path has that name already.
pub fn keypaths(model: &Model<'_>) -> TokenStream {
    let mut aliases = Vec::new();
    for (index, path) in model.paths.iter().enumerate() {
        let names = ["r", "w"].map(|suffix| format!("{}_{suffix}", path.name));
        let free = names
            .iter()
            .filter_map(|name| identifier(name, path.accessor.span()))
            .filter(|alias| model.paths.iter().all(|other| other.accessor != *alias));
        aliases.extend(free.map(|accessor| {
            let alias =
                FieldPath { accessor, member: path.member.clone(), name: String::new(), ..*path };
            expand::accessor(model, index, &alias)
        }));
    }
    let (paths, krate) = (expand::paths(model), &model.krate);
    let aliases = inherent(model, quote!(#(#aliases)*));
    quote! {
        #paths
        #[allow(deprecated, unused_imports)]
        const _: () = {
            use #krate::__private::ProbeFallback as _;
            #aliases
        };
    }
}

pub fn query_builder(model: &Model<'_>) -> TokenStream {
    let krate = &model.krate;
    let constructors = quote! {
        /// Starts an eager query over `rows`.
        pub fn query(rows: &[Self]) -> #krate::Query<'_, Self> {
            #krate::Query::new(rows)
        }

        /// Starts a lazy query over `rows`.
        pub fn lazy_query(rows: &[Self]) -> #krate::compat::__SliceQuery<'_, Self> {
            #krate::LazyQuery::new(rows)
        }
    };
    inherent(model, constructors)
}

fn inherent(model: &Model<'_>, items: TokenStream) -> TokenStream {
    let ident = &model.input.ident;
    let (impl_generics, type_generics, where_clause) = model.input.generics.split_for_impl();
    quote! {
        #[allow(dead_code, non_snake_case, private_interfaces, clippy::all, clippy::pedantic)]
        impl #impl_generics #ident #type_generics #where_clause { #items }
    }
}
