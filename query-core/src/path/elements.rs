//! The collections that have elements, and how a field's type leads to one.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::sync::Arc;

use crate::value::{Decoy, Impossible};

/// A collection. `None` in place of one has no elements.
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

/// A type that `each()` can walk. The compiler infers `Via`, since no type is both a collection
/// that is walked [`Direct`]ly and one that is [`Dereferenced`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a collection",
    label = "only a collection has elements to walk",
    note = "the collections of `indexmap` and `slotmap` need keyquery's features of those names"
)]
pub trait Iterable<Via> {}

#[diagnostic::do_not_recommend]
impl<C: Deref<Target: Elements>> Iterable<Dereferenced> for C {}

#[diagnostic::do_not_recommend]
impl<C> Iterable<Decoy> for C where Decoy: Impossible<C> {}

/// A way from a `C` to its elements.
pub trait Traverse<C>: 'static {
    type Element;
    fn elements(collection: &C) -> impl Iterator<Item = &Self::Element>;
}

/// A [`Traverse`] that can lend the elements mutably.
pub trait TraverseMut<C>: Traverse<C> {
    fn elements_mut(collection: &mut C) -> impl Iterator<Item = &mut Self::Element>;
}

/// The value is a collection.
#[derive(Clone, Copy, Debug)]
pub struct Direct;

impl<C: Elements> Traverse<C> for Direct {
    type Element = C::Element;
    #[inline]
    fn elements(collection: &C) -> impl Iterator<Item = &C::Element> {
        C::elements(collection)
    }
}

impl<C: ElementsMut> TraverseMut<C> for Direct {
    #[inline]
    fn elements_mut(collection: &mut C) -> impl Iterator<Item = &mut C::Element> {
        C::elements_mut(collection)
    }
}

/// The value dereferences to a collection, as a `Vec` does to a slice.
#[derive(Clone, Copy, Debug)]
pub struct Dereferenced;

impl<C: Deref<Target: Elements>> Traverse<C> for Dereferenced {
    type Element = <C::Target as Elements>::Element;
    #[inline]
    fn elements(collection: &C) -> impl Iterator<Item = &Self::Element> {
        <C::Target>::elements(collection)
    }
}

impl<C: DerefMut<Target: ElementsMut>> TraverseMut<C> for Dereferenced {
    #[inline]
    fn elements_mut(collection: &mut C) -> impl Iterator<Item = &mut Self::Element> {
        <C::Target>::elements_mut(collection)
    }
}

/// Implements `Elements` for collections of `T`, and `ElementsMut` where a second method is named.
macro_rules! elements {
    (direct: $([$($generics:tt)*] $ty:ty => $($method:ident)+;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Iterable<Direct> for $ty {}
        elements!([$($generics)*] $ty => $($method)+);
    )*};
    (dereferenced: $($generics:tt $ty:ty => $($method:ident)+;)*) => {$(
        elements!($generics $ty => $($method)+);
    )*};
    ([$($generics:tt)*] $ty:ty => $iter:ident) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Elements for $ty {
            type Element = T;
            #[inline]
            fn elements(&self) -> impl Iterator<Item = &T> {
                self.$iter()
            }
        }
    };
    ([$($generics:tt)*] $ty:ty => $iter:ident $iter_mut:ident) => {
        elements!([$($generics)*] $ty => $iter);
        impl<$($generics)*> ElementsMut for $ty {
            #[inline]
            fn elements_mut(&mut self) -> impl Iterator<Item = &mut T> {
                self.$iter_mut()
            }
        }
    };
}
elements! { direct:
    [T] [T] => iter iter_mut;
    [T, const N: usize] [T; N] => iter iter_mut;
    [T] VecDeque<T> => iter iter_mut;
    [T] LinkedList<T> => iter iter_mut;
    [K, T, S] HashMap<K, T, S> => values values_mut;
    [K, T] BTreeMap<K, T> => values values_mut;
    [T, S] HashSet<T, S> => iter;
    [T] BTreeSet<T> => iter;
    [T] BinaryHeap<T> => iter;
}
elements! { dereferenced:
    [T] Vec<T> => iter iter_mut;
    [T: Clone] Cow<'_, [T]> => iter;
}
#[cfg(feature = "indexmap")]
elements! { direct:
    [K, T, S] indexmap::IndexMap<K, T, S> => values values_mut;
    [T, S] indexmap::IndexSet<T, S> => iter;
}
#[cfg(feature = "slotmap")]
elements! { direct:
    [K: slotmap::Key, T] slotmap::SlotMap<K, T> => values values_mut;
    [K: slotmap::Key, T] slotmap::DenseSlotMap<K, T> => values values_mut;
    [K: slotmap::Key, T] slotmap::SecondaryMap<K, T> => values values_mut;
    [K: slotmap::Key, T, S: std::hash::BuildHasher]
        slotmap::SparseSecondaryMap<K, T, S> => values values_mut;
}

#[cfg(feature = "smallvec")]
#[diagnostic::do_not_recommend]
impl<A: smallvec::Array> Elements for smallvec::SmallVec<A> {
    type Element = A::Item;
    #[inline]
    fn elements(&self) -> impl Iterator<Item = &A::Item> {
        self.iter()
    }
}

#[cfg(feature = "smallvec")]
impl<A: smallvec::Array> ElementsMut for smallvec::SmallVec<A> {
    #[inline]
    fn elements_mut(&mut self) -> impl Iterator<Item = &mut A::Item> {
        self.iter_mut()
    }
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
impl<C: Elements> Iterable<Direct> for Option<C> {}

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
