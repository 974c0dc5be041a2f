//! `+ - * / %`, negation and `ABS`. Integers give the exact result or panic; they never wrap.

use std::borrow::Borrow;
use std::ops;

use super::Val;
use super::number::{Meet, Number, Promoted, convert};
use crate::value::{Base, Foreign, Kind, Nullness, Or, Text};

/// An operator on numbers.
pub trait Operator {
    fn on_i64(a: i64, b: i64) -> Option<i64>;
    fn on_i128(a: i128, b: i128) -> Option<i128>;
    fn on_f64(a: f64, b: f64) -> f64;
}

/// A kind to which the operator `Op` applies, with the kind `K` on its right. `SA` and `SB`, the
/// types that the two are stored as, serve the message.
#[diagnostic::on_unimplemented(
    message = "cannot do this arithmetic on `{SA}` and `{SB}`",
    label = "not two numbers",
    note = "to join text, write `format!(..)`"
)]
pub trait Arithmetic<Op, K: Kind, SA, SB>: Kind {
    type Stored;
    type Kind;
    /// `None` if the result does not exist or does not fit.
    fn apply(a: &Self::Base, b: &K::Base) -> Option<Self::Stored>;
}

#[diagnostic::do_not_recommend]
impl<Op: Operator, A: Number<Wide: Meet<B::Wide>>, B: Number, SA, SB> Arithmetic<Op, B, SA, SB>
    for A
{
    type Stored = Promoted<A, B>;
    type Kind = Promoted<A, B>;

    #[inline(always)]
    fn apply(&a: &A, &b: &B) -> Option<Self::Stored> {
        if !(A::INTEGER && B::INTEGER) {
            return Number::from_number(Op::on_f64(a.to_f64(), b.to_f64()));
        }
        let narrow = i64::from_number(a).zip(i64::from_number(b));
        match narrow.and_then(|(a, b)| Op::on_i64(a, b)) {
            Some(result) => Number::from_number(result),
            None => Number::from_number(Op::on_i128(a.to_i128()?, b.to_i128()?)?),
        }
    }
}

macro_rules! operators {
    ($($name:ident $checked:ident $op:tt;)*) => {$(
        pub struct $name;

        impl Operator for $name {
            #[inline(always)]
            fn on_i64(a: i64, b: i64) -> Option<i64> {
                a.$checked(b)
            }
            fn on_i128(a: i128, b: i128) -> Option<i128> {
                a.$checked(b)
            }
            #[inline(always)]
            fn on_f64(a: f64, b: f64) -> f64 {
                a $op b
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T, K, SA, SB> Arithmetic<$name, K, SA, SB> for Foreign<T>
        where
            T: ops::$name<K::Base> + Clone,
            K: Kind<Base: Clone>,
        {
            type Stored = T::Output;
            type Kind = Foreign<T::Output>;

            #[inline]
            fn apply(a: &T, b: &K::Base) -> Option<T::Output> {
                Some(a.clone() $op b.clone())
            }
        }
    )*};
}
operators! {
    Add checked_add +;
    Sub checked_sub -;
    Mul checked_mul *;
    Div checked_div /;
    Rem checked_rem %;
}

/// `text` is the expression as written, for the message of a panic.
#[inline(always)]
pub fn compute<Op, SA, KA, NA, SB, KB, NB>(
    _operator: Op,
    (a, b): (Val<SA, KA, NA>, Val<SB, KB, NB>),
    text: &'static str,
) -> Val<KA::Stored, KA::Kind, Or<NA, NB>>
where
    KA: Arithmetic<Op, KB, SA, SB>,
    KB: Kind,
    SA: Borrow<Base<KA>>,
    SB: Borrow<Base<KB>>,
    NA: Nullness,
    NB: Nullness,
{
    let apply = |(a, b): (SA, SB)| KA::apply(a.borrow(), b.borrow()).unwrap_or_else(|| fail(text));
    Val::new(a.0.zip(b.0).map(apply))
}

#[cold]
fn fail(text: &str) -> ! {
    panic!("query!: `{text}` overflows or divides by zero; `NULLIF(divisor, 0)` gives NULL instead")
}

/// A kind with a sign.
#[diagnostic::on_unimplemented(message = "`{S}` has no sign", label = "expected a number")]
pub trait Signed<S> {
    type Stored;
    type Kind;
    /// The negation, or if `only_negative` the absolute value.
    fn negate(value: S, only_negative: bool) -> Option<Self::Stored>;
}

#[diagnostic::do_not_recommend]
impl<A: Number> Signed<A> for A {
    type Stored = A::Wide;
    type Kind = A::Wide;

    #[inline(always)]
    fn negate(value: A, only_negative: bool) -> Option<A::Wide> {
        match value.to_i128() {
            Some(n) if only_negative => Number::from_number(n.checked_abs()?),
            Some(n) => Number::from_number(n.checked_neg()?),
            None if A::INTEGER => None,
            None if only_negative => Number::from_number(value.to_f64().abs()),
            None => Number::from_number(-value.to_f64()),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<S: Borrow<T>, T: ops::Neg<Output = T> + PartialOrd + Clone> Signed<S> for Foreign<T> {
    type Stored = T;
    type Kind = Self;

    fn negate(value: S, only_negative: bool) -> Option<T> {
        let (value, negated) = (value.borrow(), -value.borrow().clone());
        Some(if only_negative && *value > negated { value.clone() } else { negated })
    }
}

#[inline(always)]
pub fn negate<S, K: Signed<S>, N>(
    value: Val<S, K, N>,
    only_negative: bool,
    text: &'static str,
) -> Val<K::Stored, K::Kind, N> {
    Val::new(value.0.map(|value| K::negate(value, only_negative).unwrap_or_else(|| fail(text))))
}

/// A kind that can take the type which arithmetic would give it.
pub trait Widen<S> {
    type Stored;
    type Kind;
    fn widen(value: S) -> Self::Stored;
}

impl<A: Number> Widen<A> for A {
    type Stored = A::Wide;
    type Kind = A::Wide;
    #[inline(always)]
    fn widen(value: A) -> A::Wide {
        convert(value)
    }
}

macro_rules! already_wide {
    ($([$($generics:tt)*] $kind:ty),*) => {$(
        impl<S, $($generics)*> Widen<S> for $kind {
            type Stored = S;
            type Kind = Self;
            #[inline(always)]
            fn widen(value: S) -> S {
                value
            }
        }
    )*};
}
already_wide!([T] Foreign<T>, [] Text, [] bool, [] char);

/// Prepares a key to be matched with a key that arithmetic made.
#[inline(always)]
pub fn widen<S, K: Widen<S>, N>(value: Val<S, K, N>) -> Val<K::Stored, K::Kind, N> {
    Val::new(value.0.map(K::widen))
}
