//! How each kind of stage is read by several threads.

use std::ops::Range;

use super::fold_parts;
use crate::aggregate::Aggregate;
use crate::exec::{Taker, select};
use crate::path::{Flow, GO, Key, Order};
use crate::predicate::{Always, And, ByRef, Predicate};
use crate::query::stage::{
    Applier, Buffered, Chain, Filter, Gate, Gated, Grouping, IndexJoin, Joined, Sorting, Through,
    Transform, emit_kept,
};
use crate::query::terminal::Collect;
use crate::query::{Fold, Held, HeldBy, Hold, Keep, Merge, Moved, RowSetScan, Scan, Source};

/// A source that a parallel query can read.
#[diagnostic::on_unimplemented(
    message = "this source cannot be read by several threads",
    note = "start from `par_query()` on a collection; in a signature, add `+ Splittable` to the `impl`"
)]
pub trait Split: Source + Sync {
    /// Runs, in parallel, whatever must finish before the first row comes out. Returns the
    /// number of positions that `feed_part` takes, or `None` if the rows must be read in order,
    /// by `feed`.
    fn prepare(&mut self) -> Option<usize> {
        None
    }

    /// Emits the rows that stem from the container's rows at `positions`.
    fn feed_part<P: Predicate<Self::Row>>(
        &self,
        _positions: Range<usize>,
        _read_ahead: bool,
        _keep: &P,
        _emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Flow {
        unreachable!("`prepare` offered no positions")
    }
}

impl<I> Split for Scan<I> where Self: Source + Sync {}
impl<I, Row> Split for Moved<I, Row> where Self: Source + Sync {}

/// Defines `feed_part`.
macro_rules! feed_part {
    (|$this:ident, $positions:ident, $read_ahead:ident, $keep:ident, $emit:ident| $body:expr) => {
        #[inline(always)]
        fn feed_part<P: Predicate<Self::Row>>(
            &self,
            $positions: Range<usize>,
            $read_ahead: bool,
            $keep: &P,
            #[allow(unused_mut)] mut $emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
        ) -> Flow {
            let $this = self;
            $body
        }
    };
}

impl<T: Sync> Split for RowSetScan<'_, T> {
    fn prepare(&mut self) -> Option<usize> {
        Some(self.rows.len())
    }

    feed_part!(|scan, positions, read_ahead, keep, emit| {
        select(
            &mut scan.rows.range(positions),
            keep,
            if read_ahead { Taker::Other } else { Taker::Stops },
            #[inline(always)]
            |row| emit(Held::given(row)),
        )
    });
}

impl<S: Split, Q: Predicate<S::Row> + Sync> Split for Filter<S, Q> {
    fn prepare(&mut self) -> Option<usize> {
        self.source.prepare()
    }

    feed_part!(|filter, positions, read_ahead, keep, emit| {
        let keep = And(ByRef(&filter.condition), ByRef(keep));
        filter.source.feed_part(positions, read_ahead, &keep, emit)
    });
}

