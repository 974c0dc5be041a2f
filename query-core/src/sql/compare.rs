//! Comparisons and three-valued logic.

use std::borrow::Borrow;
use std::marker::PhantomData;

use super::number::{Number, NumberComparison, compare_numbers};
use super::{Equal, Truth, Val};
use crate::path::Elements;
use crate::predicate::IsText;
use crate::predicate::comparison::Comparison;
use crate::time::internals::TimeLiteral;
use crate::value::{
    Base, Decoy, Foreign, Hasher, Kind, NotNull, Nullable, Nullness, Operand, Or, Pattern, Text,
    ValueList,
};

/// A kind, stored as `SA`, that the operator `Op` compares with the kind `K` stored as `SB`.
#[diagnostic::on_unimplemented(
    message = "cannot compare `{SA}` with `{SB}`",
    label = "the two sides cannot be compared this way",
    note = "a number has no quotes, and text is `'a'` in a query that is a string, else `\"a\"`; an enum's variant is a Rust value, which a string names as `$variable`",
    note = "any other type compares with itself, by its `PartialEq` or `PartialOrd`; a `Decimal` meets a float only through CAST"
)]
pub trait Compares<Op, K: Kind, SA: ?Sized = Base<Self>, SB: ?Sized = Base<K>>: Kind {
    fn compare(a: &SA, b: &SB) -> bool;
}

#[diagnostic::do_not_recommend]
impl<Op: NumberComparison, A: Number, B: Number, SA: Borrow<A>, SB: Borrow<B>>
    Compares<Op, B, SA, SB> for A
{
    #[inline(always)]
    fn compare(a: &SA, b: &SB) -> bool {
        compare_numbers::<Op, A, B>(*a.borrow(), *b.borrow())
    }
}

macro_rules! compares_with_itself {
    ($([$($generics:tt)*] $kind:ty: $base:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Op: Comparison<$base>, SA, SB, $($generics)*> Compares<Op, $kind, SA, SB> for $kind
        where
            SA: Borrow<$base> + ?Sized,
            SB: Borrow<$base> + ?Sized,
        {
            #[inline(always)]
            fn compare(a: &SA, b: &SB) -> bool {
                Op::apply(a.borrow(), b.borrow())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Op, SA, $($generics)*> Compares<Op, Decoy, SA, Decoy> for $kind {
            fn compare(_a: &SA, b: &Decoy) -> bool {
                match *b {}
            }
        }
    )*};
}
compares_with_itself!([T] Foreign<T>: T, [] Text: str, [] bool: bool, [] char: char);
compares_with_itself!([] TimeLiteral: TimeLiteral);

#[inline(always)]
pub fn compare<Op, SA, KA, NA, SB, KB, NB>(
    _operator: Op,
    (a, b): (&Val<SA, KA, NA>, &Val<SB, KB, NB>),
) -> Truth<Or<NA, NB>>
where
    KA: Compares<Op, KB, SA, SB>,
    KB: Kind,
    NA: Nullness,
    NB: Nullness,
{
    Val::new(match (&a.0, &b.0) {
        (Some(a), Some(b)) => Some(KA::compare(a, b)),
        _ => None,
    })
}

/// `IS NOT DISTINCT FROM`: the two are equal, or both null.
#[inline]
pub fn not_distinct<SA, KA, NA, SB, KB, NB>(
    (a, b): (&Val<SA, KA, NA>, &Val<SB, KB, NB>),
) -> Truth<NotNull>
where
    KA: Compares<Equal, KB, SA, SB>,
    KB: Kind,
{
    Val::new(Some(match (&a.0, &b.0) {
        (Some(a), Some(b)) => KA::compare(a, b),
        (a, b) => a.is_none() && b.is_none(),
    }))
}

/// The kind of conditions.
#[diagnostic::on_unimplemented(
    message = "expected a condition, found a value of `{S}`",
    label = "not true or false",
    note = "compare it with something, as in `x <> 0` or `x IS NOT NULL`"
)]
pub trait Condition<S> {
    fn truth(value: S) -> bool;
}

#[diagnostic::do_not_recommend]
impl Condition<bool> for bool {
    #[inline(always)]
    fn truth(value: bool) -> bool {
        value
    }
}

#[inline(always)]
pub fn truth<S, K: Condition<S>, N>(value: Val<S, K, N>) -> Truth<N> {
    Val::new(value.0.map(K::truth))
}

/// Whether a condition is known to be `wanted`.
#[inline(always)]
pub fn is<N>(wanted: bool, condition: &Truth<N>) -> bool {
    match condition.0 {
        Some(truth) => truth == wanted,
        None => false,
    }
}

#[inline(always)]
pub fn not<N>(condition: Truth<N>) -> Truth<N> {
    Val::new(condition.0.map(|truth| !truth))
}

/// `a OR b` if `decisive` is true, `a AND b` if it is false. `b` is `None` if it was skipped
/// because `a` decides.
#[inline(always)]
pub fn connect<N: Nullness, M: Nullness>(
    decisive: bool,
    a: Truth<N>,
    b: Option<Truth<M>>,
) -> Truth<Or<N, M>> {
    let b = b.map_or(Some(decisive), |b| b.0);
    let decided = (a.0 == Some(decisive)) | (b == Some(decisive));
    Val::new((decided | (a.0.is_some() & b.is_some())).then_some(decided == decisive))
}

#[inline(always)]
pub fn is_null<S, K, N>(value: &Val<S, K, N>) -> Truth<NotNull> {
    Val::new(Some(value.0.is_none()))
}

/// `OR` over any number of conditions.
#[inline(always)]
pub fn any<N>(conditions: impl Iterator<Item = Truth<N>>) -> Truth<N> {
    let mut result = Some(false);
    for condition in conditions {
        match condition.0 {
            Some(true) => return condition,
            Some(false) => {}
            None => result = None,
        }
    }
    Val::new(result)
}

/// The Rust collection in `value IN collection`, prepared once.
pub fn value_list<'c, C: Elements + ?Sized, K: Kind<Base: PartialEq>>(
    collection: &'c C,
) -> ValueList<&'c C::Element, K>
where
    &'c C::Element: Operand<K::Base>,
{
    ValueList::new(collection.elements())
}

#[inline(always)]
pub fn is_listed<S: Borrow<K::Base>, K: Kind<Base: PartialEq>, N, V: Operand<K::Base>>(
    value: &Val<S, K, N>,
    list: &ValueList<V, K>,
    hasher: Hasher<K::Base>,
) -> Truth<Nullable> {
    Val::new(list.test(value.0.as_ref().map(Borrow::borrow), hasher))
}

/// A `LIKE` pattern that may be null.
pub struct NullablePattern<N>(Option<Pattern>, PhantomData<N>);

pub fn pattern<S: Borrow<K::Base>, K: IsText, N>(
    text: Val<S, K, N>,
    escape: Option<char>,
    ignore_case: bool,
) -> NullablePattern<N> {
    NullablePattern(
        text.0.map(|text| Pattern::new(K::text(text.borrow()), escape, ignore_case)),
        PhantomData,
    )
}

#[inline(always)]
pub fn like<S: Borrow<K::Base>, K: IsText, N: Nullness, M: Nullness>(
    text: Val<S, K, N>,
    pattern: &NullablePattern<M>,
) -> Truth<Or<N, M>> {
    let both = text.0.zip(pattern.0.as_ref());
    Val::new(both.map(|(text, pattern)| pattern.matches(K::text(text.borrow()))))
}
