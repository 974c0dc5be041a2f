//! Steps from one eager query to the next.

use super::{Groups, Query};
use crate::path::{JoinKey, Key, Meets, Order, PathFrom};
use crate::predicate::Predicate;
use crate::query::{IntoSource, Keep, Source};
use crate::value::{Sort, Value};

/// Defines steps that run the lazy step of the same name and keep its rows.
macro_rules! steps {
    ($($(#[$doc:meta])* $name:ident[$($generics:tt)*]($($argument:ident: $ty:ty),*)
       $(where [$($bounds:tt)*])?;)*) => {$(
        $(#[$doc])*
        #[doc = concat!("\n\nSee [`LazyQuery::", stringify!($name), "`](crate::LazyQuery::", stringify!($name), ").")]
        #[inline]
        pub fn $name<$($generics)*>(&self, $($argument: $ty),*) -> Self $(where $($bounds)*)? {
            Self::picked(self.lazy_query().$name($($argument),*).all())
        }
    )*};
}

impl<'a, T> Query<'a, T> {
    steps! {
        /// Keeps the rows for which `condition` is true.
        filter[P: Predicate<T>](condition: P);
        /// Keeps the rows for which `test` accepts the value at `path`, given as declared.
        where_[P: PathFrom<T>, F: Fn(&P::Value) -> bool](path: P, test: F);
        /// Keeps the rows that `test` accepts.
        where_row[F: Fn(&T) -> bool](test: F);
        /// Sorts all rows stably, in O(n log n) time. For the first few, a lazy query is faster.
        order_by[O: Order<T>](order: O);
        /// Sorts with every part of `order` reversed.
        order_by_desc[O: Order<T>](order: O);
        /// Sorts by a closure's result.
        order_by_key[V: Value<Kind: Sort>, F: Fn(&T) -> V](key: F);
        /// Sorts by a closure's result, largest first.
        order_by_key_desc[V: Value<Kind: Sort>, F: Fn(&T) -> V](key: F);
        /// Keeps rows until `test` first rejects one.
        take_while[F: Fn(&T) -> bool](test: F);
        /// Drops rows until `test` first rejects one.
        skip_while[F: Fn(&T) -> bool](test: F);
        /// Keeps the first row with each `key`.
        distinct[K: Key<T>](key: K);
        /// These rows, then those of `other`.
        chain[R](other: R)
            where [R: IntoSource<Row = T, Item = &'a T, Source: Source<Hold: Keep<&'a T>>>];
        /// The first row with each `key`, among these rows and then those of `other`.
        union[R, K: Key<T>](other: R, key: K)
            where [R: IntoSource<Row = T, Item = &'a T, Source: Source<Hold: Keep<&'a T>>>];
        /// The first row with each `key` that `other` has too.
        intersect[R: IntoSource<Row = T>, K: Key<T> + Clone](other: R, key: K);
        /// The first row with each `key` that `other` lacks.
        except[R: IntoSource<Row = T>, K: Key<T> + Clone](other: R, key: K);
        /// Keeps the rows that have a match in `right`.
        semi_join[R, LK, RK: JoinKey<R::Row>](right: R, left_key: LK, right_key: RK) where [
            R: IntoSource<Source: Source<Hold: Keep<R::Item>>>,
            LK: JoinKey<T> + Meets<T, RK, R::Row>
        ];
        /// Keeps the rows that have no match in `right`.
        anti_join[R, LK, RK: JoinKey<R::Row>](right: R, left_key: LK, right_key: RK) where [
            R: IntoSource<Source: Source<Hold: Keep<R::Item>>>,
            LK: JoinKey<T> + Meets<T, RK, R::Row>
        ];
    }

    /// Drops the first `rows` rows, in O(1) on a whole slice and else by listing the rest.
    pub fn skip(&self, rows: usize) -> Self {
        Self { rows: self.rows.part(rows.min(self.len())..self.len()) }
    }

    /// [`skip`](Self::skip), by its name in SQL.
    pub fn offset(&self, rows: usize) -> Self {
        self.skip(rows)
    }

    /// Keeps the first `rows` rows, in at most O(`rows`) time.
    pub fn limit(&self, rows: usize) -> Self {
        Self { rows: self.rows.part(0..rows.min(self.len())) }
    }

    /// Splits the rows by a path or a tuple of paths, in linear time. Groups come in the order
    /// first seen; all nulls form one, and so do all NaNs.
    pub fn group_by<K: Key<T>>(&self, key: K) -> Groups<'a, K::Owned, T> {
        let groups = self.lazy_query().group_by(key).rows();
        Groups(groups.map(|(key, rows)| (key, Self::picked(rows))).all())
    }
}
