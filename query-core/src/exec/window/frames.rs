//! Which rows each row's frame holds.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Window, WindowRow};
use crate::exec::Outcome;

/// One end of a frame.
#[derive(Clone, Copy)]
pub enum FrameBound<'a> {
    /// That end of the partition.
    Unbounded,
    /// That end of the rows that tie with the current one.
    Peers,
    /// So many rows before the current one.
    Preceding(usize),
    /// So many rows after it.
    Following(usize),
    /// Given the positions of a row and of the current row, whether the first comes before the
    /// bound, on it or after it.
    Value(&'a dyn Fn(usize, usize) -> Ordering),
}

/// The frame of every row. From one place to the next, neither end of the frame moves back.
pub struct Frames {
    /// The position of the row at each place.
    pub(super) rows: Vec<usize>,
    /// The places in its frame.
    pub(super) spans: Vec<Range<usize>>,
}

impl Window {
    pub fn frames(&self, start: FrameBound<'_>, end: FrameBound<'_>) -> Frames {
        let ends = self.places_of(start, false).zip(self.places_of(end, true));
        Frames {
            rows: self.0.iter().map(|place| place.row).collect(),
            spans: ends.map(|(start, end)| start..end.max(start)).collect(),
        }
    }

    /// For each place, the first place on or after the bound, or if `is_end` the first after it.
    fn places_of(&self, bound: FrameBound<'_>, is_end: bool) -> impl Iterator<Item = usize> {
        let side = move |span: &Range<usize>| if is_end { span.end } else { span.start };
        let inside = if is_end { Ordering::Greater } else { Ordering::Equal };
        let mut reached = 0;
        self.0.iter().enumerate().map(move |(at, WindowRow { row, partition, peers, .. })| {
            let current = at + usize::from(is_end);
            match bound {
                FrameBound::Unbounded => side(partition),
                FrameBound::Peers => side(peers),
                FrameBound::Preceding(rows) => current.saturating_sub(rows).max(partition.start),
                FrameBound::Following(rows) => current.saturating_add(rows).min(partition.end),
                FrameBound::Value(compare) => {
                    reached = reached.max(partition.start);
                    while reached < partition.end && compare(self.0[reached].row, *row) < inside {
                        reached += 1;
                    }
                    reached
                }
            }
        })
    }
}

impl Frames {
    /// Puts values that are listed by position in the order of places.
    pub fn arrange<T>(&self, mut values: Vec<Option<T>>) -> Vec<Option<T>> {
        self.rows.iter().map(|&row| values[row].take()).collect()
    }

    /// The position of the first or the last row of each frame, unless it is empty.
    pub fn outermost(&self, last: bool) -> Vec<Option<usize>> {
        self.by_row(|mut span| Some(self.rows[if last { span.last() } else { span.next() }?]))
    }

    /// The position of the first row of each frame whose outcome is a failure.
    pub fn first_failed(&self, outcomes: &[Outcome]) -> Vec<Option<usize>> {
        let mut place = 0;
        self.by_row(|span| {
            place = place.max(span.start);
            while place < span.end && outcomes[self.rows[place]].is_ok() {
                place += 1;
            }
            (place < span.end).then(|| self.rows[place])
        })
    }

    /// Asks for the value of each frame in turn, once for neighbours that share a frame.
    pub(super) fn by_row<T: Clone>(&self, mut value: impl FnMut(Range<usize>) -> T) -> Vec<T> {
        let (mut values, mut rows) = (vec![None; self.rows.len()], self.rows.iter());
        for same in self.spans.chunk_by(PartialEq::eq) {
            let copies = std::iter::repeat_n(value(same[0].clone()), same.len());
            copies.zip(&mut rows).for_each(|(value, &row)| values[row] = Some(value));
        }
        values.into_iter().flatten().collect()
    }
}
