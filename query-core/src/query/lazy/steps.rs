//! Steps that filter, sort, cut and reshape one stream of rows.

use super::{LazyQuery, Next};
use crate::path::{Computed, Key, Order, Oriented, PathFrom, Project, computed};
use crate::predicate::{IsCondition, Predicate, Satisfies};
use crate::query::stage::{
    Buffered, Cloned, Filter, FirstOfKey, FlatMap, Gate, Gated, Map, OffsetLimit, Select,
    SkipWhile, Sorting, TakeWhile, Through,
};
use crate::query::{Keep, Source};
use crate::value::{Sort, Value};

type SortStage<S, O, M> = Next<<O as Order<<S as Source>::Row>>::Proof, Buffered<S, Sorting<O>>, M>;

type ThenSorted<S, O, N> = Buffered<S, Sorting<(Oriented<O>, N)>>;

impl<S: Source, M> LazyQuery<S, M> {
    /// Keeps the rows for which `condition` is true.
    #[inline]
    pub fn filter<P: Predicate<S::Row>>(
        self,
        condition: impl IsCondition<S::Row, P>,
    ) -> LazyQuery<Filter<S, P>, M> {
        LazyQuery::over(Filter { source: self.source, condition: condition.same() })
    }

    /// Keeps the rows for which `test` accepts the value at `path`, given as declared. A row is
    /// dropped if the way to the value is missing.
    #[inline]
    pub fn where_<P, F>(self, path: P, test: F) -> LazyQuery<Filter<S, Satisfies<P, F>>, M>
    where
        P: PathFrom<S::Row>,
        F: Fn(&P::Value) -> bool,
    {
        self.filter(Satisfies(path, test))
    }

    /// Keeps the rows that `test` accepts.
    #[inline]
    pub fn where_row<F: Fn(&S::Row) -> bool>(self, test: F) -> LazyQuery<Filter<S, F>, M> {
        self.filter(test)
    }

    /// Keeps the groups that `test` accepts, given each as `(key, aggregates)`.
    #[inline]
    pub fn having<K, A, F>(self, test: F) -> LazyQuery<Filter<S, F>, M>
    where
        S: Source<Row = (K, A)>,
        F: Fn(&(K, A)) -> bool,
    {
        self.filter(test)
    }

    /// Sorts stably by a path or a tuple of paths, each of which may be `.desc()` or
    /// `.nulls_first()`.
    ///
    /// It takes O(n log n) time and O(n) memory. Followed by `limit(k)` or `first`, it keeps only
    /// O(k) rows and takes close to linear time.
    #[inline]
    pub fn order_by<O: Order<S::Row>>(self, order: O) -> SortStage<S, O, M>
    where
        S::Hold: Keep<S::Item>,
    {
        LazyQuery::over(Buffered::new(self.source, Sorting::new(order, false)))
    }

    /// [`order_by`](Self::order_by) with every part reversed. Ties and nulls stay as they were.
    #[inline]
    pub fn order_by_desc<O: Order<S::Row>>(self, order: O) -> SortStage<S, O, M>
    where
        S::Hold: Keep<S::Item>,
    {
        LazyQuery::over(Buffered::new(self.source, Sorting::new(order, true)))
    }

    /// [`order_by`](Self::order_by) a closure's result, for rows whose type is tedious to write,
    /// such as groups.
    ///
    /// `key` may be called several times for a row, and its result cannot borrow from the row:
    /// sort by a text field with `order_by`. In a tuple, [`Reverse`](std::cmp::Reverse) turns one
    /// part around.
    #[inline]
    pub fn order_by_key<V, F>(self, key: F) -> SortStage<S, Computed<S::Row, V, F>, M>
    where
        S::Hold: Keep<S::Item>,
        V: Value<Kind: Sort>,
        F: Fn(&S::Row) -> V,
    {
        self.order_by(computed(key))
    }

    /// [`order_by_key`](Self::order_by_key), largest first.
    #[inline]
    pub fn order_by_key_desc<V, F>(self, key: F) -> SortStage<S, Computed<S::Row, V, F>, M>
    where
        S::Hold: Keep<S::Item>,
        V: Value<Kind: Sort>,
        F: Fn(&S::Row) -> V,
    {
        self.order_by_desc(computed(key))
    }

