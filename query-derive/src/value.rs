//! Writes the impl of `Value`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

/// The type gets the rules that a field of it has without the derive, so no result changes its type.
pub fn by_own_traits(input: &DeriveInput, krate: &TokenStream) -> TokenStream {
    let ident = &input.ident;
    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    // An index can take only an operand that is `'static`, which a generic type may not be.
    let datum = input.generics.params.is_empty().then(|| {
        quote! {
            #[inline]
            fn datum(value: &Self) -> #krate::__private::Datum<'_> {
                #krate::__private::Datum::Other(value)
            }
        }
    });
    quote! {
        #[automatically_derived]
        impl #impl_generics #krate::Value for #ident #type_generics #where_clause {
            type Stored = Self;
            type Kind = #krate::__private::Foreign<Self>;
            type Null = #krate::__private::NotNull;
            const FOREIGN_IN_FIELD: ::core::primitive::bool = true;

            #[inline]
            fn stored(&self) -> ::core::option::Option<&Self> {
                ::core::option::Option::Some(self)
            }
            #datum

            #[inline]
            fn fingerprint(
                value: &Self,
                seed: &#krate::__private::Seed,
            ) -> ::core::option::Option<::core::primitive::u64> {
                #[allow(unused_imports)]
                use #krate::__private::ProbeFallback as _;
                #krate::__private::FieldProbe::<Self>::fingerprint(value, seed)
            }
        }
    }
}
