//! Terminals that return rows, or say whether there are any.

use super::LazyQuery;
use crate::error::{FailureSlot, QueryError};
use crate::predicate::Not;
use crate::query::stage::{Filter, Gated, OffsetLimit};
use crate::query::terminal::{
    Collect, EachStep, End, Exists, FoldStep, Folding, InOrder, Only, Paging, TryCollect,
};
use crate::query::{Answer, Given, Keep, NotExactlyOne, Page, Run, Source};

type First = End<false>;
type Found<S> = Option<<S as Source>::Item>;
type OneRow<S> = Result<<S as Source>::Item, NotExactlyOne>;
type Tried<S> = Result<Vec<<S as Source>::Item>, QueryError>;
type UserFold<B, F> = InOrder<Folding<B, F>>;

/// Holds for one type only, so that the compiler infers it.
#[diagnostic::on_unimplemented(
    message = "a query collects into a `{Self}`, not a `{C}`",
    note = "for another collection write `.into_iter().collect()`"
)]
pub trait SameAs<C> {}

#[diagnostic::do_not_recommend]
impl<C> SameAs<C> for C {}

impl<S: Source, M> LazyQuery<S, M> {
    /// All the rows, as a `Vec`: references where the source lends them, else clones.
    #[inline]
    pub fn all(self) -> Answer<M, S, Collect, Vec<S::Item>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, Collect, Vec<S::Item>>,
    {
        M::run(self.source, Collect)
    }

    /// [`all`](Self::all), spelled as for an iterator. It always gives a `Vec`, so the type may be
    /// named or left out. For another collection write `into_iter().collect()`.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// let lengths = ["fig", "pear"].lazy_query().map(|word| word.len()).collect::<Vec<_>>();
    /// assert_eq!(lengths, [3, 4]);
    /// ```
    // With `C: FromIterator`, a call that names no type would not compile, and `compat` allows one.
    #[inline]
    pub fn collect<C>(self) -> Answer<M, S, Collect, Vec<S::Item>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, Collect, Vec<S::Item>>,
        Vec<S::Item>: SameAs<C>,
    {
        self.all()
    }

    /// [`all`](Self::all), with keyquery's own failures as an error rather than a panic.
    ///
    /// # Errors
    ///
    /// If integer arithmetic or a sum overflows, an integer is divided by zero, or a subquery that
    /// stands for one value finds a second row. A panic in a closure stays a panic.
    pub fn try_all(mut self) -> Answer<M, S, TryCollect, Tried<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, TryCollect, Tried<S>>,
    {
        let failures = FailureSlot::catching();
        self.source.report_to(&failures);
        M::run(self.source, TryCollect(failures))
    }

    /// The first row. No further row is read.
    #[inline]
    pub fn first(mut self) -> Answer<M, S, First, Found<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, First, Found<S>>,
    {
        self.source.want(1);
        M::run(self.source, End)
    }

    /// The last row. It reads them all, and clones each one that is locked.
    pub fn last(self) -> Answer<M, S, End<true>, Found<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, End<true>, Found<S>>,
    {
        M::run(self.source, End)
    }

    /// The row at `index`, counted from zero.
    pub fn nth(self, index: usize) -> Answer<M, Gated<S, OffsetLimit>, First, Found<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<Gated<S, OffsetLimit>, First, Found<S>>,
    {
        M::run(self.gate(OffsetLimit { skip: index, take: 1 }).source, End)
    }

    /// The first row that `test` accepts.
    pub fn find<F: Fn(&S::Row) -> bool>(self, test: F) -> Answer<M, Filter<S, F>, First, Found<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<Filter<S, F>, First, Found<S>>,
    {
        M::run(self.filter(test).source, End)
    }

    /// The only row. It stops at a second one.
    ///
    /// # Errors
    ///
    /// [`NotExactlyOne`] says whether there were none or several.
    pub fn exactly_one(mut self) -> Answer<M, S, Only, OneRow<S>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, Only, OneRow<S>>,
    {
        self.source.want(2);
        M::run(self.source, Only)
    }

    /// Page number `index`, counted from zero, of pages of `size` rows, and the total number of
    /// rows. It reads every row and keeps one page.
    pub fn page(self, index: usize, size: usize) -> Answer<M, S, InOrder<Paging>, Page<S::Item>>
    where
        S::Hold: Keep<S::Item>,
        M: Run<S, InOrder<Paging>, Page<S::Item>>,
    {
        M::run(self.source, InOrder(Paging { skip: index.saturating_mul(size), size }))
    }

    /// Whether there is any row. It stops at the first.
    #[inline]
    pub fn exists(mut self) -> Answer<M, S, Exists<true>, bool>
    where
        M: Run<S, Exists<true>, bool>,
    {
        self.source.want(1);
        M::run(self.source, Exists)
    }

    /// Whether `test` accepts every row. It stops at the first that it rejects.
    pub fn all_match<F>(self, test: F) -> Answer<M, Filter<S, Not<F>>, Exists<false>, bool>
    where
        F: Fn(&S::Row) -> bool,
        M: Run<Filter<S, Not<F>>, Exists<false>, bool>,
    {
        M::run(self.filter(Not(test)).source, Exists)
    }

    /// Folds the rows into `init`, in order. A locked row is shown under its guard.
    #[inline]
    pub fn fold<B, F>(self, init: B, step: F) -> Answer<M, S, UserFold<B, FoldStep<F>>, B>
    where
        F: FnMut(B, &S::Row) -> B,
        M: Run<S, UserFold<B, FoldStep<F>>, B>,
    {
        M::run(self.source, Folding::start_with(init, FoldStep(step)))
    }

    /// Shows each row to `visit`, in order. A locked row is shown under its guard.
    #[inline]
    pub fn for_each<F>(self, visit: F) -> Answer<M, S, UserFold<(), EachStep<F>>, ()>
    where
        F: FnMut(&S::Row),
        M: Run<S, UserFold<(), EachStep<F>>, ()>,
    {
        M::run(self.source, Folding::start_with((), EachStep(visit)))
    }
}

impl<'a, T: 'a, S: Source<Item = &'a mut T, Hold = Given>> LazyQuery<S> {
    /// Changes each row of a [`query_mut`](crate::QueryableMut::query_mut), and counts them.
    ///
    /// ```
    /// use keyquery::prelude::*;
    ///
    /// let mut stock = vec![0, 3, 0];
    /// let restocked = stock.query_mut().where_row(|&n| n == 0).update(|n| *n = 10);
    /// assert_eq!((restocked, stock), (2, vec![10, 3, 10]));
    /// ```
    pub fn update(self, change: impl FnMut(&mut T)) -> usize {
        self.into_iter().map(change).fold(0, |count, ()| count + 1)
    }
}
