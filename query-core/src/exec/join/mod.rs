//! Joins any number of inputs, in an order that is chosen at run time.
//!
//! | File | Job |
//! |---|---|
//! | `graph` | what the compiler says of the join |
//! | `scan`, `coalesce`, `sample`, `seek` | one input's rows: filtered, estimated, found through an index |
//! | `shared_scan` | rows that one join has listed for another |
//! | `order`, `step` | the order of the inputs, and how each is reached |
//! | `plan`, `index`, `range` | semi-join reduction, and the indexes |
//! | `probe`, `lookup`, `pairs` | the run |
//! | `point` | the run of a correlated join that is one lookup |
//! | `semi` | the rows of a correlated join's input whose keys a subquery lists |
//! | `span` | aggregates over the matches of a correlated join |
//!
//! A test that fails on a tuple, as a division by zero does, keeps that tuple. The failure
//! surfaces only if the tuple gets through the whole join, so the order cannot cause one.

mod coalesce;
mod context;
mod graph;
mod index;
mod key;
mod lookup;
mod order;
mod pairs;
mod plan;
mod point;
mod probe;
mod range;
mod sample;
mod scan;
mod seek;
mod semi;
mod shared_scan;
mod span;
mod step;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub use graph::{
    Extent, InputFilter, JoinComparison, JoinCondition, JoinGraph, JoinInput, JoinKind, JoinOperand,
};
pub use plan::OuterKeys;
pub use semi::SemiJoin;
pub use shared_scan::SharedScans;
pub use span::{MatchSpan, SegmentTree, SpanFold};

use self::context::{Context, Facts, Sink};
use self::plan::{JoinPlan, LentKeys};
use self::probe::Pipeline;
use super::pool::Pooled;
use super::{
    BLOCK, Block, Codes, Kernel, Kernels, KeyFilter, Outcome, Profile, Selection, Support, finished,
};
use crate::value::Seed;

/// The most first rows of a span that a segment tree keeps.
const MOST_FIRST_ROWS: usize = 64;

/// One run of a join.
pub struct Join<'j> {
    graph: &'static JoinGraph,
    extents: &'j [Extent],
    kernels: Kernels<'j>,
    suspect: AtomicBool,
    profile: Option<(&'j Profile, usize)>,
    cache: Option<(&'j PlanCache, LentKeys<'j>)>,
    first_rows: Option<(usize, usize)>,
    shared_scans: Option<&'j SharedScans>,
}

/// What a correlated join keeps from one run to the next.
#[derive(Default)]
pub struct PlanCache {
    plan: OnceLock<Option<JoinPlan>>,
    /// About how many rows could have been scanned in the time spent on a table's own indexes.
    spent: AtomicUsize,
    verified: span::Verified,
    first_rows: SegmentTree<Vec<u32>>,
}

impl<'j> Join<'j> {
    #[inline]
    pub fn new(graph: &'static JoinGraph, extents: &'j [Extent], kernels: Kernels<'j>) -> Self {
        let suspect = AtomicBool::new(false);
        Self {
            graph,
            extents,
            kernels,
            suspect,
            profile: None,
            cache: None,
            first_rows: None,
            shared_scans: None,
        }
    }

    #[inline]
    pub fn cached(self, cache: &'j PlanCache, outer_keys: LentKeys<'j>) -> Self {
        Self { cache: Some((cache, outer_keys)), ..self }
    }

    #[inline]
    pub fn sharing(self, scans: &'j SharedScans) -> Self {
        Self { shared_scans: Some(scans), ..self }
    }

    pub fn profiled(self, profile: &'j Profile, line: usize) -> Self {
        Self { profile: Some((profile, line)), ..self }
    }

    /// Says that only the first `count` tuples by a kernel's order matter.
    #[inline]
    pub fn first_rows(self, kernel: usize, count: usize) -> Self {
        Self { first_rows: (count <= MOST_FIRST_ROWS).then_some((kernel, count)), ..self }
    }

