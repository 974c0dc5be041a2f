//! Numbers, neighbours and frames of rows within partitions.

use std::ops::Range;

/// The rows of its partition that a row's aggregate covers.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    /// From the first row to the last that ties with this one.
    ThroughPeers,
    /// So many rows before and after this one; `usize::MAX` for all.
    Rows {
        /// How many rows before the current one.
        before: usize,
        /// How many rows after it.
        after: usize,
    },
}

struct Place {
    /// The row's position in the input.
    row: usize,
    /// The places of its partition, and of the rows that tie with it.
    partition: Range<usize>,
    peers: Range<usize>,
    dense_rank: usize,
}

/// Rows in partition order. Every result is indexed by input position.
pub struct Window(Vec<Place>);

impl Window {
    /// `sorted` has each row's partition and input position; `tie` compares two positions.
    pub fn new(sorted: &[(u32, usize)], tie: impl Fn(usize, usize) -> bool) -> Self {
        let mut places = Vec::with_capacity(sorted.len());
        for rows in sorted.chunk_by(|a, b| a.0 == b.0) {
            let partition = places.len()..places.len() + rows.len();
            for (rows, dense_rank) in rows.chunk_by(|a, b| tie(a.1, b.1)).zip(1..) {
                let peers = places.len()..places.len() + rows.len();
                places.extend(rows.iter().map(|&(_, row)| Place {
                    row,
                    partition: partition.clone(),
                    peers: peers.clone(),
                    dense_rank,
                }));
            }
        }
        Self(places)
    }

    fn by_row<T>(&self, mut value: impl FnMut(usize, &Place) -> T) -> Vec<T> {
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

    /// The input position of the row `offset` places on in the same partition.
    pub fn shifted(&self, offset: isize) -> Vec<Option<usize>> {
        self.by_row(|at, place| {
            let other = at.checked_add_signed(offset).filter(|at| place.partition.contains(at))?;
            Some(self.0[other].row)
        })
    }

    /// Folds each row's frame. A frame that only grows is extended, which takes linear time;
    /// one whose start moves is folded anew.
    pub fn aggregate<S: Clone, T: Clone>(
        &self,
        frame: Frame,
        start: &S,
        include: impl Fn(&mut S, usize),
        finish: impl Fn(S) -> T,
    ) -> Vec<T> {
        let (mut state, mut covered, mut result) = (start.clone(), 0..0, None);
        self.by_row(|at, Place { partition, peers, .. }| {
            let wanted = match frame {
                Frame::ThroughPeers => partition.start..peers.end,
                Frame::Rows { before, after } => {
                    let end = (at + 1).saturating_add(after).min(partition.end);
                    at.saturating_sub(before).max(partition.start)..end
                }
            };
            if wanted.start != covered.start {
                (state, covered) = (start.clone(), wanted.start..wanted.start);
            }
            if wanted != covered {
                self.0[covered.end..wanted.end]
                    .iter()
                    .for_each(|place| include(&mut state, place.row));
                (covered, result) = (wanted, None);
            }
            result.get_or_insert_with(|| finish(state.clone())).clone()
        })
    }
}
