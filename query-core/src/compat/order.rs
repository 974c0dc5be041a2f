//! `order_by_float` and `order_by_timestamp`.

use crate::path::{Directed, Order};
use crate::query::{Keep, LazyQuery, Query, Source};
use crate::shared::LockQuery;
use crate::time::HasRows;

/// A query that can give its rows in the order `O`.
pub trait SortBy<O> {
    type Sorted;
    fn sort_by(self, order: O) -> Self::Sorted;
}

impl<'a, T, O: Order<T>> SortBy<O> for &Query<'a, T> {
    type Sorted = Query<'a, T>;
    fn sort_by(self, order: O) -> Query<'a, T> {
        self.order_by(order)
    }
}

impl<S: Source<Hold: Keep<S::Item>>, O: Order<S::Row>> SortBy<O> for LazyQuery<S> {
    type Sorted = Vec<S::Item>;
    fn sort_by(self, order: O) -> Vec<S::Item> {
        self.order_by(order).all()
    }
}

impl<T: Clone, O: Order<T>> SortBy<O> for &LockQuery<'_, T> {
    type Sorted = Vec<T>;
    fn sort_by(self, order: O) -> Vec<T> {
        self.lazy_query().sort_by(order)
    }
}

macro_rules! orders {
    ($($name:ident $descending:literal $doc:literal;)*) => {$(
        #[doc = $doc]
        fn $name<O: Order<Self::Row>>(self, order: O) -> Self::Sorted
        where
            Self: SortBy<Directed<O, $descending, false>>,
        {
            self.sort_by(Directed(order))
        }
    )*};
}

/// Other names for [`order_by`](LazyQuery::order_by), which is stable and takes O(n log n) time.
/// An eager query gives a [`Query`]; a lazy or locked one runs now and gives a `Vec`.
pub trait OrderSpellings: HasRows {
    orders! {
        order_by_float false "Sorts smallest first, with NaN last.";
        order_by_float_desc true "Sorts largest first, with NaN before the numbers.";
        order_by_timestamp false "Sorts earliest first.";
        order_by_timestamp_desc true "Sorts latest first.";
    }
}

impl<Q: HasRows> OrderSpellings for Q {}
