//! Aggregates over frames, by adding and merging alone.
//!
//! Nothing is ever taken out of a state, so a value that has left the frame leaves no trace: no
//! rounding error, no NaN and no overflow. A frame that only grows is extended. A wide frame whose
//! start moves is merged from the O(log n) nodes of a segment tree that cover it:
//!
//! ```text
//! nodes   [               1               ]
//!         [       2       |       3       ]
//! leaves  [   4   |   5   |   6   |   7   ]
//! frame        ^^^^^^^^^^^^^^^^^^^^^^         three rows, nodes 5 and 6, two rows
//! ```

use std::ops::Range;

use super::Frames;

/// The places in a leaf.
const LEAF: usize = 16;
/// A frame of up to so many places is quicker to fold row by row.
const NARROW: usize = 2 * LEAF;
/// The same where merging may round: such a frame gives, to the last bit, what a loop gives.
const NARROW_IF_ROUNDING: usize = 1024;

/// A segment tree whose nodes are computed when a frame first covers them.
struct Tree<'a, S, M> {
    /// Where a node has a state, so have its children.
    nodes: Vec<Option<S>>,
    leaves: usize,
    empty: &'a S,
    merge: M,
}

impl<'a, S: Clone, M: Fn(&mut S, S)> Tree<'a, S, M> {
    fn new(places: usize, empty: &'a S, merge: M) -> Self {
        Self { nodes: Vec::new(), leaves: places.div_ceil(LEAF).next_power_of_two(), empty, merge }
    }

    fn fold(&mut self, span: Range<usize>, add: &impl Fn(&mut S, Range<usize>)) -> S {
        self.nodes.resize(2 * self.leaves, None);
        let (mut leaf, end) = (span.start.div_ceil(LEAF), span.end / LEAF);
        let mut state = self.empty.clone();
        add(&mut state, span.start..leaf * LEAF);
        while leaf < end {
            let height = leaf.trailing_zeros().min((end - leaf).ilog2());
            let later = self.node((self.leaves + leaf) >> height, add);
            (self.merge)(&mut state, later);
            leaf += 1 << height;
        }
        add(&mut state, end * LEAF..span.end);
        state
    }

    #[inline]
    fn node(&mut self, node: usize, add: &impl Fn(&mut S, Range<usize>)) -> S {
        self.nodes[node].clone().unwrap_or_else(|| self.compute(node, add))
    }

    fn compute(&mut self, node: usize, add: &impl Fn(&mut S, Range<usize>)) -> S {
        let mut state;
        if let Some(leaf) = node.checked_sub(self.leaves) {
            state = self.empty.clone();
            add(&mut state, leaf * LEAF..(leaf + 1) * LEAF);
        } else {
            state = self.node(2 * node, add);
            let later = self.node(2 * node + 1, add);
            (self.merge)(&mut state, later);
        }
        self.nodes[node].insert(state).clone()
    }

    /// Drops the states that cover `place`.
    fn forget(&mut self, place: usize) {
        let mut node = self.leaves + place / LEAF;
        while self.nodes.get_mut(node).and_then(Option::take).is_some() {
            node /= 2;
        }
    }
}

impl Frames {
    /// Folds the places of each frame, in order. Without `merge`, a frame whose start has moved
    /// is folded anew. `rounds` says whether merging can round differently from adding.
    ///
    /// For `DISTINCT`, `repeats` has for each place the next with the same value, if there is one.
    /// A place then counts only once the frame's start has passed the one that it repeats.
    /// Otherwise `repeats` is empty.
    pub fn fold<S: Clone, T: Clone>(
        &self,
        empty: &S,
        repeats: &[Option<usize>],
        add: impl Fn(&mut S, usize),
        merge: Option<impl Fn(&mut S, S)>,
        rounds: bool,
        finish: impl Fn(S) -> T,
    ) -> Vec<T> {
        let narrow = if rounds { NARROW_IF_ROUNDING } else { NARROW };
        let mut hidden = vec![false; repeats.len()];
        repeats.iter().flatten().for_each(|&place| hidden[place] = true);
        let mut tree = merge.map(|merge| Tree::new(self.rows.len(), empty, merge));
        let (mut state, mut covered) = (empty.clone(), 0..0);
        self.by_row(|span| {
            for &place in repeats.get(covered.start..span.start).into_iter().flatten().flatten() {
                hidden[place] = false;
                tree.iter_mut().for_each(|tree| tree.forget(place));
            }
            let add = |state: &mut S, places: Range<usize>| {
                places.filter(|&at| hidden.get(at) != Some(&true)).for_each(|at| add(state, at));
            };
            if span.start == covered.start {
                add(&mut state, covered.end..span.end);
            } else if let Some(tree) = &mut tree
                && span.start < covered.end
                && span.len() > narrow
            {
                state = tree.fold(span.clone(), &add);
            } else {
                state = empty.clone();
                add(&mut state, span.clone());
            }
            covered = span;
            finish(state.clone())
        })
    }
}
