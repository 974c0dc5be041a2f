//! One source after another.

use crate::error::FailureSlot;
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::{HeldBy, Hold, Keep, Pass, Plan, Progress, Source, Top};

#[derive(Clone)]
pub struct Chain<A, B> {
    pub(crate) first: A,
    pub(crate) second: B,
    on_second: bool,
    /// The number of positions in `first`, when threads read it.
    #[cfg(feature = "rayon")]
    pub(crate) boundary: usize,
}

impl<A, B> Chain<A, B> {
    pub(crate) fn new(first: A, second: B) -> Self {
        Self {
            first,
            second,
            on_second: false,
            #[cfg(feature = "rayon")]
            boundary: 0,
        }
    }
}

impl<A: Source, B> Source for Chain<A, B>
where
    B: Source<Row = A::Row, Item = A::Item, Hold: Keep<A::Item>>,
{
    type Row = A::Row;
    type Item = A::Item;
    type Hold = A::Hold;

    #[inline]
    fn feed<P: Predicate<A::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        if !self.on_second {
            let mut stopped = false;
            let progress = self.first.feed(pass.upstream(), keep, |held| {
                let flow = emit(held);
                stopped = flow.is_break();
                flow
            });
            if stopped || progress != Progress::Done {
                return progress;
            }
            self.on_second = true;
        }
        self.second.feed(pass.upstream(), keep, |held| A::Hold::pass(held.keep(), &mut emit))
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.first.report_to(failures);
        self.second.report_to(failures);
    }

    fn explain<P: Predicate<A::Row>>(&self, keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        self.first.explain(keep, None, plan);
        plan.push("then:".into());
        self.second.explain(keep, None, plan);
    }
}
