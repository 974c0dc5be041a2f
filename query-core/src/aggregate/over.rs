//! An accumulator applied to a path, and an aggregate applied to some rows only.

use super::{Accumulator, Aggregate, CountRows, ExtremeRow};
use crate::error::QueryError;
use crate::path::{GO, PathFrom, Proven, Typed};
use crate::predicate::Predicate;

/// The accumulator `A` over the non-null values of the path `P`.
#[derive(Clone, Copy, Debug)]
#[must_use = "an aggregate does nothing until it is given to `agg`"]
pub struct Over<P, A>(pub(crate) P, pub(crate) A);

impl<Row, Item, P: PathFrom<Row> + Typed, A: Accumulator<P::Stored>> Aggregate<Row, Item>
    for Over<P, A>
{
    type Output = A::Output;
    type State = A;
    type Proof = Proven<P::Optionality, A::Output>;
    const ROUNDS: bool = A::ROUNDS;

    #[inline]
    fn start(&self) -> A {
        self.1.clone()
    }
    #[inline(always)]
    fn add(&self, state: &mut A, row: &Row, _item: &Item) {
        let _ = self.0.visit(row, &mut |value| {
            if let Some(value) = P::stored(value) {
                state.add(value);
            }
            GO
        });
    }
    #[inline]
    fn merge(&self, state: &mut A, later: A) {
        state.merge(later);
    }
    #[inline]
    fn finish(&self, state: A) -> Result<A::Output, QueryError> {
        state.try_finish().ok_or_else(|| QueryError::sum_overflow::<A::Output>(&self.0.label()))
    }
}

/// The aggregate `A` over the rows for which `P` holds.
#[derive(Clone, Copy, Debug)]
#[must_use = "an aggregate does nothing until it is given to `agg`"]
pub struct Filtered<A, P>(pub(crate) A, pub(crate) P);

macro_rules! filterable {
    ($([$($generics:tt)*] $ty:ty;)*) => {$(
        impl<$($generics)*> $ty {
            /// Aggregates only the rows for which `condition` is true: SQL's `FILTER (WHERE ..)`.
            pub fn filter<Q>(self, condition: Q) -> Filtered<Self, Q> {
                Filtered(self, condition)
            }
        }
    )*};
}
filterable! {
    [P, A] Over<P, A>;
    [] CountRows;
    [P, const MAX: bool] ExtremeRow<P, MAX>;
}

impl<Row, Item, A: Aggregate<Row, Item>, P: Predicate<Row>> Aggregate<Row, Item>
    for Filtered<A, P>
{
    type Output = A::Output;
    type State = A::State;
    type Proof = A::Proof;
    const ROUNDS: bool = A::ROUNDS;

    #[inline]
    fn start(&self) -> A::State {
        self.0.start()
    }
    #[inline(always)]
    fn add(&self, state: &mut A::State, row: &Row, item: &Item) {
        if self.1.holds(row) {
            self.0.add(state, row, item);
        }
    }
    #[inline]
    fn merge(&self, state: &mut A::State, later: A::State) {
        self.0.merge(state, later);
    }
    #[inline]
    fn finish(&self, state: A::State) -> Result<A::Output, QueryError> {
        self.0.finish(state)
    }
}
