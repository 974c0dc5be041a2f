//! Numbers, neighbours and frames of rows within partitions.
//!
//! A row's *position* is its index in the input, and its *place* is its index once the rows are
//! arranged by partition and order.

mod fold;
mod frames;
mod quantile;

use std::num::NonZero;
use std::ops::Range;

pub use frames::{FrameBound, Frames};

struct WindowRow {
    /// The row's position in the input.
    row: usize,
    /// The places of its partition, and of the rows that tie with it.
    partition: Range<usize>,
    peers: Range<usize>,
    dense_rank: usize,
}

/// Rows in partition order. Every result is indexed by input position.
pub struct Window(Vec<WindowRow>);

impl Window {
    /// `sorted` has each row's partition and input position; `tie` compares two positions.
    pub fn new(sorted: &[(u32, usize)], tie: impl Fn(usize, usize) -> bool) -> Self {
        let mut places = Vec::with_capacity(sorted.len());
        for rows in sorted.chunk_by(|a, b| a.0 == b.0) {
            let partition = places.len()..places.len() + rows.len();
            for (rows, dense_rank) in rows.chunk_by(|a, b| tie(a.1, b.1)).zip(1..) {
                let peers = places.len()..places.len() + rows.len();
                places.extend(rows.iter().map(|&(_, row)| WindowRow {
                    row,
                    partition: partition.clone(),
                    peers: peers.clone(),
                    dense_rank,
                }));
            }
        }
        Self(places)
    }

    fn by_row<T>(&self, mut value: impl FnMut(usize, &WindowRow) -> T) -> Vec<T> {
        let mut values: Vec<_> = self.0.iter().map(|_| None).collect();
        for (at, place) in self.0.iter().enumerate() {
            values[place.row] = Some(value(at, place));
        }
        values.into_iter().flatten().collect()
    }

    pub fn row_number(&self) -> Vec<usize> {
        self.by_row(|at, place| at - place.partition.start + 1)
    }

    pub fn rank(&self) -> Vec<usize> {
        self.by_row(|_, place| place.peers.start - place.partition.start + 1)
    }

    pub fn dense_rank(&self) -> Vec<usize> {
        self.by_row(|_, place| place.dense_rank)
    }

    pub fn percent_rank(&self) -> Vec<f64> {
        self.by_row(|_, WindowRow { partition, peers, .. }| {
            (peers.start - partition.start) as f64 / (partition.len() - 1).max(1) as f64
        })
    }

    pub fn cume_dist(&self) -> Vec<f64> {
        self.by_row(|_, WindowRow { partition, peers, .. }| {
            (peers.end - partition.start) as f64 / partition.len() as f64
        })
    }

    /// Splits each partition evenly. The first buckets take one each of the rows left over.
    pub fn ntile(&self, buckets: NonZero<usize>) -> Vec<usize> {
        self.by_row(|at, WindowRow { partition, .. }| {
            let (size, larger) = (partition.len() / buckets, partition.len() % buckets);
            match at - partition.start {
                before if before < larger * (size + 1) => before / (size + 1) + 1,
                before => (before - larger) / size + 1,
            }
        })
    }

    /// The input position of the row `offset` places on in the same partition.
    pub fn shifted(&self, offset: isize) -> Vec<Option<usize>> {
        self.by_row(|at, place| {
            let other = at.checked_add_signed(offset).filter(|at| place.partition.contains(at))?;
            Some(self.0[other].row)
        })
    }
}
