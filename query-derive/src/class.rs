//! Writes the constants that tell the core how to read a field's type.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Type;

use crate::model::Model;

/// Types whose class needs no probe, which keeps the usual struct quick to compile.
const PLAIN: [&str; 16] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64", "bool", "char",
];

/// Added to the class of a type that is not `'static`.
const BORROWS: u8 = 4;

#[derive(Default)]
struct Mentions {
    parameter: bool,
    lifetime: bool,
}

/// The generic arguments that follow a `Field`'s index: the class of the type and of its
/// elements. They are left at their defaults, which ask for the `Value` trait, for a type that
/// has it for certain and for one that depends on a generic parameter.
pub fn arguments(model: &Model<'_>, ty: &Type) -> TokenStream {
    let tokens = ty.to_token_stream();
    let text = tokens.to_string();
    if PLAIN.contains(&text.as_str()) {
        return TokenStream::new();
    }
    let mut mentions = Mentions::default();
    let concrete = make_concrete(model, tokens, &mut mentions);
    if mentions.parameter {
        return TokenStream::new();
    }
    let krate = &model.krate;
    let probe = quote!(#krate::__private::FieldProbe::<#concrete>);
    let foreign = quote!(#probe::FOREIGN * (1 + #probe::HASHED));
    // Crates offer their own `String` for import over std's, but none is an `Option` or a list.
    if text == "String" {
        return quote!({ #foreign });
    }
    let borrows = mentions.lifetime.then(|| quote!(+ #BORROWS));
    quote! {
        { #foreign + #probe::OPTION #borrows },
        {
            (#probe::FOREIGN_ELEMENT & #probe::FOREIGN_IN_TARGET)
                * (1 + (#probe::HASHED_ELEMENT | #probe::HASHED_IN_TARGET))
                + (#probe::OPTION_ELEMENT | #probe::OPTION_IN_TARGET)
                #borrows
        }
    }
}

/// Rewrites a type for use in a constant, where neither the struct's lifetimes nor `Self` exist.
fn make_concrete(model: &Model<'_>, tokens: TokenStream, mentions: &mut Mentions) -> TokenStream {
    let generics = &model.input.generics;
    let mut after_quote = false;
    let rewrite = |token: TokenTree| {
        let is_quote = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
        let is_lifetime = std::mem::replace(&mut after_quote, is_quote);
        match token {
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), make_concrete(model, group.stream(), mentions)).into()
            }
            TokenTree::Ident(name) if is_lifetime => {
                if !generics.lifetimes().any(|own| own.lifetime.ident == name) {
                    return name.into();
                }
                mentions.lifetime = true;
                Ident::new("static", name.span()).into()
            }
            TokenTree::Ident(name) if name == "Self" => {
                mentions.parameter |= !generics.params.is_empty();
                model.input.ident.clone().into()
            }
            TokenTree::Ident(name) => {
                mentions.parameter |= generics.type_params().any(|own| own.ident == name)
                    || generics.const_params().any(|own| own.ident == name);
                name.into()
            }
            other => other,
        }
    };
    tokens.into_iter().map::<TokenTree, _>(rewrite).collect()
}
