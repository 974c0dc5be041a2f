//! The sources in a `FROM` clause.
//!
//! Each becomes a [`Lasting`], whose rows outlive the query, or a [`Passing`], whose rows do not.
//! The two have methods of the same names with different signatures; generated code calls
//! whichever it has.

use std::marker::PhantomData;
use std::ops::Deref;

use super::{Clones, Cut, Lends, Never, Partial, RowType};
use crate::path::{Flow, Route, Step};
use crate::predicate::Predicate;
use crate::query::{IntoSource, Keep, LazyQuery, Pace, Pass, Queryable, RowSet, Scan, Source, Top};
use crate::value::Direction;

/// Borrows a named collection, through any smart pointer around it, or moves a named lazy query.
pub trait Named<const MET: bool>: Sized {
    /// For a type with a lifetime, the compiler shows this name in place of our message.
    #[inline(always)]
    fn needs_a_collection_or_a_query(self) -> Self {
        self
    }
}

impl<'a, C: Collection<'a, MET> + ?Sized, const MET: bool> Named<MET> for &'a C {}
impl<S, M> Named<true> for LazyQuery<S, M> {}

/// What [`Named`] borrows. With two impls, the compiler blames this trait and shows its message.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in FROM",
    label = "not a collection or a query",
    note = "wrap an iterator in `LazyQuery::from_iter(..)`; for a collection inside a lock, name its guard"
)]
pub trait Collection<'a, const MET: bool> {}

#[diagnostic::do_not_recommend]
impl<'a, C: ?Sized + 'a> Collection<'a, true> for C where &'a C: IntoSource {}

#[diagnostic::do_not_recommend]
impl<C: Never + ?Sized> Collection<'_, false> for C {}

/// Finds out what kind of source `T` is, as `probe` does for values.
pub fn origin<T>(_source: &T) -> MaybeIndexed<T> {
    MaybeIndexed(MaybeCollection(AnySource(PhantomData)))
}

pub struct MaybeIndexed<T>(MaybeCollection<T>);
pub struct MaybeCollection<T>(AnySource<T>);
pub struct AnySource<T>(PhantomData<T>);

impl<T> Deref for MaybeIndexed<T> {
    type Target = MaybeCollection<T>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Deref for MaybeCollection<T> {
    type Target = AnySource<T>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a, C: Queryable + ?Sized> MaybeCollection<&'a C> {
    #[inline(always)]
    pub fn open(&self, rows: &'a C) -> Lasting<'a, C::Row, Scan<C::Iter<'a>>, Unindexed> {
        Lasting::new(Scan::new(rows.query_iter()), rows.query_slice())
    }
}

impl<T> AnySource<T> {
    #[inline(always)]
    pub fn open<S: Open<MET>, const MET: bool>(&self, source: S) -> S::Opened {
        source.open()
    }
}

/// Anything that can stand in `FROM`. The second impl keeps a mistake to one error, as those of
/// the demands do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in FROM",
    label = "not a collection or a query",
    note = "name the collection itself, or wrap an iterator: `LazyQuery::from_iter(..)`",
    note = "a lock's guard has to outlive the query, so put it in a variable first"
)]
pub trait Open<const MET: bool> {
    type Opened;
    fn open(self) -> Self::Opened;
}

#[diagnostic::do_not_recommend]
impl<T: IntoSource<Item: Input<T::Row, T::Source>>> Open<true> for T {
    type Opened = <T::Item as Input<T::Row, T::Source>>::Opened;
    #[inline(always)]
    fn open(self) -> Self::Opened {
        <T::Item as Input<T::Row, T::Source>>::open(self.into_source())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Never> Open<false> for T {
    type Opened = ();
    fn open(self) {}
}

/// The item type of a source of `Row`s, which tells whether they outlive the query.
pub trait Input<Row, S> {
    type Opened;
    fn open(source: S) -> Self::Opened;
}

impl<'a, T, S> Input<T, S> for &'a T {
    type Opened = Lasting<'a, T, S, Unindexed>;
    fn open(source: S) -> Self::Opened {
        Lasting::new(source, None)
    }
}

impl<T, S> Input<T, S> for T {
    type Opened = Passing<S>;
    fn open(source: S) -> Passing<S> {
        Passing(source)
    }
}

/// A column by its field names.
#[derive(Clone, Copy)]
pub struct Column(pub &'static [&'static str]);

impl Route for Column {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.iter().for_each(|&name| step(Step::Field { ident: name, name }));
    }
}

/// The start of an `ORDER BY` with a `LIMIT`: its first column, whether that is descending,
/// whether nulls come first, whether more columns follow, and the rows wanted.
pub struct FirstRows(pub Column, pub [bool; 3], pub Cut);

/// Marks a source that has no use for hints.
pub struct Unindexed;

pub struct Lasting<'a, T, S, I> {
    pub(super) source: S,
    slice: Option<&'a [T]>,
    pub(super) first_rows: Option<FirstRows>,
    index: PhantomData<I>,
}

pub struct Passing<S>(S);

