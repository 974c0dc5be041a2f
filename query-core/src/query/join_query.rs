//! Joins of two collections that map each match with a closure.

use super::{LazyQuery, Query, Queryable, RowSetScan, Source};
use crate::path::{JoinKey, Meets};

/// Joins two collections into a `Vec` of whatever a closure makes of each match.
///
/// The rules, order and cost are those of [`LazyQuery::join`](super::LazyQuery::join).
///
/// ```
/// use keyquery::prelude::*;
///
/// #[derive(Keypath)]
/// struct User { id: u32, name: &'static str }
/// #[derive(Keypath)]
/// struct Order { user_id: u32, total: f64 }
///
/// let users = [User { id: 1, name: "Ada" }, User { id: 2, name: "Bo" }];
/// let orders = [Order { user_id: 1, total: 9.5 }];
/// let spent = JoinQuery::new(&users, &orders)
///     .left_join(User::id(), Order::user_id(), |u, o| (u.name, o.map(|o| o.total)));
/// assert_eq!(spent, [("Ada", Some(9.5)), ("Bo", None)]);
/// ```
#[derive(Debug)]
pub struct JoinQuery<'a, L, R> {
    pub(crate) left: Query<'a, L>,
    pub(crate) right: Query<'a, R>,
}

/// [`JoinQuery`] whose joins are iterators. The first call of `next` reads the right side, and
/// the left side is read a row at a time.
#[derive(Debug)]
pub struct LazyJoinQuery<'a, L, R>(JoinQuery<'a, L, R>);

fn map_pairs<L: Copy, R: Copy, T>(
    pairs: LazyQuery<impl Source<Row = (L, R)>>,
    mut map: impl FnMut(L, R) -> T,
) -> Vec<T> {
    let mut rows = Vec::new();
    pairs.for_each(|&(left, right)| rows.push(map(left, right)));
    rows
}

impl<'a, L, R> JoinQuery<'a, L, R> {
    /// Prepares to join `left` with `right`.
    pub fn new(
        left: &'a (impl Queryable<Row = L> + ?Sized),
        right: &'a (impl Queryable<Row = R> + ?Sized),
    ) -> Self {
        Self { left: Query::new(left), right: Query::new(right) }
    }

    /// Maps each pair of rows with equal keys.
    pub fn inner_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl FnMut(&'a L, &'a R) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
    {
        map_pairs(self.left.lazy_query().join(self.right.lazy_query(), left_key, right_key), map)
    }

    /// Maps each matching pair, and each left row without a match.
    pub fn left_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl FnMut(&'a L, Option<&'a R>) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
    {
        map_pairs(
            self.left.lazy_query().left_join(self.right.lazy_query(), left_key, right_key),
            map,
        )
    }

    /// Maps each matching pair, and then each right row without a match.
    pub fn right_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl FnMut(Option<&'a L>, &'a R) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
    {
        map_pairs(
            self.left.lazy_query().right_join(self.right.lazy_query(), left_key, right_key),
            map,
        )
    }

    /// Maps each matching pair, and the rows of both sides without a match.
    pub fn full_join<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        map: impl FnMut(Option<&'a L>, Option<&'a R>) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
    {
        map_pairs(
            self.left.lazy_query().full_join(self.right.lazy_query(), left_key, right_key),
            map,
        )
    }

    /// Maps each pair of rows with equal keys that `test` accepts.
    pub fn inner_join_where<LK, RK, T>(
        &self,
        left_key: LK,
        right_key: RK,
        mut test: impl FnMut(&'a L, &'a R) -> bool,
        mut map: impl FnMut(&'a L, &'a R) -> T,
    ) -> Vec<T>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
    {
        let mut rows = Vec::new();
        self.inner_join(left_key, right_key, |l, r| rows.extend(test(l, r).then(|| map(l, r))));
        rows
    }

    /// Maps every pair of rows.
    pub fn cross_join<T>(&self, mut map: impl FnMut(&'a L, &'a R) -> T) -> Vec<T> {
        let pairs = self.left.lazy_query().cross_join(self.right.lazy_query());
        pairs.into_iter().map(|(left, right)| map(left, right)).collect()
    }
}

impl<'a, L, R> LazyJoinQuery<'a, L, R> {
    /// Prepares to join `left` with `right`.
    pub fn new(
        left: &'a (impl Queryable<Row = L> + ?Sized),
        right: &'a (impl Queryable<Row = R> + ?Sized),
    ) -> Self {
        Self(JoinQuery::new(left, right))
    }

    /// Maps each pair of rows with equal keys.
    pub fn inner_join_lazy<LK, RK, T, F>(
        &self,
        left_key: LK,
        right_key: RK,
        mut map: F,
    ) -> impl Iterator<Item = T> + use<'a, L, R, LK, RK, T, F>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
        F: FnMut(&'a L, &'a R) -> T,
    {
        let left = LazyQuery::<_>::over(RowSetScan::new(self.0.left.rows.clone()));
        let pairs = left.join(self.0.right.clone(), left_key, right_key);
        pairs.into_iter().map(move |(left, right)| map(left, right))
    }

    /// Maps each matching pair, and each left row without a match.
    pub fn left_join_lazy<LK, RK, T, F>(
        &self,
        left_key: LK,
        right_key: RK,
        mut map: F,
    ) -> impl Iterator<Item = T> + use<'a, L, R, LK, RK, T, F>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
        F: FnMut(&'a L, Option<&'a R>) -> T,
    {
        let left = LazyQuery::<_>::over(RowSetScan::new(self.0.left.rows.clone()));
        let pairs = left.left_join(self.0.right.clone(), left_key, right_key);
        pairs.into_iter().map(move |(left, right)| map(left, right))
    }

    /// Maps each pair of rows with equal keys that `test` accepts.
    pub fn inner_join_where_lazy<LK, RK, T, P, F>(
        &self,
        left_key: LK,
        right_key: RK,
        mut test: P,
        mut map: F,
    ) -> impl Iterator<Item = T> + use<'a, L, R, LK, RK, T, P, F>
    where
        LK: JoinKey<L> + Meets<L, RK, R>,
        RK: JoinKey<R>,
        P: FnMut(&'a L, &'a R) -> bool,
        F: FnMut(&'a L, &'a R) -> T,
    {
        let map = move |left, right| test(left, right).then(|| map(left, right));
        self.inner_join_lazy(left_key, right_key, map).flatten()
    }
}
