//! The paths that a type is to get, checked.

use std::collections::HashSet;

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, LitStr, Member, Type, Visibility};

use crate::attributes;

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    /// The path to the `keyquery` crate.
    pub krate: TokenStream,
    pub paths: Vec<FieldPath<'a>>,
}

pub struct FieldPath<'a> {
    pub variant: Option<&'a Ident>,
    pub member: Member,
    pub ty: &'a Type,
    pub visibility: &'a Visibility,
    /// The name that queries know, without the type's suffix.
    pub name: String,
    pub accessor: Ident,
    /// Where the field is marked `runtime`, if it is.
    pub runtime: Option<Span>,
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Self {
        let options = attributes::of_type(&input.attrs, errors);
        let krate = crate_path(options.krate);
        let mut model = Self { input, krate, paths: Vec::new() };
        let suffix = options.suffix.and_then(|suffix| checked(&suffix, "x", errors));
        let suffix = suffix.unwrap_or_default();
        match &input.data {
            _ if is_packed(input) => {
                let message = "a packed struct cannot have paths: its fields cannot be borrowed";
                errors.push(Error::new(input.ident.span(), message));
            }
            Data::Struct(data) => model.add(None, &data.fields, &suffix, errors),
            Data::Enum(data) => {
                for variant in &data.variants {
                    if !attributes::of_variant(&variant.attrs, errors) {
                        model.add(Some(&variant.ident), &variant.fields, &suffix, errors);
                    }
                }
            }
            Data::Union(data) => {
                let message = "`Keypath` can be derived for a struct or an enum, not for a union";
                errors.push(Error::new(data.union_token.span, message));
            }
        }
        let mut taken = HashSet::new();
        model.paths.retain(|path| {
            let fresh = taken.insert(path.name.clone());
            if !fresh {
                let message =
                    format!("two paths are named `{}`; `rename` or `skip` one", path.name);
                errors.push(Error::new(path.accessor.span(), message));
            }
            fresh
        });
        model
    }

    fn add(
        &mut self,
        variant: Option<&'a Ident>,
        fields: &'a Fields,
        suffix: &str,
        errors: &mut Vec<Error>,
    ) {
        for (field, member) in fields.iter().zip(fields.members()) {
            let options = attributes::of_field(&field.attrs, errors);
            if options.skip {
                continue;
            }
            let renamed = options.rename.as_ref().and_then(|name| checked(name, "", errors));
            let name = renamed.unwrap_or_else(|| default_name(variant, &member, fields.len()));
            let span = match (&options.rename, &member) {
                (Some(rename), _) => rename.span(),
                (None, Member::Named(ident)) => ident.span(),
                (None, Member::Unnamed(_)) => field.ty.span(),
            };
            let accessor = identifier(&format!("{name}{suffix}"), span)
                .or_else(|| identifier(&format!("{name}{suffix}_"), span));
            let Some(accessor) = accessor else { continue };
            let visibility = if variant.is_some() { &self.input.vis } else { &field.vis };
            let (ty, runtime) = (&field.ty, options.runtime);
            self.paths.push(FieldPath { variant, member, ty, visibility, name, accessor, runtime });
        }
    }
}

/// Makes an identifier, a raw one if `name` is a keyword.
pub fn identifier(name: &str, span: Span) -> Option<Ident> {
    let word = !name.is_empty() && name.chars().all(|c| c == '_' || !c.is_ascii_punctuation());
    if !word
        || name.contains(char::is_whitespace)
        || ["_", "self", "Self", "super", "crate"].contains(&name)
    {
        return None;
    }
    let plain = syn::parse_str::<Ident>(name).ok().filter(|_| name != "gen");
    let mut ident = plain.or_else(|| syn::parse_str(&format!("r#{name}")).ok())?;
    ident.set_span(span);
    Some(ident)
}

/// The text of `literal`, if it makes an identifier after `prefix`.
fn checked(literal: &LitStr, prefix: &str, errors: &mut Vec<Error>) -> Option<String> {
    let text = literal.value();
    let text = text.strip_prefix("r#").unwrap_or(&text);
    if identifier(&format!("{prefix}{text}"), literal.span()).is_none() {
        errors
            .push(Error::new(literal.span(), format!("{text:?} cannot be used in a path's name")));
        return None;
    }
    Some(text.to_owned())
}

fn default_name(variant: Option<&Ident>, member: &Member, fields: usize) -> String {
    let variant = variant.map(|variant| snake_case(&variant.unraw().to_string()));
    match (variant, member) {
        (None, Member::Named(field)) => field.unraw().to_string(),
        (Some(variant), Member::Named(field)) => format!("{variant}_{}", field.unraw()),
        (Some(variant), Member::Unnamed(_)) if fields == 1 => variant,
        (variant, Member::Unnamed(at)) => format!("{}_{}", variant.unwrap_or_default(), at.index),
    }
}

/// `HttpError` and `HTTPError` both become `http_error`.
fn snake_case(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (at, c) in chars.iter().enumerate() {
        if at > 0 && c.is_uppercase() && chars[at - 1] != '_' {
            let ends_acronym = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
            if !chars[at - 1].is_uppercase() || ends_acronym {
                snake.push('_');
            }
        }
        snake.extend(c.to_lowercase());
    }
    snake
}

fn is_packed(input: &DeriveInput) -> bool {
    let mut reprs = input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    reprs.any(|repr| repr.meta.to_token_stream().to_string().contains("packed"))
}

/// The path given in an attribute, or else the name under which the user's manifest has keyquery.
pub fn crate_path(given: Option<syn::Path>) -> TokenStream {
    if let Some(path) = given {
        return path.to_token_stream();
    }
    let name = match crate_name("keyquery") {
        Ok(FoundCrate::Name(name)) => name,
        _ => "keyquery".to_owned(),
    };
    let name = identifier(&name, Span::call_site());
    quote!(::#name)
}
