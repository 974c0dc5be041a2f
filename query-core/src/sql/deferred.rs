//! A `query!` as the source of a lazy query.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::{Clones, Lends, RowType};
use crate::error::FailureSlot;
use crate::exec::{Halt, Outcome, State};
use crate::path::{Flow, GO};
use crate::predicate::Predicate;
use crate::query::{Given, Held, HeldBy, LazyQuery, Pace, Pass, Plan, Progress, Source, Top};

/// Takes a query's result rows.
pub struct Outlet<'s, T> {
    to: Destination<'s, T>,
    rows: Vec<T>,
    count: usize,
    /// How many rows will be read at most.
    pub wanted: usize,
    pub failures: &'s FailureSlot,
}

enum Destination<'s, T> {
    List,
    Count,
    Step { next: &'s mut dyn FnMut(T) -> Flow, stops: bool },
}

impl<T> Outlet<'_, T> {
    #[inline]
    pub fn expect(mut self, rows: Option<usize>) -> Self {
        if let (Destination::List, Some(rows)) = (&self.to, rows) {
            self.rows = Vec::with_capacity(rows);
        }
        self
    }

    /// Where to put the number of rows, if that is all that is wanted.
    #[inline]
    pub(super) fn count(&mut self) -> Option<&mut usize> {
        matches!(self.to, Destination::Count).then_some(&mut self.count)
    }

    #[inline(always)]
    pub fn push(&mut self, row: T) -> Outcome {
        match &mut self.to {
            Destination::List => self.rows.push(row),
            Destination::Count => self.count += 1,
            Destination::Step { next, .. } => {
                let GO = next(row) else { return Err(Halt::Enough) };
            }
        }
        Ok(())
    }

    #[inline]
    pub fn send(mut self, rows: Vec<T>) -> Self {
        match &mut self.to {
            Destination::List => self.rows = rows,
            Destination::Count => self.count = rows.len(),
            Destination::Step { next, .. } => {
                for row in rows {
                    let GO = next(row) else { break };
                }
            }
        }
        self
    }
}

impl<T> State for Outlet<'_, T> {
    fn merge(&mut self, later: Self) {
        self.rows.extend(later.rows);
        self.count += later.count;
    }
    #[inline(always)]
    fn stops(&self) -> bool {
        matches!(self.to, Destination::Step { stops: true, .. })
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

/// The compiled query, waiting for a terminal. It gives `T`s, of which later steps see what `V` says.
///
/// It is a source whatever `F` is. A bound on the closure would be asked of it again, for every
/// lifetime, when it is held across an `await`.
pub struct Deferred<F, T, V = AsItems> {
    query: Option<F>,
    call: for<'s> fn(F, Outlet<'s, T>) -> Outcome<Outlet<'s, T>>,
    wanted: usize,
    failures: FailureSlot,
    plan: &'static str,
    view: PhantomData<V>,
}

/// Later steps see the items themselves.
pub struct AsItems;
/// The items are references, and later steps see the rows.
pub struct AsLentRows;

#[inline(always)]
pub fn defer<T, F: for<'s> FnOnce(Outlet<'s, T>) -> Outcome<Outlet<'s, T>>>(
    plan: &'static str,
    query: F,
) -> LazyQuery<Deferred<F, T>> {
    let (failures, view) = (FailureSlot::default(), PhantomData);
    LazyQuery::over(Deferred {
        query: Some(query),
        call: |query, out| query(out),
        wanted: usize::MAX,
        failures,
        plan,
        view,
    })
}

/// A query that selects whole rows. If their source lends them, later steps see the rows
/// themselves, as in the builder: the inherent `whole_rows` then hides that of [`OwnedRows`].
pub struct Selected<Ownership, F, T>(pub Ownership, pub LazyQuery<Deferred<F, T>>);

