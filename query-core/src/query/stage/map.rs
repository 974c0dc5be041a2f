//! Turns each row into other rows.

use std::borrow::Borrow;

use crate::error::FailureSlot;
use crate::exec::BLOCK;
use crate::path::{Flow, GO, Project};
use crate::predicate::{Always, Predicate};
use crate::query::{Given, Held, HeldBy, Hold, Keep, Pass, Plan, Progress, Source, Top};

/// What a stage does with one row.
pub trait Transform<Row, Item, H: Hold> {
    type Row;
    type Item: Borrow<Self::Row>;
    type Hold: Hold;
    const NAME: &'static str;
    const ONE_TO_ONE: bool = false;
    /// Whether `tail` has rows to add, which depend on all the calls of `apply`.
    const TAIL: bool = false;

    fn apply(
        &self,
        held: Held<'_, Item, H>,
        emit: &mut impl FnMut(Held<'_, Self::Item, Self::Hold>) -> Flow,
    ) -> Flow;

    /// Whether `apply_block` is faster than `apply`.
    #[inline(always)]
    fn wants_blocks(&self) -> bool {
        false
    }

    /// Empties `items`, at most a block of them, as `apply` would one by one.
    fn apply_block(
        &self,
        items: &mut Vec<Item>,
        emit: &mut impl FnMut(Held<'_, Self::Item, Self::Hold>) -> Flow,
    ) -> Flow {
        items.drain(..).try_for_each(|item| H::pass(item, |held| self.apply(held, emit)))
    }

    /// Emits the rows that come after the last input row.
    fn tail(&self, _emit: &mut impl FnMut(Held<'_, Self::Item, Self::Hold>) -> Flow) -> Flow {
        GO
    }
}

/// Applies a transform to rows, a block at a time where it prefers that and all rows are wanted.
pub struct Applier<Item> {
    read_ahead: bool,
    waiting: Vec<Item>,
}

impl<Item> Applier<Item> {
    #[inline(always)]
    pub fn new(read_ahead: bool, wants_blocks: bool) -> Self {
        let room = if read_ahead && wants_blocks { BLOCK } else { 0 };
        Self { read_ahead, waiting: Vec::with_capacity(room) }
    }

    #[inline(always)]
    pub fn push<Row, H: Hold, T: Transform<Row, Item, H>>(
        &mut self,
        transform: &T,
        held: Held<'_, Item, H>,
        emit: &mut impl FnMut(Held<'_, T::Item, T::Hold>) -> Flow,
    ) -> Flow {
        match if self.read_ahead && transform.wants_blocks() { H::detach(held) } else { Err(held) }
        {
            Ok(item) => self.waiting.push(item),
            Err(held) => return transform.apply(held, emit),
        }
        if self.waiting.len() == BLOCK { self.flush(transform, emit) } else { GO }
    }

    #[inline(always)]
    pub fn flush<Row, H: Hold, T: Transform<Row, Item, H>>(
        &mut self,
        transform: &T,
        emit: &mut impl FnMut(Held<'_, T::Item, T::Hold>) -> Flow,
    ) -> Flow {
        if transform.wants_blocks() { transform.apply_block(&mut self.waiting, emit) } else { GO }
    }
}

/// Wraps `emit` so that it only gets the rows for which `keep` holds.
#[inline(always)]
pub fn emit_kept<Row, Item: Borrow<Row>, H: Hold>(
    keep: &impl Predicate<Row>,
    mut emit: impl FnMut(Held<'_, Item, H>) -> Flow,
) -> impl FnMut(Held<'_, Item, H>) -> Flow {
    #[inline(always)]
    move |held| if keep.holds(held.row()) { emit(held) } else { GO }
}

#[derive(Clone)]
pub struct Through<S, T> {
    pub(crate) source: S,
    pub(crate) transform: T,
}

impl<S: Source, T: Transform<S::Row, S::Item, S::Hold>> Source for Through<S, T> {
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
        let mut emit = emit_kept(keep, emit);
        self.source.feed(
            pass.upstream(),
            &Always,
            #[inline(always)]
            |held| self.transform.apply(held, &mut emit),
        )
    }

    fn report_to(&mut self, failures: &FailureSlot) {
        self.source.report_to(failures);
    }

    fn explain<P: Predicate<T::Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        self.source.explain(&Always, None, plan);
        plan.push(T::NAME.into());
    }

    fn want(&mut self, rows: usize) {
        if T::ONE_TO_ONE {
            self.source.want(rows);
        }
    }

    #[inline]
    fn size(&self) -> Option<usize> {
        self.source.size().filter(|_| T::ONE_TO_ONE)
    }
}

/// Implements [`Transform`] for a step that makes owned values of a row.
macro_rules! transform {
    ($name:literal, $one:literal, $ty:ty => $out:ty, [$($generics:tt)*] where [$($bounds:tt)*],
     |$this:pat_param, $held:ident| $values:expr) => {
        impl<Row, Item: Borrow<Row>, $($generics)*> Transform<Row, Item, H> for $ty where $($bounds)* {
            type Row = $out;
            type Item = $out;
            type Hold = Given;
            const NAME: &'static str = $name;
            const ONE_TO_ONE: bool = $one;

            #[inline(always)]
            fn apply(
                &self,
                $held: Held<'_, Item, H>,
                emit: &mut impl FnMut(Held<'_, $out, Given>) -> Flow,
            ) -> Flow {
                let $this = self;
                for value in $values {
                    emit(Held::given(value))?;
                }
                GO
            }
        }
    };
}

#[derive(Clone)]
pub struct Select<P>(pub(crate) P);
transform!("select", true, Select<P> => P::Output,
    [H, P] where [H: Hold, P: Project<Row>],
    |Select(path), held| [path.project(held.row())]);

#[derive(Clone)]
pub struct Cloned;
transform!("clone", true, Cloned => Row,
    [H] where [H: Hold, Row: Clone],
    |_, held| [Row::clone(held.row())]);

#[derive(Clone)]
pub struct Map<F>(pub(crate) F);
transform!("map", true, Map<F> => T,
    [H, F, T] where [H: Keep<Item>, F: Fn(Item) -> T],
    |Map(map), held| [map(held.keep())]);

#[derive(Clone)]
pub struct FlatMap<F>(pub(crate) F);
transform!("flat map", false, FlatMap<F> => I::Item,
    [H, F, I] where [H: Keep<Item>, F: Fn(Item) -> I, I: IntoIterator],
    |FlatMap(map), held| map(held.keep()));
