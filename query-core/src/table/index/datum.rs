//! Turns a predicate's operand back into a value of a column's type.

use std::any::{Any, TypeId};

use crate::time::internals::TimeLiteral;
use crate::value::{Composite, Datum, FloatLiteral, Foreign, Kind, Text};

/// Integers below this are the same number as an `f64`, and no other integer rounds to them.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// A kind whose values can be read from a [`Datum`].
pub trait FromDatum: Kind {
    /// Shows `read` the value, if `datum` is exactly one of this kind's.
    fn with_datum<R>(datum: Datum<'_>, read: impl FnOnce(&Self::Base) -> R) -> Option<R>;
}

#[inline]
fn own<T: Any>(datum: Datum<'_>) -> Option<&T> {
    match datum {
        Datum::Other(value) => value.downcast_ref(),
        _ => None,
    }
}

#[inline]
fn integer(datum: Datum<'_>) -> Option<i128> {
    match datum {
        Datum::Int(n) => Some(n),
        Datum::Float(x) if x.abs() < EXACT as f64 && x as i64 as f64 == x => {
            Some((x as i64).into())
        }
        _ => integer(Datum::Float(own::<FloatLiteral>(datum)?.float)),
    }
}

#[inline]
fn float(datum: Datum<'_>) -> Option<f64> {
    match datum {
        Datum::Float(x) => Some(x),
        Datum::Int(n) if n.unsigned_abs() < EXACT.into() => Some(n as f64),
        _ => own::<FloatLiteral>(datum).map(|literal| literal.float),
    }
}

macro_rules! from_datum {
    ($convert:expr => $($kind:ty),*) => {$(
        impl FromDatum for $kind {
            #[inline]
            fn with_datum<R>(datum: Datum<'_>, read: impl FnOnce(&Self) -> R) -> Option<R> {
                let value: Self = ($convert)(datum).or_else(|| own(datum).copied())?;
                Some(read(&value))
            }
        }
    )*};
}
from_datum!(|datum| Self::try_from(integer(datum)?).ok()
    => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, isize);
from_datum!(integer => i128);
from_datum!(float => f64);
from_datum!(|datum| float(datum).filter(|&x| f64::from(x as f32) == x).map(|x| x as f32) => f32);
from_datum!(|_| None => bool, char);

impl FromDatum for Text {
    #[inline]
    fn with_datum<R>(datum: Datum<'_>, read: impl FnOnce(&str) -> R) -> Option<R> {
        match datum {
            Datum::Text(text) => Some(read(text)),
            _ => None,
        }
    }
}

impl<T: Any> FromDatum for Foreign<T> {
    #[inline]
    fn with_datum<R>(datum: Datum<'_>, read: impl FnOnce(&T) -> R) -> Option<R> {
        match own(datum) {
            Some(value) => Some(read(value)),
            None => converted(datum, TypeId::of::<T>())?.downcast_ref().map(read),
        }
    }
}

/// A number or a date of `query!` in the type `to`, if that has it exactly.
fn converted(datum: Datum<'_>, to: TypeId) -> Option<Box<dyn Any>> {
    #[cfg(feature = "rust_decimal")]
    if to == TypeId::of::<rust_decimal::Decimal>() {
        return Some(Box::new(match datum {
            Datum::Int(n) => crate::value::whole_decimal(n)?,
            _ => own::<FloatLiteral>(datum)?.decimal()?,
        }));
    }
    own::<TimeLiteral>(datum)?.to_type(to)
}

impl<T: Any> FromDatum for Composite<T>
where
    Self: Kind<Base = T>,
{
    fn with_datum<R>(datum: Datum<'_>, read: impl FnOnce(&T) -> R) -> Option<R> {
        own(datum).map(read)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<K: FromDatum<Base: Copy>>(datum: Datum<'_>) -> Option<K::Base> {
        K::with_datum(datum, |&value| value)
    }

    #[test]
    fn exact_values_convert() {
        assert_eq!(read::<u8>(Datum::Int(255)), Some(255));
        assert_eq!(read::<i32>(Datum::Float(-2.0)), Some(-2));
        assert_eq!(read::<f32>(Datum::Int(3)), Some(3.0));
        assert_eq!(read::<u128>(Datum::Other(&u128::MAX)), Some(u128::MAX));
    }

    #[test]
    fn other_values_do_not() {
        assert_eq!(read::<u8>(Datum::Int(256)), None);
        assert_eq!(read::<u8>(Datum::Float(2.5)), None);
        assert_eq!(read::<i64>(Datum::Float(f64::NAN)), None);
        assert_eq!(read::<i64>(Datum::Float(EXACT as f64)), None);
        assert_eq!(read::<f64>(Datum::Int(i128::from(EXACT) + 1)), None);
        assert_eq!(read::<f32>(Datum::Float(0.1)), None);
        assert_eq!(read::<u32>(Datum::Other(&1_u64)), None);
        assert_eq!(read::<bool>(Datum::Null), None);
        assert_eq!(read::<u32>(Datum::Opaque), None);
    }
}
