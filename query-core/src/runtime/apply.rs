//! Runs a spec with the stages of a query.

use std::borrow::Borrow;

use super::filter::SpecFilter;
use super::order::SpecOrder;
use super::spec::Spec;
use crate::error::FailureSlot;
use crate::exec::Sorter;
use crate::path::{AsRow, Flow, Order};
use crate::predicate::Predicate;
use crate::query::stage::{Barrier, Buffered, Filter, Gated, OffsetLimit, Sorting};
use crate::query::{
    Answer, Fold, Held, HeldBy, Hold, Keep, LazyQuery, Merge, Page, Pass, Plan, Progress, Query,
    Run, Source, Top,
};
use crate::source::shared::LockQuery;

type SpecMatches<S, T> = Filter<S, SpecFilter<T>>;
type Applied<S, T> = Gated<MaybeSorted<SpecMatches<S, T>, SpecOrder<T>>, OffsetLimit>;

impl<S: Source<Hold: Keep<S::Item>>, M> LazyQuery<S, M> {
    /// Filters, sorts, skips and limits as `spec` says.
    ///
    /// It costs what those steps cost: with a limit it keeps only `offset + limit` rows or so
    /// while sorting, and with a limit and no order it stops at the end of the page.
    pub fn apply<T>(self, spec: &Spec<T>) -> LazyQuery<Applied<S, T>, M>
    where
        S::Row: AsRow<T>,
    {
        let matching = self.filter(spec.filter());
        let source = if spec.order.is_empty() {
            MaybeSorted::No(matching.source)
        } else {
            MaybeSorted::Yes(matching.order_by(spec.order.clone()).source)
        };
        LazyQuery::over(source).gate(slice(spec))
    }

    /// The rows of [`apply`](Self::apply), and the number of rows that match on all pages.
    ///
    /// It reads every matching row once, and keeps only `offset + limit` of them or so.
    pub fn apply_page<T>(
        self,
        spec: &Spec<T>,
    ) -> Answer<M, SpecMatches<S, T>, SpecPage<T>, Page<S::Item>>
    where
        S::Row: AsRow<T>,
        M: Run<SpecMatches<S, T>, SpecPage<T>, Page<S::Item>>,
    {
        let OffsetLimit { skip, take } = slice(spec);
        let mut sorting = Sorting::new(spec.order.clone(), false);
        Barrier::<S::Row, S::Item, S::Hold>::want(&mut sorting, skip.saturating_add(take));
        M::run(self.filter(spec.filter()).source, SpecPage { sorting, skip })
    }
}

impl<'a, Row> Query<'a, Row> {
    /// Filters, sorts, skips and limits as `spec` says. See [`LazyQuery::apply`].
    pub fn apply<T>(&self, spec: &Spec<T>) -> Self
    where
        Row: AsRow<T>,
    {
        self.lazy_query().apply(spec).all().into_iter().collect()
    }

    /// The rows of [`apply`](Self::apply), and the number of rows that match on all pages. See
    /// [`LazyQuery::apply_page`].
    pub fn apply_page<T>(&self, spec: &Spec<T>) -> Page<&'a Row>
    where
        Row: AsRow<T>,
    {
        self.lazy_query().apply_page(spec)
    }
}

impl<'a, Row: Clone> LockQuery<'a, Row> {
    /// Filters, sorts, skips and limits as `spec` says, in each run. See [`LazyQuery::apply`].
    pub fn apply<T: 'a>(&self, spec: &Spec<T>) -> Self
    where
        Row: AsRow<T> + Send,
    {
        let OffsetLimit { skip, take } = slice(spec);
        let mut rows = self.filter(spec.filter());
        if !spec.order.is_empty() {
            rows = rows.order_by(spec.order.clone());
        }
        rows.skip(skip).limit(take)
    }

    /// Clones of the rows of [`apply`](Self::apply), and the number of rows that match on all
    /// pages, from one pass. See [`LazyQuery::apply_page`].
    pub fn apply_page<T>(&self, spec: &Spec<T>) -> Page<Row>
    where
        Row: AsRow<T>,
    {
        self.lazy_query().apply_page(spec)
    }
}