impl<'a, T, S, I> Lasting<'a, T, S, I> {
    #[inline(always)]
    pub(super) fn new(source: S, slice: Option<&'a [T]>) -> Self {
        Self { source, slice, first_rows: None, index: PhantomData }
    }
}

impl FirstRows {
    pub(super) fn top(&self) -> Option<Top<'_>> {
        let Self(path, [descending, nulls_first, more_parts], cut) = self;
        let direction = Direction { descending: *descending, nulls_first: *nulls_first };
        let top = Top { path, direction, more_parts: *more_parts, rows: cut.end() };
        (top.rows != usize::MAX).then_some(top)
    }
}

/// The methods by which a source with indexes learns of conditions, for one without.
macro_rules! ignore_hints {
    () => {
        #[inline(always)]
        pub fn narrow<H>(self, _column: Column, _hint: H) -> Self {
            self
        }
        #[inline(always)]
        pub fn first_rows(self, _order: FirstRows) -> Self {
            self
        }
        pub fn way(&self) -> Option<String> {
            None
        }
    };
}

impl<T, S> Lasting<'_, T, S, Unindexed> {
    ignore_hints!();
}

#[inline(always)]
fn fold<S: Source, P: Predicate<S::Row>, State: Partial>(
    (mut source, top): (S, Option<Top<'_>>),
    keep: &P,
    start: impl FnOnce(Option<usize>) -> State,
    step: impl Fn(&mut State, crate::query::HeldBy<'_, S>) -> Flow,
) -> State {
    let mut state = start(source.size().filter(|_| P::ALWAYS));
    let pace = if state.stops() { Pace::UntilStopped } else { Pace::All };
    let _ = source.feed(
        Pass { top, ..Pass::blocking(pace) },
        keep,
        #[inline(always)]
        |held| step(&mut state, held),
    );
    state
}

impl<'a, T, S: Source<Row = T, Item = &'a T>, I> Lasting<'a, T, S, I> {
    pub fn flavor(&self) -> Lends {
        Lends
    }

    pub fn row_type(&self) -> RowType<T> {
        RowType(PhantomData)
    }

    /// Folds the rows for which `keep` holds, as they come.
    #[inline(always)]
    pub fn stream<P: Predicate<T>, State: Partial>(
        self,
        keep: &P,
        start: impl FnOnce(Option<usize>) -> State,
        step: impl Fn(&mut State, &'a T) -> Flow,
    ) -> State {
        let top = self.first_rows.as_ref().and_then(FirstRows::top);
        fold(
            (self.source, top),
            keep,
            start,
            #[inline(always)]
            |state, held| step(state, held.item()),
        )
    }

    /// The rows in a form that can be read again: all of a slice, else those for which `keep` holds.
    #[inline]
    pub fn gather(self, keep: &impl Predicate<T>) -> Gathered<'a, T> {
        let start = |rows| super::Listing::new(Cut::ALL, rows);
        Gathered(match self.slice {
            Some(rows) => RowSet::Slice(rows),
            None => RowSet::Picked(self.stream(keep, start, super::Listing::push).finish()),
        })
    }
}

impl<S: Source> Passing<S> {
    ignore_hints!();

    pub fn flavor(&self) -> Clones {
        Clones
    }

    pub fn row_type(&self) -> RowType<S::Row> {
        RowType(PhantomData)
    }

    #[inline(always)]
    pub fn stream<P: Predicate<S::Row>, State: Partial>(
        self,
        keep: &P,
        start: impl FnOnce(Option<usize>) -> State,
        step: impl Fn(&mut State, &S::Row) -> Flow,
    ) -> State {
        fold(
            (self.0, None),
            keep,
            start,
            #[inline(always)]
            |state, held| step(state, held.row()),
        )
    }

    pub fn gather(self, keep: &impl Predicate<S::Row>) -> Kept<S::Item>
    where
        S::Hold: Keep<S::Item>,
    {
        let start = |rows| super::Listing::new(Cut::ALL, rows);
        Kept(fold((self.0, None), keep, start, |rows, held| rows.push(held.keep())).finish())
    }
}

pub struct Gathered<'a, T>(RowSet<'a, T>);
pub struct Kept<T>(Vec<T>);

impl<'a, T> Gathered<'a, T> {
    #[inline(always)]
    pub fn rows(&mut self) -> RowSet<'a, T> {
        std::mem::replace(&mut self.0, RowSet::Slice(&[]))
    }
}

impl<T> Kept<T> {
    #[inline(always)]
    pub fn rows(&mut self) -> RowSet<'_, T> {
        RowSet::Slice(&self.0)
    }
}

impl Lends {
    /// The whole rows that a subquery selected, as a table.
    pub fn table<'a, T>(self, rows: &[&'a T]) -> RowSet<'a, T> {
        RowSet::Picked(rows.to_vec())
    }
}

impl Clones {
    pub fn table<T>(self, rows: &[T]) -> RowSet<'_, T> {
        RowSet::Slice(rows)
    }
}
