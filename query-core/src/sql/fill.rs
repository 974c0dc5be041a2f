//! Puts a column into a field of the user's own struct.

use std::borrow::{Borrow, Cow};
use std::rc::Rc;
use std::sync::Arc;

use super::number::{Integer, Number};
use super::{Null, Val};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{Foreign, NotNull, Nullable, Text};

/// A kind, stored as `S` and null as `N` says, that can fill a field of type `T`.
#[diagnostic::on_unimplemented(
    message = "a column of `{S}` that is `{N}` cannot fill a field of `{T}`",
    label = "the field has another type",
    note = "a column that may be null needs an `Option` field, or `COALESCE`"
)]
pub trait Fill<S, N, T> {
    /// `None` if a number does not fit.
    fn fill(value: Option<S>) -> Option<T>;
}

#[inline]
pub fn fill<S, K: Fill<S, N, T>, N, T>(value: Val<S, K, N>, field: &'static str) -> Outcome<T> {
    K::fill(value.0).ok_or(Halt::Failed(Failure::Overflow, field))
}

macro_rules! fills {
    (@ [$($generics:tt)*] $kind:ty: $stored:ty => $target:ty = $convert:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Fill<$stored, NotNull, $target> for $kind {
            #[inline]
            fn fill(value: Option<$stored>) -> Option<$target> {
                value.and_then($convert)
            }
        }
        #[diagnostic::do_not_recommend]
        impl<$($generics)* N> Fill<$stored, N, Option<$target>> for $kind {
            #[inline]
            fn fill(value: Option<$stored>) -> Option<Option<$target>> {
                value.map_or(Some(None), |value| Some(value).and_then($convert).map(Some))
            }
        }
    };
    ($generics:tt $kind:ty: $stored:ty => $($target:ty),+ = $convert:expr) => {$(
        fills!(@ $generics $kind: $stored => $target = $convert);
    )+};
}
pub(super) use fills;

fills!([A: Integer,] A: A => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize = Number::from_number);
fills!([A: Number,] A: A => f32, f64 = Number::from_number);
fills!([] bool: bool => bool = Some);
fills!([] char: char => char = Some);
fills!(['a, 'b: 'a,] Text: &'b str => &'a str = Some);
fills!(['a, S: Into<Cow<'a, str>>,] Text: S => Cow<'a, str> = |text| Some(text.into()));
fills!([S: Borrow<str>,] Text: S => String, Box<str>, Rc<str>, Arc<str> = |text| Some(text.borrow().into()));
fills!([T,] Foreign<T>: T => T = Some);
fills!(['a, T,] Foreign<T>: &'a T => &'a T = Some);
fills!(['a, T: Clone,] Foreign<T>: &'a T => T = |value| Some(T::clone(value)));

#[diagnostic::do_not_recommend]
impl<T> Fill<(), Nullable, Option<T>> for Null {
    fn fill(_value: Option<()>) -> Option<Option<T>> {
        Some(None)
    }
}

/// `LIST` of text, into a `Vec<String>`.
#[diagnostic::do_not_recommend]
impl<'a> Fill<Vec<&'a str>, NotNull, Vec<String>> for Foreign<Vec<&'a str>> {
    fn fill(value: Option<Vec<&str>>) -> Option<Vec<String>> {
        Some(value.into_iter().flatten().map(String::from).collect())
    }
}
