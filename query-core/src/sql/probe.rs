//! Finds the rules for an expression's type, where the type is concrete.
//!
//! [`probe`] gives a value without contents that dereferences, step by step, through a list of
//! [`ReadClass`]es. Method lookup stops at the first class that has the type.
//!
//! | Method | Gives |
//! |---|---|
//! | `peek` | a value to compute with, borrowed from the row |
//! | `take` | a value to keep: copied, or borrowed or cloned as the source allows |
//! | `take_row` | `take` for a whole row, which is borrowed even if it is `Copy` |
//! | `own` | the value itself |

use std::borrow::{Borrow, Cow};
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

#[cfg(feature = "rust_decimal")]
use rust_decimal::Decimal;

use super::{Parent, Val};
use crate::time::internals::TimeLiteral;
use crate::value::{Foreign, NotNull, Nullable, Text};

/// A source whose rows outlive the query.
#[derive(Clone, Copy)]
pub struct Lends;

/// A source whose rows are locked, or owned by the query.
#[derive(Clone, Copy)]
pub struct Clones;

/// Takes an `X` out of a row: as the reference `B`, or as a clone.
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
    #[inline]
    fn export(_value: &X, borrowed: B) -> B {
        borrowed
    }
}

#[diagnostic::do_not_recommend]
impl<X: ToOwned + ?Sized, B> Export<X, B> for Clones {
    type Output = X::Owned;
    #[inline]
    fn export(value: &X, _borrowed: B) -> X::Owned {
        value.to_owned()
    }
}

/// Takes a value out of a row by copying it.
pub struct Copies;

#[diagnostic::do_not_recommend]
impl<X: ?Sized, B> Export<X, B> for Copies {
    type Output = B;
    #[inline]
    fn export(_value: &X, copy: B) -> B {
        copy
    }
}

/// A family of types that are read alike, with `T` among them.
pub trait ReadClass<'r, T: ?Sized> {
    /// `T` without its `Option`.
    type Present: ?Sized + 'r;
    type Kind;
    type Null;
    type Peeked;
    /// What a whole row is lent as.
    type Lent;
    /// How a column, and how a whole row, is taken from a source with the ownership `O`.
    type ColumnOwnership<O>;
    type RowOwnership<O>;

    fn present(value: &'r T) -> Option<&'r Self::Present>;
    fn peek(value: &'r Self::Present) -> Self::Peeked;
    fn lend(value: &'r Self::Present) -> Self::Lent;
}

/// A [`ReadClass`] for a value that an expression has made.
pub trait Own<T> {
    type Owned;
    type Kind;
    type Null;
    fn own(value: T) -> Option<Self::Owned>;
}

/// A number, `bool`, `char` or borrowed text, or a reference to one.
pub trait Scalar {
    type Stored;
    type Kind;
    /// What a whole row is lent as, and how it is taken from a source with the ownership `O`.
    type Lent<'r>
    where
        Self: 'r;
    type RowOwnership<O>;
    fn get(&self) -> Self::Stored;
    fn lend(&self) -> Self::Lent<'_>;
}

/// A string type that owns its text.
pub trait OwnedText: Borrow<str> {}

macro_rules! scalar {
    ($ty:ty => $stored:ty, $kind:ty, |$value:ident| $get:expr) => {
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> Scalar for $ty {
            type Stored = $stored;
            type Kind = $kind;
            type Lent<'r>
                = $stored
            where
                Self: 'r;
            type RowOwnership<O> = Copies;
            #[inline(always)]
            fn get(&self) -> $stored {
                let $value = self;
                $get
            }
            #[inline(always)]
            fn lend(&self) -> $stored {
                self.get()
            }
        }
    };
}

macro_rules! scalars {
    ($($ty:ty),*; $($text:ty),*) => {
        $(
            scalar!($ty => $ty, $ty, |value| *value);
            scalar!(&'a $ty => $ty, $ty, |value| **value);
        )*
        $(
            impl OwnedText for $text {}
            scalar!(&'a $text => &'a str, Text, |value| value);
        )*
    };
}
scalars!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, bool, char;
    String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);
scalar!(&'a str => &'a str, Text, |value| value);
scalar!(&&'a str => &'a str, Text, |value| value);
scalar!(TimeLiteral => TimeLiteral, TimeLiteral, |value| *value);

// A decimal is stored and lent as it is without the feature, so that no result changes its type.
#[cfg(feature = "rust_decimal")]
scalar!(&'a Decimal => &'a Decimal, Decimal, |value| value);

#[cfg(feature = "rust_decimal")]
impl Scalar for Decimal {
    type Stored = Self;
    type Kind = Self;
    type Lent<'r> = &'r Self;
    type RowOwnership<O> = O;
    #[inline]
    fn get(&self) -> Self {
        *self
    }
    #[inline]
    fn lend(&self) -> &Self {
        self
    }
}

/// The items of a [`ReadClass`] of a type that is no `Option`.
macro_rules! never_null {
    ($ty:ty) => {
        type Present = $ty;
        type Null = NotNull;

        #[inline(always)]
        fn present(value: &'r $ty) -> Option<&'r $ty> {
            Some(value)
        }
    };
}

/// Numbers and the like, which are copied.
pub struct Scalars;

impl<'r, X: Scalar + 'r> ReadClass<'r, X> for Scalars {
    type Kind = X::Kind;
    type Peeked = X::Stored;
    type Lent = X::Lent<'r>;
    type ColumnOwnership<O> = Copies;
    type RowOwnership<O> = X::RowOwnership<O>;
    never_null!(X);

    #[inline(always)]
    fn peek(value: &'r X) -> Self::Peeked {
        value.get()
    }
    #[inline]
    fn lend(value: &'r X) -> Self::Lent {
        value.lend()
    }
}

/// Strings, which are read as `str`.
pub struct Strings;

impl<'r, X: OwnedText + 'r> ReadClass<'r, X> for Strings {
    type Kind = Text;
    type Peeked = &'r str;
    type Lent = &'r str;
    type ColumnOwnership<O> = O;
    type RowOwnership<O> = O;
    never_null!(X);

    #[inline(always)]
    fn peek(value: &'r X) -> Self::Peeked {
        value.borrow()
    }
    #[inline]
    fn lend(value: &'r X) -> Self::Lent {
        value.borrow()
    }
}

/// A slice of a string, such as `name[..2]`.
pub struct Substrings;

impl<'r> ReadClass<'r, str> for Substrings {
    type Kind = Text;
    type Peeked = &'r str;
    type Lent = &'r str;
    type ColumnOwnership<O> = O;
    type RowOwnership<O> = O;
    never_null!(str);

    #[inline(always)]
    fn peek(value: &'r str) -> Self::Peeked {
        value
    }
    #[inline]
    fn lend(value: &'r str) -> Self::Lent {
        value
    }
}

/// References, which stand for what they refer to.
pub struct References;

impl<'r, X: Reference + 'r> ReadClass<'r, X> for References {
    type Kind = Foreign<X::Target>;
    type Peeked = X;
    type Lent = X;
    type ColumnOwnership<O> = Copies;
    type RowOwnership<O> = Copies;
    never_null!(X);

    #[inline(always)]
    fn peek(value: &'r X) -> Self::Peeked {
        *value
    }
    #[inline]
    fn lend(value: &'r X) -> Self::Lent {
        *value
    }
}

