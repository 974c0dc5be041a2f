//! The builder's aggregates as calls of the value rules.

use datafusion::arrow::datatypes::{Field, Fields};
use keyquery_core::engine::{
    Average, CheckedSum, Count, CountRows, Distinct, Extreme, Filtered, List, Numeric, Over, Parts,
    Quantile, Sort, Sum, Summable, Typed, Variance,
};
use serde::de::DeserializeOwned;

use super::conditions::ColumnCondition;
use super::paths::{ColumnPath, for_tuples, sorted_term, term};
use crate::Result;
use crate::rules::{Aggregate, Call};

/// One aggregate, and the name of its column.
pub(crate) struct NamedCall {
    pub name: String,
    pub aggregate: Aggregate,
    pub call: Call,
}

/// An aggregate that an engine has, or a tuple of them.
#[diagnostic::on_unimplemented(
    message = "an engine cannot compute this aggregate over rows of `{Row}`",
    label = "expected an aggregate such as `count()` or `sum(path)` of a field's own path, or a tuple of them",
    note = "an engine runs no closure or `Accumulator`, and has no `first`, `last`, `min_row` or `max_row`"
)]
pub(crate) trait ColumnAggregate<Row> {
    fn calls(&self, columns: &Fields) -> Result<Vec<NamedCall>>;
}

#[diagnostic::do_not_recommend]
impl<Row> ColumnAggregate<Row> for CountRows {
    fn calls(&self, _columns: &Fields) -> Result<Vec<NamedCall>> {
        Ok(vec![NamedCall {
            name: "count".into(),
            aggregate: Aggregate::Count,
            call: Call::rows(),
        }])
    }
}

#[diagnostic::do_not_recommend]
impl<Row, P: ColumnPath<Row>, A: Function<P>> ColumnAggregate<Row> for Over<P, A> {
    fn calls(&self, columns: &Fields) -> Result<Vec<NamedCall>> {
        let field = P::field(columns)?;
        let (name, aggregate, call) = self.parts().call(field)?;
        let call = Call { text: field.name().clone(), ..call };
        Ok(vec![NamedCall { name: format!("{name}_{}", field.name()), aggregate, call }])
    }
}

#[diagnostic::do_not_recommend]
impl<Row, A: ColumnAggregate<Row>, C: ColumnCondition<Row>> ColumnAggregate<Row>
    for Filtered<A, C>
{
    fn calls(&self, columns: &Fields) -> Result<Vec<NamedCall>> {
        let (aggregate, condition) = self.parts();
        let (mut calls, filter) = (aggregate.calls(columns)?, condition.term(columns)?);
        calls.iter_mut().for_each(|named| named.call.filter = Some(filter.clone()));
        Ok(calls)
    }
}

macro_rules! several {
    ($($part:ident $at:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<Row, $($part: ColumnAggregate<Row>),*> ColumnAggregate<Row> for ($($part,)*) {
            fn calls(&self, columns: &Fields) -> Result<Vec<NamedCall>> {
                Ok([$(self.$at.calls(columns)?),*].into_iter().flatten().collect())
            }
        }
    };
}
for_tuples!(several);

/// An accumulator of the values of the path `P`.
pub(crate) trait Function<P> {
    fn call(&self, field: &Field) -> Result<(&'static str, Aggregate, Call)>;
}

macro_rules! functions {
    ($([$($generics:tt)*] $accumulator:ty => $name:literal $aggregate:ident;)*) => {$(
        impl<P, $($generics)*> Function<P> for $accumulator {
            fn call(&self, field: &Field) -> Result<(&'static str, Aggregate, Call)> {
                Ok(($name, Aggregate::$aggregate, Call::of(term(field))))
            }
        }
    )*};
}
functions! {
    [] Count => "count" Count;
    [K: Summable] Sum<K> => "sum" Sum;
    [K: Summable] CheckedSum<K> => "sum" CheckedSum;
    [K: Numeric] Average<K> => "avg" Avg;
    [K] Variance<K, false> => "variance" Variance;
    [K] Variance<K, true> => "stddev" Stddev;
    [V] List<V> => "list" List;
}

impl<P, V, K> Function<P> for Distinct<V, K, Count> {
    fn call(&self, field: &Field) -> Result<(&'static str, Aggregate, Call)> {
        Ok(("count_distinct", Aggregate::Count, Call { distinct: true, ..Call::of(term(field)) }))
    }
}

impl<P, K: Numeric> Function<P> for Quantile<K> {
    fn call(&self, field: &Field) -> Result<(&'static str, Aggregate, Call)> {
        Ok(("quantile", Aggregate::Quantile(self.parts()), Call::of(term(field))))
    }
}

impl<P: Typed<Value: DeserializeOwned, Kind: Sort>, V, K, const MAX: bool> Function<P>
    for Extreme<V, K, MAX>
{
    fn call(&self, field: &Field) -> Result<(&'static str, Aggregate, Call)> {
        let call = Call::of(sorted_term::<P>(field)?);
        Ok(if MAX { ("max", Aggregate::Max, call) } else { ("min", Aggregate::Min, call) })
    }
}
