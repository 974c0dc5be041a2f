//! Accumulators that count values or keep some of them.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::Accumulator;
use crate::value::{Direction, Sort};

/// The number of values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count(usize);

impl<V> Accumulator<V> for Count {
    type Output = usize;
    const ROUNDS: bool = false;

    #[inline(always)]
    fn add(&mut self, _value: &V) {
        self.0 += 1;
    }
    #[inline]
    fn merge(&mut self, later: Self) {
        self.0 += later.0;
    }
    #[inline]
    fn finish(self) -> usize {
        self.0
    }
}

/// The least or the greatest value; the first of equal ones.
pub struct Extreme<V, K, const MAX: bool>(Option<V>, PhantomData<fn() -> K>);

impl<V, K, const MAX: bool> Default for Extreme<V, K, MAX> {
    fn default() -> Self {
        Self(None, PhantomData)
    }
}

impl<V: Clone, K, const MAX: bool> Clone for Extreme<V, K, MAX> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<V: Copy, K, const MAX: bool> Copy for Extreme<V, K, MAX> {}

impl<V: Borrow<K::Base> + Clone, K: Sort, const MAX: bool> Accumulator<V> for Extreme<V, K, MAX> {
    type Output = Option<V>;
    const ROUNDS: bool = false;

    #[inline(always)]
    fn add(&mut self, value: &V) {
        let direction = Direction { descending: MAX, nulls_first: false };
        let beaten = |best: &V| K::order(value.borrow(), best.borrow(), direction).is_lt();
        if self.0.as_ref().is_none_or(beaten) {
            self.0 = Some(value.clone());
        }
    }
    fn merge(&mut self, later: Self) {
        if let Some(value) = &later.0 {
            self.add(value);
        }
    }
    #[inline]
    fn finish(self) -> Option<V> {
        self.0
    }
}

/// The first or the last value.
#[derive(Clone, Copy, Debug)]
pub struct Edge<V, const LAST: bool>(Option<V>);

impl<V, const LAST: bool> Default for Edge<V, LAST> {
    fn default() -> Self {
        Self(None)
    }
}

impl<V: Clone, const LAST: bool> Accumulator<V> for Edge<V, LAST> {
    type Output = Option<V>;
    const ROUNDS: bool = false;

    #[inline(always)]
    fn add(&mut self, value: &V) {
        match &mut self.0 {
            Some(kept) if LAST => kept.clone_from(value),
            Some(_) => {}
            None => self.0 = Some(value.clone()),
        }
    }
    fn merge(&mut self, later: Self) {
        if let Some(value) = &later.0 {
            self.add(value);
        }
    }
    fn finish(self) -> Option<V> {
        self.0
    }
}

/// Every value, in order.
#[derive(Clone, Debug)]
pub struct List<V>(Vec<V>);

impl<V> Default for List<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<V: Clone> Accumulator<V> for List<V> {
    type Output = Vec<V>;
    const ROUNDS: bool = false;

    #[inline]
    fn add(&mut self, value: &V) {
        self.0.push(value.clone());
    }
    fn merge(&mut self, later: Self) {
        self.0.extend(later.0);
    }
    fn finish(self) -> Vec<V> {
        self.0
    }
}
