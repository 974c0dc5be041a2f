//! Aggregates of whole rows.

use std::borrow::Borrow;

use super::Aggregate;
use crate::error::QueryError;
use crate::path::{Order, Single, Typed};
use crate::value::{Direction, Sort};

/// The aggregate made by [`count`](super::count).
#[derive(Clone, Copy, Debug)]
#[must_use = "an aggregate does nothing until it is given to `agg`"]
pub struct CountRows;

impl<Row, Item> Aggregate<Row, Item> for CountRows {
    type Output = usize;
    type State = usize;
    type Proof = ();
    const ROUNDS: bool = false;

    #[inline]
    fn start(&self) -> usize {
        0
    }
    #[inline(always)]
    fn add(&self, count: &mut usize, _row: &Row, _item: &Item) {
        *count += 1;
    }
    #[inline]
    fn merge(&self, count: &mut usize, later: usize) {
        *count += later;
    }
    #[inline]
    fn finish(&self, count: usize) -> Result<usize, QueryError> {
        Ok(count)
    }
    #[inline]
    fn of_count(&self, count: impl FnOnce() -> Option<usize>) -> Option<usize> {
        count()
    }
}

/// Collects the rows themselves.
#[derive(Clone, Copy, Debug)]
pub struct KeptRows;

impl<Row, Item: Clone> Aggregate<Row, Item> for KeptRows {
    type Output = Vec<Item>;
    type State = Vec<Item>;
    type Proof = ();
    const ROUNDS: bool = false;

    fn start(&self) -> Vec<Item> {
        Vec::new()
    }
    #[inline(always)]
    fn add(&self, rows: &mut Vec<Item>, _row: &Row, item: &Item) {
        rows.push(item.clone());
    }
    fn merge(&self, rows: &mut Vec<Item>, later: Vec<Item>) {
        rows.extend(later);
    }
    fn finish(&self, rows: Vec<Item>) -> Result<Vec<Item>, QueryError> {
        Ok(rows)
    }
}

/// The aggregate made by [`min_row`](super::min_row) and [`max_row`](super::max_row).
#[derive(Clone, Copy, Debug)]
#[must_use = "an aggregate does nothing until it is given to `agg`"]
pub struct ExtremeRow<P, const MAX: bool>(pub(super) P);

impl<P: Typed<Kind: Sort>, const MAX: bool> ExtremeRow<P, MAX> {
    #[inline(always)]
    fn beats<Row>(&self, row: &Row, best: Option<&impl Borrow<Row>>) -> bool
    where
        P: Single<Row>,
    {
        let direction = Direction { descending: MAX, nulls_first: false };
        match best {
            Some(best) => self.0.compare(row, best.borrow(), direction).is_lt(),
            None => self.0.with(row, |value| P::stored(value).is_some()),
        }
    }
}

impl<Row, Item, P, const MAX: bool> Aggregate<Row, Item> for ExtremeRow<P, MAX>
where
    Item: Borrow<Row> + Clone,
    P: Single<Row> + Typed<Kind: Sort>,
{
    type Output = Option<Item>;
    type State = Option<Item>;
    type Proof = P::Optionality;
    const ROUNDS: bool = false;

    fn start(&self) -> Option<Item> {
        None
    }
    #[inline(always)]
    fn add(&self, best: &mut Option<Item>, row: &Row, item: &Item) {
        if self.beats(row, best.as_ref()) {
            *best = Some(item.clone());
        }
    }
    fn merge(&self, best: &mut Option<Item>, later: Option<Item>) {
        if later.as_ref().is_some_and(|item| self.beats(item.borrow(), best.as_ref())) {
            *best = later;
        }
    }
    fn finish(&self, best: Option<Item>) -> Result<Option<Item>, QueryError> {
        Ok(best)
    }
}
