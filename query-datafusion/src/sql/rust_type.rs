//! What the Rust type of a field or a parameter says beyond its Arrow type.

use std::any::type_name;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::DeserializeOwned;

use crate::rules::{Disguise, Term};
use crate::{Result, record};

pub struct RustType {
    pub(super) name: &'static str,
    /// The names of an enum's variants in their order, one to a line. It is an error if the type
    /// has an order that an engine cannot follow.
    variants: Result<Option<String>>,
}

impl RustType {
    /// `term` as a value of this type.
    pub(super) fn describe(&self, term: Term) -> Result<Term> {
        let inner = self.name.trim_start_matches("core::option::Option<").trim_end_matches('>');
        let is_known = ["core::", "alloc::", "chrono::", "rust_decimal::"]
            .iter()
            .any(|path| inner.starts_with(path));
        let disguise = match inner {
            "char" => Some(Disguise::Char),
            _ => (inner.contains("::") && !is_known).then_some(Disguise::OwnType),
        };
        Ok(term.with_variants(self.variants.clone()?.as_deref()).disguised(disguise))
    }
}

/// Finds out whether a `V` has an order, by dereferencing to [`Unordered`] if not.
pub struct IfOrdered<V: ?Sized>(Unordered<V>);
pub struct Unordered<V: ?Sized>(PhantomData<V>);

impl<V: ?Sized> IfOrdered<V> {
    pub(super) const NEW: Self = Self(Unordered(PhantomData));
}

impl<V: ?Sized> Deref for IfOrdered<V> {
    type Target = Unordered<V>;
    fn deref(&self) -> &Unordered<V> {
        &self.0
    }
}

impl<V: DeserializeOwned + PartialOrd> IfOrdered<V> {
    pub fn rust_type(&self) -> RustType {
        RustType { variants: record::ordered_variants::<V>(), ..self.0.rust_type() }
    }
}

impl<V: ?Sized> Unordered<V> {
    pub fn rust_type(&self) -> RustType {
        RustType { name: type_name::<V>(), variants: Ok(None) }
    }
}
