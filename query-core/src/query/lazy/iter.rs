//! A lazy query as an iterator.

use std::collections::VecDeque;
use std::iter::FusedIterator;

use super::LazyQuery;
use crate::path::GO;
use crate::predicate::Always;
use crate::query::{Keep, Pace, Pass, Progress, Source};

/// The iterator over a [`LazyQuery`]'s rows.
///
/// It reads one source row at a time, buffers all that a join or `flat_map` makes of that row,
/// and holds no lock between calls. A source that cannot
/// pause (a callback, or `query!`) is read to its end by the first call.
pub struct LazyIter<S, Item = <S as Source>::Item> {
    source: S,
    /// What the last source row produced beyond one item.
    waiting: VecDeque<Item>,
    done: bool,
}

impl<S: Source<Hold: Keep<S::Item>>> IntoIterator for LazyQuery<S> {
    type Item = S::Item;
    type IntoIter = LazyIter<S>;

    fn into_iter(self) -> LazyIter<S> {
        LazyIter { source: self.source, waiting: VecDeque::new(), done: false }
    }
}

impl<S: Source<Hold: Keep<S::Item>>> Iterator for LazyIter<S> {
    type Item = S::Item;

    #[inline]
    fn next(&mut self) -> Option<S::Item> {
        let mut next = self.waiting.pop_front();
        while next.is_none() && !self.done {
            let progress = self.source.feed(Pass::blocking(Pace::Step), &Always, |held| {
                match next {
                    None => next = Some(held.keep()),
                    Some(_) => self.waiting.push_back(held.keep()),
                }
                GO
            });
            self.done = progress == Progress::Done;
        }
        next
    }
}

impl<S: Source<Hold: Keep<S::Item>>> FusedIterator for LazyIter<S> {}
