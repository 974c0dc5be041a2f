//! Lets a [`Table`] in `FROM` use its indexes.

use std::borrow::Borrow;

use super::{Column, FirstRows, Lasting, MaybeIndexed, Val};
use crate::predicate::comparison::Operator;
use crate::predicate::{Always, Constraint, Inspector, Listed, Predicate};
use crate::query::Source;
use crate::query::stage::Filter;
use crate::table::{Table, TableRows};
use crate::value::{Datum, Inspect, Operand, ValueList};

/// Marks a source that passes hints on.
pub struct Indexed;

impl<'a, T, K> MaybeIndexed<&'a Table<T, K>> {
    #[inline(always)]
    pub fn open(&self, table: &'a Table<T, K>) -> Lasting<'a, T, TableRows<'a, T, K>, Indexed> {
        Lasting::new(table.lazy_query().source, None)
    }
}

impl<'a, T, S> Lasting<'a, T, S, Indexed> {
    /// Says that all rows that will be kept meet `hint` on `column`.
    #[inline(always)]
    pub fn narrow<H>(self, column: Column, hint: H) -> Lasting<'a, T, Filter<S, Hint<H>>, Indexed> {
        Lasting::new(Filter { source: self.source, condition: Hint(column, hint) }, None)
    }

    #[inline(always)]
    pub fn first_rows(mut self, order: FirstRows) -> Self {
        self.first_rows = Some(order);
        self
    }

    /// How the table would be read.
    pub fn way(&self) -> Option<String>
    where
        S: Source,
    {
        let mut plan = Vec::new();
        self.source.explain(&Always, self.first_rows.as_ref().and_then(FirstRows::top), &mut plan);
        plan.into_iter().next()
    }
}

/// A predicate that passes every row and reports a constraint. The condition itself is a closure,
/// which an index cannot look into.
pub struct Hint<H>(Column, H);

pub struct Compared<Op, V>(pub Op, pub V);
pub struct OneOf<L>(pub L);

pub trait Constrains {
    fn constraint(&self) -> Option<Constraint<'_>>;
}

#[diagnostic::do_not_recommend]
impl<Row, H: Constrains> Predicate<Row> for Hint<H> {
    const CHEAP: bool = true;

    #[inline(always)]
    fn holds(&self, _row: &Row) -> bool {
        true
    }
    #[inline(always)]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        if let Some(constraint) = self.1.constraint() {
            inspector.constraint(&self.0, constraint);
        }
    }
}

#[inline(always)]
fn datum<S: Borrow<K::Base>, K: Inspect, N>(value: &Val<S, K, N>) -> Datum<'_> {
    value.0.as_ref().map_or(Datum::Null, |value| K::datum(value.borrow()))
}

impl<Op: Operator, S: Borrow<K::Base>, K: Inspect, N> Constrains for Compared<Op, Val<S, K, N>> {
    #[inline(always)]
    fn constraint(&self) -> Option<Constraint<'_>> {
        Op::constraint(datum(&self.1))
    }
}

impl<L: Listed> Constrains for OneOf<L> {
    fn constraint(&self) -> Option<Constraint<'_>> {
        Some(Constraint::OneOf(&self.0))
    }
}

impl Listed for () {
    fn each<'p>(&'p self, _value: &mut dyn FnMut(Datum<'p>)) {}
}

impl<S: Borrow<K::Base>, K: Inspect, N> Listed for Val<S, K, N> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        value(datum(self));
    }
}

impl<A: Listed, B: Listed> Listed for (A, B) {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.0.each(value);
        self.1.each(value);
    }
}

impl<V: Operand<K::Base>, K: Inspect<Base: PartialEq>> Listed for &ValueList<V, K> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.values().iter().filter_map(V::operand).map(K::datum).for_each(value);
    }
}