#[inline(always)]
fn feed_through<S: Split, T: Transform<S::Row, S::Item, S::Hold>>(
    source: &S,
    transform: &T,
    positions: Range<usize>,
    read_ahead: bool,
    mut emit: impl FnMut(Held<'_, T::Item, T::Hold>) -> Flow,
) -> Flow {
    let mut applier = Applier::new(read_ahead, transform.wants_blocks());
    source.feed_part(
        positions,
        read_ahead,
        &Always,
        #[inline(always)]
        |held| applier.push::<S::Row, _, _>(transform, held, &mut emit),
    )?;
    applier.flush::<S::Row, S::Hold, _>(transform, &mut emit)
}

impl<S: Split, T: Transform<S::Row, S::Item, S::Hold> + Sync> Split for Through<S, T> {
    fn prepare(&mut self) -> Option<usize> {
        self.source.prepare()
    }

    feed_part!(|stage, positions, read_ahead, keep, emit| {
        feed_through(&stage.source, &stage.transform, positions, read_ahead, emit_kept(keep, emit))
    });
}

impl<S, R, F, T> Split for Joined<S, R, F>
where
    S: Split,
    R: Split,
    F: Merge<R::Row, R::Item, R::Hold, State: Send + Sync, Output = T> + Sync,
    F: IndexJoin<S::Row, R>,
    T: Transform<S::Row, S::Item, S::Hold> + Sync,
{
    fn prepare(&mut self) -> Option<usize> {
        if let Some(build) = self.right.fold.take() {
            let state = fold_parts(&mut self.right.source, &build);
            self.built = Some(build.finish(state));
        }
        // The unmatched right rows are known only after the last left row.
        self.left.prepare().filter(|_| !T::TAIL)
    }

    feed_part!(|join, positions, read_ahead, keep, emit| {
        let built = join.built.as_ref().expect("`prepare` builds the right side");
        feed_through(&join.left, built, positions, read_ahead, emit_kept(keep, emit))
    });
}

impl<S, O> Split for Buffered<S, Sorting<O>>
where
    S: Split<Item: Send + Sync, Hold: Keep<S::Item>>,
    O: Order<S::Row> + Sync,
{
    fn prepare(&mut self) -> Option<usize> {
        let sorting = self.input.fold.take()?;
        let sorter = fold_parts(&mut self.input.source, &sorting);
        let rows = sorter.finish_parallel(&|a, b| sorting.compare(a, b), |row| row);
        self.output = Some(rows.into_iter());
        None
    }
}

impl<S, K, A> Split for Buffered<S, Grouping<K, A>>
where
    S: Split,
    K: Key<S::Row, Owned: Send + Sync> + Sync,
    A: Aggregate<S::Row, S::Item, State: Send + Sync, Output: Sync> + Sync,
{
    fn prepare(&mut self) -> Option<usize> {
        let grouping = self.input.fold.take()?;
        let groups = fold_parts(&mut self.input.source, &grouping);
        self.output = Some(Fold::<S::Row, S::Item, S::Hold>::finish(grouping, groups).into_iter());
        None
    }
}

impl<A: Split, B: Split> Split for Chain<A, B>
where
    B: Source<Row = A::Row, Item = A::Item, Hold: Keep<A::Item>>,
{
    fn prepare(&mut self) -> Option<usize> {
        let (first, second) = (self.first.prepare(), self.second.prepare());
        self.boundary = first?;
        Some(self.boundary + second?)
    }

    feed_part!(|chain, positions, read_ahead, keep, emit| {
        let (Range { start, end }, boundary) = (positions, chain.boundary);
        chain.first.feed_part(
            start.min(boundary)..end.min(boundary),
            read_ahead,
            keep,
            &mut emit,
        )?;
        let rest = start.saturating_sub(boundary)..end.saturating_sub(boundary);
        chain.second.feed_part(rest, read_ahead, keep, |held| A::Hold::pass(held.keep(), &mut emit))
    });
}

/// A gate has to see rows in order. One that can close reads them on the calling thread, so as to
/// stop early. For any other, the threads gather its input.
impl<S, G> Split for Gated<S, G>
where
    S: Split<Item: Send + Sync, Hold: Keep<S::Item>>,
    G: Gate<S::Row, State: Send + Sync> + Sync,
{
    fn prepare(&mut self) -> Option<usize> {
        if self.gate.closes() {
            self.source.prepare();
        } else if G::PER_PART {
            self.gathered = Some(fold_parts(&mut self.source, &PerPart(&self.gate)).1);
        } else {
            self.gathered = Some(fold_parts(&mut self.source, &Collect));
        }
        None
    }
}

/// Gathers the rows that a gate admits when it starts afresh for each part.
struct PerPart<'g, G>(&'g G);

impl<Row, Item, H, G> Fold<Row, Item, H> for PerPart<'_, G>
where
    Item: std::borrow::Borrow<Row>,
    H: Keep<Item>,
    G: Gate<Row>,
{
    type State = (G::State, Vec<Item>);
    type Output = Vec<Item>;

    fn start(&self, _expected: Option<usize>) -> Self::State {
        Default::default()
    }
    #[inline(always)]
    fn push(&self, (state, rows): &mut Self::State, held: Held<'_, Item, H>) -> Flow {
        if self.0.admits(state, held.row()) {
            rows.push(held.keep());
        }
        GO
    }
    fn finish(self, (_, rows): Self::State) -> Vec<Item> {
        rows
    }
}

impl<Row, Item, H, G> Merge<Row, Item, H> for PerPart<'_, G>
where
    Item: std::borrow::Borrow<Row>,
    H: Keep<Item>,
    G: Gate<Row>,
{
    fn merge(&self, (_, rows): &mut Self::State, (_, later): Self::State) {
        rows.extend(later);
    }
    fn weight((_, rows): &Self::State) -> usize {
        rows.len()
    }
}
