//! `Reverse` as a value, for the parts of a sort key that run the other way.

use std::cmp::{Ordering, Reverse};
use std::marker::PhantomData;

use super::tuple::whole_fingerprint;
use super::{Coder, Direction, Equate, Kind, NotNull, Rank, Seed, Sort, Value, Whole};

/// The kind of a `Reverse<V>`. It sorts as `desc()` does, so nulls stay last.
pub struct Reversed<V>(PhantomData<fn() -> V>);

#[diagnostic::do_not_recommend]
impl<V: Value> Value for Reverse<V> {
    type Stored = Self;
    type Kind = Reversed<V>;
    type Null = NotNull;
    const FOREIGN_IN_FIELD: bool = true;

    #[inline(always)]
    fn stored(&self) -> Option<&Self> {
        Some(self)
    }
    #[inline]
    fn fingerprint(value: &Self, seed: &Seed) -> Option<u64> {
        whole_fingerprint(&value.0, seed)
    }
}

impl<V: Value> Kind for Reversed<V> {
    type Base = Reverse<V>;
    const BITS: u32 = Whole::<V>::BITS;
}

impl<V: Value<Kind: Equate>> Equate for Reversed<V> {
    #[inline(always)]
    fn code<'s>(value: &Reverse<V>, coder: Coder<'s>) -> Coder<'s> {
        Whole::code(&value.0, coder)
    }
    #[inline(always)]
    fn same(a: &Reverse<V>, b: &Reverse<V>) -> bool {
        Whole::same(&a.0, &b.0)
    }
    #[inline(always)]
    fn joins(value: &Reverse<V>) -> bool {
        Whole::joins(&value.0)
    }
}

#[inline(always)]
fn turned(direction: Direction) -> Direction {
    Direction { descending: !direction.descending, ..direction }
}

impl<V: Value<Kind: Sort>> Sort for Reversed<V> {
    #[inline(always)]
    fn order(a: &Reverse<V>, b: &Reverse<V>, direction: Direction) -> Ordering {
        Whole::order(&a.0, &b.0, turned(direction))
    }
    #[inline(always)]
    fn rank(value: &Reverse<V>, rank: &mut Rank, direction: Direction) {
        Whole::rank(&value.0, rank, turned(direction));
    }
}
