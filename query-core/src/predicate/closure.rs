//! Closures as predicates.

use super::test::quantify;
use super::{Logic, Predicate};
use crate::path::PathFrom;

#[diagnostic::do_not_recommend]
impl<Row, F: Fn(&Row) -> bool> Predicate<Row> for F {
    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        self(row)
    }
}

/// The condition made by [`Conditions::satisfies`](super::Conditions::satisfies).
#[derive(Clone, Copy)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct Satisfies<P, F>(pub(crate) P, pub(crate) F);

impl<P, F> Logic for Satisfies<P, F> {}

impl<Row, P: PathFrom<Row>, F: Fn(&P::Value) -> bool> Predicate<Row> for Satisfies<P, F> {
    #[inline(always)]
    fn holds(&self, row: &Row) -> bool {
        quantify(&self.0, row, false, |value| value.is_some_and(&self.1))
    }
    #[inline(always)]
    fn fails(&self, row: &Row) -> bool {
        quantify(&self.0, row, true, |value| value.is_some_and(|value| !self.1(value)))
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_start_at(field)
    }
}
