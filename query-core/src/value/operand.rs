//! What a column can be compared with.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

/// A value that a column of `Column` can be compared with: the same type, a reference to it or
/// an `Option` of it (`None` is null), and for text any string type.
#[diagnostic::on_unimplemented(
    message = "cannot compare a column of `{Column}` with `{Self}`",
    label = "expected a value of `{Column}`",
    note = "a float column takes a float: write `100.0`, not `100`"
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
