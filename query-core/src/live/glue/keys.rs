//! [`Val`]s as the keys and arguments of a live query's operators.

use std::borrow::Borrow;
use std::marker::PhantomData;

use crate::exec::{Failure, Halt, Outcome};
use crate::live::{Arguments, GroupProbe, RowCode, TupleRef};
use crate::sql::{Agg, HashesWith, Truth, Val};
use crate::table::{Change, Reversible};
use crate::value::{Equate, Hasher, Kind, Nullness, Or, Value};

/// Stands for the kinds, or the nullness, of two operands that are computed in different kernels.
pub struct OperandTypes<A, B>(PhantomData<fn() -> (A, B)>);

pub fn operand_types<A, B>() -> OperandTypes<A, B> {
    OperandTypes(PhantomData)
}

impl<A: HashesWith<B>, B: Kind> OperandTypes<A, B> {
    #[inline]
    pub fn left<S: Borrow<A::Base>, N>(
        &self,
        tuple: TupleRef<'_>,
        value: Val<S, A, N>,
    ) -> Option<u64> {
        A::left(value.0?.borrow(), tuple.seed)
    }

    #[inline]
    pub fn right<S: Borrow<B::Base>, N>(
        &self,
        tuple: TupleRef<'_>,
        value: Val<S, B, N>,
    ) -> Option<u64> {
        A::right(value.0?.borrow(), tuple.seed)
    }
}

impl<A: Nullness, B: Nullness> OperandTypes<A, B> {
    /// Takes the nullness of the two sides of an `IN`.
    pub fn note<SA, KA, SB, KB>(&self, _value: Val<SA, KA, A>, _listed: Val<SB, KB, B>) {}

    #[inline]
    pub fn may_be_null(&self) -> bool {
        <Or<A, B>>::NULLABLE
    }

    /// False, unless a null makes the `IN` unknown.
    #[inline]
    pub fn unknown_if(&self, meets_null: bool) -> Truth<Or<A, B>> {
        Val::new((!meets_null).then_some(false))
    }
}

impl<S: Borrow<K::Base>, O: Borrow<K::Base>, K: Equate, N> GroupProbe<Val<O, K, N>>
    for Val<S, K, N>
{
    #[inline]
    fn is(&self, key: &Val<O, K, N>) -> bool {
        K::same_or_null(self.0.as_ref().map(S::borrow), key.0.as_ref().map(O::borrow))
    }
}

/// A value for the reversible counterpart of the accumulator `A`.
pub struct Argument<S, A>(Option<S>, PhantomData<fn() -> A>);

#[inline]
pub fn argument<S, K, N, A>(
    value: Val<S, K, N>,
    _accumulator: impl FnOnce() -> Agg<S, K, A>,
) -> Argument<S, A> {
    Argument(value.0, PhantomData)
}

impl<S: 'static, A> Arguments for Argument<S, A>
where
    A: Reversible<S, Output: PartialEq + Send> + 'static,
{
    type State = A::State;
    type Results = A::Output;

    #[inline]
    fn apply(&self, state: &mut A::State, change: Change) {
        if let Some(value) = &self.0 {
            A::apply(state, value, change);
        }
    }

    #[inline]
    fn read(state: &A::State, texts: &mut &[&'static str]) -> Outcome<A::Output> {
        let text = texts.split_off_first().copied().unwrap_or_default();
        A::read(state).ok_or(Halt::Failed(Failure::SumOverflow, text))
    }
}

impl RowCode {
    pub const EMPTY: Self = Self { hash: 0, is_complete: true };

    /// Adds a column, if its type has a hash.
    #[inline]
    pub fn column<V: Value>(
        self,
        tuple: TupleRef<'_>,
        value: &V,
        hasher: Hasher<<V::Kind as Kind>::Base>,
    ) -> Self {
        let code = value.base().map(|value| hasher(value, tuple.seed));
        let is_complete = self.is_complete && code != Some(None);
        Self { hash: tuple.seed.hash((self.hash, code)), is_complete }
    }

    /// Adds the hash of a whole row's key.
    #[inline]
    pub fn key(self, tuple: TupleRef<'_>, hash: Option<u64>) -> Self {
        Self { hash: tuple.seed.hash((self.hash, hash)), ..self }
    }
}
