//! The rules of equality and order for each family of types.

use std::cmp::Ordering;
use std::hash::Hash;
use std::marker::PhantomData;

use super::{Coder, Direction, Half, Packed, Rank, Seed, bytes};

/// The width of a value that does not fit in a word.
pub const WIDE: u32 = 1 << 10;

/// A family of types that follow the same rules. A number is its own kind.
pub trait Kind {
    /// The borrowed form in which values are compared.
    type Base: ?Sized;
    /// The bits that tell any two values apart, or `WIDE`.
    const BITS: u32 = WIDE;

    /// Whether a value is known to have bytes outside its row.
    const IS_INDIRECT: bool = false;

    /// Shows `visit` those bytes.
    #[inline(always)]
    fn indirect_bytes(_value: &Self::Base, _visit: impl Fn(&[u8]) + Copy) {}

    /// A hash on which `==` values agree, if the kind has one without further bounds.
    #[inline(always)]
    fn fingerprint(_value: &Self::Base, _seed: &Seed) -> Option<u64> {
        None
    }
}

pub type Base<K> = <K as Kind>::Base;

/// A kind that can be a key.
#[diagnostic::on_unimplemented(
    message = "cannot use this column as a key: its type is not `Hash` and `Eq`",
    label = "cannot be grouped or joined",
    note = "derive `Hash`, `PartialEq` and `Eq` for the type, or go on to one of its fields with `then`"
)]
pub trait Equate: Kind {
    fn code<'s>(value: &Self::Base, coder: Coder<'s>) -> Coder<'s>;
    /// Whether two values belong in one group.
    fn same(a: &Self::Base, b: &Self::Base) -> bool;
    #[inline(always)]
    fn half(_value: &Self::Base) -> Option<Half> {
        None
    }
    /// The value as a whole key, if that has no exact code but is short.
    #[inline(always)]
    fn packed(_value: &Self::Base) -> Option<Packed> {
        None
    }
    /// Whether the value equals itself in a join, as NaN does not.
    #[inline(always)]
    fn joins(_value: &Self::Base) -> bool {
        true
    }

    /// `same`, with all nulls in one group.
    #[inline(always)]
    fn same_or_null(a: Option<&Self::Base>, b: Option<&Self::Base>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) => Self::same(a, b),
            _ => a.is_none() && b.is_none(),
        }
    }
}

/// A kind with a total order.
#[diagnostic::on_unimplemented(
    message = "cannot order by this column: its type is not `Ord`",
    label = "has no order",
    note = "derive `Ord` for the type, or go on to one of its fields with `then`"
)]
pub trait Sort: Kind {
    /// For a primitive number, the nearest `f64`.
    const APPROXIMATE: Option<fn(&Self::Base) -> f64> = None;
    /// Whether some values are not [comparable](Self::is_comparable).
    const HAS_NAN: bool = false;

    fn order(a: &Self::Base, b: &Self::Base, direction: Direction) -> Ordering;
    #[inline(always)]
    fn rank(_value: &Self::Base, rank: &mut Rank, _direction: Direction) {
        rank.skip(WIDE);
    }
    /// Whether `<` and `>` follow the order for this value, as they do not for NaN.
    #[inline]
    fn is_comparable(_value: &Self::Base) -> bool {
        true
    }
}

/// A type without values, for a second impl that keeps the compiler from inferring through the
/// first, so that a mistake gets the trait's own message.
pub enum Decoy {}

impl Kind for Decoy {
    type Base = Self;
}

/// Implements the rules for a type that maps to a word in an order-preserving way.
macro_rules! word_kind {
    ($ty:ty, $bits:expr, |$value:ident| $word:expr, $joins:expr $(, $number:item)*) => {
        const _: () = {
            #[inline(always)]
            fn word($value: $ty) -> u64 {
                $word
            }
            impl Kind for $ty {
                type Base = $ty;
                const BITS: u32 = $bits;
                #[inline(always)]
                fn fingerprint(value: &$ty, seed: &Seed) -> Option<u64> {
                    Some(seed.hash(word(*value)))
                }
            }
            #[diagnostic::do_not_recommend]
            impl Equate for $ty {
                #[inline(always)]
                fn code<'s>(value: &$ty, coder: Coder<'s>) -> Coder<'s> {
                    coder.word(word(*value), $bits)
                }
                #[inline(always)]
                fn same(a: &$ty, b: &$ty) -> bool {
                    word(*a) == word(*b)
                }
                #[inline(always)]
                fn half(value: &$ty) -> Option<Half> {
                    Some((word(*value), 0))
                }
                #[inline(always)]
                fn joins(value: &$ty) -> bool {
                    ($joins)(*value)
                }
            }
            #[diagnostic::do_not_recommend]
            impl Sort for $ty {
                $($number)*

                #[inline(always)]
                fn order(a: &$ty, b: &$ty, direction: Direction) -> Ordering {
                    direction.apply(word(*a).cmp(&word(*b)))
                }
                #[inline(always)]
                fn rank(value: &$ty, rank: &mut Rank, direction: Direction) {
                    rank.word(word(*value), $bits, direction);
                }
                #[inline]
                fn is_comparable(value: &$ty) -> bool {
                    Self::joins(value)
                }
            }
        };
    };
}

