//! Finds the class of a field's declared type, for the derive.
//!
//! Stable Rust cannot ask "is this type an `Option` or a float?" in generic code, but the derive
//! can ask it of a concrete type: an inherent constant of [`FieldProbe`] hides the trait constant
//! of the same name whenever its bounds hold. The answer travels as the parameter of `Class`.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Deref;

use super::Elements;
use crate::value::{Seed, Value, own_hash};

/// Answers questions about the concrete type `T`, and about its elements if it is a collection
/// (`_ELEMENT`) or dereferences to one (`_IN_TARGET`).
#[doc(hidden)]
pub struct FieldProbe<T>(PhantomData<T>);

/// The answers for a type that matches none of [`FieldProbe`]'s own.
#[doc(hidden)]
pub trait ProbeFallback {
    const FOREIGN: u8 = 1;
    const OPTION: u8 = 0;
    const HASHED: u8 = 0;
    const FOREIGN_ELEMENT: u8 = 1;
    const OPTION_ELEMENT: u8 = 0;
    const HASHED_ELEMENT: u8 = 0;
    const FOREIGN_IN_TARGET: u8 = 1;
    const OPTION_IN_TARGET: u8 = 0;
    const HASHED_IN_TARGET: u8 = 0;

    fn fingerprint<T>(_value: &T, _seed: &Seed) -> Option<u64> {
        None
    }
}

impl<T> ProbeFallback for FieldProbe<T> {}

impl<T: Value> FieldProbe<T> {
    pub const FOREIGN: u8 = T::FOREIGN_IN_FIELD as u8;
}

impl<T> FieldProbe<Option<T>> {
    pub const OPTION: u8 = 2;
}

impl<T: Hash + Eq> FieldProbe<T> {
    pub const HASHED: u8 = 8;

    #[inline]
    pub fn fingerprint(value: &T, seed: &Seed) -> Option<u64> {
        own_hash(value, seed)
    }
}

impl<T: Elements<Element: Value>> FieldProbe<T> {
    pub const FOREIGN_ELEMENT: u8 = <T::Element>::FOREIGN_IN_FIELD as u8;
}

impl<E, T: Elements<Element = Option<E>>> FieldProbe<T> {
    pub const OPTION_ELEMENT: u8 = 2;
}

impl<T: Elements<Element: Hash + Eq>> FieldProbe<T> {
    pub const HASHED_ELEMENT: u8 = 8;
}

impl<E: Value, T: Deref<Target: Elements<Element = E>>> FieldProbe<T> {
    pub const FOREIGN_IN_TARGET: u8 = E::FOREIGN_IN_FIELD as u8;
}

impl<E, T: Deref<Target: Elements<Element = Option<E>>>> FieldProbe<T> {
    pub const OPTION_IN_TARGET: u8 = 2;
}

impl<E: Hash + Eq, T: Deref<Target: Elements<Element = E>>> FieldProbe<T> {
    pub const HASHED_IN_TARGET: u8 = 8;
}
