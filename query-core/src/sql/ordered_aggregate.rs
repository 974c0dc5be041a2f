//! `STRING_AGG`, and `ORDER BY` inside an aggregate.

use std::fmt::Display;
use std::sync::Arc;

use super::text::write;
use super::{Agg, OrderKey, TextArgument, Val, custom};
use crate::aggregate::Accumulator;

/// The values as text, with a separator between each two.
#[derive(Clone)]
pub struct StringAgg {
    separator: Arc<str>,
    text: Option<String>,
}

impl StringAgg {
    fn push(&mut self, value: &dyn Display) {
        if let Some(text) = &mut self.text {
            text.push_str(&self.separator);
        }
        write(self.text.get_or_insert_default(), value);
    }
}

impl<S: Display + Clone> Accumulator<S> for StringAgg {
    type Output = Option<String>;
    const ROUNDS: bool = false;

    fn add(&mut self, value: &S) {
        self.push(value);
    }
    fn merge(&mut self, later: Self) {
        later.text.iter().for_each(|text| self.push(text));
    }
    fn finish(self) -> Option<String> {
        self.text
    }
}

/// A null separator is an empty one.
pub fn string_agg<S, K, T, KT: TextArgument<T>, N>(
    separator: Val<T, KT, N>,
) -> Agg<S, K, StringAgg> {
    custom(StringAgg { separator: separator.0.as_ref().map_or("", KT::text).into(), text: None })
}

/// Feeds `A` the values in the order of their keys. Ties keep theirs.
#[derive(Clone)]
pub struct OrderedAggregate<S, O, A> {
    values: Vec<(S, O)>,
    inner: A,
}

impl<S: Clone, O: OrderKey + Clone, A: Accumulator<S>> Accumulator<(S, O)>
    for OrderedAggregate<S, O, A>
{
    type Output = A::Output;
    const ROUNDS: bool = false;

    fn add(&mut self, value: &(S, O)) {
        self.values.push(value.clone());
    }
    fn merge(&mut self, later: Self) {
        self.values.extend(later.values);
    }
    fn finish(mut self) -> A::Output {
        self.values.sort_by(|(_, a), (_, b)| a.compare(b));
        self.values.iter().for_each(|(value, _)| self.inner.add(value));
        self.inner.finish()
    }
}

pub fn in_order<S, K, O, A>(inner: Agg<S, K, A>) -> Agg<(S, O), K, OrderedAggregate<S, O, A>> {
    custom(OrderedAggregate { values: Vec::new(), inner: inner.0 })
}

/// The input of [`OrderedAggregate`]: null if the value is.
#[inline]
pub fn with_order<S, K, N, O>(value: Val<S, K, N>, key: O) -> Val<(S, O), K, N> {
    Val::new(value.0.map(|value| (value, key)))
}