    fn context(&self) -> Context<'_> {
        let Self { graph, extents, kernels, profile, shared_scans, .. } = *self;
        Context {
            facts: Facts { graph, extents, suspect: &self.suspect, profile, shared_scans },
            kernels,
        }
    }

    /// About how many tuples there will be, if nothing filters them.
    pub fn expected(&self) -> Option<usize> {
        let JoinGraph { inputs, conditions, correlated, .. } = self.graph;
        let is_whole = inputs.iter().all(|input| input.filters.is_empty())
            && conditions.len() < inputs.len()
            && self.extents.iter().all(|extent| !extent.is_indexed);
        self.extents.iter().map(|extent| extent.len).max().filter(|_| is_whole && !correlated)
    }

    /// Whether the conditions that read no input let any tuple through.
    fn is_open(&self, cx: &Context<'_>) -> bool {
        let mut constant =
            self.graph.conditions.iter().filter(|test| test.inputs.is_empty() && test.on.is_none());
        constant.all(|condition| {
            let (mut outer, mut selection) = (Pooled::<Block>::take(), Pooled::<Selection>::take());
            outer.reset(0, 1);
            cx.select(condition.kernel, &outer, &mut selection);
            selection.len > 0
        })
    }

    /// The plan that all runs share.
    fn shared_plan(&self, cx: &Context<'_>) -> Option<&'j JoinPlan> {
        let (cache, outer_keys) = self.cache?;
        let plan =
            cache.plan.get_or_init(|| JoinPlan::new(cx, plan::scans(cx), outer_keys)).as_ref()?;
        if plan.is_suspect {
            self.suspect.store(true, Relaxed);
        }
        Some(plan)
    }

    /// The rows that a table's own index has for the outer row, until that has cost as much as
    /// building an index of all rows would.
    fn seek(&self, cx: &Context<'_>, cache: &PlanCache) -> Option<Vec<u32>> {
        let [extent] = self.extents else { return None };
        if !extent.is_indexed || cache.spent.load(Relaxed) >= extent.len {
            return None;
        }
        let mut outer = Pooled::<Block>::take();
        outer.reset(1, 1);
        let rows = seek::seek_by_outer_row(cx, &outer);
        let cost = rows.as_ref().map_or(extent.len, |rows| 4 * seek::SEEK_COST + rows.len());
        cache.spent.fetch_add(cost, Relaxed);
        rows
    }

    /// The matches of the outer row, if they are many and lie side by side in an index.
    pub fn span(&self) -> Option<MatchSpan<'j>> {
        let (cx, (cache, _)) = (self.context(), self.cache?);
        let is_seeking = self
            .extents
            .iter()
            .any(|extent| extent.is_indexed && cache.spent.load(Relaxed) < extent.len);
        if is_seeking || self.profile.is_some() || !self.is_open(&cx) {
            return None;
        }
        MatchSpan::find(&cx, self.shared_plan(&cx)?, &cache.verified)
    }

    /// Gives `sink` the tuples. It `stops` if it may want fewer than all.
    pub fn run(&self, stops: bool, sink: Sink<'_>) -> Outcome {
        let cx = self.context();
        if let (Some(first), Some((cache, _))) = (self.first_rows, self.cache)
            && let Some(Ok(rows)) =
                self.span().map(|span| span::first_rows(&cx, &span, &cache.first_rows, first))
        {
            let mut block = Pooled::<Block>::take();
            block.load(0, &rows);
            return finished(sink(&block));
        }
        if !self.is_open(&cx) {
            return Ok(());
        }
        let own;
        let plan = match self.cache.map(|(cache, _)| self.seek(&cx, cache)) {
            Some(None) => self.shared_plan(&cx),
            found => {
                let mut scans = plan::scans(&cx);
                found.flatten().into_iter().for_each(|rows| scans[0].restrict(rows));
                own = JoinPlan::new(&cx, scans, &[]);
                own.as_ref()
            }
        };
        let Some(plan) = plan else { return Ok(()) };
        if let Some(outcome) = point::look_up(&cx, plan, stops, sink) {
            return finished(outcome);
        }
        finished(
            Pipeline::new(cx, plan, stops)
                .run(0..plan.driver.as_ref().map_or(0, scan::InputScan::len), sink),
        )
    }
}

/// The keys of the outer rows in `input`, by the first operand of an equality. `None` if they cannot serve.
pub fn outer_keys(
    input: usize,
    Extent { len, has_holes, .. }: Extent,
    kernel: &dyn Kernel,
) -> Option<OuterKeys> {
    let (Support::Hash(encoding), false) = (kernel.support(), has_holes) else { return None };
    let (mut block, mut codes, mut all) =
        (Pooled::<Block>::take(), Pooled::<Codes>::take(), Vec::new());
    for first in (0..len).step_by(BLOCK) {
        block.reset(input + 1, BLOCK.min(len - first));
        block.columns[input].iter_mut().zip(first as u32..).for_each(|(to, row)| *to = row);
        codes.clear();
        kernel.encode(0, &block, &mut codes, &Seed::default());
        all.extend((0..block.len()).filter(|&at| codes.flags[at] == 0).map(|at| codes.values[at]));
        codes.failure.is_none().then_some(())?;
    }
    Some(OuterKeys { filter: Arc::new(KeyFilter::new(&all)), encoding })
}

#[cfg(feature = "rayon")]
mod parallel;
#[cfg(feature = "rayon")]
pub use parallel::Prepared;
