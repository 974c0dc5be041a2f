//! One path after another.

use super::{Flow, Path, PathFrom, PathMut, Place, Route, Single, Step};
use crate::value::Or;

/// The path made by [`Path::then`].
#[derive(Clone, Copy, Debug)]
pub struct Then<A, B>(A, B);

impl<A, B> Then<A, B> {
    pub(super) const fn new(first: A, second: B) -> Self {
        Self(first, second)
    }
}

impl<A: Route, B: Route> Route for Then<A, B> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.steps(step);
        self.1.steps(step);
    }
}

impl<A: Path, B: Path> Path for Then<A, B> {
    type Value = B::Value;
    type Class = B::Class;
    type ElementClass = B::ElementClass;
    const MANY: bool = A::MANY || B::MANY;
}

impl<Row, A: PathFrom<Row>, B: PathFrom<A::Value>> PathFrom<Row> for Then<A, B> {
    type Optionality = Or<A::Optionality, B::Optionality>;

    #[inline(always)]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&B::Value>) -> Flow) -> Flow {
        self.0.visit(row, &mut |middle| match middle {
            Some(middle) => self.1.visit(middle, visit),
            None => visit(None),
        })
    }
}

impl<Row, A: Single<Row>, B: Single<A::Value>> Single<Row> for Then<A, B> {
    #[inline(always)]
    fn with<T>(&self, row: &Row, read: impl FnOnce(Option<&B::Value>) -> T) -> T {
        self.0.with(row, |middle| match middle {
            Some(middle) => self.1.with(middle, read),
            None => read(None),
        })
    }
}

impl<Row, A: Place<Row>, B: Place<A::Value>> Place<Row> for Then<A, B> {
    #[inline(always)]
    fn place<'r>(&self, row: &'r Row) -> Option<&'r B::Value>
    where
        Self: 'r,
    {
        self.1.place(self.0.place(row)?)
    }
}

impl<Row, A: PathMut<Row>, B: PathMut<A::Value>> PathMut<Row> for Then<A, B> {
    #[inline]
    fn visit_mut<'r>(&self, row: &'r mut Row, visit: &mut impl FnMut(&'r mut B::Value))
    where
        Self: 'r,
    {
        self.0.visit_mut(row, &mut |middle| self.1.visit_mut(middle, visit));
    }
}
