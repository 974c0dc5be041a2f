//! The types in which numbers of different types meet.

use crate::value::Kind;

/// A primitive number. It is its own kind.
#[diagnostic::on_unimplemented(
    message = "expected a number, found `{Self}`",
    label = "not a number"
)]
pub trait Number: Kind<Base = Self> + Copy + PartialOrd {
    /// What arithmetic on it gives: `i64`, `i128`, `f32` or `f64`.
    type Wide: Number;
    const INTEGER: bool;

    /// The value as an integer, if it is one and fits.
    fn to_i128(self) -> Option<i128>;
    /// A form in which any two integers compare correctly.
    fn to_ordered(self) -> (bool, u128);
    fn to_f64(self) -> f64;
    /// The same number in this type; `None` if an integer does not fit.
    fn from_number<A: Number>(value: A) -> Option<Self>;
}

pub trait Integer: Number {}

macro_rules! number {
    ($($ty:ty),* => $wide:ty, $integer:literal, |$value:ident| $from:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {
            type Wide = $wide;
            const INTEGER: bool = $integer;

            #[inline(always)]
            fn to_i128(self) -> Option<i128> {
                ($integer && (self < 0 as $ty) == ((self as i128) < 0)).then_some(self as i128)
            }
            #[inline(always)]
            fn to_ordered(self) -> (bool, u128) {
                if self >= 0 as $ty { (true, self as u128) } else { (false, self as i128 as u128) }
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline(always)]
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

/// Converts a number, and panics if an integer does not fit.
#[inline(always)]
pub fn convert<A: Number, B: Number>(value: A) -> B {
    B::from_number(value)
        .unwrap_or_else(|| does_not_fit(value.to_f64(), std::any::type_name::<B>()))
}

#[cold]
fn does_not_fit(value: f64, ty: &str) -> ! {
    panic!("query!: the integer {value} does not fit in {ty}")
}

/// How the wide types of two numbers combine.
pub trait Meet<Other> {
    /// The type of their sum.
    type Result: Number;
    /// The type in which they are compared.
    type Compared: PartialOrd;
    fn compared<A: Number>(value: A) -> Self::Compared;
}

pub type Promoted<A, B> = <<A as Number>::Wide as Meet<<B as Number>::Wide>>::Result;

macro_rules! meet {
    ($($a:ty, $b:ty);* => $result:ty, $compared:ty, $convert:expr) => {$(
        impl Meet<$b> for $a {
            type Result = $result;
            type Compared = $compared;
            #[inline(always)]
            fn compared<A: Number>(value: A) -> $compared {
                $convert(value)
            }
        }
    )*};
}
meet!(i64, i64 => i64, i128, convert);
meet!(i64, i128; i128, i64; i128, i128 => i128, (bool, u128), A::to_ordered);
meet!(f32, f32 => f32, f32, convert);
// `rating = 4.1` has to find the `f32` that was written as 4.1.
meet!(f32, f64; f64, f32 => f64, f32, convert);
meet!(f64, f64; f64, i64; i64, f64; f64, i128; i128, f64 => f64, f64, convert);
meet!(f32, i64; i64, f32; f32, i128; i128, f32 => f64, f64, convert);
