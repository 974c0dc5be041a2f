//! Paths into one side of a joined row.

use super::{Flow, Path, PathFrom, Route, Single, Step};
use crate::value::{NotNull, Nullable, Nullness, Or};

/// Follows `path` on the left side of a joined row: null where an outer join has no left row.
/// After two joins the first table is at `left(left(path))`.
pub const fn left<P: Path>(path: P) -> Side<P, 0> {
    Side(path)
}

/// Follows `path` on the right side of a joined row: null where an outer join has no right row.
pub const fn right<P: Path>(path: P) -> Side<P, 1> {
    Side(path)
}

/// The path made by [`left`] and [`right`].
#[derive(Clone, Copy, Debug)]
pub struct Side<P, const SIDE: usize>(P);

/// A pair, or an optional pair.
#[diagnostic::on_unimplemented(
    message = "`left` and `right` need joined rows, but here the rows are `{Self}`",
    label = "not a pair"
)]
pub trait Pair<const SIDE: usize> {
    type Half;
    type Optionality: Nullness;
    fn half(&self) -> Option<&Self::Half>;
}

macro_rules! pair {
    ($side:tt $half:ident) => {
        pair!($side $half, (A, B), NotNull, Some);
        pair!($side $half, &(A, B), NotNull, Some);
        pair!($side $half, Option<(A, B)>, Nullable, Option::as_ref);
    };
    ($side:tt $half:ident, $ty:ty, $gap:ty, $open:expr) => {
        #[diagnostic::do_not_recommend]
        impl<A, B> Pair<$side> for $ty {
            type Half = $half;
            type Optionality = $gap;
            #[inline(always)]
            fn half(&self) -> Option<&$half> {
                Some(&$open(self)?.$side)
            }
        }
    };
}
pair!(0 A);
pair!(1 B);

impl<P: Route, const SIDE: usize> Route for Side<P, SIDE> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        step(Step::Opaque(["left", "right"][SIDE]));
        self.0.steps(step);
    }
}

impl<P: Path, const SIDE: usize> Path for Side<P, SIDE> {
    type Value = P::Value;
    type Class = P::Class;
    type ElementClass = P::ElementClass;
    const MANY: bool = P::MANY;
}

impl<Row: Pair<SIDE>, P: PathFrom<Row::Half>, const SIDE: usize> PathFrom<Row> for Side<P, SIDE> {
    type Optionality = Or<Row::Optionality, P::Optionality>;

    #[inline(always)]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&P::Value>) -> Flow) -> Flow {
        match row.half() {
            Some(half) => self.0.visit(half, visit),
            None => visit(None),
        }
    }
}

impl<Row: Pair<SIDE>, P: Single<Row::Half>, const SIDE: usize> Single<Row> for Side<P, SIDE> {
    #[inline(always)]
    fn with<T>(&self, row: &Row, read: impl FnOnce(Option<&P::Value>) -> T) -> T {
        match row.half() {
            Some(half) => self.0.with(half, read),
            None => read(None),
        }
    }
}
