//! The tests and sort keys of a field that has marked fields of its own.
//!
//! Each step is composed at run time, so that a type may contain itself.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::RuntimeFields;
use super::column::{Reach, ValueOf, comes_out};
use super::fields::{Key, Nested, Test, names};
use super::filter::{Block, FieldTest, places};
use super::order::FieldOrder;
use crate::path::{Path, Place};
use crate::predicate::Constraint;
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

pub fn one<T, M: 'static, U: RuntimeFields + 'static>() -> Nested<T>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    Nested {
        test: |walk, question| {
            Ok(Box::new(Hop::<M, Test<U>, false>(walk.test(question)?, PhantomData)))
        },
        key: |walk| Ok(Box::new(Hop::<M, Key<U>, false>(walk.key()?, PhantomData))),
        names: names::<U>,
    }
}

pub fn many<T, M: 'static, U: RuntimeFields + 'static>() -> Nested<T>
where
    T: Reach<M, Path: Path<Value: Nest<Inner = U>>>,
{
    Nested {
        test: |walk, question| {
            Ok(Box::new(Hop::<M, Test<U>, true>(walk.test(question)?, PhantomData)))
        },
        key: |walk| Err(walk.unsortable()),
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

impl<T, M: 'static, U> FieldTest<T> for Hop<M, Test<U>, false>
where
    T: Reach<M, Path: Place<T> + Path<Value: Nest<Inner = U>>>,
{
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        self.0.is(truth, within::<T, M, U>(row))
    }

    fn sift(&self, truth: bool, rows: &Block<'_, T>, open: u64) -> u64 {
        let mut inner: Block<'_, U> = [None; _];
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

impl<T, M, U> FieldTest<T> for Hop<M, Test<U>, true>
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

impl<T, M: 'static, U> FieldOrder<T> for Hop<M, Key<U>, false>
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
