//! Paths and tuples of paths as the columns that `update_all` sets.

use std::mem;

use crate::path::{Path, PathMut, Place};
use crate::value::for_tuples;

/// A path to a field of `T`, or a tuple of them, that
/// [`update_all`](super::Table::update_all) can set.
#[diagnostic::on_unimplemented(
    message = "cannot set this in every `{T}`",
    label = "expected a path to a field of `{T}`, or a tuple of them",
    note = "a path through `each()`, a closure, an `Rc` or an `Arc` cannot be set"
)]
pub trait Assignable<T> {
    /// The field's type as declared, or a tuple of the fields' types.
    type Values;

    /// Lists the field of the row at which each path starts.
    #[doc(hidden)]
    fn roots(&self, roots: &mut Vec<&'static str>);

    /// Exchanges the row's values with `values`.
    #[doc(hidden)]
    fn swap(&self, row: &mut T, values: &mut Self::Values);

    /// Undoes `swap`. It takes the paths in reverse, since two may overlap.
    #[doc(hidden)]
    fn swap_back(&self, row: &mut T, values: &mut Self::Values);
}

#[diagnostic::do_not_recommend]
impl<T, P: Path + Place<T> + PathMut<T>> Assignable<T> for P {
    type Values = P::Value;

    fn roots(&self, roots: &mut Vec<&'static str>) {
        roots.push(self.root().expect("a path that can be written starts at a field"));
    }
    #[inline]
    fn swap(&self, row: &mut T, value: &mut P::Value) {
        self.visit_mut(row, &mut |field| mem::swap(field, value));
    }
    fn swap_back(&self, row: &mut T, value: &mut P::Value) {
        self.swap(row, value);
    }
}

macro_rules! in_reverse {
    () => {};
    ($first:expr; $($rest:expr;)*) => {
        in_reverse!($($rest;)*);
        $first;
    };
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: Assignable<T>),*> Assignable<T> for ($($part,)*) {
            type Values = ($($part::Values,)*);

            fn roots(&self, roots: &mut Vec<&'static str>) {
                $(self.$i.roots(roots);)*
            }
            #[inline]
            fn swap(&self, row: &mut T, values: &mut Self::Values) {
                $(self.$i.swap(row, &mut values.$i);)*
            }
            fn swap_back(&self, row: &mut T, values: &mut Self::Values) {
                in_reverse!($(self.$i.swap_back(row, &mut values.$i);)*);
            }
        }
    };
}
for_tuples!(composite);
