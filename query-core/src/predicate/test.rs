//! A check applied to a path.

use super::{Check, Inspector, Like, Logic, Predicate};
use crate::path::{Flow, GO, PathFrom, STOP, Typed};

/// A condition on the value of one path, made by a method of [`Conditions`](super::Conditions).
///
/// On a path through `each()` it asks about any element, unless [`all`](Self::all) is called.
#[derive(Clone, Copy, Debug)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct Test<P, C, const ALL: bool = false> {
    path: P,
    pub(crate) check: C,
}

impl<P, C> Test<P, C> {
    pub(crate) fn new(path: P, check: C) -> Self {
        Self { path, check }
    }

    /// Asks that every element reached by `each()` pass. An empty collection does.
    pub fn all(self) -> Test<P, C, true> {
        Test { path: self.path, check: self.check }
    }
}

impl<P> Test<P, Like> {
    /// Names the character that makes a following `%` or `_` literal. There is none otherwise.
    pub fn escape(mut self, escape: char) -> Self {
        self.check.set_escape(escape);
        self
    }
}

impl<P, C, const ALL: bool> Logic for Test<P, C, ALL> {}

/// Gives a closure with an attribute its parameter's type.
#[inline(always)]
fn visitor<V, F: FnMut(Option<&V>) -> Flow>(visit: F) -> F {
    visit
}

/// Whether `test` is true of all of a row's values on `path`, or of any.
#[inline(always)]
pub(super) fn quantify<Row, P: PathFrom<Row>>(
    path: &P,
    row: &Row,
    all: bool,
    test: impl Fn(Option<&P::Value>) -> bool,
) -> bool {
    let mut visit = visitor(
        #[inline(always)]
        |value| if test(value) == all { GO } else { STOP },
    );
    matches!(path.visit(row, &mut visit), GO) == all
}

impl<Row, P: PathFrom<Row> + Typed, C: Check<P>, const ALL: bool> Predicate<Row>
    for Test<P, C, ALL>
{
    const CHEAP: bool = P::CHEAP && C::CHEAP;

    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        quantify(
            &self.path,
            row,
            ALL,
            #[inline(always)]
            |value| matches!(self.check.check(P::base(value)), Some(true)),
        )
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        quantify(&self.path, row, !ALL, |value| self.check.check(P::base(value)) == Some(false))
    }
    #[inline(always)]
    fn inspect<'p>(&'p self, inspector: &mut impl Inspector<'p>) {
        if let Some(constraint) = self.check.constraint().filter(|_| !(ALL && P::MANY)) {
            inspector.constraint(&self.path, constraint);
        }
    }
    fn may_read(&self, field: &str) -> bool {
        self.path.may_start_at(field)
    }
}
