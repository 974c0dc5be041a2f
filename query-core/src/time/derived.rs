//! A path that computes its value from another path's.

use crate::path::{Flow, NullOf, Path, PathFrom, Route, Single, Step, Typed};
use crate::value::{Class, KNOWN};

/// A function of a non-null `T`.
pub trait Derive<T> {
    type Output;
    /// Whether it costs less than a branch.
    const CHEAP: bool = false;
    /// The step that it adds to a path. There is none if the result compares just as the `T`
    /// does, so that the index of a field still serves.
    fn name(&self) -> Option<&'static str>;
    fn derive(&self, value: &T) -> Self::Output;
}

/// The path `P`, then the function `F`. It is null where `P` is.
#[derive(Clone, Copy, Debug)]
pub struct Derived<P, F>(pub(super) P, pub(super) F);

impl<P: Typed, F: Derive<P::Stored>> Route for Derived<P, F> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.steps(step);
        if let Some(name) = self.1.name() {
            step(Step::Opaque(name));
        }
    }
}

impl<P: Typed, F: Derive<P::Stored>> Path for Derived<P, F> {
    type Value = F::Output;
    type Class = Class<KNOWN>;
    type ElementClass = Class<KNOWN>;
    const MANY: bool = P::MANY;
    const CHEAP: bool = P::CHEAP && F::CHEAP;
}

impl<Row, P: PathFrom<Row> + Typed, F: Derive<P::Stored>> PathFrom<Row> for Derived<P, F> {
    type Optionality = NullOf<P, Row>;

    #[inline(always)]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&F::Output>) -> Flow) -> Flow {
        self.0.visit(row, &mut |value| visit(P::stored(value).map(|v| self.1.derive(v)).as_ref()))
    }
}

impl<Row, P: Single<Row> + Typed, F: Derive<P::Stored>> Single<Row> for Derived<P, F> {
    #[inline(always)]
    fn with<T>(&self, row: &Row, read: impl FnOnce(Option<&F::Output>) -> T) -> T {
        self.0.with(row, |value| read(P::stored(value).map(|v| self.1.derive(v)).as_ref()))
    }
}
