//! An accumulator over each different value once.

use std::borrow::Borrow;
use std::marker::PhantomData;

use hashbrown::HashTable;

use super::Accumulator;
use crate::value::{Equate, Seed};

/// Up to this many values are searched without a table, which spares small groups an allocation.
const FEW: usize = 16;

/// Feeds `A` the different values, in the order first seen.
pub struct Distinct<V, K, A> {
    values: Vec<V>,
    index: HashTable<usize>,
    inner: A,
    kind: PhantomData<fn() -> K>,
}

impl<V, K, A> Distinct<V, K, A> {
    pub fn new(inner: A) -> Self {
        Self { values: Vec::new(), index: HashTable::new(), inner, kind: PhantomData }
    }

    pub(crate) fn into_inner(mut self) -> A
    where
        A: Accumulator<V>,
    {
        self.values.iter().for_each(|value| self.inner.add(value));
        self.inner
    }
}

impl<V: Clone, K, A: Clone> Clone for Distinct<V, K, A> {
    fn clone(&self) -> Self {
        let (values, index) = (self.values.clone(), self.index.clone());
        Self { values, index, inner: self.inner.clone(), kind: PhantomData }
    }
}

impl<V: Borrow<K::Base> + Clone, K: Equate, A: Accumulator<V>> Accumulator<V>
    for Distinct<V, K, A>
{
    type Output = A::Output;
    const ROUNDS: bool = false;

    #[inline]
    fn add(&mut self, value: &V) {
        let Self { values, index, .. } = self;
        let same = |seen: &V| K::same(seen.borrow(), value.borrow());
        if values.len() < FEW {
            if !values.iter().any(same) {
                values.push(value.clone());
            }
            return;
        }
        let seed = Seed::default();
        let hash = |value: &V| K::code(value.borrow(), seed.coder(u32::MAX)).finish();
        for at in index.len()..values.len() {
            index.insert_unique(hash(&values[at]), at, |&at| hash(&values[at]));
        }
        if index.find(hash(value), |&at| same(&values[at])).is_none() {
            values.push(value.clone());
        }
    }
    fn merge(&mut self, later: Self) {
        later.values.iter().for_each(|value| self.add(value));
    }
    fn finish(self) -> A::Output {
        self.into_inner().finish()
    }
    fn try_finish(self) -> Option<A::Output> {
        self.into_inner().try_finish()
    }
}
