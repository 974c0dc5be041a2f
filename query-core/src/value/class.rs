//! The rules for a field's declared type, given its class. The derive works the class out.

use std::any::Any;
use std::borrow::Borrow;
use std::hash::Hash;

use super::{Base, Datum, Foreign, Kind, NotNull, Nullable, Nullness, Seed, Value, own_hash};

/// How a declared type is to be read: [`KNOWN`], or a sum of `FOREIGN` (1), `OPTION` (2), 4 for a
/// type that names a lifetime, and `HASHED` (8) for a foreign one that is `Hash` and `Eq`.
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
    fn fingerprint(value: &Base<Self::Kind>, seed: &Seed) -> Option<u64>;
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
            #[inline]
            fn fingerprint(value: &Base<V::Kind>, seed: &Seed) -> Option<u64> {
                V::fingerprint(value, seed)
            }
        }
    )*};
}
known_classes!(0 2 4 6);

/// Implements the classes of a type that goes by its own traits, given its bounds and its hash.
macro_rules! foreign_class {
    ($code:expr, [$($bound:path),*], $datum:expr, $fingerprint:expr) => {
        foreign_class!(@ $code, T, NotNull, Some, [$($bound),*], $datum, $fingerprint);
        foreign_class!(@ $code + 2, Option<T>, Nullable, Option::as_ref, [$($bound),*], $datum, $fingerprint);
    };
    (@ $code:expr, $declared:ty, $null:ty, $open:expr, [$($bound:path),*], $datum:expr, $fingerprint:expr) => {
        impl<T: $($bound +)*> Classify<$declared> for Class<{ $code }> {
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
            #[inline]
            fn fingerprint(value: &T, seed: &Seed) -> Option<u64> {
                ($fingerprint)(value, seed)
            }
        }
    };
}
foreign_class!(1, [Any], Datum::Other, |_, _| None);
foreign_class!(5, [], |_| Datum::Opaque, |_, _| None);
foreign_class!(9, [Any, Hash], Datum::Other, own_hash);
foreign_class!(13, [Hash], |_| Datum::Opaque, own_hash);
