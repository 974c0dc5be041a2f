//! Writes the accessors and the impls behind them.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Member;
use syn::ext::IdentExt;

use crate::class;
use crate::model::{FieldPath, Model};

pub fn paths(model: &Model<'_>) -> TokenStream {
    let Model { input, krate, paths } = model;
    let ident = &input.ident;
    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    let target = quote!(#ident #type_generics #where_clause);

    let names = paths.iter().map(|path| {
        let (ident, name) = (rust_name(path), &path.name);
        quote!((#ident, #name))
    });
    let accessors = paths.iter().enumerate().map(|(index, path)| accessor(model, index, path));
    let accesses = paths.iter().enumerate().map(|(index, path)| {
        let (ty, index) = (path.ty, Literal::usize_unsuffixed(index));
        let (access, methods) = access(path);
        quote! {
            #[automatically_derived]
            impl #impl_generics #krate::__private::#access<#ty, #index> for #target { #methods }
        }
    });
    quote! {
        #[allow(deprecated, unused_imports, clippy::all, clippy::pedantic)]
        const _: () = {
            use #krate::__private::ProbeFallback as _;

            #[allow(dead_code, non_snake_case, private_interfaces)]
            impl #impl_generics #target { #(#accessors)* }

            #[automatically_derived]
            impl #impl_generics #krate::__private::Fields for #target {
                const NAMES: &'static [(
                    &'static ::core::primitive::str,
                    &'static ::core::primitive::str,
                )] = &[#(#names),*];
            }

            #(#accesses)*
        };
    }
}

/// The field as Rust code and `query!` name it.
fn rust_name(path: &FieldPath<'_>) -> String {
    let field = match &path.member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(at) => at.index.to_string(),
    };
    path.variant.map_or_else(|| field.clone(), |variant| format!("{variant}::{field}"))
}

pub fn accessor(model: &Model<'_>, index: usize, path: &FieldPath<'_>) -> TokenStream {
    let FieldPath { ty, visibility, accessor, .. } = path;
    let krate = &model.krate;
    let field = if path.variant.is_some() { quote!(VariantField) } else { quote!(Field) };
    let (index, class) = (Literal::usize_unsuffixed(index), class::arguments(model, ty));
    let generic = model.input.generics.type_params().next().is_some();
    let sized = generic.then(|| quote!(where Self: ::core::marker::Sized));
    let doc = format!("The path to `{}`.", rust_name(path));
    // A clash with a method of the same name is then shown at the field.
    let span = Span::call_site().located_at(accessor.span());
    quote_spanned! {span=>
        #[doc = #doc]
        #[inline(always)]
        #visibility const fn #accessor() -> #krate::#field<Self, #ty, #index, #class> #sized {
            #krate::#field::NEW
        }
    }
}

/// The name of the trait that reaches the field, and its methods.
fn access(path: &FieldPath<'_>) -> (TokenStream, TokenStream) {
    let FieldPath { ty, member, variant, .. } = path;
    let Some(variant) = variant else {
        let methods = quote! {
            #[inline(always)]
            fn field(&self) -> &#ty { &self.#member }
            #[inline(always)]
            fn field_mut(&mut self) -> &mut #ty { &mut self.#member }
        };
        return (quote!(FieldAccess), methods);
    };
    let option = quote!(::core::option::Option);
    let body = quote! {
        #[allow(unreachable_patterns)]
        match self {
            Self::#variant { #member: __value, .. } => #option::Some(__value),
            _ => #option::None,
        }
    };
    let methods = quote! {
        #[inline(always)]
        fn field(&self) -> #option<&#ty> { #body }
        #[inline(always)]
        fn field_mut(&mut self) -> #option<&mut #ty> { #body }
    };
    (quote!(VariantAccess), methods)
}
