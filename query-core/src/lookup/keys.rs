//! Owned keys along paths, which is the form in which a source is asked for them.

use std::borrow::Borrow;

use crate::path::{BaseOf, GO, PathFrom, Single, Typed};
use crate::value::{Coder, Equate, Kind, for_tuples};

/// A path or a tuple of paths along which a lookup gathers the keys of a `Row`.
///
/// A path may be nested, nullable or go through `each()`. A tuple gives every combination of its
/// parts' values. Nulls and NaN are not keys, and neither is a tuple that holds one.
#[diagnostic::on_unimplemented(
    message = "cannot gather keys from `{Row}` along `{Self}`",
    label = "expected a path or a tuple of paths",
    note = "a key must be `Clone`, and a float or `Hash + Eq`"
)]
pub trait Keys<Row> {
    /// One key: the value without its `Option`. Text of every type becomes a `String`.
    type Key: Clone;
    #[doc(hidden)]
    const BITS: u32;
    #[doc(hidden)]
    fn keys(&self, row: &Row, found: &mut impl FnMut(Self::Key));
    /// `None` if the key matches nothing.
    #[doc(hidden)]
    fn encode<'s>(key: &Self::Key, coder: Coder<'s>) -> Option<Coder<'s>>;
    #[doc(hidden)]
    fn same(a: &Self::Key, b: &Self::Key) -> bool;
}

impl<Row, P> Keys<Row> for P
where
    P: PathFrom<Row> + Typed<Kind: Equate<Base: ToOwned<Owned: Clone>>>,
{
    type Key = <BaseOf<P> as ToOwned>::Owned;
    const BITS: u32 = <P::Kind>::BITS;

    #[inline]
    fn keys(&self, row: &Row, found: &mut impl FnMut(Self::Key)) {
        let _ = self.visit(row, &mut |value| {
            match P::base(value) {
                Some(key) if <P::Kind>::joins(key) => found(key.to_owned()),
                _ => {}
            }
            GO
        });
    }
    #[inline]
    fn encode<'s>(key: &Self::Key, coder: Coder<'s>) -> Option<Coder<'s>> {
        <P::Kind>::joins(key.borrow()).then(|| <P::Kind>::code(key.borrow(), coder))
    }
    #[inline]
    fn same(a: &Self::Key, b: &Self::Key) -> bool {
        <P::Kind>::same(a.borrow(), b.borrow())
    }
}

/// [`Keys`] with at most one key per row: what a lookup's own rows are found by.
#[diagnostic::on_unimplemented(
    message = "a lookup needs a key with one value per fetched row",
    label = "expected a path or a tuple of paths, without `each()`",
    note = "for a many-to-many link, let the source return a row for each pair"
)]
pub trait LookupKey<Row>: Keys<Row> {}

impl<Row, P> LookupKey<Row> for P where
    P: Single<Row> + Typed<Kind: Equate<Base: ToOwned<Owned: Clone>>>
{
}

macro_rules! combinations {
    ($paths:ident $row:ident $found:ident [$($part:ident)*]) => {
        $found(($($part.clone(),)*))
    };
    ($paths:ident $row:ident $found:ident [$($part:ident)*] $i:tt $($rest:tt)*) => {
        $paths.$i.keys($row, &mut |next| {
            combinations!($paths $row $found [$($part)* next] $($rest)*)
        })
    };
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        impl<Row, $($part: Keys<Row>),*> Keys<Row> for ($($part,)*) {
            type Key = ($($part::Key,)*);
            const BITS: u32 = 0 $(+ $part::BITS)*;

            #[inline]
            fn keys(&self, row: &Row, found: &mut impl FnMut(Self::Key)) {
                combinations!(self row found [] $($i)*)
            }
            #[inline]
            fn encode<'s>(key: &Self::Key, coder: Coder<'s>) -> Option<Coder<'s>> {
                Some(coder)$(.and_then(|coder| $part::encode(&key.$i, coder)))*
            }
            #[inline]
            fn same(a: &Self::Key, b: &Self::Key) -> bool {
                $($part::same(&a.$i, &b.$i))&&*
            }
        }

        impl<Row, $($part: LookupKey<Row>),*> LookupKey<Row> for ($($part,)*) {}
    };
}
for_tuples!(composite);

/// Holds when gathered keys have the lookup's key type. It exists for its message.
#[diagnostic::on_unimplemented(
    message = "this path gives keys of `{Self}`, but the lookup's keys are `{K}`",
    label = "the two keys have different types",
    note = "convert the key with `computed(|row: &Row| ..)`"
)]
pub trait KeyFor<K> {
    fn into_key(self) -> K;
}

#[diagnostic::do_not_recommend]
impl<K> KeyFor<K> for K {
    #[inline(always)]
    fn into_key(self) -> K {
        self
    }
}

/// A [`LookupKey`] in a form that can stand behind `dyn`.
pub trait KeyOf<K, Row> {
    fn key_of(&self, row: &Row) -> Option<K>;
}

impl<Row, P: LookupKey<Row>> KeyOf<P::Key, Row> for P {
    #[inline]
    fn key_of(&self, row: &Row) -> Option<P::Key> {
        let mut only = None;
        self.keys(row, &mut |key| only = Some(key));
        only
    }
}

/// The key path of a boxed lookup.
pub type AnyKey<K, Row> = dyn KeyOf<K, Row> + Send + Sync;
