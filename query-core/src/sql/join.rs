//! Hash joins on [`Val`] keys.

use std::borrow::Borrow;

use super::{Partial, Val};
use crate::operator::{JoinBuilder, JoinTable, KeyFilter};
use crate::value::{Coder, Equate, JoinsWith, Kind, Seed};

/// A value, or a tree of values, that rows are joined on.
pub trait JoinKey {
    const BITS: u32;
    /// `None` if a part is null or NaN.
    fn encode<'s>(&self, coder: Coder<'s>) -> Option<Coder<'s>>;

    #[inline(always)]
    fn code(&self, seed: &Seed) -> Option<u64> {
        self.encode(seed.coder(Self::BITS)).map(Coder::finish)
    }
}

impl<S: Borrow<K::Base>, K: Equate, N> JoinKey for Val<S, K, N> {
    const BITS: u32 = K::BITS;

    #[inline(always)]
    fn encode<'s>(&self, coder: Coder<'s>) -> Option<Coder<'s>> {
        let value = self.0.as_ref()?.borrow();
        K::joins(value).then(|| K::code(value, coder))
    }
}

/// The key of a join without an equality.
impl JoinKey for () {
    const BITS: u32 = 0;

    #[inline(always)]
    fn encode<'s>(&self, coder: Coder<'s>) -> Option<Coder<'s>> {
        Some(coder)
    }
}

impl<A: JoinKey, B: JoinKey> JoinKey for (A, B) {
    const BITS: u32 = A::BITS + B::BITS;

    #[inline(always)]
    fn encode<'s>(&self, coder: Coder<'s>) -> Option<Coder<'s>> {
        self.1.encode(self.0.encode(coder)?)
    }
}

/// A key's code, and whether that is exact.
#[inline(always)]
pub fn key_code<K: JoinKey>(key: &K, seed: &Seed) -> Option<(u64, bool)> {
    Some((key.code(seed)?, K::BITS <= 64))
}

#[inline(always)]
pub fn same_key<SA: Borrow<KA::Base>, KA: JoinsWith<KB>, NA, SB: Borrow<KB::Base>, KB: Kind, NB>(
    (a, b): (&Val<SA, KA, NA>, &Val<SB, KB, NB>),
) -> bool {
    a.0.as_ref().zip(b.0.as_ref()).is_some_and(|(a, b)| KA::matches(a.borrow(), b.borrow()))
}

/// The rows of a join's build side, as they are gathered.
pub struct Build<R>(JoinBuilder<R>);

impl<R> Build<R> {
    #[inline]
    pub fn new(expected: Option<usize>) -> Self {
        Self(JoinBuilder::new(expected.unwrap_or(0)))
    }

    #[inline(always)]
    pub fn push(&mut self, key: &impl JoinKey, row: R) {
        if let Some(code) = key.code(self.0.seed()) {
            self.0.push(code, row);
        }
    }

    pub fn keys(&self) -> Keys {
        Keys(self.0.key_filter(), self.0.seed().clone())
    }

    pub fn finish(self) -> Index<R> {
        Index(self.0.finish())
    }
}

impl<R> Partial for Build<R> {
    fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }
}

/// The keys of a build side, for dropping the other side's rows early.
pub struct Keys(KeyFilter, Seed);

impl Keys {
    #[inline(always)]
    pub fn may_match(&self, key: &impl JoinKey) -> bool {
        key.code(&self.1).is_some_and(|code| self.0.may_contain(code))
    }
}

/// A finished build side.
pub struct Index<R>(pub(super) JoinTable<R>);

impl<R> Index<R> {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The rows with this key, each with its position. Where equal codes do not prove equal
    /// keys, `same` decides.
    #[inline(always)]
    pub fn matches<K: JoinKey, F: Fn(&R) -> bool>(
        &self,
        key: &K,
        same: F,
    ) -> impl Iterator<Item = (usize, &R)> + use<'_, R, K, F> {
        let entries = self.0.positions(key.code(self.0.seed())).map(|at| (at, self.0.entry(at)));
        entries.filter(move |(_, row)| K::BITS <= 64 || same(row))
    }
}

/// Each of `rows` as `Some`, or if there are none, one `None`.
#[inline(always)]
pub fn or_null<R>(mut rows: impl Iterator<Item = R>) -> impl Iterator<Item = Option<R>> {
    let mut first = true;
    std::iter::from_fn(move || {
        let row = rows.next();
        (std::mem::take(&mut first) | row.is_some()).then_some(row)
    })
}

/// `RIGHT JOIN`, or `FULL JOIN` if `keep_left`.
pub fn outer_join<'a, L: Copy, R, KL: JoinKey, KR: JoinKey>(
    (left, right): (Vec<L>, Vec<&'a R>),
    left_key: impl Fn(L) -> KL,
    right_key: impl Fn(&'a R) -> KR,
    on: impl Fn(L, &'a R) -> bool,
    keep_left: bool,
) -> Vec<(Option<L>, Option<&'a R>)> {
    let mut build = Build::new(Some(right.len()));
    right.iter().enumerate().for_each(|(at, row)| build.push(&right_key(row), at));
    let index = build.finish();
    let mut alone = vec![true; right.len()];
    let mut rows = Vec::new();
    for left in left {
        let before = rows.len();
        for (_, &at) in
            index.matches(&left_key(left), |_| true).filter(|&(_, &at)| on(left, right[at]))
        {
            alone[at] = false;
            rows.push((Some(left), Some(right[at])));
        }
        if keep_left && rows.len() == before {
            rows.push((Some(left), None));
        }
    }
    let unmatched = right.into_iter().zip(alone).filter(|&(_, alone)| alone);
    rows.extend(unmatched.map(|(row, _)| (None, Some(row))));
    rows
}

/// The right row of a `RIGHT JOIN`.
#[inline(always)]
pub fn kept<R>(row: Option<R>) -> R {
    row.expect("a right join keeps every right row")
}
