//! Reads a join key as a value of the other side's type.

use super::{Base, Decoy, Equate, Kind};

/// Holds between the kinds of two join keys that are the same, or are both integers. `A` and `B`
/// are the types that the message names.
#[diagnostic::on_unimplemented(
    message = "cannot match a key of `{A}` with a key of `{B}`",
    label = "the two keys have different types",
    note = "integers of any two types match; otherwise convert one side with `computed`"
)]
pub trait Coerce<K: Kind, A: ?Sized = Base<Self>, B: ?Sized = Base<K>>: Equate {
    type Proof;
    /// Shows `read` the value of `K` that equals `value`, if there is one.
    fn coerce<R>(value: &Self::Base, read: impl FnOnce(&K::Base) -> R) -> Option<R>;
}

#[diagnostic::do_not_recommend]
impl<K: Equate, A: ?Sized, B: ?Sized> Coerce<Decoy, A, B> for K {
    type Proof = ();
    fn coerce<R>(_value: &K::Base, _read: impl FnOnce(&Decoy) -> R) -> Option<R> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<K: Equate, A: ?Sized, B: ?Sized> Coerce<K, A, B> for K {
    type Proof = ();
    #[inline]
    fn coerce<R>(value: &K::Base, read: impl FnOnce(&K::Base) -> R) -> Option<R> {
        K::joins(value).then(|| read(value))
    }
}

/// Implements `Coerce` both ways between each two of these types.
macro_rules! integers {
    () => {};
    ($first:ident $($other:ident)*) => {
        $(integers!($first => $other); integers!($other => $first);)*
        integers!($($other)*);
    };
    ($from:ident => $to:ident) => {
        #[diagnostic::do_not_recommend]
        impl<A: ?Sized, B: ?Sized> Coerce<$to, A, B> for $from {
            type Proof = ();
            #[inline]
            fn coerce<R>(value: &$from, read: impl FnOnce(&$to) -> R) -> Option<R> {
                $to::try_from(*value).ok().as_ref().map(read)
            }
        }
    };
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
