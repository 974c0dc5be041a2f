//! Steps that take a second source: joins and set operations.

use std::borrow::Borrow;
use std::fmt;

use super::{LazyQuery, Next};
use crate::exec::GroupTable;
use crate::path::{JoinKey, Key, Meets};
use crate::query::stage::{
    Chain, FirstOfKey, Gated, Grouped, JoinBuild, Joined, NoKey, Pairs, Semi, SetBuild,
};
use crate::query::{Blocking, IntoSource, Keep, Moved, Source};
use crate::value::{NotNull, Nullable};

type Inner = Pairs<NotNull, NotNull>;
type LeftOuter = Pairs<NotNull, Nullable>;
type RightOuter = Pairs<Nullable, NotNull>;
type FullOuter = Pairs<Nullable, Nullable>;
type HashJoin<S, R, LK, RK, Shape> = Joined<S, R, JoinBuild<LK, RK, Shape>>;
type JoinStage<S, R, LK, RK, Shape, M> = LazyQuery<HashJoin<S, R, LK, RK, Shape>, M>;
type KeyJoin<S, R, LK, RK, Shape, M> = Next<
    <LK as Meets<<S as Source>::Row, RK, <R as IntoSource<M>>::Row>>::Proof,
    HashJoin<S, <R as IntoSource<M>>::Source, LK, RK, Shape>,
    M,
>;
type Checked<R> = Moved<std::vec::IntoIter<<R as IntoSource>::Item>, <R as IntoSource>::Row>;
type SetOperation<S, R, K, M, const PRESENT: bool> =
    LazyQuery<Gated<Joined<S, R, SetBuild<K, PRESENT>>, FirstOfKey<K>>, M>;

impl<S: Source, M> LazyQuery<S, M> {
    /// Pairs each row with each row of `right` that has an equal key, as `(left, right)`, by
    /// left row and then by right row. Reach into a pair with [`left`](crate::left) and
    /// [`right`](crate::right).
    ///
    /// A key is a path or a tuple of paths. Nulls and NaN match nothing; through `each()` any
    /// element matches. `right` is read first, into a hash table, so every join takes time
    /// linear in its inputs and output, and memory for the right side. If `right` is the
    /// [`lazy_query`](crate::table::Table::lazy_query) of a table with an index on its key, a few
    /// left rows look into that instead.
    #[inline]
    pub fn join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, Inner, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
        S::Item: Clone,
        R::Item: Clone,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// [`join`](Self::join) that keeps rows without a match: `(left, Option<right>)`.
    #[inline]
    pub fn left_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, LeftOuter, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
        S::Item: Clone,
        R::Item: Clone,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// [`join`](Self::join) that keeps right rows without a match, at the end:
    /// `(Option<left>, right)`.
    #[inline]
    pub fn right_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, RightOuter, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
        S::Item: Clone,
        R::Item: Clone,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// [`join`](Self::join) that keeps unmatched rows of both sides:
    /// `(Option<left>, Option<right>)`.
    #[inline]
    pub fn full_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, FullOuter, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
        S::Item: Clone,
        R::Item: Clone,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// Keeps the rows that have a match in `right`, each once.
    #[inline]
    pub fn semi_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, Semi<true>, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// Keeps the rows that have no match in `right`, those with a null key included.
    #[inline]
    pub fn anti_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, Semi<false>, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// Gives each row with all its matches, if any: `(left, Vec<right>)`.
    #[inline]
    pub fn group_join<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> KeyJoin<S, R, LK, RK, Grouped, M>
    where
        R: IntoSource<M, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row>,
        S::Hold: Keep<S::Item>,
        R::Item: Clone,
    {
        let build = JoinBuild::new(left_key, right_key);
        LazyQuery::over(Joined::new(self.source, right.into_source(), build))
    }

    /// Pairs each row with every row of `right`, in O(n × m) time and with memory for `right`.
    pub fn cross_join<R>(self, right: R) -> JoinStage<S, R::Source, NoKey, NoKey, Inner, M>
    where
        R: IntoSource<M, Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        S::Item: Clone,
    {
        self.join(right, NoKey, NoKey)
    }

