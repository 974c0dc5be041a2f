//! Reads `#[keypath(..)]`.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, LitStr, Path, Result};

#[derive(Default)]
pub struct TypeOptions {
    pub suffix: Option<LitStr>,
    pub krate: Option<Path>,
}

#[derive(Default)]
pub struct FieldOptions {
    pub skip: bool,
    pub rename: Option<LitStr>,
    /// Where `runtime` is written.
    pub runtime: Option<Span>,
}

fn each_option(
    attributes: &[Attribute],
    errors: &mut Vec<Error>,
    mut read: impl FnMut(ParseNestedMeta<'_>) -> Result<()>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("keypath")) {
        errors.extend(attribute.parse_nested_meta(&mut read).err());
    }
}

fn set_once<T: syn::parse::Parse>(slot: &mut Option<T>, meta: &ParseNestedMeta<'_>) -> Result<()> {
    if slot.is_some() {
        return Err(meta.error("this option is given twice"));
    }
    *slot = Some(meta.value()?.parse()?);
    Ok(())
}

pub fn of_type(attributes: &[Attribute], errors: &mut Vec<Error>) -> TypeOptions {
    let mut options = TypeOptions::default();
    each_option(attributes, errors, |meta| {
        if meta.path.is_ident("suffix") {
            set_once(&mut options.suffix, &meta)
        } else if meta.path.is_ident("crate") {
            set_once(&mut options.krate, &meta)
        } else {
            Err(meta
                .error("unknown keypath option; a type takes `suffix = \"..\"` and `crate = path`"))
        }
    });
    options
}

/// Whether the variant is skipped.
pub fn of_variant(attributes: &[Attribute], errors: &mut Vec<Error>) -> bool {
    let mut skip = false;
    each_option(attributes, errors, |meta| {
        skip = meta.path.is_ident("skip");
        if skip {
            Ok(())
        } else {
            Err(meta.error("unknown keypath option; a variant takes `skip`"))
        }
    });
    skip
}

pub fn of_field(attributes: &[Attribute], errors: &mut Vec<Error>) -> FieldOptions {
    let mut options = FieldOptions::default();
    each_option(attributes, errors, |meta| {
        if meta.path.is_ident("skip") {
            options.skip = true;
            Ok(())
        } else if meta.path.is_ident("rename") {
            set_once(&mut options.rename, &meta)
        } else if meta.path.is_ident("runtime") {
            options.runtime = Some(meta.path.span());
            Ok(())
        } else {
            Err(meta.error("unknown keypath option; a field takes `skip` and `rename = \"..\"`"))
        }
    });
    if let Some(mark) = options.runtime.filter(|_| options.skip) {
        errors.push(Error::new(mark, "a skipped field has no path, so a request cannot name it"));
    }
    options
}