fn slice<T>(spec: &Spec<T>) -> OffsetLimit {
    OffsetLimit { skip: spec.offset(), take: spec.limit().unwrap_or(usize::MAX) }
}

/// A source, sorted or not: one type, whatever the request turns out to ask.
pub enum MaybeSorted<S: Source<Hold: Keep<S::Item>>, O: Order<S::Row>> {
    No(S),
    Yes(Buffered<S, Sorting<O>>),
}

impl<S: Source<Hold: Keep<S::Item>>, O: Order<S::Row>> Source for MaybeSorted<S, O> {
    type Row = S::Row;
    type Item = S::Item;
    type Hold = S::Hold;

    #[inline(always)]
    fn feed<P: Predicate<S::Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        match self {
            Self::No(source) => source.feed(pass, keep, emit),
            Self::Yes(sorted) => {
                sorted.feed(pass, keep, |row| S::Hold::pass(row.keep(), &mut emit))
            }
        }
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        match self {
            Self::No(source) => source.report_to(failures),
            Self::Yes(sorted) => sorted.report_to(failures),
        }
    }

    fn explain<P: Predicate<S::Row>>(&self, keep: &P, top: Option<Top<'_>>, plan: &mut Plan) {
        match self {
            Self::No(source) => source.explain(keep, top, plan),
            Self::Yes(sorted) => sorted.explain(keep, top, plan),
        }
    }

    #[inline]
    fn want(&mut self, rows: usize) {
        match self {
            Self::No(source) => source.want(rows),
            Self::Yes(sorted) => sorted.want(rows),
        }
    }
}

/// Top-k that also counts. It does not tell the source that it wants few rows, since it has to
/// see them all.
pub struct SpecPage<T> {
    sorting: Sorting<SpecOrder<T>>,
    skip: usize,
}

impl<Row: AsRow<T>, Item: Borrow<Row>, H: Keep<Item>, T> Fold<Row, Item, H> for SpecPage<T> {
    type State = (Sorter<Item>, usize);
    type Output = Page<Item>;

    fn start(&self, expected: Option<usize>) -> Self::State {
        (Fold::<Row, Item, H>::start(&self.sorting, expected), 0)
    }
    #[inline(always)]
    fn push(&self, (sorter, total): &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        *total += 1;
        Fold::<Row, Item, H>::push(&self.sorting, sorter, held)
    }
    fn finish(self, (sorter, total): Self::State) -> Page<Item> {
        let mut rows = Fold::<Row, Item, H>::finish(self.sorting, sorter);
        rows.drain(..self.skip.min(rows.len()));
        Page { rows, total }
    }
}

impl<Row: AsRow<T>, Item: Borrow<Row>, H: Keep<Item>, T> Merge<Row, Item, H> for SpecPage<T> {
    fn merge(&self, (sorter, total): &mut Self::State, (later, more): Self::State) {
        *total += more;
        Merge::<Row, Item, H>::merge(&self.sorting, sorter, later);
    }
}

#[cfg(feature = "rayon")]
mod parallel {
    use std::ops::Range;

    use super::{Buffered, Flow, HeldBy, Keep, MaybeSorted, Order, Predicate, Sorting, SpecPage};
    use crate::source::parallel::{MergedTerminal, Split};

    impl<T> MergedTerminal for SpecPage<T> {}

    impl<S: Split<Hold: Keep<S::Item>>, O: Order<S::Row>> Split for MaybeSorted<S, O>
    where
        Buffered<S, Sorting<O>>: Split,
    {
        fn prepare(&mut self) -> Option<usize> {
            match self {
                Self::No(source) => source.prepare(),
                Self::Yes(sorted) => sorted.prepare().and(None),
            }
        }

        #[inline(always)]
        fn feed_part<P: Predicate<S::Row>>(
            &self,
            positions: Range<usize>,
            read_ahead: bool,
            keep: &P,
            emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
        ) -> Flow {
            let Self::No(source) = self else { unreachable!("sorted rows offer no positions") };
            source.feed_part(positions, read_ahead, keep, emit)
        }
    }
}
