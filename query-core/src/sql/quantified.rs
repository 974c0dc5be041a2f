//! `ANY` and `ALL`. A few of a subquery's values decide a comparison with all of them.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Compares, Equal, Truth, Val, any, compare, is, not};
use crate::value::{Direction, Kind, Nullness, Or, Sort};

/// For `<`, `<=`, `>` and `>=`: the least value and the greatest, a null, and a NaN.
pub fn extremes<S: Borrow<K::Base> + Clone, K: Sort, N>(
    values: Vec<Val<S, K, N>>,
) -> Arc<[Val<S, K, N>]> {
    let present = || values.iter().filter_map(|value| value.0.as_ref());
    let is_comparable = |value: &&S| K::is_comparable(S::borrow(value));
    let order = |a: &&S, b: &&S| K::order(S::borrow(a), S::borrow(b), Direction::default());
    let deciding = [
        present().filter(is_comparable).min_by(order),
        present().filter(is_comparable).max_by(order),
        present().find(|value| !is_comparable(value)),
    ];
    let null = values.iter().find(|value| value.0.is_none()).cloned();
    deciding.into_iter().flatten().map(|value| Val::new(Some(value.clone()))).chain(null).collect()
}

/// For `= ALL` and `<> ANY`: two values that differ, and a null.
pub fn differing<S: Borrow<K::Base> + Clone, K: Compares<Equal, K, S, S>, N: Nullness>(
    values: Vec<Val<S, K, N>>,
) -> Arc<[Val<S, K, N>]> {
    let mut present = values.iter().filter(|value| value.0.is_some());
    let first = present.next();
    let other =
        first.and_then(|first| present.find(|value| is(false, &compare(Equal, (first, value)))));
    let null = values.iter().find(|value| value.0.is_none());
    [first, other, null].into_iter().flatten().cloned().collect()
}

/// A value, and those that it is compared with.
type Quantified<'v, A, B> = (&'v A, &'v [B]);

/// Whether the comparison holds with `all` of the values, or else with any.
pub fn quantified<Op: Copy, SA, KA, NA, SB, KB, NB>(
    operator: Op,
    all: bool,
    (value, others): Quantified<'_, Val<SA, KA, NA>, Val<SB, KB, NB>>,
) -> Truth<Or<NA, NB>>
where
    KA: Compares<Op, KB, SA, SB>,
    KB: Kind,
    SA: Borrow<KA::Base>,
    SB: Borrow<KB::Base>,
    NA: Nullness,
    NB: Nullness,
{
    let tests = others.iter().map(|other| compare(operator, (value, other)));
    if all { not(any(tests.map(not))) } else { any(tests) }
}
