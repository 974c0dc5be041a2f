//! Puts a column into a field of the user's own struct.

use std::borrow::{Borrow, Cow};
use std::rc::Rc;
use std::sync::Arc;

use super::number::{Integer, Number, convert};
use super::{Null, Val};
use crate::value::{Foreign, NotNull, Nullable, Text};

/// A kind, stored as `S` and null as `N` says, that can fill a field of type `T`.
#[diagnostic::on_unimplemented(
    message = "a column of `{S}` that is `{N}` cannot fill a field of `{T}`",
    label = "the field has another type",
    note = "a column that may be null needs an `Option` field, or `COALESCE`"
)]
pub trait Fill<S, N, T> {
    fn fill(value: Option<S>) -> T;
}

#[inline(always)]
pub fn fill<S, K: Fill<S, N, T>, N, T>(value: Val<S, K, N>) -> T {
    K::fill(value.0)
}

macro_rules! fills {
    (@ [$($generics:tt)*] $kind:ty: $stored:ty => $target:ty = $convert:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Fill<$stored, NotNull, $target> for $kind {
            #[inline(always)]
            fn fill(value: Option<$stored>) -> $target {
                <NotNull as crate::value::Nullness>::wrap(value.map($convert))
            }
        }
        #[diagnostic::do_not_recommend]
        impl<$($generics)* N> Fill<$stored, N, Option<$target>> for $kind {
            #[inline(always)]
            fn fill(value: Option<$stored>) -> Option<$target> {
                value.map($convert)
            }
        }
    };
    ($generics:tt $kind:ty: $stored:ty => $($target:ty),+ = $convert:expr) => {$(
        fills!(@ $generics $kind: $stored => $target = $convert);
    )+};
}
fills!([A: Integer,] A: A => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize = convert);
fills!([A: Number,] A: A => f32, f64 = convert);
fills!([] bool: bool => bool = |value| value);
fills!([] char: char => char = |value| value);
fills!(['a, 'b: 'a,] Text: &'b str => &'a str = |text| text);
fills!(['a, S: Into<Cow<'a, str>>,] Text: S => Cow<'a, str> = S::into);
fills!([S: Borrow<str>,] Text: S => String, Box<str>, Rc<str>, Arc<str> = |text| text.borrow().into());
fills!([T,] Foreign<T>: T => T = |value| value);
fills!(['a, T,] Foreign<T>: &'a T => &'a T = |value| value);
fills!(['a, T: Clone,] Foreign<T>: &'a T => T = T::clone);

#[diagnostic::do_not_recommend]
impl<T> Fill<(), Nullable, Option<T>> for Null {
    fn fill(_value: Option<()>) -> Option<T> {
        None
    }
}

/// `LIST` of text, into a `Vec<String>`.
#[diagnostic::do_not_recommend]
impl<'a> Fill<Vec<&'a str>, NotNull, Vec<String>> for Foreign<Vec<&'a str>> {
    fn fill(value: Option<Vec<&str>>) -> Vec<String> {
        value.into_iter().flatten().map(String::from).collect()
    }
}
