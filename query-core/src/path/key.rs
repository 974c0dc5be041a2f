//! Paths and tuples of paths as keys for grouping and joining.

use std::borrow::Borrow;

use super::{BaseOf, GO, NullOf, PathFrom, Route, STOP, Single, Typed, all_proven};
use crate::value::{
    Coder, Coerce, Datum, Equate, Half, Kind, Nullness, Packed, Seed, Wrap, for_tuples,
};

/// A path or a tuple of paths that rows of `Row` can be grouped by.
#[diagnostic::on_unimplemented(
    message = "cannot group `{Row}` by this",
    label = "expected a path with one value per row, or a tuple of them",
    note = "a path ends in `()`, as in `Product::price()`; a closure becomes one inside `computed(..)`"
)]
pub trait Key<Row> {
    /// The key as a query returns it.
    type Owned;
    #[doc(hidden)]
    type Proof;
    #[doc(hidden)]
    const BITS: u32;
    #[doc(hidden)]
    const IS_INDIRECT: bool = false;
    #[doc(hidden)]
    fn indirect_bytes(_key: &Self::Owned, _visit: impl Fn(&[u8]) + Copy) {}
    #[doc(hidden)]
    fn half(&self, _row: &Row) -> Option<Half> {
        None
    }
    #[doc(hidden)]
    fn packed(&self, row: &Row) -> Option<Packed>;
    #[doc(hidden)]
    fn encode<'s>(&self, row: &Row, coder: Coder<'s>) -> Coder<'s>;
    #[doc(hidden)]
    fn same(&self, row: &Row, key: &Self::Owned) -> bool;
    #[doc(hidden)]
    fn same_keys(a: &Self::Owned, b: &Self::Owned) -> bool;
    #[doc(hidden)]
    fn owned(&self, row: &Row) -> Self::Owned;

    #[doc(hidden)]
    #[inline(always)]
    fn code(&self, row: &Row, seed: &Seed) -> u64 {
        self.encode(row, seed.coder(Self::BITS)).finish()
    }
}

#[inline(always)]
fn base_of<'k, P: Typed + 'k, N: Nullness>(key: &'k Wrap<N, P::Stored>) -> Option<&'k BaseOf<P>> {
    N::peek(key).map(Borrow::borrow)
}

impl<Row, P: Single<Row> + Typed<Kind: Equate, Stored: Clone>> Key<Row> for P {
    type Owned = Wrap<NullOf<P, Row>, P::Stored>;
    type Proof = P::Optionality;
    const BITS: u32 = <P::Kind>::BITS + <NullOf<P, Row>>::NULLABLE as u32;
    const IS_INDIRECT: bool = <P::Kind>::IS_INDIRECT;

    #[inline]
    fn indirect_bytes(key: &Self::Owned, visit: impl Fn(&[u8]) + Copy) {
        if let Some(key) = base_of::<P, NullOf<P, Row>>(key) {
            <P::Kind>::indirect_bytes(key, visit);
        }
    }
    #[inline(always)]
    fn half(&self, row: &Row) -> Option<Half> {
        (<P::Kind>::BITS <= 64 || <P::Kind>::IS_INDIRECT).then_some(())?;
        self.with(
            row,
            #[inline(always)]
            |value| <P::Kind>::half(P::base(value)?),
        )
    }
    #[inline(always)]
    fn packed(&self, row: &Row) -> Option<Packed> {
        <P::Kind>::IS_INDIRECT.then_some(())?;
        self.with(
            row,
            #[inline(always)]
            |value| <P::Kind>::packed(P::base(value)?),
        )
    }
    #[inline(always)]
    fn encode<'s>(&self, row: &Row, coder: Coder<'s>) -> Coder<'s> {
        self.with(row, |value| coder.part::<P::Kind, NullOf<P, Row>>(P::base(value)))
    }
    #[inline(always)]
    fn same(&self, row: &Row, key: &Self::Owned) -> bool {
        let key = base_of::<P, NullOf<P, Row>>(key);
        self.with(row, |value| <P::Kind>::same_or_null(P::base(value), key))
    }
    #[inline]
    fn same_keys(a: &Self::Owned, b: &Self::Owned) -> bool {
        let base = base_of::<P, NullOf<P, Row>>;
        <P::Kind>::same_or_null(base(a), base(b))
    }
    #[inline]
    fn owned(&self, row: &Row) -> Self::Owned {
        self.with(row, |value| <NullOf<P, Row>>::wrap(P::stored(value).cloned()))
    }
}