/// Other `Copy` types: a column is copied, and a whole row borrowed.
pub struct CopyTypes;

impl<'r, X: Copy + 'r> ReadClass<'r, X> for CopyTypes {
    type Kind = Foreign<X>;
    type Peeked = X;
    type Lent = &'r X;
    type ColumnOwnership<O> = Copies;
    type RowOwnership<O> = O;
    never_null!(X);

    #[inline(always)]
    fn peek(value: &'r X) -> Self::Peeked {
        *value
    }
    #[inline]
    fn lend(value: &'r X) -> Self::Lent {
        value
    }
}

/// All else, which is borrowed.
pub struct OtherTypes;

impl<'r, X: 'r> ReadClass<'r, X> for OtherTypes {
    type Kind = Foreign<X>;
    type Peeked = &'r X;
    type Lent = &'r X;
    type ColumnOwnership<O> = O;
    type RowOwnership<O> = O;
    never_null!(X);

    #[inline(always)]
    fn peek(value: &'r X) -> Self::Peeked {
        value
    }
    #[inline]
    fn lend(value: &'r X) -> Self::Lent {
        value
    }
}

/// A shared reference.
pub trait Reference: Copy {
    type Target;
}

impl<T> Reference for &T {
    type Target = T;
}

/// The `Option`s of a class.
pub struct Optional<C>(C);

impl<'r, X: 'r, C: ReadClass<'r, X>> ReadClass<'r, Option<X>> for Optional<C> {
    type Present = C::Present;
    type Kind = C::Kind;
    type Null = Nullable;
    type Peeked = C::Peeked;
    type Lent = C::Lent;
    type ColumnOwnership<O> = C::ColumnOwnership<O>;
    type RowOwnership<O> = C::RowOwnership<O>;

