//! What a clause demands of a column, checked where the column is written.
//!
//! Each function gives its value back unchanged. Where the demand is not met, the kind of the
//! result stays unknown, so the operators that it flows into add no errors of their own. That
//! takes two impls to choose from: the compiler commits to a lone one before it checks its bounds.

use super::Val;
use crate::aggregate::{Numeric, Summable};
use crate::predicate::IsText;
use crate::value::{Equate, Sort};

/// Implemented by no type.
pub trait Never {}

// The functions stand outside this macro, or each error would quote its whole invocation.
macro_rules! demands {
    ($($demand:ident: $bound:ident, $($wording:ident = $text:literal),*;)*) => {$(
        #[diagnostic::on_unimplemented($($wording = $text),*)]
        pub trait $demand<S, const MET: bool> {
            type Kind;
        }

        #[diagnostic::do_not_recommend]
        impl<S, K: $bound> $demand<S, true> for K {
            type Kind = K;
        }

        #[diagnostic::do_not_recommend]
        impl<S, K: Never> $demand<S, false> for K {
            type Kind = K;
        }
    )*};
}
demands! {
    Summed: Summable,
        message = "cannot take the sum of `{S}`",
        label = "not a number",
        note = "SUM takes integers, floats, and types with `Add`, `Default` and `Clone`; to count rows, write COUNT";
    Measured: Numeric,
        message = "this aggregate needs numbers, not `{S}`",
        label = "not an integer or a float",
        note = "select a numeric column, or convert this one: a duration with `EXTRACT(DAY FROM x)` or `EPOCH`, any other type with a Rust method";
    Ordered: Sort,
        message = "cannot order by `{S}`",
        label = "its type is not `Ord`",
        note = "derive `Ord` for the type, or name one of its fields";
    Grouped: Equate,
        message = "cannot tell equal values of `{S}` from different ones",
        label = "its type is not `Hash` and `Eq`",
        note = "derive `Hash`, `PartialEq` and `Eq` for the type, or name one of its fields";
    Textual: IsText,
        message = "LIKE needs text, not `{S}`",
        label = "not text",
        note = "write the pattern as text, and turn any other value into text with `CAST(x AS TEXT)`";
}

#[inline(always)]
pub fn summed<S, K: Summed<S, MET>, N, const MET: bool>(value: Val<S, K, N>) -> Val<S, K::Kind, N> {
    Val::new(value.0)
}

#[inline(always)]
pub fn measured<S, K: Measured<S, MET>, N, const MET: bool>(
    value: Val<S, K, N>,
) -> Val<S, K::Kind, N> {
    Val::new(value.0)
}

#[inline(always)]
pub fn ordered<S, K: Ordered<S, MET>, N, const MET: bool>(
    value: Val<S, K, N>,
) -> Val<S, K::Kind, N> {
    Val::new(value.0)
}

#[inline(always)]
pub fn grouped<S, K: Grouped<S, MET>, N, const MET: bool>(
    value: Val<S, K, N>,
) -> Val<S, K::Kind, N> {
    Val::new(value.0)
}

#[inline(always)]
pub fn textual<S, K: Textual<S, MET>, N, const MET: bool>(
    value: Val<S, K, N>,
) -> Val<S, K::Kind, N> {
    Val::new(value.0)
}
