//! Iterators as sources.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Given, Held, HeldBy, Pace, Pass, Progress, Source};
use crate::exec::select;
use crate::path::Flow;
use crate::predicate::Predicate;

/// Reads an iterator of references.
#[derive(Clone, Debug)]
pub struct Scan<I>(I);

impl<I> Scan<I> {
    pub fn new(rows: I) -> Self {
        Self(rows)
    }
}

fn exact_size(rows: &impl Iterator) -> Option<usize> {
    let (least, most) = rows.size_hint();
    most.filter(|&most| most == least)
}

impl<'a, T: 'a, I: Iterator<Item = &'a T>> Source for Scan<I> {
    type Row = T;
    type Item = &'a T;
    type Hold = Given;

    #[inline(always)]
    fn feed<P: Predicate<T>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        if pass.pace == Pace::Step {
            return feed_items(&mut self.0, pass, keep, emit);
        }
        let _ = select(
            &mut self.0,
            keep,
            pass.taker(),
            #[inline(always)]
            |row| emit(Held::given(row)),
        );
        Progress::Done
    }

    #[inline]
    fn size(&self) -> Option<usize> {
        exact_size(&self.0)
    }
}

/// Reads an iterator of anything that borrows as a `Row`.
pub struct Moved<I, Row>(I, PhantomData<fn(&Row)>);

impl<I, Row> Moved<I, Row> {
    pub fn new(items: I) -> Self {
        Self(items, PhantomData)
    }
}

impl<I: Clone, Row> Clone for Moved<I, Row> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<I: Iterator<Item: Borrow<Row>>, Row> Source for Moved<I, Row> {
    type Row = Row;
    type Item = I::Item;
    type Hold = Given;

    #[inline(always)]
    fn feed<P: Predicate<Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Progress {
        feed_items(&mut self.0, pass, keep, emit)
    }

    #[inline]
    fn size(&self) -> Option<usize> {
        exact_size(&self.0)
    }
}

/// `Source::feed` for an iterator, one row at a time.
#[inline(always)]
pub(crate) fn feed_items<Row, Item: Borrow<Row>>(
    items: &mut impl Iterator<Item = Item>,
    pass: Pass<'_>,
    keep: &impl Predicate<Row>,
    mut emit: impl FnMut(Held<'_, Item, Given>) -> Flow,
) -> Progress {
    for item in items {
        if keep.holds(item.borrow()) {
            if emit(Held::given(item)).is_break() {
                break;
            }
            if pass.pace == Pace::Step {
                return Progress::More;
            }
        }
    }
    Progress::Done
}
