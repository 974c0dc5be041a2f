//! Comparisons between the inputs of a join, as kernels.
//!
//! Whether the executor can hash or sort by a comparison depends on its operands' types. As in
//! `probe`, method lookup finds out: [`Operands`] has the methods for types that can, and
//! dereferences to [`AnyOperands`] for those that can only be tested.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Deref;

use super::Val;
use super::number::{Number, exactly, meet_as_f32};
use crate::exec::{
    Bitmap, Block, Codes, Encoding, Halt, Kernel, Outcome, Selection, Support, Tuple,
};
use crate::value::{Direction, Equate, Foreign, Kind, Seed, Sort, Text};

/// A kind whose values get the codes of the values of `K` that they equal.
pub trait HashesWith<K: Kind>: Kind {
    const ENCODING: Encoding;
    /// `None` for a value that equals none of the other side's.
    fn left(value: &Self::Base, seed: &Seed) -> Option<u64>;
    fn right(value: &K::Base, seed: &Seed) -> Option<u64>;
}

#[inline(always)]
fn code<K: Equate>(value: &K::Base, seed: &Seed) -> Option<u64> {
    if K::joins(value) { Some(K::code(value, seed.coder(K::BITS)).finish()) } else { None }
}

/// The codes are those of the left type, or of `f32` where the two meet as that.
impl<A: Number, B: Number> HashesWith<B> for A {
    const ENCODING: Encoding = Encoding {
        bits: if meet_as_f32::<A, B>() { 32 } else { A::BITS },
        domain: 1 + A::INTEGER as u8 + 2 * A::SIGNED as u8,
    };

    #[inline(always)]
    fn left(&value: &A, seed: &Seed) -> Option<u64> {
        match const { meet_as_f32::<A, B>() } {
            true => code::<f32>(&(value.to_f64() as f32), seed),
            false => code::<A>(&value, seed),
        }
    }
    #[inline(always)]
    fn right(&value: &B, seed: &Seed) -> Option<u64> {
        match const { meet_as_f32::<A, B>() } {
            true => code::<f32>(&(value.to_f64() as f32), seed),
            false => code::<A>(&exactly(value)?, seed),
        }
    }
}

macro_rules! hashes_with_itself {
    ($([$($generics:tt)*] $kind:ty),*) => {$(
        impl<$($generics)*> HashesWith<$kind> for $kind {
            const ENCODING: Encoding = Encoding { bits: <$kind as Kind>::BITS, domain: 0 };
            #[inline(always)]
            fn left(value: &Self::Base, seed: &Seed) -> Option<u64> {
                code::<Self>(value, seed)
            }
            #[inline(always)]
            fn right(value: &Self::Base, seed: &Seed) -> Option<u64> {
                code::<Self>(value, seed)
            }
        }
    )*};
}
hashes_with_itself!([T: Hash + Eq] Foreign<T>, [] Text, [] bool, [] char);

/// Gives a closure over tuples its parameter's type.
#[inline(always)]
pub fn operand<V, F: Fn(Tuple<'_>) -> Outcome<V>>(value: F) -> F {
    value
}

/// The operands `L` and `R` of a comparison, of the types `A` and `B`, and the test `T` of them.
pub struct AnyOperands<'o, L, R, T, A, B> {
    left: &'o L,
    right: &'o R,
    test: T,
    types: PhantomData<fn() -> (A, B)>,
}

pub struct Operands<'o, L, R, T, A, B>(AnyOperands<'o, L, R, T, A, B>);

