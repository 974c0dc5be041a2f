//! Paths and tuples of paths as sort orders.

use std::cmp::Ordering;

use super::computed::Itself;
use super::side::Side;
use super::{Computed, Field, NullOf, Path, Route, Single, Then, Typed, VariantField, all_proven};
use crate::time::internals::Derived;
use crate::value::{Direction, Kind, Nullness, Rank, Sort, for_tuples};

/// A path or a tuple of paths that rows of `Row` can be sorted by.
#[diagnostic::on_unimplemented(
    message = "cannot sort `{Row}` by this",
    label = "expected a path with one value per row, or a tuple of them",
    note = "a path ends in `()`, as in `Product::price()`; to sort by a closure, use `order_by_key`"
)]
pub trait Order<Row> {
    #[doc(hidden)]
    type Proof;
    /// The bits in a rank; above 64, rows of equal rank have to be compared.
    #[doc(hidden)]
    const BITS: u32;
    #[doc(hidden)]
    fn compare(&self, a: &Row, b: &Row, direction: Direction) -> Ordering;
    #[doc(hidden)]
    fn rank(&self, row: &Row, rank: &mut Rank, direction: Direction);
    /// Lists the parts of the order, most significant first.
    #[doc(hidden)]
    fn parts<'o>(&'o self, direction: Direction, part: &mut dyn FnMut(&'o dyn Route, Direction));
}

impl<Row, P: Single<Row> + Typed<Kind: Sort>> Order<Row> for P {
    type Proof = P::Optionality;
    const BITS: u32 = <P::Kind>::BITS + <NullOf<P, Row>>::NULLABLE as u32;

    #[inline(always)]
    fn compare(&self, a: &Row, b: &Row, direction: Direction) -> Ordering {
        self.with(a, |a| self.with(b, |b| direction.compare::<P::Kind>(P::base(a), P::base(b))))
    }
    #[inline(always)]
    fn rank(&self, row: &Row, rank: &mut Rank, direction: Direction) {
        self.with(row, |value| rank.part::<P::Kind, NullOf<P, Row>>(P::base(value), direction));
    }
    fn parts<'o>(&'o self, direction: Direction, part: &mut dyn FnMut(&'o dyn Route, Direction)) {
        part(self, direction);
    }
}

/// Turns a path, or a tuple of them, into another sort order.
pub trait SortKey: Sized {
    /// Largest first. Ties keep their order and nulls stay last.
    fn desc(self) -> Directed<Self, true, false> {
        Directed(self)
    }

    /// Nulls before every value, in either direction.
    fn nulls_first(self) -> Directed<Self, false, true> {
        Directed(self)
    }
}

impl<P: Path> SortKey for P {}
impl<O, const REVERSE: bool, const NULLS: bool> SortKey for Directed<O, REVERSE, NULLS> {}

/// The order made by [`SortKey::desc`] and [`SortKey::nulls_first`].
#[derive(Clone, Copy, Debug)]
pub struct Directed<O, const REVERSE: bool, const NULLS_FIRST: bool>(pub(crate) O);

impl<O, const REVERSE: bool, const NULLS_FIRST: bool> Directed<O, REVERSE, NULLS_FIRST> {
    #[inline(always)]
    #[doc(hidden)]
    pub fn turn(direction: Direction) -> Direction {
        Direction {
            descending: direction.descending != REVERSE,
            nulls_first: direction.nulls_first || NULLS_FIRST,
        }
    }
}

impl<Row, O: Order<Row>, const R: bool, const N: bool> Order<Row> for Directed<O, R, N> {
    type Proof = O::Proof;
    const BITS: u32 = O::BITS;

    #[inline(always)]
    fn compare(&self, a: &Row, b: &Row, direction: Direction) -> Ordering {
        self.0.compare(a, b, Self::turn(direction))
    }
    #[inline(always)]
    fn rank(&self, row: &Row, rank: &mut Rank, direction: Direction) {
        self.0.rank(row, rank, Self::turn(direction));
    }
    fn parts<'o>(&'o self, direction: Direction, part: &mut dyn FnMut(&'o dyn Route, Direction)) {
        self.0.parts(Self::turn(direction), part);
    }
}

/// Gives paths `asc`. In [`SortKey`] it would clash with any method of that name in a user's trait.
macro_rules! ascending {
    ($([$($generics:tt)*] $path:ty),*) => {$(
        impl<$($generics)*> $path {
            /// Smallest first, which is how a path sorts anyway.
            pub fn asc(self) -> Directed<Self, false, false> {
                Directed(self)
            }
        }
    )*};
}
ascending!(
    [R, V, const INDEX: usize, const C: u8, const E: u8] Field<R, V, INDEX, C, E>,
    [R, V, const INDEX: usize, const C: u8, const E: u8] VariantField<R, V, INDEX, C, E>,
    [A, B] Then<A, B>,
    [P, const SIDE: usize] Side<P, SIDE>,
    [R, V, F] Computed<R, V, F>,
    [V] Itself<V>,
    [P, F] Derived<P, F>
);

/// An order that keeps its direction, whatever that of the sort which it is a part of.
#[derive(Clone, Copy)]
pub struct Oriented<O>(pub(crate) O, pub(crate) Direction);

impl<Row, O: Order<Row>> Order<Row> for Oriented<O> {
    type Proof = O::Proof;
    const BITS: u32 = O::BITS;

    #[inline]
    fn compare(&self, a: &Row, b: &Row, _direction: Direction) -> Ordering {
        self.0.compare(a, b, self.1)
    }
    #[inline]
    fn rank(&self, row: &Row, rank: &mut Rank, _direction: Direction) {
        self.0.rank(row, rank, self.1);
    }
    fn parts<'o>(&'o self, _direction: Direction, part: &mut dyn FnMut(&'o dyn Route, Direction)) {
        self.0.parts(self.1, part);
    }
}

macro_rules! composite {
    ($($part:ident $_other:ident $i:tt),*) => {
        impl<$($part: SortKey),*> SortKey for ($($part,)*) {}

        impl<Row, $($part: Order<Row>),*> Order<Row> for ($($part,)*) {
            type Proof = all_proven!($($part::Proof),*);
            const BITS: u32 = 0 $(+ $part::BITS)*;

            #[inline]
            fn compare(&self, a: &Row, b: &Row, direction: Direction) -> Ordering {
                Ordering::Equal$(.then_with(|| self.$i.compare(a, b, direction)))*
            }
            #[inline(always)]
            fn rank(&self, row: &Row, rank: &mut Rank, direction: Direction) {
                $(self.$i.rank(row, rank, direction);)*
            }
            fn parts<'o>(
                &'o self,
                direction: Direction,
                part: &mut dyn FnMut(&'o dyn Route, Direction),
            ) {
                $(self.$i.parts(direction, part);)*
            }
        }
    };
}
for_tuples!(composite);
