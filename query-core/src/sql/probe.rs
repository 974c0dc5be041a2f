//! Finds the rules for an expression's type, where the type is concrete.
//!
//! [`probe`] returns the first of a chain of types, each of which dereferences to the next and
//! has the same methods under narrower bounds. Method lookup stops at the first that applies.
//!
//! | Method | Gives |
//! |---|---|
//! | `peek` | a value to compute with, borrowed from the row |
//! | `take` | a value to keep: copied, or borrowed or cloned as the source allows |
//! | `row` | `take` for a whole row, which is borrowed even if it is `Copy` |
//! | `owner` | a function that makes a value of the expression itself |

use std::borrow::{Borrow, Cow};
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::{Gap, Val};
use crate::value::{Foreign, NotNull, Nullable, Nullness, Text};

/// The flavor of a source whose rows outlive the query.
#[derive(Clone, Copy)]
pub struct Lends;

/// The flavor of a source whose rows are locked, or owned by the query.
#[derive(Clone, Copy)]
pub struct Clones;

/// Takes an `X` out of a row: as the borrowed form `B`, or as a clone.
#[diagnostic::on_unimplemented(
    message = "`{X}` must be `Clone` to be taken out of locked or temporary rows",
    label = "this value outlives its row"
)]
pub trait Export<X: ?Sized, B> {
    type Output;
    fn export(value: &X, borrowed: B) -> Self::Output;
}

#[diagnostic::do_not_recommend]
impl<X: ?Sized, B> Export<X, B> for Lends {
    type Output = B;
    #[inline(always)]
    fn export(_value: &X, borrowed: B) -> B {
        borrowed
    }
}

#[diagnostic::do_not_recommend]
impl<X: ToOwned + ?Sized, B> Export<X, B> for Clones {
    type Output = X::Owned;
    #[inline(always)]
    fn export(value: &X, _borrowed: B) -> X::Owned {
        value.to_owned()
    }
}

/// A number, `bool`, `char` or borrowed text, or a reference to one.
pub trait Detached {
    type Stored;
    type Kind;
    fn detach(&self) -> Self::Stored;
}

/// A string type that owns its text.
pub trait OwnedText: Borrow<str> {}

macro_rules! detached {
    ($($ty:ty),*; $($text:ty),*) => {
        $(
            detached!(@ $ty => $ty, $ty, |value| *value);
            detached!(@ &'a $ty => $ty, $ty, |value| **value);
        )*
        $(
            impl OwnedText for $text {}
            detached!(@ &'a $text => &'a str, Text, |value| value);
        )*
    };
    (@ $ty:ty => $stored:ty, $kind:ty, |$value:ident| $get:expr) => {
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> Detached for $ty {
            type Stored = $stored;
            type Kind = $kind;
            #[inline(always)]
            fn detach(&self) -> $stored {
                let $value = self;
                $get
            }
        }
    };
}
detached!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, bool, char;
    String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);
detached!(@ &'a str => &'a str, Text, |value| value);
detached!(@ &&'a str => &'a str, Text, |value| value);

#[inline(always)]
pub fn probe<T: ?Sized>(value: &T) -> Known<'_, T> {
    Known::new(value)
}

macro_rules! chain {
    ($name:ident $next:ident $($rest:ident)*) => {
        pub struct $name<'r, T: ?Sized>($next<'r, T>);

        impl<'r, T: ?Sized> $name<'r, T> {
            #[inline(always)]
            fn new(value: &'r T) -> Self {
                Self($next::new(value))
            }
        }

        impl<'r, T: ?Sized> Deref for $name<'r, T> {
            type Target = $next<'r, T>;
            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        chain!($next $($rest)*);
    };
    ($last:ident) => {
        pub struct $last<'r, T: ?Sized> {
            value: &'r T,
        }

        impl<'r, T: ?Sized> $last<'r, T> {
            #[inline(always)]
            fn new(value: &'r T) -> Self {
                Self { value }
            }
        }
    };
}
chain!(Known MaybeKnown Owned MaybeOwned MaybeRef MaybeCopied MaybeOther Ref Copied Other);

