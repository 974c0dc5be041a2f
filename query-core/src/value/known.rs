//! The types whose rules are known without looking at a field's declaration.

use std::borrow::{Borrow, Cow};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::{Base, Datum, Equate, Foreign, Inspect, Kind, NotNull, Nullable, Nullness, Seed, Text};

/// A type whose value rules keyquery knows: numbers, `bool`, `char`, text, times, types that derive
/// it, and references, `Option`s, tuples and [`Reverse`](std::cmp::Reverse)s of these. `Decimal`
/// and `Uuid` are values under the features `rust_decimal` and `uuid`.
///
/// A derived field may have any type. Only a closure's result and a field whose type is a
/// generic parameter must be a `Value`, because nothing else could tell whether they are
/// floats or `Option`s. Derive it for a type of your own, and wrap any other in [`Plain`].
#[diagnostic::on_unimplemented(
    message = "a query cannot tell how to compare a computed or generic `{Self}`",
    label = "not a number, text or time, nor an `Option` or a tuple of these",
    note = "to use its own `Eq`, `Hash` and `Ord`, add `#[derive(Value)]` to the type or wrap it as `keyquery::Plain(value)`",
    note = "the types of `chrono`, `jiff`, `rust_decimal` and `uuid` need keyquery's features of those names",
    note = "a derived field may have any type: sort, group or call `distinct` by its path, before any `select`"
)]
pub trait Value {
    #[doc(hidden)]
    type Stored: Borrow<Base<Self::Kind>>;
    #[doc(hidden)]
    type Kind: Kind;
    #[doc(hidden)]
    type Null: Nullness;
    /// Whether a derived field of this type goes by its own traits, by which it can be indexed.
    #[doc(hidden)]
    const FOREIGN_IN_FIELD: bool = false;

    #[doc(hidden)]
    fn stored(&self) -> Option<&Self::Stored>;

    #[doc(hidden)]
    #[inline(always)]
    #[allow(clippy::manual_map, reason = "`map` is two calls in a debug build")]
    fn base(&self) -> Option<&Base<Self::Kind>> {
        match self.stored() {
            Some(stored) => Some(stored.borrow()),
            None => None,
        }
    }

    #[doc(hidden)]
    fn datum(_value: &Base<Self::Kind>) -> Datum<'_> {
        Datum::Opaque
    }

    /// A hash on which `==` values agree, if the type has one.
    #[doc(hidden)]
    #[inline]
    fn fingerprint(value: &Base<Self::Kind>, seed: &Seed) -> Option<u64> {
        <Self::Kind>::fingerprint(value, seed)
    }
}

macro_rules! known {
    (by own traits => $($ty:ty),*) => {
        known!(@ Foreign<Self>, true => $($ty),*);
    };
    ($kind:ty => $($ty:ty),*) => {
        known!(@ $kind, false => $($ty),*);
    };
    (@ $kind:ty, $foreign_in_field:literal => $($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Value for $ty {
            type Stored = Self;
            type Kind = $kind;
            type Null = NotNull;
            const FOREIGN_IN_FIELD: bool = $foreign_in_field;
            #[inline(always)]
            fn stored(&self) -> Option<&Self> {
                Some(self)
            }
            #[inline]
            fn datum(value: &Base<Self::Kind>) -> Datum<'_> {
                <Self::Kind as Inspect>::datum(value)
            }
            #[inline]
            fn fingerprint(value: &Base<Self::Kind>, seed: &Seed) -> Option<u64> {
                Some(<Self::Kind>::code(value, seed.coder(u32::MAX)).finish())
            }
        }
    )*};
}
known!(Self => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
known!(Self => f32, f64, bool, char);
known!(Text => String, &str, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);
known!(Foreign<Self> => Duration, Instant, SystemTime);
#[cfg(feature = "chrono")]
known!(Foreign<Self> =>
    chrono::NaiveDate, chrono::NaiveDateTime, chrono::NaiveTime, chrono::TimeDelta,
    chrono::Weekday, chrono::IsoWeek);
// A field that holds one of these, alone or in a tuple, is read in one way with or without the feature.
#[cfg(feature = "jiff")]
known!(by own traits =>
    jiff::Timestamp, jiff::ZonedDateTime, jiff::SignedDuration, jiff::civil::Date,
    jiff::civil::DateTime, jiff::civil::Time, jiff::civil::Weekday, jiff::civil::ISOWeekDate);
#[cfg(feature = "rust_decimal")]
known!(by own traits => rust_decimal::Decimal);
#[cfg(feature = "uuid")]
known!(by own traits => uuid::Uuid);

#[cfg(feature = "chrono")]
#[diagnostic::do_not_recommend]
impl<Tz: chrono::TimeZone + 'static> Value for chrono::DateTime<Tz> {
    type Stored = Self;
    type Kind = Foreign<Self>;
    type Null = NotNull;
    #[inline(always)]
    fn stored(&self) -> Option<&Self> {
        Some(self)
    }
    fn datum(value: &Self) -> Datum<'_> {
        Datum::Other(value)
    }
    #[inline]
    fn fingerprint(value: &Self, seed: &Seed) -> Option<u64> {
        super::own_hash(value, seed)
    }
}

macro_rules! known_through {
    ($ty:ty, $null:ty, |$outer:ident| $inner:expr) => {
        #[diagnostic::do_not_recommend]
        impl<T: Value> Value for $ty {
            type Stored = T::Stored;
            type Kind = T::Kind;
            type Null = $null;
            const FOREIGN_IN_FIELD: bool = T::FOREIGN_IN_FIELD;
            #[inline(always)]
            fn stored(&self) -> Option<&T::Stored> {
                let $outer = self;
                T::stored($inner)
            }
            #[inline]
            fn datum(value: &Base<T::Kind>) -> Datum<'_> {
                T::datum(value)
            }
            #[inline]
            fn fingerprint(value: &Base<T::Kind>, seed: &Seed) -> Option<u64> {
                T::fingerprint(value, seed)
            }
        }
    };
}
known_through!(Option<T>, Nullable, |option| option.as_ref()?);
known_through!(&T, T::Null, |reference| reference);

/// Makes any type a [`Value`] that compares, hashes and sorts by its own traits and is never
/// null. A key or an aggregate that is a `Plain` comes back unwrapped.
///
/// ```
/// use keyquery::{Plain, prelude::*};
///
/// #[derive(Clone, Debug, PartialEq, Eq, Hash)]
/// enum Parity { Even, Odd }
///
/// let parity = computed(|n: &u32| Plain(if n % 2 == 0 { Parity::Even } else { Parity::Odd }));
/// let counts = [1, 2, 3].lazy_query().group_by(parity).agg(count()).all();
/// assert_eq!(counts, [(Parity::Odd, 2), (Parity::Even, 1)]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plain<T>(pub T);

impl<T> Deref for Plain<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

#[diagnostic::do_not_recommend]
impl<T> Value for Plain<T> {
    type Stored = T;
    type Kind = Foreign<T>;
    type Null = NotNull;
    #[inline(always)]
    fn stored(&self) -> Option<&T> {
        Some(&self.0)
    }
}
