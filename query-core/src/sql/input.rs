//! The sources in a `FROM` clause.
//!
//! Each becomes a [`Lending`], whose rows outlive the query, or a [`Transient`], whose rows do not.
//! The two have methods of the same names with different signatures; generated code calls
//! whichever it has.

use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::scan::scan;
use super::{
    Clones, Cut, FirstRows, Hints, Lends, Listing, Never, Outlet, RowType, Scattered, Slice,
    Slotted,
};
use crate::error::FailureSlot;
use crate::exec::{Outcome, State};
use crate::predicate::{Always, Predicate};
use crate::query::stage::Filter;
use crate::query::{IntoSource, Keep, LazyQuery, Moved, Queryable, Scan, Source};
use crate::table::{Table, TableRows};

/// Borrows a named collection, through any smart pointer around it, or moves a named lazy query.
pub trait NamedSource<const MET: bool>: Sized {
    /// For a type with a lifetime, the compiler shows this name in place of our message.
    #[inline(always)]
    fn needs_a_collection_or_a_query(self) -> Self {
        self
    }
}

impl<'a, C: Collection<'a, MET> + ?Sized, const MET: bool> NamedSource<MET> for &'a C {}
impl<S, M> NamedSource<true> for LazyQuery<S, M> {}

/// Moves a named iterator.
pub trait NamedIterator<const MET: bool>: Sized {
    #[inline]
    fn needs_a_collection_or_a_query(self) -> Self {
        self
    }
}

impl<I: Collection<'static, MET, true>, const MET: bool> NamedIterator<MET> for I {}

/// What [`NamedSource`] borrows, or if `MOVED` an iterator. With two impls for each, the compiler blames
/// this trait and shows its message.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in FROM",
    label = "not a collection or a query",
    note = "for a collection inside a lock, name its guard"
)]
pub trait Collection<'a, const MET: bool, const MOVED: bool = false> {}

#[diagnostic::do_not_recommend]
impl<I: Iterator> Collection<'_, true, true> for I {}

#[diagnostic::do_not_recommend]
impl<'a, C: ?Sized + 'a> Collection<'a, true> for C where &'a C: IntoSource {}

#[diagnostic::do_not_recommend]
impl<C: Never + ?Sized, const MOVED: bool> Collection<'_, false, MOVED> for C {}

/// A collection that is a slice.
pub trait Contiguous<T> {
    fn slice(&self) -> &[T];
}

macro_rules! contiguous {
    ($([$($generics:tt)*] $ty:ty),*) => {$(
        impl<T, $($generics)*> Contiguous<T> for $ty {
            #[inline]
            fn slice(&self) -> &[T] {
                self
            }
        }
    )*};
}
contiguous!([] [T], [const N: usize] [T; N], [] Vec<T>, [] Box<[T]>, [] Rc<[T]>, [] Arc<[T]>);
contiguous!([] Rc<Vec<T>>, [] Arc<Vec<T>>, [] &mut [T], [] &mut Vec<T>);

impl<T, C: Contiguous<T> + ?Sized> Contiguous<T> for &C {
    #[inline]
    fn slice(&self) -> &[T] {
        C::slice(self)
    }
}

/// Finds out what kind of source `T` is, as `probe` does for values.
#[inline(always)]
pub fn origin<T>(_source: &T) -> IfTable<T> {
    IfTable(IfSlice(IfReferences(IfIterator(AnySource(PhantomData)))))
}

/// Declares types of which each dereferences to the next.
macro_rules! tried_in_turn {
    ($last:ident) => {
        pub struct $last<T>(PhantomData<T>);
    };
    ($first:ident, $next:ident $(, $rest:ident)*) => {
        pub struct $first<T>($next<T>);

        impl<T> Deref for $first<T> {
            type Target = $next<T>;
            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        tried_in_turn!($next $(, $rest)*);
    };
}
tried_in_turn!(IfTable, IfSlice, IfReferences, IfIterator, AnySource);

impl<'a, T, K> IfTable<&'a Table<T, K>> {
    #[inline]
    pub fn open(&self, table: &'a Table<T, K>) -> Lending<'a, T, &'a Table<T, K>> {
        Lending::new(table)
    }
}

impl<'a, C: Queryable + Contiguous<C::Row> + ?Sized> IfSlice<&'a C> {
    #[inline]
    pub fn open(&self, rows: &'a C) -> Lending<'a, C::Row, &'a [C::Row]> {
        Lending::new(rows.slice())
    }
}

impl<'a, T: 'a, I: Iterator<Item = &'a T>> IfReferences<I> {
    #[inline]
    pub fn open(&self, rows: I) -> Lending<'a, T, Streamed<Scan<I>>> {
        Lending::new(Streamed(Scan::new(rows), None))
    }
}

