//! Writes the list of the fields that are marked `#[keypath(runtime)]`.

use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, parse_quote};

use crate::class;
use crate::model::{FieldPath, Model};

/// Nothing, if no field is marked.
pub fn fields(model: &Model<'_>) -> TokenStream {
    let Model { input, krate, paths } = model;
    let Some(first_mark) = paths.iter().find_map(|path| path.runtime) else {
        return TokenStream::new();
    };
    let marked = || paths.iter().enumerate().filter(|(_, path)| path.runtime.is_some());
    let private = quote!(#krate::runtime::__private);

    let mut generics = input.generics.clone();
    for (_, FieldPath { ty, .. }) in marked() {
        if has_parameter(&input.generics, ty.to_token_stream()) {
            generics.make_where_clause().predicates.push(parse_quote!(#ty: #private::GenericField));
        }
    }
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let ident = &input.ident;
    let target = quote!(#ident #type_generics #where_clause);

    let reaches = marked().map(|(index, FieldPath { ty, variant, .. })| {
        let field = if variant.is_some() { quote!(VariantField) } else { quote!(Field) };
        let (index, class) = (Literal::usize_unsuffixed(index), class::arguments(model, ty));
        quote! {
            #[automatically_derived]
            impl #impl_generics #private::Reach<__Marked<#index>> for #target {
                type Path = #krate::#field<Self, #ty, #index, #class>;
                #[inline(always)]
                fn path() -> Self::Path { #krate::#field::NEW }
            }
        }
    });
    let entries = marked().map(|(index, path)| {
        let index = Literal::usize_unsuffixed(index);
        let start = quote!(#private::Describe::<Self, __Marked<#index>>::NEW);
        quote_spanned! {path.ty.span()=>
            #start.nested().elements().nested_elements().known().explained().parsed()
                .ranged().textual().sorted().displayed().entry()
        }
    });
    let code = quote! {
        #[allow(deprecated, unused_imports)]
        const _: () = {
            use #krate::__private::ProbeFallback as _;
            use #private::DescribeFallback as _;

            struct __Marked<const INDEX: ::core::primitive::usize>;
            #(#reaches)*

            #[automatically_derived]
            impl #impl_generics #krate::runtime::RuntimeFields for #target {
                fn entries() -> #private::FieldEntries<Self> {
                    ::core::convert::From::from([#(#entries),*])
                }
            }

            #[automatically_derived]
            impl #impl_generics #private::Nest for #target {
                type Inner = Self;
                #[inline(always)]
                fn inner(&self) -> ::core::option::Option<&Self> {
                    ::core::option::Option::Some(self)
                }
            }
        };
    };
    // Without the feature this macro is an error, which is to point at the mark.
    let krate = krate.clone().into_iter().map(|mut token| {
        token.set_span(token.span().located_at(first_mark));
        token
    });
    quote_spanned!(first_mark=> #(#krate)*::__runtime_fields! { #code })
}

fn has_parameter(generics: &Generics, tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_parameter(generics, group.stream()),
        TokenTree::Ident(name) => generics.type_params().any(|own| own.ident == name),
        _ => false,
    })
}
