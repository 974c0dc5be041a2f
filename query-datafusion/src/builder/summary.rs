//! Aggregates of all the rows, and of groups.

use datafusion::arrow::datatypes::Field;
use keyquery::{Aggregate, Key};
use keyquery_core::engine::{
    Average, CheckedSum, CountRows, Extreme, Numeric, Over, Sort, Sum, Summable, Typed,
};
use serde::de::DeserializeOwned;

use super::aggregates::{ColumnAggregate, NamedCall};
use super::paths::{ColumnList, term};
use super::query::{DatasetQuery, NamedTerms};
use crate::Result;
use crate::rules::{self, Aggregation, SortKey};

/// What a query can give.
trait Decodable: DeserializeOwned + Send + 'static {}

impl<V: DeserializeOwned + Send + 'static> Decodable for V {}

type Output<A, R> = <A as Aggregate<R, R>>::Output;

/// Calls `$each!` for each aggregate that has a method of its own.
macro_rules! shorthands {
    ($each:ident) => {
        $each!(sum[Kind: Summable]: Sum<P::Kind>);
        $each!(checked_sum[Kind: Summable]: CheckedSum<P::Kind>);
        $each!(avg[Kind: Numeric]: Average<P::Kind>);
        $each!(min[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, false>);
        $each!(max[Kind: Sort, Stored: Clone]: Extreme<P::Stored, P::Kind, true>);
    };
}

macro_rules! of_all_rows {
    ($name:ident[$($bounds:tt)*]: $accumulator:ty) => {
        #[doc = concat!("[`agg`](Self::agg) with [`keyquery::", stringify!($name), "()`] alone.")]
        pub async fn $name<P: Typed<$($bounds)*>>(self, path: P) -> Result<Output<Over<P, $accumulator>, R>>
        where
            Over<P, $accumulator>: ColumnAggregate<R> + Aggregate<R, R, Output: Decodable>,
        {
            self.agg(keyquery::$name(path)).await
        }
    };
}

impl<R: Send + 'static> DatasetQuery<R> {
    /// Computes an aggregate, or a tuple of them, in one pass. A sum that does not fit is an error.
    pub async fn agg<A>(self, aggregate: A) -> Result<A::Output>
    where
        A: ColumnAggregate<R> + Aggregate<R, R, Output: Decodable>,
    {
        let calls = aggregate.calls(&self.columns);
        self.summarize(Ok(Vec::new()), calls).rows.only_row().await
    }

    shorthands!(of_all_rows);

    /// Groups by a path or a tuple of paths. All nulls form one group, and so do all NaNs.
    pub fn group_by<K: ColumnList<R> + Key<R>>(self, key: K) -> DatasetGroups<R, K> {
        DatasetGroups { query: self, _key: key }
    }

    fn summarize<V: Decodable>(
        self,
        keys: Result<Vec<Field>>,
        calls: Result<Vec<NamedCall>>,
    ) -> DatasetQuery<V> {
        let mut aggregation = Aggregation::default();
        let values = keys.and_then(|keys| add_all(&mut aggregation, &keys, calls?, &self.order));
        self.project(values, |plan| Ok(aggregation.build(plan)?))
    }
}

/// A list follows the `order` of the rows.
fn add_all(
    aggregation: &mut Aggregation,
    keys: &[Field],
    calls: Vec<NamedCall>,
    order: &[SortKey],
) -> Result<NamedTerms> {
    let mut values: NamedTerms =
        keys.iter().map(|key| (key.name().clone(), aggregation.key(&term(key)))).collect();
    for NamedCall { name, aggregate, mut call } in calls {
        if let rules::Aggregate::List = aggregate {
            call.order = order.to_vec();
        }
        values.push((name, aggregation.add(aggregate, call)?));
    }
    Ok(values)
}

/// A query after [`group_by`](DatasetQuery::group_by), waiting to hear what to compute.
#[derive(Debug)]
#[must_use = "say what to compute for each group, with `agg`"]
pub struct DatasetGroups<R, K> {
    query: DatasetQuery<R>,
    _key: K,
}

macro_rules! of_each_group {
    ($name:ident[$($bounds:tt)*]: $accumulator:ty) => {
        #[doc = concat!("[`agg`](Self::agg) with [`keyquery::", stringify!($name), "()`] alone.")]
        pub fn $name<P: Typed<$($bounds)*>>(
            self,
            path: P,
        ) -> DatasetQuery<(K::Owned, Output<Over<P, $accumulator>, R>)>
        where
            Over<P, $accumulator>: ColumnAggregate<R> + Aggregate<R, R, Output: Decodable>,
        {
            self.agg(keyquery::$name(path))
        }
    };
}

impl<R: Send + 'static, K: ColumnList<R> + Key<R, Owned: Decodable>> DatasetGroups<R, K> {
    /// Gives a row `(key, aggregates)` for each group, in no particular order. Later steps reach
    /// its parts as `left(itself())` and `right(itself())`.
    pub fn agg<A>(self, aggregate: A) -> DatasetQuery<(K::Owned, A::Output)>
    where
        A: ColumnAggregate<R> + Aggregate<R, R, Output: Decodable>,
    {
        let columns = &self.query.columns;
        let keys = K::fields(columns).map(|keys| keys.into_iter().cloned().collect());
        let calls = aggregate.calls(columns);
        self.query.summarize(keys, calls)
    }

    /// [`agg`](Self::agg) with [`keyquery::count()`] alone.
    pub fn count(self) -> DatasetQuery<(K::Owned, usize)> {
        self.agg(CountRows)
    }

    shorthands!(of_each_group);
}
