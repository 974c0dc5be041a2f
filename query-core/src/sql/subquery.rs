//! The results of subqueries, and set operations.

use std::borrow::Borrow;
use std::hash::Hash;
use std::iter::Peekable;
use std::sync::OnceLock;

use super::number::Number;
use super::{
    Build, Compares, Equal, Gather, GroupKey, Index, Keys, Null, Truth, Unify, Val, group, groups,
};
use crate::value::{Base, Decoy, Equate, Foreign, Kind, NotNull, Nullable, Nullness, Or, Text};

/// The first two rows of a scalar subquery.
pub struct Scalar<V>(pub Vec<V>, pub &'static str);

impl<S: Clone, K, N> Scalar<Val<S, K, N>> {
    /// The value, or null if there is no row. Panics if there are two.
    #[inline(always)]
    pub fn get(&self) -> Val<S, K, Nullable> {
        assert!(
            self.0.len() < 2,
            "query!: the subquery for `{}` stands for one value, but found more than one row; \
             aggregate it or add `LIMIT 1`",
            self.1
        );
        Val::new(self.0.first().and_then(|value| value.0.clone()))
    }

    /// The value of an aggregate without `GROUP BY`, which has exactly one row.
    #[inline(always)]
    pub fn only(&self) -> Val<S, K, N> {
        self.0[0].clone()
    }
}

/// The values of the subquery in `IN (..)`.
pub struct Set<S, K, N> {
    values: Index<Val<S, K, N>>,
    keys: Keys,
    has_null: bool,
    is_empty: bool,
}

pub fn set<S: Borrow<K::Base> + Clone, K: Equate, N>(values: Vec<Val<S, K, N>>) -> Set<S, K, N> {
    let (has_null, is_empty) = (values.iter().any(|value| value.0.is_none()), values.is_empty());
    let mut build = Build::new(Some(values.len()));
    values.iter().for_each(|value| build.push(value, value.clone()));
    Set { keys: build.keys(), values: build.finish(), has_null, is_empty }
}

/// A kind whose values can be looked for among those of the kind `K`. The other parameters are
/// the types that the message names.
#[diagnostic::on_unimplemented(
    message = "cannot look for `{V}` in a subquery that selects `{Listed}`",
    label = "the two sides of IN have different types",
    note = "select another column, or convert one side with `as` or `.to_string()`"
)]
pub trait Member<K: Kind, V: ?Sized = Base<Self>, Listed: ?Sized = Base<K>>: Kind {
    fn is_in<S: Borrow<K::Base>, N>(value: &Self::Base, set: &Set<S, K, N>) -> bool;
}

impl<S: Borrow<K::Base>, K: Equate, N> Set<S, K, N> {
    #[inline(always)]
    fn contains(&self, value: &K::Base) -> bool {
        let key = Val::<_, K, NotNull>::new(Some(value));
        let same =
            |other: &Val<S, K, N>| other.0.as_ref().is_some_and(|o| K::same(value, o.borrow()));
        self.keys.may_match(&key) && self.values.matches(&key, same).next().is_some()
    }
}

#[diagnostic::do_not_recommend]
impl<A: Number + Compares<Equal, B>, B: Number + Equate, V: ?Sized, L: ?Sized> Member<B, V, L>
    for A
{
    #[inline(always)]
    fn is_in<S: Borrow<B>, N>(value: &A, set: &Set<S, B, N>) -> bool {
        // A conversion that rounds would find a neighbour.
        B::from_number(*value).is_some_and(|key| A::compare(value, &key) && set.contains(&key))
    }
}

macro_rules! member_of_its_own_kind {
    ($([$($generics:tt)*] $kind:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<V: ?Sized, L: ?Sized, $($generics)*> Member<$kind, V, L> for $kind {
            #[inline(always)]
            fn is_in<S: Borrow<Self::Base>, N>(value: &Self::Base, set: &Set<S, Self, N>) -> bool {
                set.contains(value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<V: ?Sized, L: ?Sized, $($generics)*> Member<Decoy, V, L> for $kind {
            fn is_in<S: Borrow<Decoy>, N>(_value: &Self::Base, _set: &Set<S, Decoy, N>) -> bool {
                false
            }
        }
    )*};
}
member_of_its_own_kind!([T: Hash + Eq] Foreign<T>, [] Text, [] bool, [] char);

#[diagnostic::do_not_recommend]
impl<K: Kind, V: ?Sized, L: ?Sized> Member<K, V, L> for Null {
    fn is_in<S: Borrow<K::Base>, N>((): &(), _set: &Set<S, K, N>) -> bool {
        false
    }
}

#[inline(always)]
pub fn is_member<SA, KA, NA, SB, KB, NB>(
    (value, set): (&Val<SA, KA, NA>, &Set<SB, KB, NB>),
) -> Truth<Or<NA, NB>>
where
    KA: Member<KB>,
    KB: Kind,
    SA: Borrow<KA::Base>,
    SB: Borrow<KB::Base>,
    NA: Nullness,
    NB: Nullness,
{
    let found = value.0.as_ref().is_some_and(|value| KA::is_in(value.borrow(), set));
    let known = found || set.is_empty || (value.0.is_some() && !set.has_null);
    Val::new(known.then_some(found))
}

/// The result of a correlated subquery for each key, computed when first asked for.
pub struct Memo<V> {
    /// By the position of the key's first row, and last for keys without rows.
    results: Vec<OnceLock<V>>,
}

impl<V> Memo<V> {
    pub fn new<R>(rows: &Index<R>) -> Self {
        Self { results: std::iter::repeat_with(OnceLock::new).take(rows.len() + 1).collect() }
    }

    #[inline(always)]
    pub fn get<R, I: Iterator<Item = (usize, R)>>(
        &self,
        matches: I,
        compute: impl FnOnce(Peekable<I>) -> V,
    ) -> &V {
        let mut matches = matches.peekable();
        let slot = matches.peek().map_or(self.results.len() - 1, |&(at, _)| at);
        self.results[slot].get_or_init(|| compute(matches))
    }
}

pub fn union_all<A: Unify<B>, B>((left, right): (Vec<A>, Vec<B>)) -> Vec<A::Output> {
    left.into_iter().map(A::first).chain(right.into_iter().map(A::second)).collect()
}

/// Whether a row is on the left of a set operation, and whether it is on the right.
struct Sides([bool; 2]);

impl Gather<usize> for Sides {
    fn gather(&mut self, side: usize) {
        self.0[side] = true;
    }
}

/// The different rows of both sides, in the order first seen, for which `keep` accepts whether
/// they are on the left and whether they are on the right.
pub fn combine<A: Unify<B, Output: GroupKey>, B>(
    (left, right): (Vec<A>, Vec<B>),
    keep: fn(bool, bool) -> bool,
) -> Vec<A::Output> {
    let mut seen = groups(|| Sides([false; 2]));
    left.into_iter().for_each(|row| group(&mut seen, row.first(), 0));
    right.into_iter().for_each(|row| group(&mut seen, A::second(row), 1));
    let kept = seen.finish().into_iter().filter(|&(_, Sides([left, right]))| keep(left, right));
    kept.map(|(row, _)| row).collect()
}