impl<'a, F, Row> Selected<Lends, F, &'a Row> {
    #[inline(always)]
    pub fn whole_rows(self) -> LazyQuery<Deferred<F, &'a Row, AsLentRows>> {
        let Deferred { query, call, wanted, failures, plan, .. } = self.1.source;
        LazyQuery::over(Deferred { query, call, wanted, failures, plan, view: PhantomData })
    }
}

impl<Row: Copy> RowType<Row> {
    /// A `Copy` row is copied whatever its source does. This hides [`SourceOwnership::when_selected`].
    #[inline(always)]
    pub fn when_selected<Ownership>(self, _source: Ownership) -> Clones {
        Clones
    }
}

pub trait SourceOwnership: Sized {
    #[inline(always)]
    fn when_selected<Ownership>(self, source: Ownership) -> Ownership {
        source
    }
}

impl<Row> SourceOwnership for RowType<Row> {}

pub trait OwnedRows<F, T> {
    fn whole_rows(self) -> LazyQuery<Deferred<F, T>>;
}

impl<Ownership, F, T> OwnedRows<F, T> for Selected<Ownership, F, T> {
    #[inline(always)]
    fn whole_rows(self) -> LazyQuery<Deferred<F, T>> {
        self.1
    }
}

/// The text of `EXPLAIN`: the plan, and for each table with indexes how it would be read.
pub fn explain(plan: &str, tables: &[(&str, Option<String>)]) -> String {
    let indexed =
        tables.iter().filter_map(|(alias, path)| Some(format!("\n{alias}: {}", path.as_ref()?)));
    std::iter::once(plan.to_owned()).chain(indexed).collect()
}

impl<F, T, V> Deferred<F, T, V> {
    /// The rows that were listed, and the number that were counted.
    #[inline(always)]
    fn run<'s>(&'s mut self, to: Destination<'s, T>) -> Option<(Vec<T>, usize)> {
        let (query, wanted, failures) = (self.query.take()?, self.wanted, &self.failures);
        match (self.call)(query, Outlet { to, rows: Vec::new(), count: 0, wanted, failures }) {
            Ok(outlet) => return Some((outlet.rows, outlet.count)),
            Err(Halt::Failed(failure, text)) => failures.report(failure.error(text)),
            Err(Halt::Enough) => {}
        }
        Some((Vec::new(), 0))
    }
}

macro_rules! deferred_source {
    ([$($generics:tt)*] $view:ty, $item:ty) => {
        impl<$($generics)*, F> Source for Deferred<F, $item, $view> {
            type Row = T;
            type Item = $item;
            type Hold = Given;

            #[inline(always)]
            fn feed<P: Predicate<T>>(
                &mut self,
                pass: Pass<'_>,
                keep: &P,
                mut emit: impl FnMut(HeldBy<'_, Self>) -> Flow,
            ) -> Progress {
                let mut next = |row: $item| {
                    if P::ALWAYS || keep.holds(row.borrow()) { emit(Held::given(row)) } else { GO }
                };
                self.run(Destination::Step { next: &mut next, stops: pass.pace == Pace::UntilStopped });
                Progress::Done
            }

            fn report_to(&mut self, failures: &FailureSlot) {
                self.failures = failures.clone();
            }

            fn explain<P: Predicate<T>>(&self, _keep: &P, _top: Option<Top<'_>>, plan: &mut Plan) {
                plan.extend(self.plan.lines().map(String::from));
            }

            #[inline]
            fn want(&mut self, rows: usize) {
                self.wanted = self.wanted.min(rows);
            }

            #[inline(always)]
            fn take_all(&mut self) -> Option<Vec<$item>> {
                Some(self.run(Destination::List)?.0)
            }

            #[inline(always)]
            fn take_count(&mut self) -> Option<usize> {
                Some(self.run(Destination::Count)?.1)
            }
        }
    };
}
deferred_source!([T] AsItems, T);
deferred_source!(['a, T] AsLentRows, &'a T);