#[inline(always)]
pub fn operands<'o, L, R, T, A, B>(
    left: &'o L,
    right: &'o R,
    test: T,
) -> Operands<'o, L, R, T, A, B>
where
    L: Fn(Tuple<'_>) -> Outcome<A>,
    R: Fn(Tuple<'_>) -> Outcome<B>,
    T: Fn(&A, &B) -> bool,
{
    Operands(AnyOperands { left, right, test, types: PhantomData })
}

impl<'o, L, R, T, A, B> Deref for Operands<'o, L, R, T, A, B> {
    type Target = AnyOperands<'o, L, R, T, A, B>;
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// The kernels of a comparison. For an equality with `NULLS`, a null has a code too. An
/// inequality that is `NEGATED` was written as the `NOT` of its opposite, and so holds for NaN.
pub struct Equality<O, const NULLS: bool>(O);
pub struct Inequality<O, const NEGATED: bool>(O);

impl<L, R, T: Copy, A, B> AnyOperands<'_, L, R, T, A, B> {
    #[inline(always)]
    fn copy(&self) -> Self {
        Self { ..*self }
    }
    pub fn equality<const NULLS: bool>(&self) -> Self {
        self.copy()
    }
    pub fn inequality<const NEGATED: bool>(&self) -> Self {
        self.copy()
    }
}

impl<'o, L, R, T: Copy, SA, KA: HashesWith<KB>, NA, SB, KB: Kind, NB>
    Operands<'o, L, R, T, Val<SA, KA, NA>, Val<SB, KB, NB>>
{
    #[inline(always)]
    pub fn equality<const NULLS: bool>(&self) -> Equality<<Self as Deref>::Target, NULLS> {
        Equality(self.0.copy())
    }
}

impl<'o, L, R, T: Copy, SA, KA: Sort, NA, SB, KB: Sort, NB>
    Operands<'o, L, R, T, Val<SA, KA, NA>, Val<SB, KB, NB>>
{
    #[inline(always)]
    pub fn inequality<const NEGATED: bool>(&self) -> Inequality<<Self as Deref>::Target, NEGATED> {
        Inequality(self.0.copy())
    }
}

impl<L, R, T, A, B> Kernel for AnyOperands<'_, L, R, T, A, B>
where
    L: Fn(Tuple<'_>) -> Outcome<A>,
    R: Fn(Tuple<'_>) -> Outcome<B>,
    T: Fn(&A, &B) -> bool,
{
    #[inline]
    fn select(&self, block: &Block, selection: &mut Selection) {
        selection
            .fill(block, &|tuple| Ok((self.test)(&(self.left)(tuple)?, &(self.right)(tuple)?)));
    }
}

impl<L, R, T, SA, KA, NA, SB, KB, NB, const NULLS: bool> Kernel
    for Equality<AnyOperands<'_, L, R, T, Val<SA, KA, NA>, Val<SB, KB, NB>>, NULLS>
where
    L: Fn(Tuple<'_>) -> Outcome<Val<SA, KA, NA>>,
    R: Fn(Tuple<'_>) -> Outcome<Val<SB, KB, NB>>,
    T: Fn(&Val<SA, KA, NA>, &Val<SB, KB, NB>) -> bool,
    KA: HashesWith<KB>,
    KB: Kind,
    SA: Borrow<KA::Base>,
    SB: Borrow<KB::Base>,
{
    fn support(&self) -> Support {
        // The code of null is also that of some value, so it proves nothing.
        Support::Hash(Encoding { bits: KA::ENCODING.bits + 64 * u32::from(NULLS), ..KA::ENCODING })
    }

    fn select(&self, block: &Block, selection: &mut Selection) {
        if const { KA::ENCODING.bits > 64 } {
            self.0.select(block, selection);
        }
    }

    fn encode(&self, operand: usize, block: &Block, codes: &mut Codes, seed: &Seed) {
        let null = if NULLS { Some(u64::MAX) } else { None };
        if operand == 0 {
            codes.fill(block, self.0.left, |value| match &value.0 {
                Some(value) => KA::left(value.borrow(), seed),
                None => null,
            });
        } else {
            codes.fill(block, self.0.right, |value| match &value.0 {
                Some(value) => KA::right(value.borrow(), seed),
                None => null,
            });
        }
    }

    fn reduce(&self, operand: usize, block: &Block, keys: Bitmap<'_>, kept: &mut Selection) {
        if const { KA::ENCODING.bits <= 64 && !NULLS } {
            match operand {
                0 => reduce(self.0.left, KA::left, block, keys, kept),
                _ => reduce(self.0.right, KA::right, block, keys, kept),
            }
        }
    }
}

fn reduce<S: Borrow<K::Base>, K: Kind, N>(
    operand: &impl Fn(Tuple<'_>) -> Outcome<Val<S, K, N>>,
    code: impl Fn(&K::Base, &Seed) -> Option<u64>,
    block: &Block,
    keys: Bitmap<'_>,
    kept: &mut Selection,
) {
    let seed = Seed::default();
    kept.fill(block, &|tuple| match operand(tuple) {
        Ok(Val { 0: Some(key), .. }) if let Some(code) = code(key.borrow(), &seed) => {
            Ok(keys.contains(code))
        }
        other => Ok(other.is_err()),
    });
}

fn order<S: Borrow<K::Base>, K: Sort, N>(
    operand: &impl Fn(Tuple<'_>) -> Outcome<Val<S, K, N>>,
    block: &Block,
    is_negated: bool,
) -> Outcome<Option<Ordering>> {
    let (Some(a), Some(b)) = (operand(block.tuple(0))?.0, operand(block.tuple(1))?.0) else {
        return Ok(None);
    };
    match K::is_comparable(a.borrow()) {
        true => Ok(Some(K::order(a.borrow(), b.borrow(), Direction::default()))),
        false if is_negated => Err(UNORDERED),
        false => Ok(None),
    }
}

/// Tells the executor that a value is of no use to a search. It never fails a query.
const UNORDERED: Halt = Halt::Enough;

fn rank<S: Borrow<K::Base>, K: Sort, N>(
    operand: &impl Fn(Tuple<'_>) -> Outcome<Val<S, K, N>>,
    block: &Block,
    codes: &mut Codes,
    is_negated: bool,
) {
    let approximate = |tuple: Tuple<'_>| {
        let value = operand(tuple)?.0.zip(K::APPROXIMATE).map(|(value, of)| of(value.borrow()));
        if is_negated && value.is_some_and(f64::is_nan) { Err(UNORDERED) } else { Ok(value) }
    };
    codes.fill(block, &approximate, |value| value.and_then(float_rank));
}

/// The code of a float also gives its order.
fn float_rank(value: f64) -> Option<u64> {
    code::<f64>(&value, &Seed::default())
}

/// Whether ranks order the values of two kinds as a comparison does. An `f32` and an `f64` compare
/// as `f32`s.
const fn have_ranks<A: Sort, B: Sort>() -> bool {
    A::APPROXIMATE.is_some()
        && B::APPROXIMATE.is_some()
        && !(A::HAS_NAN && B::HAS_NAN && A::BITS != B::BITS)
}

impl<L, R, T, SA, KA, NA, SB, KB, NB, const NEGATED: bool> Kernel
    for Inequality<AnyOperands<'_, L, R, T, Val<SA, KA, NA>, Val<SB, KB, NB>>, NEGATED>
where
    L: Fn(Tuple<'_>) -> Outcome<Val<SA, KA, NA>>,
    R: Fn(Tuple<'_>) -> Outcome<Val<SB, KB, NB>>,
    T: Fn(&Val<SA, KA, NA>, &Val<SB, KB, NB>) -> bool,
    KA: Sort,
    KB: Sort,
    SA: Borrow<KA::Base>,
    SB: Borrow<KB::Base>,
{
    fn support(&self) -> Support {
        Support::Order { ranks: const { have_ranks::<KA, KB>() } }
    }

    fn encode(&self, operand: usize, block: &Block, codes: &mut Codes, _seed: &Seed) {
        if const { have_ranks::<KA, KB>() } {
            match operand {
                0 => rank(self.0.left, block, codes, NEGATED),
                _ => rank(self.0.right, block, codes, NEGATED),
            }
        }
    }

    fn select(&self, block: &Block, selection: &mut Selection) {
        self.0.select(block, selection);
    }

    fn compare(&self, operand: usize, block: &Block) -> Outcome<Option<Ordering>> {
        if operand == 0 {
            order(self.0.left, block, NEGATED)
        } else {
            order(self.0.right, block, NEGATED)
        }
    }
}