macro_rules! integer_kinds {
    ($($ty:ty)*) => {$(
        word_kind!($ty, <$ty>::BITS, |value| value.abs_diff(<$ty>::MIN) as u64, |_| true,
            const APPROXIMATE: Option<fn(&$ty) -> f64> = Some(|&value| value as f64););
    )*};
}
integer_kinds!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
word_kind!(bool, 1, |value| u64::from(value), |_| true);
word_kind!(char, 21, |value| u64::from(value), |_| true);

macro_rules! float_kind {
    ($ty:ty, $bits:ty, $signed:ty) => {
        word_kind!(
            $ty,
            <$bits>::BITS,
            |value| {
                // Adding zero turns -0.0 into 0.0. Negative numbers then have all their bits
                // flipped and the others their sign bit, which makes the bits count upwards.
                let bits = (value + 0.0).to_bits();
                let flip = ((bits as $signed >> (<$bits>::BITS - 1)) | <$signed>::MIN) as $bits;
                u64::from(if value.is_nan() { <$bits>::MAX } else { bits ^ flip })
            },
            |value: $ty| !value.is_nan(),
            const APPROXIMATE: Option<fn(&$ty) -> f64> = Some(|&value| value.into());,
            const HAS_NAN: bool = true;
        );
    };
}
float_kind!(f32, u32, i32);
float_kind!(f64, u64, i64);

/// The kind of `String`, `&str` and the other string types.
pub struct Text;

/// The kind of a type that brings its own `Eq`, `Hash` and `Ord`.
pub struct Foreign<T>(PhantomData<fn() -> T>);

impl<T> Kind for Foreign<T> {
    type Base = T;
}

#[diagnostic::do_not_recommend]
impl<T: Hash + Eq> Equate for Foreign<T> {
    #[inline(always)]
    fn code<'s>(value: &T, coder: Coder<'s>) -> Coder<'s> {
        coder.hash(value)
    }
    #[inline(always)]
    fn same(a: &T, b: &T) -> bool {
        a == b
    }
}

#[diagnostic::do_not_recommend]
impl<T: Ord> Sort for Foreign<T> {
    #[inline(always)]
    fn order(a: &T, b: &T, direction: Direction) -> Ordering {
        direction.apply(a.cmp(b))
    }
}

/// Implements the rules for an integer of which only the first 64 bits fit in a rank.
macro_rules! wide_integer_kinds {
    ($($ty:ty)*) => {$(
        impl Kind for $ty {
            type Base = $ty;
            #[inline(always)]
            fn fingerprint(value: &$ty, seed: &Seed) -> Option<u64> {
                Some(seed.hash(value))
            }
        }
        #[diagnostic::do_not_recommend]
        impl Equate for $ty {
            #[inline(always)]
            fn code<'s>(value: &$ty, coder: Coder<'s>) -> Coder<'s> {
                coder.hash(value)
            }
            #[inline(always)]
            fn same(a: &$ty, b: &$ty) -> bool {
                a == b
            }
        }
        #[diagnostic::do_not_recommend]
        impl Sort for $ty {
            #[inline(always)]
            fn order(a: &$ty, b: &$ty, direction: Direction) -> Ordering {
                direction.apply(a.cmp(b))
            }
            #[inline]
            fn rank(value: &$ty, rank: &mut Rank, direction: Direction) {
                rank.word((value.abs_diff(<$ty>::MIN) >> 64) as u64, 64, direction);
            }
        }
    )*};
}
wide_integer_kinds!(u128 i128);

impl Kind for Text {
    type Base = str;
    const IS_INDIRECT: bool = true;

    #[inline(always)]
    fn indirect_bytes(text: &str, visit: impl Fn(&[u8]) + Copy) {
        visit(text.as_bytes());
    }
    #[inline(always)]
    fn fingerprint(text: &str, seed: &Seed) -> Option<u64> {
        Some(seed.hash(text))
    }
}

#[diagnostic::do_not_recommend]
impl Equate for Text {
    #[inline(always)]
    fn code<'s>(text: &str, coder: Coder<'s>) -> Coder<'s> {
        coder.text(text)
    }
    #[inline(always)]
    fn same(a: &str, b: &str) -> bool {
        bytes::are_equal(a.as_bytes(), b.as_bytes())
    }
    #[inline(always)]
    fn half(text: &str) -> Option<Half> {
        bytes::half(text.as_bytes())
    }
    #[inline(always)]
    fn packed(text: &str) -> Option<Packed> {
        Packed::of_text(text.as_bytes())
    }
}

#[diagnostic::do_not_recommend]
impl Sort for Text {
    #[inline]
    fn order(a: &str, b: &str, direction: Direction) -> Ordering {
        direction.apply(bytes::order(a.as_bytes(), b.as_bytes()))
    }
    #[inline]
    fn rank(text: &str, rank: &mut Rank, direction: Direction) {
        rank.word(bytes::prefix(text.as_bytes()), 64, direction);
    }
}
