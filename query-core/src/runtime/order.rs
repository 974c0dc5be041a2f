//! A spec's sort keys as an order.

use std::cmp::Ordering;
use std::sync::Arc;

use super::route::FieldRoute;
use crate::path::{AsRow, Order, Route};
use crate::value::{Direction, Rank};

/// Sorts by one field of a `T`. A row is `None` where the way to it is missing.
pub trait FieldOrder<T>: Send + Sync {
    fn compare(&self, a: Option<&T>, b: Option<&T>, direction: Direction) -> Ordering;
    fn rank(&self, row: Option<&T>, rank: &mut Rank, direction: Direction);
}

pub type BoxedOrder<T> = Box<dyn FieldOrder<T>>;

pub struct SortColumn<T> {
    pub route: FieldRoute,
    pub key: BoxedOrder<T>,
    pub direction: Direction,
}

/// The order of a spec. It is never wrapped in `desc` or `nulls_first`, so each part keeps the
/// direction that the request gave it.
pub struct SpecOrder<T>(pub(super) Arc<[SortColumn<T>]>);

impl<T> SpecOrder<T> {
    pub(super) fn new(parts: Vec<SortColumn<T>>) -> Self {
        Self(parts.into())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Clone for SpecOrder<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<Row: AsRow<T>, T> Order<Row> for SpecOrder<T> {
    type Proof = ();
    /// The width is not known when compiling, so rows of equal rank are always compared.
    const BITS: u32 = u64::BITS + 1;

    #[inline]
    fn compare(&self, a: &Row, b: &Row, _: Direction) -> Ordering {
        let (a, b) = (a.as_row(), b.as_row());
        let mut orderings = self.0.iter().map(|part| part.key.compare(a, b, part.direction));
        orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }
    #[inline(always)]
    fn rank(&self, row: &Row, rank: &mut Rank, _: Direction) {
        self.0.iter().for_each(|part| part.key.rank(row.as_row(), rank, part.direction));
    }
    fn parts<'o>(&'o self, _: Direction, each: &mut dyn FnMut(&'o dyn Route, Direction)) {
        self.0.iter().for_each(|part| each(&part.route, part.direction));
    }
}
