//! What a predicate tells an index about itself.

use std::ops::Bound;

use crate::path::Route;
use crate::value::Datum;

/// A demand on the value of one path. On a path through `each()`, some element meets it.
#[derive(Clone, Copy)]
pub enum Constraint<'p> {
    Equals(Datum<'p>),
    OneOf(&'p dyn Listed),
    Range(Bound<Datum<'p>>, Bound<Datum<'p>>),
}

/// The values of an `IN` list.
pub trait Listed {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>));
}

/// Receives the constraints of a predicate. They are necessary, not sufficient: whoever narrows
/// rows by them still tests the predicate.
pub trait Inspector<'p> {
    fn constraint(&mut self, path: &'p dyn Route, constraint: Constraint<'p>);
}
