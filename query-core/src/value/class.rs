//! The rules for a field's declared type, given its class. The derive works the class out.

use std::any::Any;
use std::borrow::Borrow;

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
