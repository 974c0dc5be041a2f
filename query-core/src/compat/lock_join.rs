//! Joins of two collections of locks that map each match with a closure.

use crate::path::{JoinKey, Meets};
use crate::query::{LazyQuery, Queryable};
use crate::shared::LockValue;

/// Joins two lists of locks into a `Vec` of whatever a closure makes of each match.
///
/// The rules, order and cost are those of [`LazyQuery::join`]. The closure sees clones of the
/// rows, and no lock is held while it runs.
#[derive(Debug)]
pub struct LockJoinQuery<'a, L, R> {
    left: Vec<&'a L>,
    right: Vec<&'a R>,
}

impl<'a, L: LockValue<Value: Clone>, R: LockValue<Value: Clone>> LockJoinQuery<'a, L, R> {
    /// Prepares to join the rows in `left` with those in `right`.
    pub fn new(left: Vec<&'a L>, right: Vec<&'a R>) -> Self {
        Self { left, right }
    }

    /// Maps each pair of rows with equal keys.
    pub fn inner_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        mut map: impl FnMut(&L::Value, &R::Value) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L::Value> + Meets<L::Value, RK, R::Value>,
        RK: JoinKey<R::Value>,
    {
        let right = LazyQuery::from_locks(&self.right);
        let pairs = LazyQuery::from_locks(&self.left).join(right, left_key, right_key);
        pairs.into_iter().map(|(left, right)| map(&left, &right)).collect()
    }

    /// Maps each matching pair, and each left row without a match.
    pub fn left_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        mut map: impl FnMut(&L::Value, Option<&R::Value>) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L::Value> + Meets<L::Value, RK, R::Value>,
        RK: JoinKey<R::Value>,
    {
        let right = LazyQuery::from_locks(&self.right);
        let pairs = LazyQuery::from_locks(&self.left).left_join(right, left_key, right_key);
        pairs.into_iter().map(|(left, right)| map(&left, right.as_ref())).collect()
    }

    /// Maps each matching pair, and then each right row without a match.
    pub fn right_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        mut map: impl FnMut(Option<&L::Value>, &R::Value) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L::Value> + Meets<L::Value, RK, R::Value>,
        RK: JoinKey<R::Value>,
    {
        let right = LazyQuery::from_locks(&self.right);
        let pairs = LazyQuery::from_locks(&self.left).right_join(right, left_key, right_key);
        pairs.into_iter().map(|(left, right)| map(left.as_ref(), &right)).collect()
    }

    /// Maps every pair of rows.
    pub fn cross_join<T>(&self, mut map: impl FnMut(&L::Value, &R::Value) -> T) -> Vec<T> {
        let pairs =
            LazyQuery::from_locks(&self.left).cross_join(LazyQuery::from_locks(&self.right));
        pairs.into_iter().map(|(left, right)| map(&left, &right)).collect()
    }
}

/// Gives collections of locks `lock_join`.
pub trait LockJoinable: Queryable {
    /// Prepares to join this collection with `right`, listing the locks of both.
    fn lock_join<'a, C>(&'a self, right: &'a C) -> LockJoinQuery<'a, Self::Row, C::Row>
    where
        Self::Row: LockValue<Value: Clone>,
        C: Queryable<Row: LockValue<Value: Clone>> + ?Sized,
    {
        LockJoinQuery::new(self.query_iter().collect(), right.query_iter().collect())
    }
}

impl<C: Queryable + ?Sized> LockJoinable for C {}