impl<I: Iterator> IfIterator<I> {
    #[inline]
    pub fn open(&self, rows: I) -> Transient<Moved<I, I::Item>> {
        Transient(Moved::new(rows))
    }
}

impl<T> AnySource<T> {
    #[inline]
    pub fn open<S: Open<MET>, const MET: bool>(&self, source: S) -> S::Opened {
        source.open()
    }
}

/// Anything that can stand in `FROM`. The second impl keeps a mistake to one error, as those of
/// the demands do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in FROM",
    label = "not a collection or a query",
    note = "name the collection itself, or an iterator over it",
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
    type Opened = Lending<'a, T, Streamed<S>>;
    fn open(source: S) -> Self::Opened {
        Lending::new(Streamed(source, None))
    }
}

impl<T, S> Input<T, S> for T {
    type Opened = Transient<S>;
    fn open(source: S) -> Transient<S> {
        Transient(source)
    }
}

/// Rows that outlive the query: a slice, a table, or [`Streamed`].
pub struct Lending<'a, T, R>(R, PhantomData<&'a T>);

/// Rows that are locked, or that the query owns.
pub struct Transient<S>(S);

/// A source, and the order of which only the first rows are wanted.
pub struct Streamed<S>(S, Option<FirstRows>);

/// What a [`Lending`] reads.
pub trait Lender<'a, T: 'a> {
    type Source: Source<Row = T, Item = &'a T>;
    fn source(self) -> (Self::Source, Option<FirstRows>);
}

impl<'a, T> Lender<'a, T> for &'a [T] {
    type Source = Scan<std::slice::Iter<'a, T>>;
    #[inline(always)]
    fn source(self) -> (Self::Source, Option<FirstRows>) {
        (Scan::new(self.iter()), None)
    }
}

impl<'a, T, K> Lender<'a, T> for &'a Table<T, K> {
    type Source = TableRows<'a, T, K>;
    #[inline]
    fn source(self) -> (Self::Source, Option<FirstRows>) {
        (self.lazy_query().source, None)
    }
}

impl<'a, T: 'a, S: Source<Row = T, Item = &'a T>> Lender<'a, T> for Streamed<S> {
    type Source = S;
    #[inline(always)]
    fn source(self) -> (S, Option<FirstRows>) {
        (self.0, self.1)
    }
}

impl<T, R> Lending<'_, T, R> {
    #[inline(always)]
    fn new(rows: R) -> Self {
        Self(rows, PhantomData)
    }

    #[inline(always)]
    pub fn ownership(&self) -> Lends {
        Lends
    }

    #[inline(always)]
    pub fn row_type(&self) -> RowType<T> {
        RowType(PhantomData)
    }

    /// Whether reading it may take locks.
    #[inline(always)]
    pub fn may_lock(&self) -> bool {
        false
    }
}

impl<'a, T, R: Lender<'a, T>> Lending<'a, T, R> {
    /// Folds the rows for which `keep` holds, as they come.
    #[inline(always)]
    pub fn scan<P: Predicate<T>, Z: State>(
        self,
        failures: &FailureSlot,
        keep: &P,
        start: impl FnOnce(Option<usize>) -> Z,
        step: impl Fn(&mut Z, &'a T) -> Outcome,
    ) -> Outcome<Z> {
        scan(
            self.0.source(),
            failures,
            keep,
            start,
            #[inline(always)]
            |state, held| step(state, held.item()),
        )
    }
}

/// The method by which a slice counts its rows, for another source.
macro_rules! count_by_scan {
    () => {
        #[inline(always)]
        pub fn count_into<U, P>(&self, _out: &mut Outlet<'_, U>, _keep: &P) -> bool {
            false
        }
    };
}

/// The methods by which a source with indexes learns of conditions, for one without.
macro_rules! ignore_hints {
    () => {
        #[inline(always)]
        pub fn narrowed<H>(self, _hints: H, _first_rows: Option<FirstRows>) -> Self {
            self
        }
        pub fn access_path<H>(&self, _hints: H, _first_rows: Option<FirstRows>) -> Option<String> {
            None
        }
    };
}

fn all_rows<T>(expected: Option<usize>) -> Listing<T> {
    Listing::new(Cut::ALL, expected)
}