/// Implements the methods for `$x` on `$name`, and for `Option<$x>` on `$maybe`.
macro_rules! class {
    ($name:ident $maybe:ident $generics:tt $x:ty, $($rest:tt)*) => {
        class!(@ $name $generics $x, $x, NotNull, $($rest)*);
        class!(@ $maybe $generics $x, Option<$x>, Nullable, $($rest)*);
    };
    (@ $name:ident [$($generics:tt)*] $x:ty, $declared:ty, $null:ty, $kind:ty,
     peek $peek:ty = $get:expr, own $own:ty = $make:expr, $take:ident, $row:ident $lent:ty) => {
        impl<'r, $($generics)*> $name<'r, $declared> {
            #[inline(always)]
            fn get(&self) -> Option<&'r $x> {
                <$null>::peek::<$x>(self.value)
            }
            #[inline(always)]
            pub fn peek(&self) -> Val<$peek, $kind, $null> {
                Val::new(self.get().map($get))
            }
            #[inline(always)]
            pub fn owner(&self) -> impl Fn($declared) -> Val<$own, $kind, $null> + use<X> {
                |value| Val::new(<$null>::open::<$x>(value).map($make))
            }
            class!(@$take take $x, $null, $kind, $peek, $lent);
            class!(@$row row $x, $null, $kind, $peek, $lent);
        }
    };
    (@copied $method:ident $x:ty, $null:ty, $kind:ty, $peek:ty, $lent:ty) => {
        #[inline(always)]
        pub fn $method<F>(&self, _flavor: F) -> Val<$peek, $kind, $null> {
            self.peek()
        }
    };
    (@exported $method:ident $x:ty, $null:ty, $kind:ty, $peek:ty, $lent:ty) => {
        #[inline(always)]
        pub fn $method<F: Export<$x, &'r $lent>>(&self, _flavor: F) -> Val<F::Output, $kind, $null> {
            Val::new(self.get().map(|value| F::export(value, value.borrow())))
        }
    };
}
class!(Known MaybeKnown [X: Detached] X, X::Kind,
    peek X::Stored = X::detach, own X::Stored = |value| value.detach(), copied, copied X);
class!(Owned MaybeOwned [X: OwnedText] X, Text,
    peek &'r str = X::borrow, own X = |value| value, exported, exported str);
class!(Ref MaybeRef [X: Reference] X, Foreign<X::Target>,
    peek X = |value| *value, own X = |value| value, copied, copied X);
class!(Copied MaybeCopied [X: Copy] X, Foreign<X>,
    peek X = |value| *value, own X = |value| value, copied, exported X);
class!(Other MaybeOther [X] X, Foreign<X>,
    peek &'r X = |value| value, own X = |value| value, exported, exported X);

/// A slice of a string, such as `name[..2]`. On `Known`, these methods would add an error about
/// ambiguity to that of every misspelt name.
impl<'r> MaybeKnown<'r, str> {
    #[inline(always)]
    pub fn peek(&self) -> Val<&'r str, Text, NotNull> {
        Val::new(Some(self.value))
    }

    #[inline(always)]
    pub fn take<F: Export<str, &'r str>>(&self, _flavor: F) -> Val<F::Output, Text, NotNull> {
        Val::new(Some(F::export(self.value, self.value)))
    }
}

/// A shared reference.
pub trait Reference: Copy {
    type Target;
}

impl<T> Reference for &T {
    type Target = T;
}

impl<'r, T> Known<'r, Option<T>> {
    /// Opens a field on the way to one of its own fields.
    #[inline(always)]
    pub fn enter(&self) -> Gap<'r, T, Nullable> {
        Gap(self.value.as_ref(), PhantomData)
    }
}

impl<'r, T> MaybeKnown<'r, T> {
    #[inline(always)]
    pub fn enter(&self) -> Gap<'r, T, NotNull> {
        Gap(Some(self.value), PhantomData)
    }

    #[inline(always)]
    pub fn capture(&self) -> &'r T {
        self.value
    }
}

impl<T: Copy> Known<'_, T> {
    /// Holds a variable for the query: a copy if it is `Copy`, so that the query can outlive it.
    #[inline(always)]
    pub fn capture(&self) -> Captured<T> {
        Captured(*self.value)
    }
}

pub struct Captured<T>(T);

impl<T> Deref for Captured<T> {
    type Target = T;
    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}
