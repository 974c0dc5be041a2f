//! The derives `keyquery::Keypath` and `keyquery::Value`. Depend on `keyquery` rather than on this
//! crate.

#![forbid(unsafe_code)]

mod attributes;
mod class;
#[cfg(feature = "compat")]
mod compat;
mod expand;
mod model;
mod runtime;
mod value;

use proc_macro::TokenStream;

/// Gives each field a path: `Product::price()`, a zero-sized `const fn` with the field's
/// visibility.
///
/// The fields of a tuple struct are `_0()`, `_1()` and so on. On an enum each variant's fields
/// get a path that is null for the other variants: `Shape::circle_radius()` for
/// `Circle { radius }`, `Shape::square()` for `Square(f64)`, and `Shape::line_0()` and
/// `Shape::line_1()` for `Line(Point, Point)`.
///
/// | Attribute | On | Effect |
/// |---|---|---|
/// | `#[keypath(skip)]` | a field or variant | no path |
/// | `#[keypath(rename = "cost")]` | a field | names the path `cost()` |
/// | `#[keypath(runtime)]` | a field | lets a request filter and sort by it (feature `runtime`) |
/// | `#[keypath(suffix = "_path")]` | the type | names every path like `price_path()` |
/// | `#[keypath(crate = some::path)]` | the type | where to find keyquery, if it is not a direct dependency |
#[proc_macro_derive(Keypath, attributes(keypath))]
pub fn derive_keypath(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let mut errors = Vec::new();
    let model = model::Model::new(&input, &mut errors);
    // The paths are generated even so, or each use of one would be a further error.
    let mut output = expand::paths(&model);
    output.extend(runtime::fields(&model));
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output.into()
}

/// Lets a newtype or an enum be a closure's result or a generic field in a query.
///
/// It then compares, hashes and sorts by its own traits and is never null, just as a field of that
/// type does. Of the attributes of `Keypath`, it reads `#[keypath(crate = some::path)]`.
#[proc_macro_derive(Value, attributes(keypath))]
pub fn derive_value(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    // Mistakes in the attributes are for `Keypath` to report.
    let options = attributes::of_type(&input.attrs, &mut Vec::new());
    value::by_own_traits(&input, &model::crate_path(options.krate)).into()
}

/// `Keypath`, with each path also named as in `price_r()` and `price_w()`. Derive one of the two,
/// not both. It takes the same attributes.
#[cfg(feature = "compat")]
#[proc_macro_derive(Keypaths, attributes(keypath))]
pub fn derive_keypaths(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let mut errors = Vec::new();
    let mut output = compat::keypaths(&model::Model::new(&input, &mut errors));
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output.into()
}

/// Gives a type `Product::query(&rows)` and `Product::lazy_query(&rows)`.
#[cfg(feature = "compat")]
#[proc_macro_derive(QueryBuilder, attributes(keypath))]
pub fn derive_query_builder(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    // Mistakes in the attributes are for `Keypath` to report.
    compat::query_builder(&model::Model::new(&input, &mut Vec::new())).into()
}