impl<'a, T> Lending<'a, T, &'a [T]> {
    ignore_hints!();

    /// Whether `out` only wants the number of rows that `keep` holds for, which it is then given.
    /// A loop that does nothing else needs no branch.
    #[inline(always)]
    pub fn count_into<U>(&self, out: &mut Outlet<'_, U>, keep: &impl Predicate<T>) -> bool {
        let Some(count) = out.count() else { return false };
        let mut kept = 0;
        for row in self.0 {
            kept += usize::from(keep.holds(row));
        }
        *count = kept;
        true
    }

    /// The rows in a form whose `relation` can be read again: all that `keep` holds for, at least.
    #[inline(always)]
    pub fn gather<P>(self, _failures: &FailureSlot, _keep: &P) -> Self {
        self
    }

    #[inline(always)]
    pub fn relation(&self) -> Slice<'a, T> {
        Slice(self.0)
    }
}

impl<'a, T, K> Lending<'a, T, &'a Table<T, K>> {
    count_by_scan!();

    /// Says that all rows that will be kept meet `hints`.
    #[inline]
    #[allow(clippy::type_complexity)]
    pub fn narrowed<H: Predicate<T>>(
        self,
        hints: impl Fn() -> Outcome<Option<H>>,
        first_rows: Option<FirstRows>,
    ) -> Lending<'a, T, Streamed<Filter<TableRows<'a, T, K>, Hints<H>>>> {
        let condition = Hints(if self.0.is_empty() { None } else { hints().ok().flatten() });
        Lending::new(Streamed(Filter { source: self.0.source().0, condition }, first_rows))
    }

    /// How the table would be read.
    pub fn access_path<H: Predicate<T>>(
        &self,
        hints: impl Fn() -> Outcome<Option<H>>,
        first_rows: Option<FirstRows>,
    ) -> Option<String> {
        let (mut plan, hints) = (Vec::new(), Hints(hints().ok().flatten()));
        let source = Filter { source: self.0.source().0, condition: hints };
        source.explain(&Always, first_rows.as_ref().and_then(FirstRows::top), &mut plan);
        plan.into_iter().next()
    }

    #[inline]
    pub fn gather<P>(self, _failures: &FailureSlot, _keep: &P) -> Self {
        self
    }

    #[inline]
    pub fn relation(&self) -> Slotted<'a, T, K> {
        Slotted::new(self.0)
    }
}

impl<'a, T, S: Source<Row = T, Item = &'a T>> Lending<'a, T, Streamed<S>> {
    ignore_hints!();
    count_by_scan!();

    pub fn gather(
        self,
        failures: &FailureSlot,
        keep: &impl Predicate<T>,
    ) -> Lending<'a, T, Vec<&'a T>> {
        Lending::new(
            self.scan(failures, keep, all_rows, Listing::push)
                .map_or(Vec::new(), Listing::finish::<false>),
        )
    }
}

impl<'a, T> Lending<'a, T, Vec<&'a T>> {
    #[inline]
    pub fn relation(&self) -> Scattered<'_, 'a, T> {
        Scattered(&self.0)
    }
}

impl<S: Source> Transient<S> {
    ignore_hints!();
    count_by_scan!();

    pub fn ownership(&self) -> Clones {
        Clones
    }

    pub fn row_type(&self) -> RowType<S::Row> {
        RowType(PhantomData)
    }

    pub fn may_lock(&self) -> bool {
        true
    }

    #[inline(always)]
    pub fn scan<P: Predicate<S::Row>, Z: State>(
        self,
        failures: &FailureSlot,
        keep: &P,
        start: impl FnOnce(Option<usize>) -> Z,
        step: impl Fn(&mut Z, &S::Row) -> Outcome,
    ) -> Outcome<Z> {
        scan(
            (self.0, None),
            failures,
            keep,
            start,
            #[inline(always)]
            |state, held| step(state, held.row()),
        )
    }

    pub fn gather(self, failures: &FailureSlot, keep: &impl Predicate<S::Row>) -> Kept<S::Item>
    where
        S::Hold: Keep<S::Item>,
    {
        let rows =
            scan((self.0, None), failures, keep, all_rows, |rows, held| rows.push(held.keep()));
        Kept(rows.map_or(Vec::new(), Listing::finish::<false>))
    }
}

pub struct Kept<T>(Vec<T>);

impl<T> Kept<T> {
    #[inline]
    pub fn relation(&self) -> Slice<'_, T> {
        Slice(&self.0)
    }
}
