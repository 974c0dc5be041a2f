//! A whole predicate applied to the elements of a collection.

use super::test::quantify;
use super::{Logic, Predicate};
use crate::path::PathFrom;

/// The condition made by [`Conditions::any`](super::Conditions::any) and
/// [`Conditions::all`](super::Conditions::all).
#[derive(Clone, Copy, Debug)]
#[must_use = "a condition does nothing until it is given to `filter`"]
pub struct Quantified<P, Q, const ALL: bool>(pub(super) P, pub(super) Q);

impl<P, Q, const ALL: bool> Logic for Quantified<P, Q, ALL> {}

impl<Row, P: PathFrom<Row>, Q: Predicate<P::Value>, const ALL: bool> Predicate<Row>
    for Quantified<P, Q, ALL>
{
    #[inline]
    fn holds(&self, row: &Row) -> bool {
        quantify(&self.0, row, ALL, |value| value.is_some_and(|value| self.1.holds(value)))
    }
    #[inline]
    fn fails(&self, row: &Row) -> bool {
        quantify(&self.0, row, !ALL, |value| value.is_some_and(|value| self.1.fails(value)))
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_start_at(field)
    }
}