    #[inline(always)]
    fn present(value: &'r Option<X>) -> Option<&'r C::Present> {
        match value {
            Some(value) => C::present(value),
            None => None,
        }
    }
    #[inline(always)]
    fn peek(value: &'r C::Present) -> C::Peeked {
        C::peek(value)
    }
    #[inline]
    fn lend(value: &'r C::Present) -> C::Lent {
        C::lend(value)
    }
}

macro_rules! own {
    ($($class:ident<X $(: $bound:ident)?>: $kind:ty, $owned:ty = |$value:ident| $own:expr;)*) => {$(
        impl<X $(: $bound)?> Own<X> for $class {
            type Owned = $owned;
            type Kind = $kind;
            type Null = NotNull;
            #[inline(always)]
            fn own($value: X) -> Option<$owned> {
                Some($own)
            }
        }
    )*};
}
own! {
    Scalars<X: Scalar>: X::Kind, X::Stored = |value| value.get();
    Strings<X: OwnedText>: Text, X = |text| text;
    References<X: Reference>: Foreign<X::Target>, X = |value| value;
    OtherTypes<X>: Foreign<X>, X = |value| value;
}

impl<X, C: Own<X>> Own<Option<X>> for Optional<C> {
    type Owned = C::Owned;
    type Kind = C::Kind;
    type Null = Nullable;
    #[inline]
    fn own(value: Option<X>) -> Option<C::Owned> {
        C::own(value?)
    }
}

/// Stands for the type `T`, to be tried against the class `C` and those after it.
pub struct Probe<T: ?Sized, C>(PhantomData<fn(&T, C)>);

#[inline(always)]
pub fn probe<T: ?Sized>(_value: &T) -> Probe<T, Scalars> {
    Probe(PhantomData)
}

macro_rules! in_order {
    ($class:ty, $next:ty $(, $rest:ty)*) => {
        impl<T: ?Sized> Deref for Probe<T, $class> {
            type Target = Probe<T, $next>;
            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
        in_order!($next $(, $rest)*);
    };
    ($last:ty) => {};
}
in_order!(
    Scalars,
    Optional<Scalars>,
    Strings,
    Optional<Strings>,
    Substrings,
    Optional<References>,
    Optional<CopyTypes>,
    Optional<OtherTypes>,
    References,
    CopyTypes,
    OtherTypes
);

type Taken<'r, O, C, T, B> = Val<
    <O as Export<<C as ReadClass<'r, T>>::Present, B>>::Output,
    <C as ReadClass<'r, T>>::Kind,
    <C as ReadClass<'r, T>>::Null,
>;

impl<'r, T: ?Sized, C: ReadClass<'r, T>> Probe<T, C> {
    #[inline(always)]
    pub fn peek(&self, value: &'r T) -> Val<C::Peeked, C::Kind, C::Null> {
        Val::new(match C::present(value) {
            Some(value) => Some(C::peek(value)),
            None => None,
        })
    }

    #[inline(always)]
    pub fn take<O>(
        &self,
        value: &'r T,
        _source: O,
    ) -> Taken<'r, C::ColumnOwnership<O>, C, T, C::Peeked>
    where
        C::ColumnOwnership<O>: Export<C::Present, C::Peeked>,
    {
        Val::new(match C::present(value) {
            Some(value) => Some(<C::ColumnOwnership<O>>::export(value, C::peek(value))),
            None => None,
        })
    }

    #[inline(always)]
    pub fn take_row<O>(
        &self,
        value: &'r T,
        _source: O,
    ) -> Taken<'r, C::RowOwnership<O>, C, T, C::Lent>
    where
        C::RowOwnership<O>: Export<C::Present, C::Lent>,
    {
        Val::new(match C::present(value) {
            Some(value) => Some(<C::RowOwnership<O>>::export(value, C::lend(value))),
            None => None,
        })
    }
}

impl<T, C: Own<T>> Probe<T, C> {
    #[inline(always)]
    pub fn own(&self, value: T) -> Val<C::Owned, C::Kind, C::Null> {
        Val::new(C::own(value))
    }
}

impl<T> Probe<Option<T>, Scalars> {
    /// Opens a field on the way to one of its own fields.
    #[inline]
    pub fn enter<'r>(&self, value: &'r Option<T>) -> Parent<'r, T, Nullable> {
        Parent(value.as_ref(), PhantomData)
    }
}

impl<T: Copy> Probe<T, Scalars> {
    /// Holds a variable for the query: a copy if it is `Copy`, so that the query can outlive it.
    #[inline]
    pub fn capture(&self, value: &T) -> Captured<T> {
        Captured(*value)
    }
}

impl<T> Probe<T, Optional<Scalars>> {
    #[inline]
    pub fn enter<'r>(&self, value: &'r T) -> Parent<'r, T, NotNull> {
        Parent(Some(value), PhantomData)
    }

    #[inline]
    pub fn capture<'r>(&self, value: &'r T) -> &'r T {
        value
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
