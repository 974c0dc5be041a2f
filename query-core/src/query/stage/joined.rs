//! A stage that reads a second source to the end before its first row.

use std::task::Poll;

use super::{Applier, IndexJoin, Transform, emit_kept};
use crate::error::FailureSlot;
use crate::path::Flow;
use crate::predicate::{Always, Predicate};
use crate::query::{Drain, Fold, HeldBy, Pace, Pass, Plan, Progress, Source, Top};

/// Folds the source `R` into a [`Transform`], and applies that to the rows of `S`. The two
/// sources are never read at once, so no two of their locks are ever held together.
pub struct Joined<S, R: Source, F: Fold<R::Row, R::Item, R::Hold>> {
    pub(crate) left: S,
    pub(crate) right: Drain<R, F>,
    pub(crate) built: Option<F::Output>,
    /// While the right rows are sought for each left row, how many more could be scanned in the
    /// time that this may still take.
    seek_budget: Option<usize>,
}

impl<S, R: Source, F: Fold<R::Row, R::Item, R::Hold>> Joined<S, R, F> {
    #[inline]
    pub(crate) fn new(left: S, right: R, build: F) -> Self {
        Self { left, right: Drain::new(right, build), built: None, seek_budget: None }
    }
}

impl<S: Clone, R: Source + Clone, F: Fold<R::Row, R::Item, R::Hold> + Clone> Clone
    for Joined<S, R, F>
{
    fn clone(&self) -> Self {
        Self { left: self.left.clone(), right: self.right.clone(), built: None, seek_budget: None }
    }
}

impl<S, R, F, T> Source for Joined<S, R, F>
where
    S: Source,
    R: Source,
    F: Fold<R::Row, R::Item, R::Hold, Output = T> + IndexJoin<S::Row, R>,
    T: Transform<S::Row, S::Item, S::Hold>,
{
    type Row = T::Row;
    type Item = T::Item;
    type Hold = T::Hold;

    #[inline(always)]
    fn feed<P: Predicate<T::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        let Drain { source: right, fold, .. } = &mut self.right;
        if R::SEEKS
            && let Some(budget) =
                fold.as_ref().and_then(|fold| fold.seek_budget(self.left.size(), right))
        {
            self.seek_budget = Some(budget);
            self.built = fold
                .take()
                .map(|fold| (fold.start(None), fold))
                .map(|(none, fold)| fold.finish(none));
        }
        if self.built.is_none()
            && let Poll::Ready(built) = self.right.poll(pass.waker)
        {
            self.built = Some(built);
        }
        let Some(built) = &mut self.built else { return Progress::Pending };
        let mut emit = emit_kept(keep, emit);
        let mut applier = Applier::new(pass.pace == Pace::All, built.wants_blocks());
        let mut stopped = false;
        let progress = self.left.feed(
            pass.upstream(),
            &Always,
            #[inline(always)]
            |held| {
                if R::SEEKS
                    && let Some(budget) = self.seek_budget
                {
                    self.seek_budget = F::load(built, held.row(), &mut self.right.source, budget);
                }
                let flow = applier.push::<S::Row, _, _>(built, held, &mut emit);
                if T::TAIL {
                    stopped = flow.is_break();
                }
                flow
            },
        );
        stopped |= applier.flush::<S::Row, S::Hold, _>(built, &mut emit).is_break();
        if T::TAIL && progress == Progress::Done && !stopped {
            let _ = built.tail(&mut emit);
        }
        progress
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.left.report_to(failures);
        self.right.source.report_to(failures);
    }

    fn explain<P: Predicate<T::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        self.left.explain(&Always, None, plan);
        plan.push(format!("{} with:", T::NAME));
        let start = plan.len();
        self.right.explain(plan);
        plan[start..].iter_mut().for_each(|line| line.insert_str(0, "  "));
    }
}
