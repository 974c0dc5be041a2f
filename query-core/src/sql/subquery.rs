//! The results of subqueries, and set operations.

use std::borrow::Borrow;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::number::Number;
use super::{
    Compares, Equal, Gather, GroupKey, HashesWith, Null, Truth, Unify, Val, group, groups,
};
use crate::exec::{Failure, GroupTable, Halt, JoinTable, KeyFilter, Outcome, position};
use crate::value::{
    Base, Decoy, Equate, Foreign, Hasher, Kind, NotNull, Nullable, Nullness, Or, Seed, Text, Value,
};

/// Up to this many values are searched from end to end.
const FEW: usize = 8;

/// The value of a scalar subquery, given its first two rows. `text` is what it selects.
#[inline]
pub fn scalar<S, K, N>(
    mut rows: Vec<Val<S, K, N>>,
    text: &'static str,
) -> Outcome<Val<S, K, Nullable>> {
    match rows.pop() {
        Some(_) if !rows.is_empty() => Err(Halt::Failed(Failure::MoreThanOneRow, text)),
        row => Ok(Val::new(row.and_then(|row| row.0))),
    }
}

/// The value of an aggregate without `GROUP BY`.
#[inline]
pub fn only<V>(mut rows: Vec<V>) -> V {
    rows.pop().expect("an aggregate without GROUP BY has one row")
}

/// The values of the subquery in `IN (..)`.
pub struct Set<S, K, N> {
    values: Vec<Val<S, K, N>>,
    has_null: bool,
    /// Built by the first search, since the codes depend on the type that is looked for.
    table: OnceLock<(KeyFilter, JoinTable)>,
    seed: Seed,
}

pub fn set<S, K: Equate, N>(values: Vec<Val<S, K, N>>) -> Arc<Set<S, K, N>> {
    let has_null = values.iter().any(|value| value.0.is_none());
    Arc::new(Set { values, has_null, table: OnceLock::new(), seed: Seed::default() })
}

impl<S: Borrow<K::Base>, K: Kind, N> Set<S, K, N> {
    pub fn as_slice(&self) -> &[Val<S, K, N>] {
        &self.values
    }

    #[inline]
    pub(super) fn contains<A: HashesWith<K> + Compares<Equal, K>>(&self, value: &A::Base) -> bool {
        let equal = |listed: &Val<S, K, N>| {
            listed.0.as_ref().is_some_and(|own| A::compare(value, own.borrow()))
        };
        if self.values.len() <= FEW {
            return self.values.iter().any(equal);
        }
        let (filter, table) = self.table.get_or_init(|| {
            let coded = |(at, own): (usize, &Val<S, K, N>)| {
                Some((A::right(own.0.as_ref()?.borrow(), &self.seed)?, position(at)))
            };
            let (codes, rows): (Vec<_>, _) =
                self.values.iter().enumerate().filter_map(coded).unzip();
            (KeyFilter::new(&codes), JoinTable::new(codes, rows))
        });
        let Some(code) = A::left(value, &self.seed) else { return false };
        if let Some(codes) = filter.bitmap().filter(|_| A::ENCODING.is_exact()) {
            return codes.contains(code);
        }
        let is_match = |row: u32| A::ENCODING.is_exact() || equal(&self.values[row as usize]);
        filter.may_contain(code) && table.matches(code).any(is_match)
    }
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

#[diagnostic::do_not_recommend]
impl<A: Number, B: Number, V: ?Sized, L: ?Sized> Member<B, V, L> for A {
    #[inline]
    fn is_in<S: Borrow<B>, N>(value: &A, set: &Set<S, B, N>) -> bool {
        set.contains::<A>(value)
    }
}

macro_rules! member_of_its_own_kind {
    ($([$($generics:tt)*] $kind:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<V: ?Sized, L: ?Sized, $($generics)*> Member<$kind, V, L> for $kind {
            #[inline]
            fn is_in<S: Borrow<Self::Base>, N>(value: &Self::Base, set: &Set<S, Self, N>) -> bool {
                set.contains::<Self>(value)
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

#[inline]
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
    let known = found || set.values.is_empty() || (value.0.is_some() && !set.has_null);
    Val::new(known.then_some(found))
}

/// Finds out whether values of `V` can be hashed, as `probe` finds their class.
#[inline(always)]
pub fn hashing<V>(_value: &V) -> IfHashable<V> {
    IfHashable(Unhashable(PhantomData))
}

pub struct IfHashable<V>(Unhashable<V>);
pub struct Unhashable<V>(PhantomData<V>);

impl<V> Deref for IfHashable<V> {
    type Target = Unhashable<V>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<V: Value<Kind: Equate>> IfHashable<V> {
    #[inline]
    pub fn key(&self, value: V) -> Option<V> {
        Some(value)
    }

    #[inline]
    pub fn hasher(&self) -> Hasher<Base<V::Kind>> {
        |value, seed| Some(<V::Kind>::code(value, seed.coder(u32::MAX)).finish())
    }
}

impl<V> Unhashable<V> {
    pub fn key(&self, _value: V) -> Option<Truth<NotNull>> {
        None
    }

    pub fn hasher<T: ?Sized>(&self) -> Hasher<T> {
        |_, _| None
    }
}

/// The result of a correlated subquery for each key that it has been asked about.
pub struct Memo<K, V>(Mutex<GroupTable<K, Outcome<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: GroupKey, V: Clone> Memo<K, V> {
    /// Without a key, the result is not kept.
    pub fn get(&self, key: Outcome<Option<K>>, compute: &dyn Fn() -> Outcome<V>) -> Outcome<V> {
        let Ok(Some(key)) = key else { return compute() };
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |table: &mut GroupTable<K, _>| {
            table.find(K::EXACT, |seed| key.code(seed), |seen| seen.same(&key))
        };
        let mut table = lock();
        if let Ok(at) = find(&mut table) {
            return table.state(at).clone();
        }
        drop(table);
        let (result, mut table) = (compute(), lock());
        if let Err(code) = find(&mut table) {
            table.insert(code, K::EXACT, (key, result.clone()));
        }
        result
    }
}

/// `text` names the operation, should a value not fit in the type that both sides have in common.
pub fn union_all<A: Unify<B>, B>(
    (left, right): (Vec<A>, Vec<B>),
    text: &'static str,
) -> Outcome<Vec<A::Output>> {
    let left = left.into_iter().map(|row| row.first(text));
    left.chain(right.into_iter().map(|row| A::second(row, text))).collect()
}

/// Whether a row is on the left of a set operation, and whether it is on the right.
#[derive(Clone)]
struct SeenOn([bool; 2]);

impl Gather<usize> for SeenOn {
    fn gather(&mut self, side: usize) {
        self.0[side] = true;
    }
}

/// The different rows of both sides, in the order first seen, for which `keep` accepts whether
/// they are on the left and whether they are on the right.
pub fn combine<A: Unify<B, Output: GroupKey>, B>(
    sides: (Vec<A>, Vec<B>),
    text: &'static str,
    keep: fn(bool, bool) -> bool,
) -> Outcome<Vec<A::Output>> {
    let (left, mut seen) = (sides.0.len(), groups(SeenOn([false; 2])));
    for (at, row) in union_all(sides, text)?.into_iter().enumerate() {
        group(&mut seen, row, usize::from(at >= left));
    }
    let kept = seen.finish().into_iter().filter(|&(_, SeenOn([left, right]))| keep(left, right));
    Ok(kept.map(|(row, _)| row).collect())
}
