//! The tests, sort keys and output of a field that has marked fields of its own.
//!
//! Each step is composed at run time, so that a type may contain itself.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::column::{Reach, ValueOf, comes_out};
use super::compile;
use super::error::Result;
use super::fields::{NestedField, ResourceOutput, RuntimeFields, names};
use super::filter::{BoxedTest, FieldTest, Node, RowBlock, places};
use super::json::Json;
use super::order::{BoxedOrder, FieldOrder};
use super::projection::Projection;
use super::route::FieldRoute;
use super::scope::Scope;
use super::select::SelectItem;
use crate::path::{GO, Path, PathFrom, Place};
use crate::predicate::{Constraint, Inspector};
use crate::value::{Direction, Rank};

/// A type with marked fields, or one behind pointers and `Option`s.
#[doc(hidden)]
pub trait Nest {
    type Inner: RuntimeFields;
    fn inner(&self) -> Option<&Self::Inner>;
}

macro_rules! nest_behind {
    ($($ty:ty),*) => {$(
        impl<N: Nest> Nest for $ty {
            type Inner = N::Inner;
            #[inline(always)]
            fn inner(&self) -> Option<&N::Inner> {
                N::inner(self)
            }
        }
    )*};
}
nest_behind!(&N, Box<N>, Rc<N>, Arc<N>);

impl<N: Nest> Nest for Option<N> {
    type Inner = N::Inner;
    #[inline(always)]
    fn inner(&self) -> Option<&N::Inner> {
        self.as_ref()?.inner()
    }
}

/// Applies `X` to the one row, or with `MANY` to each of the rows, within the field `M`.
struct Hop<M, X, const MANY: bool>(X, PhantomData<fn() -> M>);

/// Asks for a nested row that meets all the conditions or, with `anti`, that there be none. It is
/// never unknown.
struct Semijoin<U> {
    conditions: Vec<Node<U>>,
    anti: bool,
}

impl<U: RuntimeFields> Semijoin<U> {
    fn of(scope: &Scope<'_>) -> Result<Self> {
        Ok(Self { conditions: compile::conditions(scope)?, anti: false })
    }

    fn unfiltered(anti: bool) -> Self {
        Self { conditions: Vec::new(), anti }
    }

    fn matches(&self, row: Option<&U>) -> bool {
        row.is_some() && self.conditions.iter().all(|node| node.is(true, row))
    }

    fn inspect<'p>(&'p self, inspector: &mut dyn Inspector<'p>) {
        if !self.anti {
            self.conditions.iter().for_each(|node| node.inspect(inspector));
        }
    }
}

/// Shows the selected columns of the nested rows that pass their filters.
struct Embedded<U> {
    rows: Semijoin<U>,
    columns: Projection<U>,
}

impl<U: RuntimeFields> Embedded<U> {
    fn of(items: &[SelectItem], scope: &Scope<'_>) -> Result<Self> {
        Ok(Self { rows: Semijoin::of(scope)?, columns: Projection::new(items, scope)? })
    }
}

pub fn one<T, M: 'static, U: RuntimeFields + 'static>() -> NestedField<T>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    NestedField {
        test: |resolver, question| {
            Ok(Box::new(Hop::<M, BoxedTest<U>, false>(resolver.test(question)?, PhantomData)))
        },
        exists: |scope| Ok(Box::new(Hop::<M, _, false>(Semijoin::<U>::of(scope)?, PhantomData))),
        is_null: |null| Box::new(Hop::<M, _, false>(Semijoin::<U>::unfiltered(null), PhantomData)),
        key: |resolver| Ok(Box::new(Hop::<M, BoxedOrder<U>, false>(resolver.key()?, PhantomData))),
        select: |items, scope| {
            Ok(Box::new(Hop::<M, _, false>(Embedded::<U>::of(items, scope)?, PhantomData)))
        },
        names: names::<U>,
    }
}

pub fn many<T, M: 'static, U: RuntimeFields + 'static>() -> NestedField<T>
where
    T: Reach<M, Path: Path<Value: Nest<Inner = U>>>,
{
    NestedField {
        test: |resolver, question| {
            Ok(Box::new(Hop::<M, BoxedTest<U>, true>(resolver.test(question)?, PhantomData)))
        },
        exists: |scope| Ok(Box::new(Hop::<M, _, true>(Semijoin::<U>::of(scope)?, PhantomData))),
        is_null: |null| Box::new(Hop::<M, _, true>(Semijoin::<U>::unfiltered(null), PhantomData)),
        key: |resolver| Err(resolver.unsortable()),
        select: |items, scope| {
            Ok(Box::new(Hop::<M, _, true>(Embedded::<U>::of(items, scope)?, PhantomData)))
        },
        names: names::<U>,
    }
}

