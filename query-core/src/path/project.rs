//! Paths and tuples of paths as projections.

use super::{Path, Single, Typed, all_proven};
use crate::value::{NotNull, Nullable, Nullness, for_tuples};

/// A path or a tuple of paths whose values can be copied out of rows of `Row`.
#[diagnostic::on_unimplemented(
    message = "cannot select this from `{Row}`",
    label = "expected a path or a tuple of paths",
    note = "to build a value with a closure, use `map`"
)]
pub trait Project<Row> {
    /// The value as declared; an `Option` of it, never nested, if the way there can be missing.
    type Output;
    #[doc(hidden)]
    type Proof;
    #[doc(hidden)]
    fn project(&self, row: &Row) -> Self::Output;
}

/// Copies out the value of `P`, given whether the way to it can be missing.
pub trait Pack<P: Path> {
    type Output;
    fn pack(value: Option<&P::Value>) -> Self::Output;
}

impl<P: Path<Value: Clone>> Pack<P> for NotNull {
    type Output = P::Value;
    #[inline(always)]
    fn pack(value: Option<&P::Value>) -> P::Value {
        Self::wrap(value).clone()
    }
}

impl<P: Typed<Stored: Clone>> Pack<P> for Nullable {
    type Output = Option<P::Stored>;
    #[inline(always)]
    fn pack(value: Option<&P::Value>) -> Self::Output {
        P::stored(value).cloned()
    }
}

impl<Row, P: Path + Single<Row, Optionality: Pack<P>>> Project<Row> for P {
    type Output = <P::Optionality as Pack<P>>::Output;
    type Proof = P::Optionality;
    #[inline(always)]
    fn project(&self, row: &Row) -> Self::Output {
        self.with(row, <P::Optionality>::pack)
    }
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        impl<Row, $($part: Project<Row>),*> Project<Row> for ($($part,)*) {
            type Output = ($($part::Output,)*);
            type Proof = all_proven!($($part::Proof),*);
            #[inline(always)]
            fn project(&self, row: &Row) -> Self::Output {
                ($(self.$i.project(row),)*)
            }
        }
    };
}
for_tuples!(composite);
