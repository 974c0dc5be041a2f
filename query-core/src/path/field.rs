//! The paths that `#[derive(Keypath)]` generates.

use std::marker::PhantomData;

use super::{
    AsRow, AsRowMut, Flow, Path, PathFrom, PathMut, Place, Route, Single, Step, zero_sized,
};
use crate::value::{Class, Nullable};

/// The names of a derived type's fields, by index: in Rust, and for queries.
#[doc(hidden)]
pub trait Fields {
    const NAMES: &'static [(&'static str, &'static str)];
}

/// Reaches field number `INDEX`. The value is a parameter, not an associated type, so that a
/// public struct can have a field of a private type.
#[doc(hidden)]
pub trait FieldAccess<V, const INDEX: usize>: Fields {
    fn field(&self) -> &V;
    fn field_mut(&mut self) -> &mut V;
}

/// Reaches field number `INDEX` of an enum, if the value is of that field's variant.
#[doc(hidden)]
pub trait VariantAccess<V, const INDEX: usize>: Fields {
    fn field(&self) -> Option<&V>;
    fn field_mut(&mut self) -> Option<&mut V>;
}

macro_rules! field_path {
    ($(#[$doc:meta])* $name:ident, $access:ident, $gap:ty, $some:expr) => {
        $(#[$doc])*
        pub struct $name<R, V, const INDEX: usize, const C: u8 = 0, const E: u8 = 0>(
            PhantomData<fn(&R) -> &V>,
        );

        zero_sized!([R, V, const I: usize, const C: u8, const E: u8] $name<R, V, I, C, E>);

        impl<R, V, const I: usize, const C: u8, const E: u8> $name<R, V, I, C, E> {
            #[doc(hidden)]
            pub const NEW: Self = Self(PhantomData);
        }

        impl<R: Fields, V, const I: usize, const C: u8, const E: u8> $name<R, V, I, C, E> {
            /// The field's name, after any `rename`.
            pub const fn name(&self) -> &'static str {
                R::NAMES[I].1
            }
        }

        impl<R: Fields, V, const I: usize, const C: u8, const E: u8> Route
            for $name<R, V, I, C, E>
        {
            #[inline]
            fn steps(&self, step: &mut dyn FnMut(Step)) {
                let (ident, name) = R::NAMES[I];
                step(Step::Field { ident, name });
            }
        }

        impl<R: Fields, V, const I: usize, const C: u8, const E: u8> Path
            for $name<R, V, I, C, E>
        {
            type Value = V;
            type Class = Class<C>;
            type ElementClass = Class<E>;
            const CHEAP: bool = true;
        }

        impl<Row: AsRow<R>, R: $access<V, I>, V, const I: usize, const C: u8, const E: u8>
            PathFrom<Row> for $name<R, V, I, C, E>
        {
            type Optionality = $gap;
            #[inline(always)]
            fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&V>) -> Flow) -> Flow {
                visit(self.place(row))
            }
        }

        impl<Row: AsRow<R>, R: $access<V, I>, V, const I: usize, const C: u8, const E: u8>
            Single<Row> for $name<R, V, I, C, E>
        {
            #[inline(always)]
            fn with<T>(&self, row: &Row, read: impl FnOnce(Option<&V>) -> T) -> T {
                read(self.place(row))
            }
        }

        impl<Row: AsRow<R>, R: $access<V, I>, V, const I: usize, const C: u8, const E: u8>
            Place<Row> for $name<R, V, I, C, E>
        {
            #[inline(always)]
            #[allow(clippy::manual_map, reason = "`map` is two calls in a debug build")]
            fn place<'r>(&self, row: &'r Row) -> Option<&'r V>
            where
                Self: 'r,
            {
                match row.as_row() {
                    Some(row) => $some(row.field()),
                    None => None,
                }
            }
        }

        impl<Row: AsRowMut<R>, R: $access<V, I>, V, const I: usize, const C: u8, const E: u8>
            PathMut<Row> for $name<R, V, I, C, E>
        {
            #[inline]
            fn visit_mut<'r>(&self, row: &'r mut Row, visit: &mut impl FnMut(&'r mut V))
            where
                Self: 'r,
            {
                if let Some(value) = row.as_row_mut().and_then(|row| $some(row.field_mut())) {
                    visit(value);
                }
            }
        }
    };
}

field_path! {
    /// The path to a field of the struct `R`, of type `V`. It is zero-sized and `Copy`.
    ///
    /// The constants are the derive's business: take a path as [`impl PathTo<Row, V>`](crate::PathTo)
    /// or keep it in a `let` rather than spelling this type.
    Field, FieldAccess, Row::Optionality, Some
}

field_path! {
    /// The path to a field of one variant of the enum `R`: null for the other variants.
    VariantField, VariantAccess, Nullable, std::convert::identity
}
