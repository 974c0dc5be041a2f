//! Paths into the elements of a collection.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::{Flow, GO, Path, PathFrom, PathMut, Route, Step};
use crate::value::{Class, KNOWN, NotNull};

/// A collection that [`Path::each`] can walk. `None` in place of one has no elements.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a collection",
    label = "only a collection has elements to walk"
)]
pub trait Elements {
    type Element;
    fn elements(&self) -> impl Iterator<Item = &Self::Element>;
}

/// A collection whose elements can be changed in place.
pub trait ElementsMut: Elements {
    fn elements_mut(&mut self) -> impl Iterator<Item = &mut Self::Element>;
}

macro_rules! elements {
    ($([$($generics:tt)*] $ty:ty => $iter:ident $($iter_mut:ident)?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Elements for $ty {
            type Element = T;
            #[inline]
            fn elements(&self) -> impl Iterator<Item = &T> {
                self.$iter()
            }
        }
        elements!(@mut [$($generics)*] $ty, $($iter_mut)?);
    )*};
    (@mut $generics:tt $ty:ty,) => {};
    (@mut [$($generics:tt)*] $ty:ty, $iter_mut:ident) => {
        impl<$($generics)*> ElementsMut for $ty {
            #[inline]
            fn elements_mut(&mut self) -> impl Iterator<Item = &mut T> {
                self.$iter_mut()
            }
        }
    };
}
elements! {
    [T] [T] => iter iter_mut;
    [T, const N: usize] [T; N] => iter iter_mut;
    [T] Vec<T> => iter iter_mut;
    [T] VecDeque<T> => iter iter_mut;
    [T] LinkedList<T> => iter iter_mut;
    [K, T, S] HashMap<K, T, S> => values values_mut;
    [K, T] BTreeMap<K, T> => values values_mut;
    [T, S] HashSet<T, S> => iter;
    [T] BTreeSet<T> => iter;
    [T] BinaryHeap<T> => iter;
}

macro_rules! elements_behind {
    ($($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<C: Elements + ?Sized> Elements for $ty {
            type Element = C::Element;
            #[inline]
            fn elements(&self) -> impl Iterator<Item = &C::Element> {
                C::elements(self)
            }
        }
    )*};
}
elements_behind!(&C, Box<C>, Rc<C>, Arc<C>);

impl<C: ElementsMut + ?Sized> ElementsMut for Box<C> {
    fn elements_mut(&mut self) -> impl Iterator<Item = &mut C::Element> {
        C::elements_mut(self)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Elements> Elements for Option<C> {
    type Element = C::Element;
    fn elements(&self) -> impl Iterator<Item = &C::Element> {
        self.iter().flat_map(C::elements)
    }
}

impl<C: ElementsMut> ElementsMut for Option<C> {
    fn elements_mut(&mut self) -> impl Iterator<Item = &mut C::Element> {
        self.iter_mut().flat_map(C::elements_mut)
    }
}

/// The path made by [`Path::each`].
#[derive(Clone, Copy, Debug)]
pub struct Each<P>(P);

impl<P> Each<P> {
    pub(super) const fn new(collection: P) -> Self {
        Self(collection)
    }
}

impl<P: Route> Route for Each<P> {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.steps(step);
        step(Step::Each);
    }
}

impl<P: Path<Value: Elements>> Path for Each<P> {
    type Value = <P::Value as Elements>::Element;
    type Class = P::ElementClass;
    type ElementClass = Class<KNOWN>;
    const MANY: bool = true;
}

impl<Row, P: PathFrom<Row, Value: Elements>> PathFrom<Row> for Each<P> {
    type Gap = NotNull;

    #[inline]
    fn visit(&self, row: &Row, visit: &mut impl FnMut(Option<&Self::Value>) -> Flow) -> Flow {
        self.0.visit(row, &mut |collection| match collection {
            Some(collection) => collection.elements().try_for_each(|element| visit(Some(element))),
            None => GO,
        })
    }
}

impl<Row, P: PathMut<Row, Value: ElementsMut>> PathMut<Row> for Each<P> {
    fn visit_mut<'r>(&self, row: &'r mut Row, visit: &mut impl FnMut(&'r mut Self::Value))
    where
        Self: 'r,
    {
        self.0.visit_mut(row, &mut |collection| collection.elements_mut().for_each(&mut *visit));
    }
}
