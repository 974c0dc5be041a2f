//! Numbers of different types: how they compare, and the type in which they are added.

use crate::predicate::comparison::{Comparison, Equal};
use crate::value::{Equate, Kind};

/// A primitive number. It is its own kind.
#[diagnostic::on_unimplemented(
    message = "expected a number, found `{Self}`",
    label = "not a number"
)]
pub trait Number: Kind<Base = Self> + Equate + Copy + PartialOrd {
    /// What arithmetic on it gives: `i64`, `i128`, `f32` or `f64`.
    type Wide: Number;
    const INTEGER: bool;
    const SIGNED: bool;

    /// The value as an integer, if it is one and fits.
    fn to_i128(self) -> Option<i128>;
    /// A form in which any two integers compare correctly.
    fn to_ordered(self) -> (bool, u128);
    /// Rust's `as`.
    fn as_i128(self) -> i128;
    fn to_f64(self) -> f64;
    /// The nearest number in this type; `None` if an integer does not fit.
    fn from_number<A: Number>(value: A) -> Option<Self>;
}

pub trait Integer: Number {}

macro_rules! number {
    ($($ty:ty),* => $wide:ty, $integer:literal, |$value:ident| $from:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {
            type Wide = $wide;
            const INTEGER: bool = $integer;
            const SIGNED: bool = <$ty>::MIN != 0 as $ty;

            #[inline]
            fn to_i128(self) -> Option<i128> {
                ($integer && (self < 0 as $ty) == ((self as i128) < 0)).then_some(self as i128)
            }
            #[inline]
            fn to_ordered(self) -> (bool, u128) {
                if self >= 0 as $ty { (true, self as u128) } else { (false, self as i128 as u128) }
            }
            #[inline(always)]
            fn as_i128(self) -> i128 {
                self as i128
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline]
            fn from_number<A: Number>($value: A) -> Option<Self> {
                $from
            }
        }
    )*};
}

macro_rules! integers {
    ($($ty:ty),* => $wide:ty) => {
        number!($($ty),* => $wide, true, |value| match value.to_ordered() {
            (true, magnitude) => magnitude.try_into().ok(),
            (false, bits) => (bits as i128).try_into().ok(),
        });
        $(impl Integer for $ty {})*
    };
}
integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => i64);
integers!(u128, i128 => i128);
number!(f32 => f32, false, |value| Some(value.to_f64() as f32));
number!(f64 => f64, false, |value| Some(value.to_f64()));

/// An operator that compares any two numbers.
pub trait NumberComparison:
    Comparison<i128> + Comparison<(bool, u128)> + Comparison<f32> + Comparison<f64>
{
}

impl<Op> NumberComparison for Op where
    Op: Comparison<i128> + Comparison<(bool, u128)> + Comparison<f32> + Comparison<f64>
{
}

/// Whether one is an `f32` and the other an `f64`. They compare as `f32`s, because `rating = 4.1`
/// has to find the `f32` that was written as 4.1.
pub const fn meet_as_f32<A: Number, B: Number>() -> bool {
    !A::INTEGER && !B::INTEGER && A::BITS != B::BITS
}

/// Compares exactly, apart from [`meet_as_f32`].
#[inline(always)]
pub fn compare_numbers<Op: NumberComparison, A: Number, B: Number>(a: A, b: B) -> bool {
    if const { A::INTEGER && B::INTEGER && A::BITS <= 64 && B::BITS <= 64 } {
        Op::apply(&a.as_i128(), &b.as_i128())
    } else if const { A::INTEGER && B::INTEGER } {
        Op::apply(&a.to_ordered(), &b.to_ordered())
    } else if const { meet_as_f32::<A, B>() } {
        Op::apply(&(a.to_f64() as f32), &(b.to_f64() as f32))
    } else if may_round(a) || may_round(b) {
        compare_large::<Op, _, _>(a, b)
    } else {
        Op::apply(&a.to_f64(), &b.to_f64())
    }
}

/// Whether this is an integer that an `f64` may not hold.
#[inline(always)]
fn may_round<A: Number>(value: A) -> bool {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    A::INTEGER && A::BITS > 32 && (value.to_f64() >= EXACT || value.to_f64() <= -EXACT)
}

/// Rounding keeps the order, so only a tie has to be looked at, and there the float is whole.
#[cold]
fn compare_large<Op: NumberComparison, A: Number, B: Number>(a: A, b: B) -> bool {
    if a.to_f64() != b.to_f64() {
        Op::apply(&a.to_f64(), &b.to_f64())
    } else if a.to_f64() == u128::MAX as f64 {
        // The float is 2^128, above every integer.
        Op::apply(&i128::from(B::INTEGER), &i128::from(A::INTEGER))
    } else {
        Op::apply(&a.to_ordered(), &b.to_ordered())
    }
}

/// The number of type `B` that equals `value`, if there is one.
#[inline]
pub fn exactly<A: Number, B: Number>(value: A) -> Option<B> {
    let converted = B::from_number(value)?;
    ((A::INTEGER && B::INTEGER) || compare_numbers::<Equal, _, _>(value, converted))
        .then_some(converted)
}

/// The type of the sum of two wide numbers.
pub trait Promote<Other> {
    type Result: Number;
}

pub type Promoted<A, B> = <<A as Number>::Wide as Promote<<B as Number>::Wide>>::Result;

macro_rules! promote {
    ($($a:ty, $b:ty);* => $result:ty) => {$(
        impl Promote<$b> for $a {
            type Result = $result;
        }
    )*};
}
promote!(i64, i64 => i64);
promote!(i64, i128; i128, i64; i128, i128 => i128);
promote!(f32, f32 => f32);
promote!(f32, f64; f64, f32; f64, f64; f64, i64; i64, f64; f64, i128; i128, f64 => f64);
promote!(f32, i64; i64, f32; f32, i128; i128, f32 => f64);
