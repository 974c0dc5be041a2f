//! The builder's paths, conditions and aggregates, taken apart for keyquery-datafusion.

pub use crate::aggregate::{
    Average, CheckedSum, Count, CountRows, Distinct, Extreme, Filtered, List, Numeric, Over,
    Quantile, Sum, Summable, Variance,
};
pub use crate::path::{BaseOf, Directed, FieldAccess, Itself, Side, Typed};
pub use crate::predicate::{
    And, Between, Compare, Constraint, Contains, EndsWith, IsIn, IsNull, Like, Not, Or, StartsWith,
    comparison,
};
pub use crate::runtime::parts as spec;
pub use crate::value::{Datum, Direction, Kind, Sort};
use crate::{Operand, Page, Test};

/// Lends the private fields of a condition or an aggregate. Paths are left out: their types say all.
pub trait Parts {
    type Fields<'a>
    where
        Self: 'a;
    fn parts(&self) -> Self::Fields<'_>;
}

macro_rules! parts {
    ($([$($generics:tt)*] $ty:ty, |$it:ident| $fields:expr => $output:ty;)*) => {$(
        impl<$($generics)*> Parts for $ty {
            type Fields<'a> = $output where Self: 'a;
            fn parts(&self) -> Self::Fields<'_> {
                let $it = self;
                $fields
            }
        }
    )*};
}
parts! {
    [A, B] And<A, B>, |it| (&it.0, &it.1) => (&'a A, &'a B);
    [A, B] Or<A, B>, |it| (&it.0, &it.1) => (&'a A, &'a B);
    [C] Not<C>, |it| &it.0 => &'a C;
    [P, C] Test<P, C>, |it| &it.check => &'a C;
    [Op, V] Compare<Op, V>, |it| &it.1 => &'a V;
    [L, H] Between<L, H>, |it| (&it.0, &it.1) => (&'a L, &'a H);
    [P, V: Operand<K::Base>, K: Kind<Base: PartialEq>] IsIn<P, V, K>,
        |it| it.0.values() => &'a [V];
    [] Like, |it| (&it.text, it.escape, it.ignore_case) => (&'a str, Option<char>, bool);
    [V] StartsWith<V>, |it| &it.0 => &'a V;
    [V] EndsWith<V>, |it| &it.0 => &'a V;
    [V] Contains<V>, |it| &it.0 => &'a V;
    [P, A] Over<P, A>, |it| &it.1 => &'a A;
    [A, C] Filtered<A, C>, |it| (&it.0, &it.1) => (&'a A, &'a C);
    [K: Numeric] Quantile<K>, |it| it.fraction() => f64;
}

pub fn page<T>(rows: Vec<T>, total: usize) -> Page<T> {
    Page { rows, total }
}
