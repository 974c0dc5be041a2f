//! Paths into the elements of a collection.

use std::marker::PhantomData;

use super::elements::{Direct, Traverse, TraverseMut};
use super::{Flow, GO, Path, PathFrom, PathMut, Route, Step};
use crate::value::{Class, KNOWN, NotNull};

/// The path made by [`Path::each`].
#[derive(Clone, Copy, Debug)]
pub struct Each<P, Via = Direct>(P, PhantomData<Via>);

impl<P, Via> Each<P, Via> {
    pub(crate) const fn new(collection: P) -> Self {
        Self(collection, PhantomData)
    }
}

impl<P: Route, Via> Route for Each<P, Via> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.steps(step);
        step(Step::Each);
    }
}

impl<P: Path, Via: Traverse<P::Value>> Path for Each<P, Via> {
    type Value = Via::Element;
    type Class = P::ElementClass;
    type ElementClass = Class<KNOWN>;
    const MANY: bool = true;
}

impl<Row, P: PathFrom<Row>, Via: Traverse<P::Value>> PathFrom<Row> for Each<P, Via> {
    type Optionality = NotNull;

    #[inline]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&Self::Value>) -> Flow) -> Flow {
        self.0.visit(row, &mut |collection| match collection {
            Some(collection) => {
                Via::elements(collection).try_for_each(|element| visit(Some(element)))
            }
            None => GO,
        })
    }
}

impl<Row, P: PathMut<Row>, Via: TraverseMut<P::Value>> PathMut<Row> for Each<P, Via> {
    fn visit_mut<'r>(&self, row: &'r mut Row, visit: &mut impl FnMut(&'r mut Self::Value))
    where
        Self: 'r,
    {
        self.0
            .visit_mut(row, &mut |collection| Via::elements_mut(collection).for_each(&mut *visit));
    }
}
