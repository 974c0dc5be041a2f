//! Joins whose rows are pairs. An eager query holds only references, so each gives a lazy query.

use super::Query;
use crate::path::{JoinKey, Key, Meets};
use crate::query::{IntoSource, Keep, LazyQuery, RepeatedKey, RowSetScan, Source, Values};

impl<'a, T> Query<'a, T> {
    /// A lazy query with a list of these rows of its own, so that it can outlive `self`.
    fn detached(&self) -> LazyQuery<RowSetScan<'a, T>> {
        LazyQuery::over(RowSetScan::new(self.rows.clone()))
    }

    /// Starts a lazy query that pairs each row with each row of `right` that has an equal
    /// key. Like every join that makes pairs, it first copies the list of references.
    ///
    /// See [`LazyQuery::join`].
    pub fn join<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> LazyQuery<impl Values<(&'a T, R::Item)> + use<'a, T, R, LK, RK>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        self.detached().join(right, left_key, right_key)
    }

    /// [`join`](Self::join) that keeps rows without a match.
    ///
    /// See [`LazyQuery::left_join`].
    pub fn left_join<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> LazyQuery<impl Values<(&'a T, Option<R::Item>)> + use<'a, T, R, LK, RK>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        self.detached().left_join(right, left_key, right_key)
    }

    /// [`join`](Self::join) that keeps right rows without a match.
    ///
    /// See [`LazyQuery::right_join`].
    pub fn right_join<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> LazyQuery<impl Values<(Option<&'a T>, R::Item)> + use<'a, T, R, LK, RK>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        self.detached().right_join(right, left_key, right_key)
    }

    /// [`join`](Self::join) that keeps unmatched rows of both sides.
    ///
    /// See [`LazyQuery::full_join`].
    pub fn full_join<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> LazyQuery<impl Values<(Option<&'a T>, Option<R::Item>)> + use<'a, T, R, LK, RK>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        self.detached().full_join(right, left_key, right_key)
    }

    /// Starts a lazy query that gives each row with all its matches.
    ///
    /// See [`LazyQuery::group_join`].
    pub fn group_join<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> LazyQuery<impl Values<(&'a T, Vec<R::Item>)> + use<'a, T, R, LK, RK>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        self.detached().group_join(right, left_key, right_key)
    }

    /// Starts a lazy query that pairs each row with every row of `right`.
    ///
    /// See [`LazyQuery::cross_join`].
    pub fn cross_join<R>(
        &self,
        right: R,
    ) -> LazyQuery<impl Values<(&'a T, R::Item)> + use<'a, T, R>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
    {
        self.detached().cross_join(right)
    }

    /// [`join`](Self::join) that promises at most one match per row. It reads `right` now.
    ///
    /// # Errors
    ///
    /// [`RepeatedKey`] names the first key that two rows of `right` share.
    #[allow(clippy::type_complexity)]
    pub fn join_one<R, LK, RK>(
        &self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> Result<
        LazyQuery<impl Values<(&'a T, R::Item)> + use<'a, T, R, LK, RK>>,
        RepeatedKey<RK::Owned>,
    >
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<T> + Meets<T, RK, R::Row>,
        RK: JoinKey<R::Row> + Key<R::Row>,
    {
        self.detached().join_one(right, left_key, right_key)
    }
}
