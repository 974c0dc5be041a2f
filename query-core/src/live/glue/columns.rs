//! The tables of a live query, and whether a write has changed one of their columns.

use std::marker::PhantomData;
use std::ops::Deref;

use crate::sql::Never;
use crate::table::Table;

/// Borrows a table, through any reference or guard around it.
pub trait AsTable<const MET: bool>: Sized {
    /// For a type with a lifetime, the compiler shows this name in place of our message.
    #[inline]
    fn a_live_query_needs_a_table(self) -> Self {
        self
    }
}

impl<C: IsTable<MET> + ?Sized, const MET: bool> AsTable<MET> for &C {}

/// With two impls, the compiler blames this trait and shows its message.
#[diagnostic::on_unimplemented(
    message = "a live query reads `Table`s, not `{Self}`",
    label = "not a `Table`",
    note = "only a table tells a query of its writes; for one inside a lock, name its guard"
)]
pub trait IsTable<const MET: bool> {}

#[diagnostic::do_not_recommend]
impl<T, K> IsTable<true> for Table<T, K> {}

#[diagnostic::do_not_recommend]
impl<C: Never + ?Sized> IsTable<false> for C {}

/// A function that hashes a row by its table's key.
pub fn key_hasher<T, K>(table: &Table<T, K>) -> impl Fn(&T) -> u64 + Send + use<T, K> {
    table.key_hasher()
}

/// Finds out what is known about values of `T`, as `probe` finds their class.
///
/// | Method | True only if |
/// |---|---|
/// | `is_identical` | nothing can tell the two apart |
/// | `is_equal` | the two are identical, or equal by their `PartialEq` |
#[inline]
pub fn examining<T>(_value: &T) -> IfExact<T> {
    IfExact(IfEquatable(Unexamined(PhantomData)))
}

/// [`examining`] for the rows of a table.
pub fn examining_rows<T, K>(_table: &Table<T, K>) -> IfExact<T> {
    IfExact(IfEquatable(Unexamined(PhantomData)))
}

pub struct IfExact<T>(IfEquatable<T>);
pub struct IfEquatable<T>(Unexamined<T>);
pub struct Unexamined<T>(PhantomData<T>);

impl<T> Deref for IfExact<T> {
    type Target = IfEquatable<T>;
    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Deref for IfEquatable<T> {
    type Target = Unexamined<T>;
    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T: Identical> IfExact<T> {
    #[inline]
    pub fn is_identical(&self, a: &T, b: &T) -> bool {
        a.is_identical(b)
    }
    #[inline]
    pub fn is_equal(&self, a: &T, b: &T) -> bool {
        a.is_identical(b)
    }
}

impl<T: Deref> IfExact<T> {
    /// A field that is reached through `Deref` is written under another name.
    pub fn own_fields(&self, _names: &'static [&'static str]) -> Option<&'static [&'static str]> {
        None
    }
}

impl<T: PartialEq> IfEquatable<T> {
    #[inline]
    pub fn is_equal(&self, a: &T, b: &T) -> bool {
        a == b
    }
}

impl<T> Unexamined<T> {
    pub fn is_identical(&self, _a: &T, _b: &T) -> bool {
        false
    }
    pub fn is_equal(&self, _a: &T, _b: &T) -> bool {
        false
    }
    pub fn own_fields(&self, names: &'static [&'static str]) -> Option<&'static [&'static str]> {
        Some(names)
    }
}

/// A type of which it can be told whether two values are alike in every way.
pub trait Identical {
    fn is_identical(&self, other: &Self) -> bool;
}

macro_rules! identical {
    (|$value:ident| $exact:expr => $($ty:ty),*) => {$(
        impl Identical for $ty {
            #[inline]
            fn is_identical(&self, other: &Self) -> bool {
                let [a, b] = [self, other].map(|$value| $exact);
                a == b
            }
        }
    )*};
}
identical!(|value| value => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
identical!(|value| value => bool, char, String, &str, Box<str>, std::sync::Arc<str>);
identical!(|value| value.to_bits() => f32, f64);

impl<T: Identical> Identical for Option<T> {
    #[inline]
    fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Some(a), Some(b)) => a.is_identical(b),
            _ => self.is_none() && other.is_none(),
        }
    }
}

impl<T: Identical> Identical for Vec<T> {
    fn is_identical(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a.is_identical(b))
    }
}
