//! What a column can be compared with.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::kind::Decoy;

/// A value that a column of `Column` can be compared with: the same type, a reference to it or
/// an `Option` of it (`None` is null), and for text any string type.
#[diagnostic::on_unimplemented(
    message = "cannot compare a column of `{Column}` with `{Self}`",
    label = "expected a value of `{Column}`",
    note = "values are not converted: a `u32` column takes `1`, an `f64` column `1.0`, and text `\"1\"`"
)]
pub trait Operand<Column: ?Sized> {
    #[doc(hidden)]
    fn operand(&self) -> Option<&Column>;
}

macro_rules! operand {
    ([$($generic:tt)*] $column:ty, $ty:ty, |$value:ident| $get:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generic)*> Operand<$column> for $ty {
            #[inline(always)]
            fn operand(&self) -> Option<&$column> {
                let $value = self;
                Some($get)
            }
        }
    };
}

macro_rules! operands {
    ($generics:tt $column:ty => $($ty:ty),*) => {$(
        operand!($generics $column, $ty, |value| value);
        operand!($generics $column, &$ty, |value| value);
        operand!($generics $column, Option<$ty>, |value| value.as_ref()?);
        operand!($generics $column, &Option<$ty>, |value| value.as_ref()?);
        operand!($generics $column, Option<&$ty>, |value| value.as_ref()?);
    )*};
}
operands!([T] T => T);
operands!([] str => &str, String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);

/// An [`Operand`], which passes through unchanged as `Same`.
///
/// With two impls to choose from, the compiler leaves `Same` unknown when neither holds. A value
/// of the wrong type is then one error, rather than one more for each step that follows.
#[diagnostic::on_unimplemented(
    message = "cannot compare a column of `{Column}` with `{Self}`",
    label = "expected a value of `{Column}`",
    note = "values are not converted: a `u32` column takes `1`, an `f64` column `1.0`, and text `\"1\"`",
    note = "to compare two columns, use `where_row(|row| ..)`"
)]
pub trait IsOperand<Column: ?Sized, Same> {
    fn same(self) -> Same;
}

#[diagnostic::do_not_recommend]
impl<Column: ?Sized, V: Operand<Column>> IsOperand<Column, V> for V {
    #[inline(always)]
    fn same(self) -> V {
        self
    }
}

/// A trait that nothing implements.
pub trait Impossible<V> {
    fn decoy(value: V) -> Decoy;
}

#[diagnostic::do_not_recommend]
impl<Column: ?Sized, V> IsOperand<Column, Decoy> for V
where
    Decoy: Impossible<V>,
{
    fn same(self) -> Decoy {
        Decoy::decoy(self)
    }
}
