//! Finds out what a marked field's type can do.
//!
//! The derive calls every method of [`Describe`] in turn. Each is an inherent method where its
//! bounds hold, and otherwise the method of [`DescribeFallback`], which changes nothing.

#![allow(missing_docs)]

use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;

use super::column::{self, EachOf, KindOf, PathOf, Reach, ValueOf};
use super::fields::{FieldEntry, FieldKind, NestedField, ValueField};
use super::json::{Json, ToJson};
use super::nested::{self, Nest};
use super::read::{Parsed, Read};
use super::route::FieldRoute;
use crate::path::{BaseOf, Elements, Path, Place, Single, Typed};
use crate::predicate::IsText;
use crate::value::{Foreign, Kind, Operand, Sort, Value};

/// The field `M` of `T`, and what has been found of it.
#[doc(hidden)]
pub struct Describe<T, M, Found = Nothing>(Found, PhantomData<fn(&T) -> M>);

pub struct Nothing;

/// A value that `R` reads.
pub struct ReadBy<T, R>(ValueField<T>, PhantomData<R>);

impl<T, M> Describe<T, M> {
    pub const NEW: Self = Self(Nothing, PhantomData);
}

impl<T, M: 'static> Describe<T, M> {
    fn read_by<R: Read>() -> Describe<T, M, ReadBy<T, R>>
    where
        T: Reach<M, Path: Typed<Kind: Kind<Base: PartialEq> + 'static>>,
        R::Value: Operand<BaseOf<PathOf<T, M>>>,
    {
        let equality = column::equality::<T, M, R>;
        let scalar = ValueField {
            equality,
            range: None,
            pattern: None,
            key: None,
            to_json: None,
            cast: R::cast,
            #[cfg(feature = "engine")]
            address: super::parts::address_of::<T, M>,
        };
        Describe(ReadBy(scalar, PhantomData), PhantomData)
    }
}

impl<T: Reach<M, Path: Place<T> + Path<Value: Nest>>, M: 'static> Describe<T, M> {
    pub fn nested(self) -> Describe<T, M, NestedField<T>>
    where
        <ValueOf<T, M> as Nest>::Inner: 'static,
    {
        Describe(nested::one::<T, M, _>(), PhantomData)
    }
}

impl<T: Reach<M, Path: Path<Value: Elements>>, M> Describe<T, M> {
    pub fn elements(self) -> Describe<T, EachOf<M>> {
        Describe::NEW
    }
}

impl<T: Reach<M, Path: Path<Value: Nest>>, M: 'static> Describe<T, M> {
    pub fn nested_elements(self) -> Describe<T, M, NestedField<T>>
    where
        <ValueOf<T, M> as Nest>::Inner: 'static,
    {
        Describe(nested::many::<T, M, _>(), PhantomData)
    }
}

impl<T: Reach<M, Path: Typed<Kind: Known>>, M: 'static> Describe<T, M> {
    pub fn known(self) -> Describe<T, M, ReadBy<T, KindOf<T, M>>> {
        let mut found = Self::read_by();
        found.0.0.to_json = Some(|row| column::to_json::<T, M>(row, <KindOf<T, M>>::to_json));
        found
    }
}

impl<T: Reach<M, Path: Typed<Kind = Foreign<V>>>, M: 'static, V> Describe<T, M>
where
    V: FromStr<Err: Display> + PartialEq + Send + Sync + 'static,
{
    pub fn explained(self) -> Describe<T, M, ReadBy<T, Parsed<V, true>>> {
        Self::read_by()
    }
}

impl<T: Reach<M, Path: Typed<Kind = Foreign<V>>>, M: 'static, V> Describe<T, M>
where
    V: FromStr + PartialEq + Send + Sync + 'static,
{
    pub fn parsed(self) -> Describe<T, M, ReadBy<T, Parsed<V, false>>> {
        Self::read_by()
    }
}

impl<T, M: 'static, R: Read> Describe<T, M, ReadBy<T, R>>
where
    T: Reach<M, Path: Typed<Kind: Kind<Base: PartialOrd>>>,
    R::Value: Operand<BaseOf<PathOf<T, M>>>,
{
    pub fn ranged(mut self) -> Self {
        self.0.0.range = Some(column::range::<T, M, R>);
        self
    }
}

impl<T: Reach<M, Path: Typed<Kind: IsText>>, M: 'static, R> Describe<T, M, ReadBy<T, R>> {
    pub fn textual(mut self) -> Self {
        self.0.0.pattern = Some(column::pattern::<T, M>);
        self
    }
}

impl<T, M: 'static, R> Describe<T, M, ReadBy<T, R>>
where
    T: Reach<M, Path: Single<T> + Typed<Kind: Sort>>,
{
    pub fn sorted(mut self) -> Self {
        self.0.0.key = Some(column::key::<T, M>);
        self
    }
}

impl<T, M, V: Display, const EXPLAINED: bool> Describe<T, M, ReadBy<T, Parsed<V, EXPLAINED>>>
where
    T: Reach<M, Path: Typed<Kind: Kind<Base = V>>>,
{
    pub fn displayed(mut self) -> Self {
        self.0.0.to_json =
            Some(|row| column::to_json::<T, M>(row, |it| Json::Text(it.to_string())));
        self
    }
}

impl<T: Reach<M>, M, Found> Describe<T, M, Found> {
    pub fn entry(self) -> FieldEntry<T>
    where
        Found: Usable<T, ValueOf<T, M>>,
    {
        FieldEntry { route: FieldRoute::of(&<T as Reach<M>>::path()), kind: self.0.kind() }
    }
}

macro_rules! fallback {
    ($($method:ident)*) => {
        #[doc(hidden)]
        pub trait DescribeFallback: Sized {
            $(fn $method(self) -> Self {
                self
            })*
        }
    };
}
fallback!(nested elements nested_elements known explained parsed ranged textual sorted displayed);

impl<T, M, Found> DescribeFallback for Describe<T, M, Found> {}

/// Holds once something has been found of a field of type `V`.
#[diagnostic::on_unimplemented(
    message = "a request cannot name a field of type `{V}`",
    label = "marked `#[keypath(runtime)]`",
    note = "the type must be a number, text, a date, or `FromStr + PartialEq + Send + Sync`, or have marked fields of its own",
    note = "it may be in an `Option` or a collection"
)]
pub trait Usable<T, V> {
    fn kind(self) -> FieldKind<T>;
}

#[diagnostic::do_not_recommend]
impl<T, V> Usable<T, V> for NestedField<T> {
    fn kind(self) -> FieldKind<T> {
        FieldKind::Nested(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, V, R> Usable<T, V> for ReadBy<T, R> {
    fn kind(self) -> FieldKind<T> {
        FieldKind::Value(self.0)
    }
}

/// A kind that keyquery reads and writes itself.
pub trait Known:
    Sort + ToJson + Kind<Base: PartialOrd> + Read<Value: Operand<<Self as Kind>::Base>>
{
}

impl<K: Sort + ToJson + Kind<Base: PartialOrd> + Read<Value: Operand<K::Base>>> Known for K {}

/// What the type of a marked field must be if it depends on a generic parameter, since nothing
/// else can be found out about it.
#[diagnostic::on_unimplemented(
    message = "a request cannot name a generic field of type `{Self}`",
    label = "not a number, text, a date or an `Option` of one"
)]
pub trait GenericField: Value<Kind: Known> {}

#[diagnostic::do_not_recommend]
impl<V: Value<Kind: Known>> GenericField for V {}
