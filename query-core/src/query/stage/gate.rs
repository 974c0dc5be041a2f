//! Passes or drops each row, depending on the rows before it.

use super::emit_kept;
use crate::error::FailureSlot;
use crate::exec::GroupTable;
use crate::path::{Flow, GO, Key, STOP};
use crate::predicate::{Always, Predicate};
use crate::query::{HeldBy, Hold, Pace, Pass, Plan, Progress, Source, Top};

pub trait Gate<Row> {
    type State: Default;
    const NAME: &'static str;
    /// Whether gating each run of rows apart, before gating them together, changes nothing.
    const PER_PART: bool = false;

    fn admits(&self, state: &mut Self::State, row: &Row) -> bool;

    /// Whether the gate can close at all.
    #[inline(always)]
    fn closes(&self) -> bool {
        false
    }

    /// Whether no further row will be admitted.
    #[inline(always)]
    fn closed(&self, _state: &Self::State) -> bool {
        false
    }

    /// How many rows must come in for `rows` to come out, if that is known.
    fn needs(&self, _rows: usize) -> Option<usize> {
        None
    }
}

pub struct Gated<S: Source, G: Gate<S::Row>> {
    pub(crate) source: S,
    pub(crate) gate: G,
    pub(crate) state: G::State,
    /// The source's rows, if threads have gathered them already.
    pub(crate) gathered: Option<Vec<S::Item>>,
}

impl<S: Source, G: Gate<S::Row>> Gated<S, G> {
    #[inline]
    pub(crate) fn new(source: S, gate: G) -> Self {
        let mut gated = Self { source, gate, state: G::State::default(), gathered: None };
        gated.want(usize::MAX);
        gated
    }
}

impl<S: Source + Clone, G: Gate<S::Row> + Clone> Clone for Gated<S, G> {
    fn clone(&self) -> Self {
        Self::new(self.source.clone(), self.gate.clone())
    }
}

impl<S: Source, G: Gate<S::Row>> Source for Gated<S, G> {
    type Row = S::Row;
    type Item = S::Item;
    type Hold = S::Hold;

    #[inline(always)]
    fn feed<P: Predicate<S::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let Self { source, gate, state, gathered } = self;
        if gate.closed(state) {
            return Progress::Done;
        }
        let mut emit = emit_kept(keep, emit);
        let mut through = |held: HeldBy<'_, S>| {
            if gate.admits(state, held.row()) {
                emit(held)?;
            }
            if gate.closed(state) { STOP } else { GO }
        };
        if let Some(rows) = gathered.take() {
            let _ = rows.into_iter().try_for_each(|row| S::Hold::pass(row, &mut through));
            return Progress::Done;
        }
        let stops = gate.closes() && pass.pace == Pace::All;
        let pace = if stops { Pace::UntilStopped } else { pass.pace };
        source.feed(Pass { pace, ..pass.upstream() }, &Always, through)
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.source.report_to(failures);
    }

    fn explain<P: Predicate<S::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        self.source.explain(&Always, None, plan);
        plan.push(G::NAME.into());
    }

    #[inline]
    fn want(&mut self, rows: usize) {
        if let Some(rows) = self.gate.needs(rows) {
            self.source.want(rows);
        }
    }
}

/// Skips some rows and passes some more.
#[derive(Clone)]
pub struct OffsetLimit {
    pub(crate) skip: usize,
    pub(crate) take: usize,
}

impl<Row> Gate<Row> for OffsetLimit {
    /// The rows seen.
    type State = usize;
    const NAME: &'static str = "slice";

    #[inline(always)]
    fn admits(&self, seen: &mut usize, _row: &Row) -> bool {
        *seen += 1;
        *seen > self.skip
    }
    #[inline(always)]
    fn closes(&self) -> bool {
        self.take != usize::MAX
    }
    #[inline(always)]
    fn closed(&self, seen: &usize) -> bool {
        seen.saturating_sub(self.skip) >= self.take
    }
    fn needs(&self, rows: usize) -> Option<usize> {
        Some(self.skip.saturating_add(rows.min(self.take)))
    }
}

#[derive(Clone)]
pub struct TakeWhile<F>(pub(crate) F);

impl<Row, F: Fn(&Row) -> bool> Gate<Row> for TakeWhile<F> {
    /// Whether a row has failed.
    type State = bool;
    const NAME: &'static str = "take while";

    #[inline(always)]
    fn admits(&self, failed: &mut bool, row: &Row) -> bool {
        *failed = !self.0(row);
        !*failed
    }
    fn closes(&self) -> bool {
        true
    }
    #[inline(always)]
    fn closed(&self, failed: &bool) -> bool {
        *failed
    }
}

#[derive(Clone)]
pub struct SkipWhile<F>(pub(crate) F);

impl<Row, F: Fn(&Row) -> bool> Gate<Row> for SkipWhile<F> {
    /// Whether a row has failed.
    type State = bool;
    const NAME: &'static str = "skip while";

    #[inline(always)]
    fn admits(&self, failed: &mut bool, row: &Row) -> bool {
        *failed = *failed || !self.0(row);
        *failed
    }
}

/// Passes the first row with each key.
#[derive(Clone)]
pub struct FirstOfKey<K>(pub(crate) K);

impl<Row, K: Key<Row>> Gate<Row> for FirstOfKey<K> {
    type State = GroupTable<K::Owned, ()>;
    const NAME: &'static str = "distinct";
    const PER_PART: bool = true;

    #[inline(always)]
    fn admits(&self, seen: &mut Self::State, row: &Row) -> bool {
        let before = seen.len();
        seen.group_of(&self.0, row, || ());
        seen.len() > before
    }
}