    /// [`join`](Self::join) that promises at most one match per row. It reads `right` now.
    ///
    /// # Errors
    ///
    /// [`RepeatedKey`] names the first key that two rows of `right` share.
    #[allow(clippy::type_complexity)]
    pub fn join_one<R, LK, RK>(
        self,
        right: R,
        left_key: LK,
        right_key: RK,
    ) -> Result<JoinStage<S, Checked<R>, LK, RK, Inner, M>, RepeatedKey<RK::Owned>>
    where
        R: IntoSource<Item: Clone, Source: Source<Hold: Keep<R::Item>>>,
        LK: JoinKey<S::Row> + Meets<S::Row, RK, R::Row>,
        RK: JoinKey<R::Row> + Key<R::Row>,
        S::Item: Clone,
    {
        let rows = LazyQuery::<_, Blocking>::over(right.into_source()).all();
        let mut seen = GroupTable::default();
        for row in rows.iter().map(Borrow::borrow) {
            let mut joins = false;
            right_key.codes(row, seen.seed().coder(0), &mut |_| joins = true);
            if joins && std::mem::replace(seen.group_of(&right_key, row, || false), true) {
                return Err(RepeatedKey { key: right_key.owned(row) });
            }
        }
        let build = JoinBuild::new(left_key, right_key);
        Ok(LazyQuery::over(Joined::new(self.source, Moved::new(rows.into_iter()), build)))
    }

    /// These rows, then those of `other`: SQL's `UNION ALL`.
    pub fn chain<R>(self, other: R) -> LazyQuery<Chain<S, R::Source>, M>
    where
        R: IntoSource<M, Row = S::Row, Item = S::Item, Source: Source<Hold: Keep<S::Item>>>,
    {
        LazyQuery::over(Chain::new(self.source, other.into_source()))
    }

    /// The first row with each `key`, among these rows and then those of `other`. It costs
    /// what [`distinct`](Self::distinct) does.
    #[allow(clippy::type_complexity)]
    pub fn union<R, K>(
        self,
        other: R,
        key: K,
    ) -> LazyQuery<Gated<Chain<S, R::Source>, FirstOfKey<K>>, M>
    where
        R: IntoSource<M, Row = S::Row, Item = S::Item, Source: Source<Hold: Keep<S::Item>>>,
        K: Key<S::Row>,
    {
        self.chain(other).distinct(key)
    }

    /// The first row with each `key` that `other` has too. Nulls equal each other here.
    ///
    /// It takes linear time, and holds a clone of each different key of `other` and of the result.
    pub fn intersect<R, K>(self, other: R, key: K) -> SetOperation<S, R::Source, K, M, true>
    where
        R: IntoSource<M, Row = S::Row>,
        K: Key<S::Row> + Clone,
    {
        let joined = Joined::new(self.source, other.into_source(), SetBuild(key.clone()));
        LazyQuery::over(joined).distinct(key)
    }

    /// The first row with each `key` that `other` lacks. Nulls equal each other here.
    ///
    /// It costs what [`intersect`](Self::intersect) does.
    pub fn except<R, K>(self, other: R, key: K) -> SetOperation<S, R::Source, K, M, false>
    where
        R: IntoSource<M, Row = S::Row>,
        K: Key<S::Row> + Clone,
    {
        let joined = Joined::new(self.source, other.into_source(), SetBuild(key.clone()));
        LazyQuery::over(joined).distinct(key)
    }
}

/// The error of `join_one`: two rows on the right have the same key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepeatedKey<K> {
    key: K,
}

impl<K> RepeatedKey<K> {
    /// The key that repeats.
    pub fn key(&self) -> &K {
        &self.key
    }
}

impl<K: fmt::Debug> fmt::Display for RepeatedKey<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "more than one row on the right of the join has the key {:?}", self.key)
    }
}

impl<K: fmt::Debug> std::error::Error for RepeatedKey<K> {}
