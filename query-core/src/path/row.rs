//! Finds the struct that a path starts at inside the row that a query holds.

use std::rc::Rc;
use std::sync::Arc;

use crate::value::{NotNull, Nullable, Nullness};

/// A `T`, or a `T` behind a pointer or an `Option`.
#[diagnostic::on_unimplemented(
    message = "this path starts at `{T}`, but here the rows are `{Self}`",
    label = "a path of `{T}`",
    note = "after a join, pick a side with `left(path)` or `right(path)`; reach into a field with `outer.then(inner)`"
)]
pub trait AsRow<T> {
    type Optionality: Nullness;
    fn as_row(&self) -> Option<&T>;
}

/// An [`AsRow`] that can lend its `T` mutably.
#[diagnostic::on_unimplemented(message = "cannot write to a `{T}` through `{Self}`")]
pub trait AsRowMut<T>: AsRow<T> {
    fn as_row_mut(&mut self) -> Option<&mut T>;
}

macro_rules! as_row {
    ($($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> AsRow<T> for $ty {
            type Optionality = NotNull;
            #[inline(always)]
            fn as_row(&self) -> Option<&T> {
                Some(self)
            }
        }
        as_row!(@option Option<$ty>);
        as_row!(@option &Option<$ty>);
    )*};
    (@option $ty:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T> AsRow<T> for $ty {
            type Optionality = Nullable;
            #[inline(always)]
            fn as_row(&self) -> Option<&T> {
                self.as_ref().map(|row| -> &T { row })
            }
        }
    };
}
as_row!(T, &T, &&T, &mut T, Box<T>, Rc<T>, Arc<T>, &Box<T>, &Rc<T>, &Arc<T>);

macro_rules! as_row_mut {
    ($($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> AsRowMut<T> for $ty {
            #[inline(always)]
            fn as_row_mut(&mut self) -> Option<&mut T> {
                Some(self)
            }
        }
        #[diagnostic::do_not_recommend]
        impl<T> AsRowMut<T> for Option<$ty> {
            #[inline(always)]
            fn as_row_mut(&mut self) -> Option<&mut T> {
                self.as_mut().map(|row| -> &mut T { row })
            }
        }
    )*};
}
as_row_mut!(T, &mut T, Box<T>);