#[inline(always)]
fn within<T, M: 'static, U>(row: Option<&T>) -> Option<&U>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    <T as Reach<M>>::path().place(row?)?.inner()
}

impl<T, M: 'static, U> FieldTest<T> for Hop<M, BoxedTest<U>, false>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        self.0.is(truth, within::<T, M, U>(row))
    }

    fn sift(&self, truth: bool, rows: &RowBlock<'_, T>, open: u64) -> u64 {
        let mut inner: RowBlock<'_, U> = [None; _];
        places(open).for_each(|at| inner[at] = within::<T, M, U>(rows[at]));
        self.0.sift(truth, &inner, open)
    }

    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        T: 'p,
    {
        self.0.constraint()
    }
}

impl<T, M, U> FieldTest<T> for Hop<M, BoxedTest<U>, true>
where
    T: Reach<M, Path: Path<Value: Nest<Inner = U>>>,
{
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        comes_out::<T, M>(truth, row, |it| self.0.is(truth, it.and_then(ValueOf::<T, M>::inner)))
    }

    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        T: 'p,
    {
        self.0.constraint()
    }
}

impl<T, M: 'static, U: RuntimeFields> FieldTest<T> for Hop<M, Semijoin<U>, false>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        self.0.matches(within::<T, M, U>(row)) == (truth != self.0.anti)
    }

    fn sift(&self, truth: bool, rows: &RowBlock<'_, T>, open: u64) -> u64 {
        let (mut inner, mut present): (RowBlock<'_, U>, u64) = ([None; _], 0);
        for at in places(open) {
            inner[at] = within::<T, M, U>(rows[at]);
            present |= u64::from(inner[at].is_some()) << at;
        }
        let conditions = self.0.conditions.iter();
        let matching = conditions.fold(present, |open, node| node.sift(true, &inner, open));
        if truth != self.0.anti { matching } else { open & !matching }
    }

    fn inspect<'p>(&'p self, _: &'p FieldRoute, inspector: &mut dyn Inspector<'p>)
    where
        T: 'p,
    {
        self.0.inspect(inspector);
    }
}

impl<T, M, U: RuntimeFields> FieldTest<T> for Hop<M, Semijoin<U>, true>
where
    T: Reach<M, Path: Path<Value: Nest<Inner = U>>>,
{
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        let found =
            comes_out::<T, M>(true, row, |it| self.0.matches(it.and_then(ValueOf::<T, M>::inner)));
        found == (truth != self.0.anti)
    }

    fn inspect<'p>(&'p self, _: &'p FieldRoute, inspector: &mut dyn Inspector<'p>)
    where
        T: 'p,
    {
        self.0.inspect(inspector);
    }
}

impl<T, M, U: RuntimeFields, const MANY: bool> ResourceOutput<T> for Hop<M, Embedded<U>, MANY>
where
    T: Reach<M, Path: Path<Value: Nest<Inner = U>>>,
{
    fn to_json(&self, row: &T) -> Json {
        let Embedded { rows, columns } = &self.0;
        let mut objects = Vec::new();
        _ = <T as Reach<M>>::path().visit(row, &mut |value| {
            let inner = value.and_then(ValueOf::<T, M>::inner);
            objects.extend(inner.filter(|_| rows.matches(inner)).map(|it| columns.object(it)));
            GO
        });
        if MANY { Json::Array(objects) } else { objects.pop().unwrap_or(Json::Null) }
    }
}

impl<T, M: 'static, U> FieldOrder<T> for Hop<M, BoxedOrder<U>, false>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    fn compare(&self, a: Option<&T>, b: Option<&T>, direction: Direction) -> Ordering {
        self.0.compare(within::<T, M, U>(a), within::<T, M, U>(b), direction)
    }

    fn rank(&self, row: Option<&T>, rank: &mut Rank, direction: Direction) {
        self.0.rank(within::<T, M, U>(row), rank, direction);
    }
}
