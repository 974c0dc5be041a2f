//! Aggregates over a run of an index's places, in logarithmic time.
//!
//! The matches of `b.user = a.user AND b.at < a.at` lie side by side in the index of `b`. A segment
//! tree over its places holds the state of each stretch, computed when a run first covers it.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::context::{Context, Sink};
use super::key::KeySide;
use super::lookup::Candidates;
use super::plan::JoinPlan;
use crate::exec::pool::Pooled;
use crate::exec::{BLOCK, Block, Codes, JoinTable, Memory, Outcome};

/// The places under a leaf of the tree.
const LEAF: u32 = 16;
/// Up to this many matches are read as they are, in the input's order.
const FEW: usize = 4 * LEAF as usize;

/// Places that hold exactly the matches of the outer row.
pub struct MatchSpan<'s> {
    table: &'s JoinTable,
    places: Range<u32>,
    memory: Memory,
}

/// For each slot of an index with inexact codes, whether its rows are known to have one key.
#[derive(Default)]
pub struct Verified(OnceLock<Vec<AtomicBool>>);

impl<'s> MatchSpan<'s> {
    /// The span in a correlated join of one input, if its index answers all of its conditions and
    /// finds more than a few rows.
    pub(super) fn find(cx: &Context<'_>, plan: &'s JoinPlan, verified: &Verified) -> Option<Self> {
        let [step] = &plan.steps[..] else { return None };
        let ([access], [index]) = (&step.accesses[..], &step.indexes[..]) else { return None };
        let sorted = index.ranges.iter().flat_map(|ranges| &ranges.sorted);
        let is_bound = |kernel| sorted.clone().any(|bound| bound.comparison.kernel == kernel);
        let mut keys = step.conditions.clone();
        keys.retain(|condition| !is_bound(condition.kernel));
        if !keys.iter().all(|key| access.is_keyed_by(key)) || !index.failed.is_empty() {
            return None;
        }
        let (mut block, mut codes) = (Pooled::<Block>::take(), Pooled::<Codes>::take());
        block.reset(1, 1);
        let lookup = Candidates::new(cx, 0, access, index, &mut block, &mut codes);
        let places = lookup.places(0).filter(|places| lookup.is_sound && places.len() > FEW)?;
        if !keys.is_empty() {
            block.reset(1, 1);
            access.key.encode(cx, KeySide::Other, &block, &mut codes);
            let all = index.table.places(index.table.slot(codes.values[0]));
            let flags = || index.table.all_places().map(|_| AtomicBool::new(false)).collect();
            let is_verified = &verified.0.get_or_init(flags)[all.start as usize];
            let tested = if is_verified.load(Relaxed) { all.start..all.start + 1 } else { all };
            for rows in Vec::from_iter(tested.map(|place| index.table.row(place))).chunks(BLOCK) {
                block.load(0, rows);
                cx.filter(&keys, &[0], &mut block);
                (block.len() == rows.len()).then_some(())?;
            }
            is_verified.store(true, Relaxed);
        }
        (!cx.is_suspect()).then_some(Self {
            table: &index.table,
            places,
            memory: cx.facts.extents[0].memory,
        })
    }

    fn read(&self, places: Range<u32>, sink: Sink<'_>) -> Outcome {
        let mut block = Pooled::<Block>::take();
        block.reset(1, places.len());
        block.columns[0]
            .iter_mut()
            .zip(places)
            .for_each(|(row, place)| *row = self.table.row(place));
        self.memory.fetch(block.column(0));
        sink(&block)
    }
}

/// The states of the stretches of one index.
pub struct SegmentTree<S>(OnceLock<Vec<OnceLock<Outcome<S>>>>);

impl<S> Default for SegmentTree<S> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

/// Folds spans into states of type `S`, for which the order of the rows must not matter.
pub struct SpanFold<'f, S> {
    pub tree: &'f SegmentTree<S>,
    pub start: &'f S,
    pub add: &'f dyn Fn(&mut S, &Block) -> Outcome,
    pub merge: &'f dyn Fn(&mut S, S) -> Outcome,
}

impl<S: Clone> SpanFold<'_, S> {
    pub fn fold(&self, span: &MatchSpan<'_>) -> Outcome<S> {
        let leaves = span.table.all_places().end.div_ceil(LEAF).next_power_of_two();
        let nodes = self.tree.0.get_or_init(|| (0..2 * leaves).map(|_| OnceLock::new()).collect());
        let mut state = self.start.clone();
        self.add_halves(span, nodes, 1, 0..leaves * LEAF, &mut state).map(|()| state)
    }

    /// Adds the part of the span that lies under `node`, which covers `places`.
    fn add_halves(
        &self,
        span: &MatchSpan<'_>,
        nodes: &[OnceLock<Outcome<S>>],
        node: usize,
        places: Range<u32>,
        state: &mut S,
    ) -> Outcome {
        let shared = |places: &Range<u32>| {
            places.start.max(span.places.start)..places.end.min(span.places.end)
        };
        if places.len() == LEAF as usize {
            return span.read(shared(&places), &mut |block| (self.add)(state, block));
        }
        let middle = places.start.midpoint(places.end);
        for (half, places) in [(2 * node, places.start..middle), (2 * node + 1, middle..places.end)]
        {
            if shared(&places) == places {
                let whole = nodes[half].get_or_init(|| {
                    let mut whole = self.start.clone();
                    self.add_halves(span, nodes, half, places, &mut whole).map(|()| whole)
                });
                (self.merge)(state, whole.clone()?)?;
            } else if !shared(&places).is_empty() {
                self.add_halves(span, nodes, half, places, state)?;
            }
        }
        Ok(())
    }
}

/// The first `count` rows of a span by a kernel's order, ties going to the earlier row. They come
/// in the input's order.
pub(super) fn first_rows(
    cx: &Context<'_>,
    span: &MatchSpan<'_>,
    tree: &SegmentTree<Vec<u32>>,
    (kernel, count): (usize, usize),
) -> Outcome<Vec<u32>> {
    let add = |best: &mut Vec<u32>, rows: &[u32]| {
        let mut scratch = Pooled::<Block>::take();
        for &row in rows {
            let mut place = best.len();
            while place > 0 {
                let order = cx.compare((kernel, 0), 0, [row, best[place - 1]], &mut scratch)?;
                if order.is_none_or(|order| order.then(row.cmp(&best[place - 1])).is_gt()) {
                    break;
                }
                place -= 1;
            }
            best.insert(place, row);
            best.truncate(count);
        }
        Ok(())
    };
    let mut rows = SpanFold {
        tree,
        start: &Vec::new(),
        add: &|best, block| add(best, block.column(0)),
        merge: &|best, more| add(best, &more),
    }
    .fold(span)?;
    rows.sort_unstable();
    Ok(rows)
}
