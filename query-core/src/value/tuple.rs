//! Tuples as values, and the rules of a whole value with its nulls.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::{
    Coder, Direction, Equate, Half, Kind, NotNull, Nullness, Packed, Rank, Seed, Sort, Value,
    for_tuples,
};

/// The kind that treats a `V` as one value, null or not.
pub struct Whole<V>(PhantomData<fn() -> V>);

impl<V: Value> Kind for Whole<V> {
    type Base = V;
    const BITS: u32 = <V::Kind>::BITS + <V::Null>::NULLABLE as u32;
    const IS_INDIRECT: bool = <V::Kind>::IS_INDIRECT;

    #[inline(always)]
    fn indirect_bytes(value: &V, visit: impl Fn(&[u8]) + Copy) {
        if let Some(value) = value.base() {
            <V::Kind>::indirect_bytes(value, visit);
        }
    }
}

impl<V: Value<Kind: Equate>> Equate for Whole<V> {
    #[inline(always)]
    fn code<'s>(value: &V, coder: Coder<'s>) -> Coder<'s> {
        coder.part::<V::Kind, V::Null>(value.base())
    }
    #[inline(always)]
    fn same(a: &V, b: &V) -> bool {
        <V::Kind>::same_or_null(a.base(), b.base())
    }
    #[inline(always)]
    fn half(value: &V) -> Option<Half> {
        <V::Kind>::half(value.base()?)
    }
    #[inline(always)]
    fn packed(value: &V) -> Option<Packed> {
        <V::Kind>::packed(value.base()?)
    }
    #[inline(always)]
    fn joins(value: &V) -> bool {
        value.base().is_some_and(<V::Kind>::joins)
    }
}

impl<V: Value<Kind: Sort>> Sort for Whole<V> {
    #[inline(always)]
    fn order(a: &V, b: &V, direction: Direction) -> Ordering {
        direction.compare::<V::Kind>(a.base(), b.base())
    }
    #[inline(always)]
    fn rank(value: &V, rank: &mut Rank, direction: Direction) {
        rank.part::<V::Kind, V::Null>(value.base(), direction);
    }
}

/// [`Value::fingerprint`] of a part of a value, where one null equals another.
#[inline]
pub(super) fn whole_fingerprint<V: Value>(value: &V, seed: &Seed) -> Option<u64> {
    value.base().map_or(Some(0), |value| V::fingerprint(value, seed))
}

/// The kind of a tuple of values.
pub struct Composite<T>(PhantomData<fn() -> T>);

macro_rules! tuple {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<$($part: Value),*> Value for ($($part,)*) {
            type Stored = Self;
            type Kind = Composite<Self>;
            type Null = NotNull;
            const FOREIGN_IN_FIELD: bool = $($part::FOREIGN_IN_FIELD)||*;
            #[inline(always)]
            fn stored(&self) -> Option<&Self> {
                Some(self)
            }
            #[inline]
            fn fingerprint(value: &Self, seed: &Seed) -> Option<u64> {
                Some(seed.hash([$(whole_fingerprint(&value.$i, seed)?),*]))
            }
        }

        impl<$($part: Value),*> Kind for Composite<($($part,)*)> {
            type Base = ($($part,)*);
            const BITS: u32 = 0 $(+ Whole::<$part>::BITS)*;
            const IS_INDIRECT: bool = $(Whole::<$part>::IS_INDIRECT)||*;

            #[inline(always)]
            fn indirect_bytes(value: &Self::Base, visit: impl Fn(&[u8]) + Copy) {
                $(Whole::indirect_bytes(&value.$i, visit);)*
            }
        }

        impl<$($part: Value<Kind: Equate>),*> Equate for Composite<($($part,)*)> {
            #[inline(always)]
            fn code<'s>(value: &Self::Base, mut coder: Coder<'s>) -> Coder<'s> {
                $(coder = Whole::code(&value.$i, coder);)*
                coder
            }
            #[inline(always)]
            fn same(a: &Self::Base, b: &Self::Base) -> bool {
                $(Whole::same(&a.$i, &b.$i))&&*
            }
            #[inline(always)]
            fn packed(value: &Self::Base) -> Option<Packed> {
                Packed::of_halves(&[$(Whole::half(&value.$i)),*])
            }
            #[inline(always)]
            fn joins(value: &Self::Base) -> bool {
                $(Whole::joins(&value.$i))&&*
            }
        }

        impl<$($part: Value<Kind: Sort>),*> Sort for Composite<($($part,)*)> {
            #[inline]
            fn order(a: &Self::Base, b: &Self::Base, direction: Direction) -> Ordering {
                Ordering::Equal$(.then_with(|| Whole::order(&a.$i, &b.$i, direction)))*
            }
            #[inline(always)]
            fn rank(value: &Self::Base, rank: &mut Rank, direction: Direction) {
                $(Whole::rank(&value.$i, rank, direction);)*
            }
        }
    };
}
for_tuples!(tuple);