/// A path or a tuple of paths that rows of `Row` can be joined on.
#[diagnostic::on_unimplemented(
    message = "cannot join `{Row}` on this",
    label = "expected a path or a tuple of paths"
)]
pub trait JoinKey<Row> {
    #[doc(hidden)]
    const BITS: u32;
    #[doc(hidden)]
    const MANY: bool;

    /// Gives `found` the code of each of the row's keys that is neither null nor NaN.
    #[doc(hidden)]
    fn codes<'s>(&self, row: &Row, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>));
    /// What `find` gives for the first of its paths that it gives something for.
    #[doc(hidden)]
    fn find_path(&self, _find: &dyn Fn(&dyn Route) -> Option<usize>) -> Option<usize> {
        None
    }
}

impl<Row, P: PathFrom<Row> + Typed<Kind: Equate>> JoinKey<Row> for P {
    const BITS: u32 = <P::Kind>::BITS;
    const MANY: bool = P::MANY;

    #[inline(always)]
    fn codes<'s>(&self, row: &Row, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>)) {
        let _ = self.visit(row, &mut |value| {
            if let Some(value) = P::base(value).filter(|value| <P::Kind>::joins(value)) {
                found(<P::Kind>::code(value, coder));
            }
            GO
        });
    }

    fn find_path(&self, find: &dyn Fn(&dyn Route) -> Option<usize>) -> Option<usize> {
        find(self)
    }
}

/// The value that a path has to have, and those of the paths before it in a key.
pub struct SearchKey<'k> {
    pub path: &'k dyn Route,
    pub value: Datum<'k>,
    pub earlier: Option<&'k SearchKey<'k>>,
}

/// Takes the values of a key, so far.
pub type Search<'s> = &'s mut dyn FnMut(Option<&SearchKey<'_>>);

/// A join key of `L` that can be matched with the key `K` of `R`: part by part, the two have the
/// same type or are both integers.
#[diagnostic::on_unimplemented(
    message = "the two join keys do not have the same shape",
    label = "expected two paths, or two tuples of paths of the same length"
)]
pub trait Meets<L, K, R> {
    #[doc(hidden)]
    type Proof;
    /// Whether any of the left row's keys equals any of the right row's.
    #[doc(hidden)]
    fn meets(&self, left: &L, key: &K, right: &R) -> bool;
    /// Gives `found` the code that `K` has for each of the left row's keys. A key that `K`'s types
    /// cannot hold has none.
    #[doc(hidden)]
    fn probe_codes<'s>(&self, left: &L, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>));
    /// Gives `search` each of the left row's keys that has no null, as values for the paths of `key`.
    #[doc(hidden)]
    fn search_keys(
        &self,
        _left: &L,
        _key: &K,
        earlier: Option<&SearchKey<'_>>,
        search: Search<'_>,
    ) {
        search(earlier);
    }
}

#[inline]
fn equal<A: Coerce<B>, B: Equate>(a: &A::Base, b: &B::Base) -> bool {
    A::coerce(a, |a| B::same(a, b)) == Some(true)
}

impl<L, R, P, Q> Meets<L, Q, R> for P
where
    P: PathFrom<L> + Typed<Kind: Coerce<Q::Kind>>,
    Q: PathFrom<R> + Typed<Kind: Equate>,
{
    type Proof = all_proven!(P::Optionality, Q::Optionality, <P::Kind as Coerce<Q::Kind>>::Proof);

    #[inline(always)]
    fn meets(&self, left: &L, key: &Q, right: &R) -> bool {
        let search = self.visit(left, &mut |a| {
            key.visit(right, &mut |b| match (P::base(a), Q::base(b)) {
                (Some(a), Some(b)) if equal::<P::Kind, Q::Kind>(a, b) => STOP,
                _ => GO,
            })
        });
        search.is_break()
    }

    #[inline(always)]
    fn probe_codes<'s>(&self, left: &L, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>)) {
        let _ = self.visit(left, &mut |value| {
            let encode = |value| <P::Kind>::coerce(value, |value| <Q::Kind>::code(value, coder));
            if let Some(coder) = P::base(value).and_then(encode) {
                found(coder);
            }
            GO
        });
    }

    fn search_keys(&self, left: &L, path: &Q, earlier: Option<&SearchKey<'_>>, search: Search<'_>) {
        let _ = self.visit(left, &mut |value| {
            if let Some(value) = P::base(value).map(P::datum) {
                search(Some(&SearchKey { path, value, earlier }));
            }
            GO
        });
    }
}

