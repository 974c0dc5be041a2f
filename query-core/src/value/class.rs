//! Finds the rules for a field's declared type.
//!
//! Stable Rust cannot ask "is this type an `Option` or a float?" in generic code, but the derive
//! can ask it of a concrete type: an inherent constant of [`Probe`] hides the trait constant of
//! the same name whenever its bounds hold. The answer travels as the parameter of [`Class`].

use std::any::Any;
use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Base, Datum, Foreign, Kind, NotNull, Nullable, Nullness, Value};

/// How a declared type is to be read: [`KNOWN`], or a sum of `FOREIGN` (1), `OPTION` (2) and,
/// for a type that names a lifetime, 4.
pub struct Class<const CODE: u8>;

/// The class of a type that implements [`Value`].
pub const KNOWN: u8 = 0;

/// Takes a declared type `V` apart.
pub trait Classify<V> {
    type Stored: Borrow<Base<Self::Kind>>;
    type Kind: Kind;
    type Null: Nullness;
    fn stored(value: &V) -> Option<&Self::Stored>;
    fn base(value: &V) -> Option<&Base<Self::Kind>>;
    fn datum(value: &Base<Self::Kind>) -> Datum<'_>;
}

macro_rules! known_classes {
    ($($code:literal)*) => {$(
        impl<V: Value> Classify<V> for Class<$code> {
            type Stored = V::Stored;
            type Kind = V::Kind;
            type Null = V::Null;
            #[inline(always)]
            fn stored(value: &V) -> Option<&V::Stored> {
                value.stored()
            }
            #[inline(always)]
            fn base(value: &V) -> Option<&Base<V::Kind>> {
                value.base()
            }
            #[inline]
            fn datum(value: &Base<V::Kind>) -> Datum<'_> {
                V::datum(value)
            }
        }
    )*};
}
known_classes!(0 2 4 6);

macro_rules! foreign_class {
    ($code:literal, $declared:ty, $null:ty, $open:expr, $datum:expr $(, $bound:path)?) => {
        impl<T $(: $bound)?> Classify<$declared> for Class<$code> {
            type Stored = T;
            type Kind = Foreign<T>;
            type Null = $null;
            #[inline(always)]
            fn stored(value: &$declared) -> Option<&T> {
                $open(value)
            }
            #[inline(always)]
            fn base(value: &$declared) -> Option<&T> {
                $open(value)
            }
            #[inline]
            fn datum(value: &T) -> Datum<'_> {
                ($datum)(value)
            }
        }
    };
}
foreign_class!(1, T, NotNull, Some, Datum::Other, Any);
foreign_class!(3, Option<T>, Nullable, Option::as_ref, Datum::Other, Any);
foreign_class!(5, T, NotNull, Some, |_| Datum::Opaque);
foreign_class!(7, Option<T>, Nullable, Option::as_ref, |_| Datum::Opaque);

/// Answers questions about the concrete type `T`, and about its elements if it is a collection.
#[doc(hidden)]
pub struct Probe<T>(PhantomData<T>);

/// The answers for a type that matches none of [`Probe`]'s own.
#[doc(hidden)]
pub trait ProbeFallback {
    const FOREIGN: u8 = 1;
    const OPTION: u8 = 0;
    const FOREIGN_ELEMENT: u8 = 1;
    const OPTION_ELEMENT: u8 = 0;
}

impl<T> ProbeFallback for Probe<T> {}

impl<T: Value> Probe<T> {
    pub const FOREIGN: u8 = T::FOREIGN_IN_FIELD as u8;
}

impl<T> Probe<Option<T>> {
    pub const OPTION: u8 = 2;
}

impl<T: crate::path::Elements<Element: Value>> Probe<T> {
    pub const FOREIGN_ELEMENT: u8 = <T::Element>::FOREIGN_IN_FIELD as u8;
}

impl<E, T: crate::path::Elements<Element = Option<E>>> Probe<T> {
    pub const OPTION_ELEMENT: u8 = 2;
}
