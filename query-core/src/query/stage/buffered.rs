//! A stage that has to read all its rows before it can emit one.

use std::borrow::Borrow;
use std::task::{Poll, Waker};

use crate::error::FailureSlot;
use crate::path::Flow;
use crate::predicate::Predicate;
use crate::query::{
    Drain, Fold, Given, HeldBy, Hold, Pass, Plan, Progress, Source, Top, feed_items,
};

/// A fold whose result is the next stage's rows.
pub trait Barrier<Row, Item, H: Hold>: Fold<Row, Item, H, Output = Vec<Self::Item>> {
    type Row;
    type Item: Borrow<Self::Row>;
    fn describe(&self) -> String;
    /// Says that only the first `rows` rows of the result will be read.
    fn want(&mut self, _rows: usize) {}
    /// See [`Source::report_to`].
    fn report_to(&mut self, _failures: &FailureSlot) {}
}

pub struct Buffered<S: Source, B: Barrier<S::Row, S::Item, S::Hold>> {
    pub(crate) input: Drain<S, B>,
    pub(crate) output: Option<std::vec::IntoIter<B::Item>>,
}

impl<S: Source, B: Barrier<S::Row, S::Item, S::Hold>> Buffered<S, B> {
    #[inline]
    pub(crate) fn new(source: S, barrier: B) -> Self {
        Self { input: Drain::new(source, barrier), output: None }
    }

    #[inline]
    fn output(&mut self, waker: &Waker) -> Option<&mut std::vec::IntoIter<B::Item>> {
        if self.output.is_none()
            && let Poll::Ready(rows) = self.input.poll(waker)
        {
            self.output = Some(rows.into_iter());
        }
        self.output.as_mut()
    }
}

impl<S: Source + Clone, B: Barrier<S::Row, S::Item, S::Hold> + Clone> Clone for Buffered<S, B> {
    fn clone(&self) -> Self {
        Self { input: self.input.clone(), output: None }
    }
}

impl<S: Source, B: Barrier<S::Row, S::Item, S::Hold>> Source for Buffered<S, B> {
    type Row = B::Row;
    type Item = B::Item;
    type Hold = Given;

    #[inline]
    fn feed<P: Predicate<B::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        self.output(pass.waker).map_or(Progress::Pending, |rows| feed_items(rows, pass, keep, emit))
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.input.source.report_to(failures);
        self.input.fold.iter_mut().for_each(|barrier| barrier.report_to(failures));
    }

    fn explain<P: Predicate<B::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        self.input.explain(plan);
        plan.extend(self.input.fold.as_ref().map(B::describe));
    }

    #[inline]
    fn want(&mut self, rows: usize) {
        if let Some(barrier) = &mut self.input.fold {
            barrier.want(rows);
        }
    }

    fn size(&self) -> Option<usize> {
        self.output.as_ref().map(ExactSizeIterator::len)
    }

    #[inline]
    fn take_all(&mut self) -> Option<Vec<B::Item>> {
        self.output(Waker::noop()).map(|rows| std::mem::take(rows).collect())
    }
}
