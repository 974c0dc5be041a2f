//! Tells a [`Table`](crate::table::Table) of the conditions and the order that an index could serve.

use std::borrow::Borrow;

use super::{Cut, Val};
use crate::exec::Outcome;
use crate::path::{Route, Step};
use crate::predicate::comparison::Operator;
use crate::predicate::{Always, Constraint, Inspector, Listed, Predicate};
use crate::query::Top;
use crate::value::{Datum, Direction, Inspect, Operand, ValueList};

/// A column by its field names.
#[derive(Clone, Copy)]
pub struct ColumnName(pub &'static [&'static str]);

impl Route for ColumnName {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.iter().for_each(|&name| step(Step::Field { ident: name, name }));
    }
}

/// The start of an `ORDER BY` with a `LIMIT`.
#[derive(Clone, Copy)]
pub struct FirstRows {
    pub column: ColumnName,
    pub descending: bool,
    pub nulls_first: bool,
    /// Whether more columns follow.
    pub more_parts: bool,
    pub cut: Cut,
}

impl FirstRows {
    pub(super) fn top(&self) -> Option<Top<'_>> {
        let Self { descending, nulls_first, more_parts, cut, .. } = *self;
        let direction = Direction { descending, nulls_first };
        (cut.end() != usize::MAX).then_some(Top {
            path: &self.column,
            direction,
            more_parts,
            rows: cut.end(),
        })
    }
}

/// Gives a closure that makes hints its type. It gives `None` where they may not be computed.
#[inline(always)]
pub fn hints<H, F: Fn() -> Outcome<Option<H>>>(make: F) -> F {
    make
}

pub fn no_hints() -> Outcome<Option<Always>> {
    Ok(Some(Always))
}

/// A predicate that passes every row and reports a constraint. The condition itself is a closure,
/// which an index cannot look into.
pub struct Hint<H>(pub ColumnName, pub H);

/// Hints, if there are any.
pub struct Hints<H>(pub(super) Option<H>);

pub struct Compared<Op, V>(pub Op, pub V);
pub struct OneOf<L>(pub L);

pub trait Constrains {
    fn constraint(&self) -> Option<Constraint<'_>>;
}

#[diagnostic::do_not_recommend]
impl<Row, H: Constrains> Predicate<Row> for Hint<H> {
    const CHEAP: bool = true;

    #[inline]
    fn holds(&self, _row: &Row) -> bool {
        true
    }
    #[inline]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        if let Some(constraint) = self.1.constraint() {
            inspector.constraint(&self.0, constraint);
        }
    }
}

#[diagnostic::do_not_recommend]
impl<Row, H: Predicate<Row>> Predicate<Row> for Hints<H> {
    const CHEAP: bool = true;
    const ALWAYS: bool = H::ALWAYS;

    #[inline]
    fn holds(&self, _row: &Row) -> bool {
        true
    }
    #[inline]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        self.0.iter().for_each(|hints| hints.inspect(inspector));
    }
}

#[inline]
fn datum<S: Borrow<K::Base>, K: Inspect, N>(value: &Val<S, K, N>) -> Datum<'_> {
    value.0.as_ref().map_or(Datum::Null, |value| K::datum(value.borrow()))
}

impl<Op: Operator, S: Borrow<K::Base>, K: Inspect, N> Constrains for Compared<Op, Val<S, K, N>> {
    #[inline]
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

impl<L: Listed> Listed for Vec<L> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.iter().for_each(|listed| listed.each(value));
    }
}

impl<V: Operand<K::Base>, K: Inspect<Base: PartialEq>> Listed for &ValueList<V, K> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.values().iter().filter_map(V::operand).map(K::datum).for_each(value);
    }
}
