//! Keeps the rows that meet a condition.

use crate::error::FailureSlot;
use crate::path::Flow;
use crate::predicate::{And, ByRef, Predicate};
use crate::query::{HeldBy, Pass, Plan, Progress, Source, Top};

#[derive(Clone)]
pub struct Filter<S, P> {
    pub(crate) source: S,
    pub(crate) condition: P,
}

impl<S: Source, Q: Predicate<S::Row>> Source for Filter<S, Q> {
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
        self.source.feed(pass, &And(ByRef(&self.condition), ByRef(keep)), emit)
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.source.report_to(failures);
    }

    fn explain<P: Predicate<S::Row>>(&self, keep: &P, top: Option<Top<'_>>, plan: &mut Plan) {
        self.source.explain(&And(ByRef(&self.condition), ByRef(keep)), top, plan);
        plan.push("filter".into());
    }
}
