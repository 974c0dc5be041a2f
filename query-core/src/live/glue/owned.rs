//! Values that a live query keeps, and that therefore may not borrow.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::path::Elements;
use crate::sql::{Never, Val};
use crate::value::{Kind, Operand, ValueList};

/// What a live query can copy out of a row or a variable. The second impl keeps the message.
#[diagnostic::on_unimplemented(
    message = "a live query keeps a copy of this `{Self}`, which is not `Clone`",
    label = "cannot be cloned",
    note = "derive `Clone` for the type; for a whole row, it is enough to name only its fields"
)]
pub trait Copied<const MET: bool> {
    type Copy;
    fn copied(&self) -> Self::Copy;
}

#[diagnostic::do_not_recommend]
impl<T: ToOwned + ?Sized> Copied<true> for T {
    type Copy = T::Owned;
    #[inline]
    fn copied(&self) -> T::Owned {
        self.to_owned()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Never + ?Sized> Copied<false> for T {
    type Copy = ();
    fn copied(&self) {}
}

#[inline]
pub fn copied<T: Copied<MET> + ?Sized, const MET: bool>(value: &T) -> T::Copy {
    value.copied()
}

/// Finds out whether a `T` borrows, as `probe` finds its class. `detach` then gives its owned form.
#[inline]
pub fn detaching<T>(_value: &T) -> IfBorrowed<T> {
    IfBorrowed(NotBorrowed(PhantomData))
}

pub struct IfBorrowed<T>(NotBorrowed<T>);
pub struct NotBorrowed<T>(PhantomData<T>);

impl<T> Deref for IfBorrowed<T> {
    type Target = NotBorrowed<T>;
    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> NotBorrowed<T> {
    #[inline]
    pub fn detach(&self, value: T) -> T {
        value
    }
}

impl<T: Borrowed> IfBorrowed<T> {
    #[inline]
    pub fn detach(&self, value: T) -> T::Detached {
        value.detached()
    }
}

pub trait Borrowed {
    type Detached;
    fn detached(self) -> Self::Detached;
}

impl<T: ToOwned + ?Sized> Borrowed for &T {
    type Detached = T::Owned;
    #[inline]
    fn detached(self) -> T::Owned {
        self.to_owned()
    }
}

impl Borrowed for Cow<'_, str> {
    type Detached = String;
    fn detached(self) -> String {
        self.into_owned()
    }
}

impl<T: Borrowed> Borrowed for Option<T> {
    type Detached = Option<T::Detached>;
    fn detached(self) -> Self::Detached {
        self.map(T::detached)
    }
}

impl<S: Borrowed, K, N> Borrowed for Val<S, K, N> {
    type Detached = Val<S::Detached, K, N>;
    #[inline]
    fn detached(self) -> Self::Detached {
        Val::new(self.0.detached())
    }
}

/// A copy of the Rust collection in `value IN collection`.
pub fn value_list<C: Elements + ?Sized, K: Kind<Base: PartialEq>>(
    collection: &C,
) -> ValueList<C::Element, K>
where
    C::Element: Operand<K::Base> + Clone,
{
    ValueList::new(collection.elements().cloned())
}