    #[inline]
    pub(crate) fn gate<G: Gate<S::Row>>(self, gate: G) -> LazyQuery<Gated<S, G>, M> {
        LazyQuery::over(Gated::new(self.source, gate))
    }

    /// Drops the first `rows` rows.
    #[inline]
    pub fn skip(self, rows: usize) -> LazyQuery<Gated<S, OffsetLimit>, M> {
        self.gate(OffsetLimit { skip: rows, take: usize::MAX })
    }

    /// [`skip`](Self::skip), by its name in SQL.
    #[inline]
    pub fn offset(self, rows: usize) -> LazyQuery<Gated<S, OffsetLimit>, M> {
        self.skip(rows)
    }

    /// Keeps the first `rows` rows, and reads no further.
    #[doc(alias = "take")]
    #[inline]
    pub fn limit(self, rows: usize) -> LazyQuery<Gated<S, OffsetLimit>, M> {
        self.gate(OffsetLimit { skip: 0, take: rows })
    }

    /// Keeps rows until `test` first rejects one, and reads no further.
    pub fn take_while<F: Fn(&S::Row) -> bool>(
        self,
        test: F,
    ) -> LazyQuery<Gated<S, TakeWhile<F>>, M> {
        self.gate(TakeWhile(test))
    }

    /// Drops rows until `test` first rejects one.
    pub fn skip_while<F: Fn(&S::Row) -> bool>(
        self,
        test: F,
    ) -> LazyQuery<Gated<S, SkipWhile<F>>, M> {
        self.gate(SkipWhile(test))
    }

    /// Keeps the first row with each `key`, in one pass that holds a clone of each different key.
    /// For plain values the key is [`itself()`](crate::itself).
    pub fn distinct<K: Key<S::Row>>(self, key: K) -> Next<K::Proof, Gated<S, FirstOfKey<K>>, M> {
        self.gate(FirstOfKey(key))
    }

    #[inline]
    fn through<T>(self, transform: T) -> LazyQuery<Through<S, T>, M> {
        LazyQuery::over(Through { source: self.source, transform })
    }

    /// Replaces each row with a clone of the value at a path, or at each of a tuple of paths.
    #[inline]
    pub fn select<P: Project<S::Row>>(self, path: P) -> Next<P::Proof, Through<S, Select<P>>, M> {
        self.through(Select(path))
    }

    /// Replaces each row with `map(row)`. A locked row is cloned for it; `select(computed(..))`
    /// reads one in place.
    #[inline]
    pub fn map<T, F: Fn(S::Item) -> T>(self, map: F) -> LazyQuery<Through<S, Map<F>>, M>
    where
        S::Hold: Keep<S::Item>,
    {
        self.through(Map(map))
    }

    /// Replaces each row with the items of `map(row)`.
    #[inline]
    pub fn flat_map<I, F>(self, map: F) -> LazyQuery<Through<S, FlatMap<F>>, M>
    where
        I: IntoIterator,
        F: Fn(S::Item) -> I,
        S::Hold: Keep<S::Item>,
    {
        self.through(FlatMap(map))
    }

    /// Replaces each borrowed row with a clone.
    #[inline]
    pub fn cloned(self) -> LazyQuery<Through<S, Cloned>, M>
    where
        S::Row: Clone,
    {
        self.through(Cloned)
    }
}

impl<S: Source<Hold: Keep<S::Item>>, O: Order<S::Row>, M> LazyQuery<Buffered<S, Sorting<O>>, M> {
    /// Sorts the ties of the sort just before it by `next`, in the same pass. It is ascending
    /// unless `next` says otherwise, also after [`order_by_desc`](Self::order_by_desc).
    #[inline]
    pub fn then_by<N: Order<S::Row>>(self, next: N) -> Next<N::Proof, ThenSorted<S, O, N>, M> {
        let input = self.source.input;
        let sorting = input.fold.expect("a query that has run takes no more steps");
        LazyQuery::over(Buffered::new(input.source, sorting.then(next)))
    }
}
