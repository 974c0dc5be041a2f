//! `order_by`, which becomes top-k under a `limit`.

use std::borrow::Borrow;
use std::cmp::Ordering;

use super::Barrier;
use crate::exec::Sorter;
use crate::path::{Flow, GO, Order, Oriented};
use crate::query::{Fold, Held, Keep, Merge, Top};
use crate::value::{Direction, Rank};

#[derive(Clone)]
pub struct Sorting<O> {
    order: O,
    direction: Direction,
    limit: usize,
}

impl<O> Sorting<O> {
    #[inline]
    pub(crate) fn new(order: O, descending: bool) -> Self {
        Self { order, direction: Direction { descending, nulls_first: false }, limit: usize::MAX }
    }

    #[inline]
    pub(crate) fn then<N>(self, next: N) -> Sorting<(Oriented<O>, N)> {
        Sorting::new((Oriented(self.order, self.direction), next), false)
    }

    #[inline(always)]
    pub(crate) fn compare<Row, Item: Borrow<Row>>(&self, a: &Item, b: &Item) -> Ordering
    where
        O: Order<Row>,
    {
        self.order.compare(a.borrow(), b.borrow(), self.direction)
    }
}

impl<Row, Item: Borrow<Row>, H: Keep<Item>, O: Order<Row>> Fold<Row, Item, H> for Sorting<O> {
    type State = Sorter<Item>;
    type Output = Vec<Item>;

    #[inline]
    fn start(&self, expected: Option<usize>) -> Sorter<Item> {
        Sorter::new(self.limit, O::BITS <= 64, expected)
    }

    #[inline(always)]
    fn push(&self, sorter: &mut Sorter<Item>, held: Held<'_, Item, H>) -> Flow {
        let mut rank = Rank::default();
        self.order.rank(held.row(), &mut rank, self.direction);
        let rank = rank.finish();
        if sorter.admits(rank, |last| self.compare(held.item(), last).is_lt()) {
            sorter.push(rank, held.keep(), &|a, b| self.compare(a, b));
        }
        GO
    }

    fn finish(self, sorter: Sorter<Item>) -> Vec<Item> {
        sorter.finish(&|a, b| self.compare(a, b), |row| row)
    }

    #[inline]
    fn top(&self) -> Option<Top<'_>> {
        let mut top: Option<Top<'_>> = None;
        if self.limit != usize::MAX {
            self.order.parts(self.direction, &mut |path, direction| match &mut top {
                Some(top) => top.more_parts = true,
                None => top = Some(Top { path, direction, more_parts: false, rows: self.limit }),
            });
        }
        top
    }
}

impl<Row, Item: Borrow<Row>, H: Keep<Item>, O: Order<Row>> Merge<Row, Item, H> for Sorting<O> {
    fn merge(&self, sorter: &mut Sorter<Item>, later: Sorter<Item>) {
        sorter.merge(later, &|a, b| self.compare(a, b));
    }
}

impl<Row, Item: Borrow<Row>, H: Keep<Item>, O: Order<Row>> Barrier<Row, Item, H> for Sorting<O> {
    type Row = Row;
    type Item = Item;

    fn describe(&self) -> String {
        let mut parts = Vec::new();
        self.order.parts(self.direction, &mut |path, direction| {
            parts.push(path.label() + if direction.descending { " desc" } else { "" });
        });
        match self.limit {
            usize::MAX => format!("sort by {}", parts.join(", ")),
            rows => format!("top {rows} by {}", parts.join(", ")),
        }
    }

    #[inline]
    fn want(&mut self, rows: usize) {
        self.limit = self.limit.min(rows);
    }
}
