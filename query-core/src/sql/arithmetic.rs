//! `+ - * / %`, negation and `ABS`. Integers give the exact result or fail; they never wrap.

use std::borrow::Borrow;
use std::ops;

use super::Val;
use super::number::{Number, Promote, Promoted};
use crate::exec::{Failure, Halt, Outcome};
use crate::value::{Foreign, Kind, Nullness, Or};

/// An operator on numbers.
pub trait Operation {
    const DIVIDES: bool;
    fn on_i64(a: i64, b: i64) -> Option<i64>;
    fn on_i128(a: i128, b: i128) -> Option<i128>;
    fn on_f64(a: f64, b: f64) -> f64;
}

/// A kind, stored as `SA`, to which the operator `Op` applies, with the kind `K` stored as `SB` on
/// its right.
#[diagnostic::on_unimplemented(
    message = "cannot do this arithmetic on `{SA}` and `{SB}`",
    label = "not two numbers",
    note = "join text with CONCAT, add to a date with `n * INTERVAL \"1 day\"`, and CAST a float that meets a `Decimal`"
)]
pub trait Arithmetic<Op, K: Kind, SA, SB>: Kind {
    type Stored;
    type Kind;
    fn apply(a: &SA, b: &SB) -> Result<Self::Stored, Failure>;
}

#[diagnostic::do_not_recommend]
impl<Op: Operation, A: Number<Wide: Promote<B::Wide>>, B: Number, SA, SB> Arithmetic<Op, B, SA, SB>
    for A
where
    SA: Borrow<A>,
    SB: Borrow<B>,
{
    type Stored = Promoted<A, B>;
    type Kind = Promoted<A, B>;

    #[inline(always)]
    fn apply(a: &SA, b: &SB) -> Result<Self::Stored, Failure> {
        let (a, b): (A, B) = (*a.borrow(), *b.borrow());
        let result = if const { !(A::INTEGER && B::INTEGER) } {
            Number::from_number(Op::on_f64(a.to_f64(), b.to_f64()))
        } else if let (Some(a), Some(b)) = (i64::from_number(a), i64::from_number(b))
            && let Some(result) = Op::on_i64(a, b)
        {
            Number::from_number(result)
        } else {
            return wide::<Op, _, _, _>(a, b);
        };
        result.ok_or(Failure::Overflow)
    }
}

/// Integer arithmetic that an `i64` cannot do.
fn wide<Op: Operation, A: Number, B: Number, R: Number>(a: A, b: B) -> Result<R, Failure> {
    if Op::DIVIDES && b.to_i128() == Some(0) {
        return Err(Failure::DivisionByZero);
    }
    let result = a.to_i128().zip(b.to_i128()).and_then(|(a, b)| Op::on_i128(a, b));
    result.and_then(R::from_number).ok_or(Failure::Overflow)
}

macro_rules! operators {
    ($($name:ident $checked:ident $op:tt $divides:literal;)*) => {$(
        pub struct $name;

        impl Operation for $name {
            const DIVIDES: bool = $divides;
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
            SA: Borrow<T>,
            SB: Borrow<K::Base>,
        {
            type Stored = T::Output;
            type Kind = Foreign<T::Output>;

            #[inline]
            fn apply(a: &SA, b: &SB) -> Result<T::Output, Failure> {
                Ok(T::clone(a.borrow()) $op K::Base::clone(b.borrow()))
            }
        }
    )*};
}
operators! {
    Add checked_add + false;
    Sub checked_sub - false;
    Mul checked_mul * false;
    Div checked_div / true;
    Rem checked_rem % true;
}

type Calculated<S, K, NA, NB> = Outcome<Val<S, K, Or<NA, NB>>>;

/// `text` is the expression as written, for the message of a failure.
#[inline(always)]
pub fn compute<Op, SA, KA, NA, SB, KB, NB>(
    _operator: Op,
    (a, b): (Val<SA, KA, NA>, Val<SB, KB, NB>),
    text: &'static str,
) -> Calculated<KA::Stored, KA::Kind, NA, NB>
where
    KA: Arithmetic<Op, KB, SA, SB>,
    KB: Kind,
    NA: Nullness,
    NB: Nullness,
{
    let (Some(a), Some(b)) = (a.0, b.0) else { return Ok(Val::new(None)) };
    match KA::apply(&a, &b) {
        Ok(result) => Ok(Val::new(Some(result))),
        Err(failure) => Err(Halt::Failed(failure, text)),
    }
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
) -> Outcome<Val<K::Stored, K::Kind, N>> {
    let Some(value) = value.0 else { return Ok(Val::new(None)) };
    let result = K::negate(value, only_negative).ok_or(Halt::Failed(Failure::Overflow, text))?;
    Ok(Val::new(Some(result)))
}
