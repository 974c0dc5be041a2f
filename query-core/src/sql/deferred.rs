//! A `query!` as the source of a lazy query.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Clones, Lends, Partial, RowType};
use crate::path::{Flow, GO};
use crate::predicate::Predicate;
use crate::query::{Fed, Given, Held, HeldBy, LazyQuery, Pace, Pass, Plan, Source, Top};

/// Where a query's result rows go: into a `Vec`, or on to a later step.
pub struct Outlet<'s, T> {
    rows: Vec<T>,
    next: Option<&'s mut dyn FnMut(T) -> Flow>,
    stops: bool,
    wanted: usize,
}

impl<T> Outlet<'_, T> {
    /// How many rows will be read at most.
    #[inline]
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    #[inline]
    pub fn expect(mut self, rows: Option<usize>) -> Self {
        if self.next.is_none() {
            self.rows.reserve(rows.unwrap_or(0));
        }
        self
    }

    #[inline(always)]
    pub fn push(&mut self, row: T) -> Flow {
        match &mut self.next {
            Some(next) => return next(row),
            None => self.rows.push(row),
        }
        GO
    }

    #[inline]
    pub fn send(mut self, rows: Vec<T>) -> Self {
        match &mut self.next {
            Some(next) => _ = rows.into_iter().try_for_each(next),
            None => self.rows = rows,
        }
        self
    }
}

impl<T> Partial for Outlet<'_, T> {
    fn merge(&mut self, later: Self) {
        self.rows.extend(later.rows);
    }
    #[inline(always)]
    fn stops(&self) -> bool {
        self.stops
    }
}

/// A query's sources and variables. Opening it inside the query's closure moves all of them in,
/// while whatever else the closure names is borrowed.
pub struct Captures<T>(pub T);

impl<T> Captures<T> {
    #[inline(always)]
    pub fn open(self) -> T {
        self.0
    }
}

/// The compiled query, waiting for a terminal. It gives `T`s, which later steps see as `Row`s.
pub struct Deferred<F, T, Row = T> {
    run: Option<F>,
    wanted: usize,
    plan: &'static str,
    rows: PhantomData<fn(&Row) -> T>,
}

#[inline(always)]
pub fn defer<T, F: for<'s> FnOnce(Outlet<'s, T>) -> Outlet<'s, T>>(
    plan: &'static str,
    run: F,
) -> LazyQuery<Deferred<F, T>> {
    LazyQuery::over(Deferred { run: Some(run), wanted: usize::MAX, plan, rows: PhantomData })
}

/// A query that selects whole rows. If their source lends them, later steps see the rows
/// themselves, as in the builder: the inherent `whole_rows` then hides that of [`OwnedRows`].
pub struct Selected<Flavor, F, T>(pub Flavor, pub LazyQuery<Deferred<F, T>>);

impl<'a, F, Row> Selected<Lends, F, &'a Row> {
    #[inline(always)]
    pub fn whole_rows(self) -> LazyQuery<Deferred<F, &'a Row, Row>> {
        let Deferred { run, wanted, plan, .. } = self.1.source;
        LazyQuery::over(Deferred { run, wanted, plan, rows: PhantomData })
    }
}

impl<Row: Copy> RowType<Row> {
    /// A `Copy` row is copied whatever its source does. This hides [`SourceFlavor::when_selected`].
    #[inline(always)]
    pub fn when_selected<Flavor>(self, _source: Flavor) -> Clones {
        Clones
    }
}

pub trait SourceFlavor: Sized {
    #[inline(always)]
    fn when_selected<Flavor>(self, source: Flavor) -> Flavor {
        source
    }
}

impl<Row> SourceFlavor for RowType<Row> {}

pub trait OwnedRows<F, T> {
    fn whole_rows(self) -> LazyQuery<Deferred<F, T>>;
}

impl<Flavor, F, T> OwnedRows<F, T> for Selected<Flavor, F, T> {
    #[inline(always)]
    fn whole_rows(self) -> LazyQuery<Deferred<F, T>> {
        self.1
    }
}

/// The text of `EXPLAIN`: the plan, and for each table with indexes how it would be read.
pub fn explain(plan: &str, tables: &[(&str, Option<String>)]) -> String {
    let indexed =
        tables.iter().filter_map(|(alias, way)| Some(format!("\n{alias}: {}", way.as_ref()?)));
    std::iter::once(plan.to_owned()).chain(indexed).collect()
}

impl<Row, T: Borrow<Row>, F> Source for Deferred<F, T, Row>
where
    F: for<'s> FnOnce(Outlet<'s, T>) -> Outlet<'s, T>,
{
    type Row = Row;
    type Item = T;
    type Hold = Given;

    #[inline]
    fn feed<P: Predicate<Row>>(
        &mut self,
        pass: Pass<'_>,
        keep: &P,
        mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
    ) -> Fed {
        let mut next = |row: T| if keep.holds(row.borrow()) { emit(Held::given(row)) } else { GO };
        let stops = pass.pace == Pace::UntilStopped;
        if let Some(run) = self.run.take() {
            run(Outlet { rows: Vec::new(), next: Some(&mut next), stops, wanted: self.wanted });
        }
        Fed::Done
    }

    fn explain<P: Predicate<Row>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
        plan.extend(self.plan.lines().map(String::from));
    }

    fn want(&mut self, rows: usize) {
        self.wanted = self.wanted.min(rows);
    }

    #[inline]
    fn take_all(&mut self) -> Option<Vec<T>> {
        let outlet = Outlet { rows: Vec::new(), next: None, stops: false, wanted: self.wanted };
        Some(self.run.take()?(outlet).rows)
    }
}
