//! A value with its type erased, so that an index can look at a predicate's operand.

use std::any::Any;

use super::{Foreign, Kind, Text};

/// A value of any kind.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Datum<'a> {
    Null,
    Int(i128),
    Float(f64),
    Text(&'a str),
    /// A value of the column's own type.
    Other(&'a dyn Any),
    /// A value that cannot be shown, because its type borrows.
    Opaque,
}

/// A kind whose values can be shown as a [`Datum`].
pub trait Inspect: Kind {
    fn datum(value: &Self::Base) -> Datum<'_>;
}

macro_rules! inspect {
    (|$value:ident| $datum:expr => $($kind:ty),*) => {$(
        impl Inspect for $kind {
            #[inline]
            fn datum($value: &Self::Base) -> Datum<'_> {
                $datum
            }
        }
    )*};
}
inspect!(|n| Datum::Int(*n as i128) => u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
inspect!(|n| Datum::Float(*n) => f64);
inspect!(|text| Datum::Text(text) => Text);
// `query!` compares an `f32` with an `f64` as `f32`s, which an index of `f64`s cannot do.
inspect!(|value| Datum::Other(value) => bool, char, u128, i128, f32);

impl<T: Any> Inspect for Foreign<T> {
    #[inline]
    fn datum(value: &T) -> Datum<'_> {
        Datum::Other(value)
    }
}