/// Calls `$method` of each part with each code of the parts before it.
macro_rules! nest_codes {
    ($method:ident $key:ident $row:ident $coder:ident $found:ident) => {
        $found($coder)
    };
    ($method:ident $key:ident $row:ident $coder:ident $found:ident $i:tt $($rest:tt)*) => {
        $key.$i.$method($row, $coder, &mut |coder| {
            nest_codes!($method $key $row coder $found $($rest)*)
        })
    };
}

macro_rules! composite {
    ($($part:ident $other:ident $i:tt),*) => {
        impl<Row, $($part: Key<Row>),*> Key<Row> for ($($part,)*) {
            type Owned = ($($part::Owned,)*);
            type Proof = all_proven!($($part::Proof),*);
            const BITS: u32 = 0 $(+ $part::BITS)*;
            const IS_INDIRECT: bool = $($part::IS_INDIRECT)||*;

            #[inline]
            fn indirect_bytes(key: &Self::Owned, visit: impl Fn(&[u8]) + Copy) {
                $($part::indirect_bytes(&key.$i, visit);)*
            }
            #[inline(always)]
            fn packed(&self, row: &Row) -> Option<Packed> {
                ([$($i),*].len() == 2).then_some(())?;
                Packed::of_halves(&[$(self.$i.half(row)),*])
            }
            #[inline(always)]
            fn encode<'s>(&self, row: &Row, mut coder: Coder<'s>) -> Coder<'s> {
                $(coder = self.$i.encode(row, coder);)*
                coder
            }
            #[inline(always)]
            fn same(&self, row: &Row, key: &Self::Owned) -> bool {
                $(self.$i.same(row, &key.$i))&&*
            }
            #[inline]
            fn same_keys(a: &Self::Owned, b: &Self::Owned) -> bool {
                $($part::same_keys(&a.$i, &b.$i))&&*
            }
            #[inline]
            fn owned(&self, row: &Row) -> Self::Owned {
                ($(self.$i.owned(row),)*)
            }
        }

        impl<Row, $($part: JoinKey<Row>),*> JoinKey<Row> for ($($part,)*) {
            const BITS: u32 = 0 $(+ $part::BITS)*;
            const MANY: bool = $($part::MANY)||*;

            #[inline(always)]
            fn codes<'s>(&self, row: &Row, coder: Coder<'s>, found: &mut impl FnMut(Coder<'s>)) {
                nest_codes!(codes self row coder found $($i)*)
            }
            fn find_path(&self, find: &dyn Fn(&dyn Route) -> Option<usize>) -> Option<usize> {
                None$(.or_else(|| self.$i.find_path(find)))*
            }
        }

        impl<L, R, $($part: Meets<L, $other, R>, $other),*> Meets<L, ($($other,)*), R>
            for ($($part,)*)
        {
            type Proof = all_proven!($($part::Proof),*);

            #[inline(always)]
            fn meets(&self, left: &L, key: &($($other,)*), right: &R) -> bool {
                $(self.$i.meets(left, &key.$i, right))&&*
            }
            #[inline(always)]
            fn probe_codes<'s>(
                &self,
                left: &L,
                coder: Coder<'s>,
                found: &mut impl FnMut(Coder<'s>),
            ) {
                nest_codes!(probe_codes self left coder found $($i)*)
            }
            fn search_keys(
                &self,
                left: &L,
                key: &($($other,)*),
                earlier: Option<&SearchKey<'_>>,
                search: Search<'_>,
            ) {
                $(let search: Search<'_> =
                    &mut |earlier| self.$i.search_keys(left, &key.$i, earlier, search);)*
                search(earlier);
            }
        }
    };
}
for_tuples!(composite);
