//! The aggregates that a row can be taken out of again.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::marker::PhantomData;

use super::change::Change;
use super::total::Subtractable;
use crate::aggregate::{
    Average, CheckedSum, Count, CountRows, Extreme, Filtered, Numeric, Over, Sum,
};
use crate::error::QueryError;
use crate::path::{GO, PathFrom, Typed};
use crate::predicate::Predicate;
use crate::value::{Direction, Sort, for_tuples};

/// An aggregate that a live view can keep current, or a tuple of them. Each may have its own
/// `filter`, and has the result type that it has in a query.
///
/// | Aggregate | A write takes | A group holds |
/// |---|---|---|
/// | `count`, `count_values` | O(1) | a counter |
/// | `sum`, `checked_sum`, `avg` | O(1) | a total: about 300 bytes for floats |
/// | `min`, `max` | O(log n) | a clone of each different value |
///
/// Floats are added exactly and rounded when read. So a sum never drifts, and is right again once
/// a NaN, an infinity or a huge value has left. A query rounds after each row, so its last digits
/// may differ. Types other than numbers are summed with their own `Add` and `Sub`.
#[diagnostic::on_unimplemented(
    message = "a live view of `{T}` cannot keep this aggregate current",
    label = "expected `count`, `count_values`, `sum`, `checked_sum`, `avg`, `min`, `max`, or a tuple of them",
    note = "for any other aggregate, keep a view of the `rows()` and query that"
)]
pub trait LiveAggregate<T> {
    /// The result.
    type Output;
    #[doc(hidden)]
    type State: Default + Send + Sync;
    #[doc(hidden)]
    fn apply(&self, state: &mut Self::State, row: &T, change: Change);
    #[doc(hidden)]
    fn read(&self, state: &Self::State) -> Self::Output;
    /// Whether the result can depend on this field of a row.
    #[doc(hidden)]
    fn may_read(&self, field: &str) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T> LiveAggregate<T> for CountRows {
    type Output = usize;
    type State = usize;

    fn apply(&self, count: &mut usize, _row: &T, change: Change) {
        change.count(count);
    }
    fn read(&self, count: &usize) -> usize {
        *count
    }
    fn may_read(&self, _field: &str) -> bool {
        false
    }
}

#[diagnostic::do_not_recommend]
impl<T, P: PathFrom<T> + Typed, A: Reversible<P::Stored>> LiveAggregate<T> for Over<P, A> {
    type Output = A::Output;
    type State = A::State;

    fn apply(&self, state: &mut A::State, row: &T, change: Change) {
        let _ = self.0.visit(row, &mut |value| {
            if let Some(value) = P::stored(value) {
                A::apply(state, value, change);
            }
            GO
        });
    }
    fn read(&self, state: &A::State) -> A::Output {
        A::read(state)
            .unwrap_or_else(|| QueryError::sum_overflow::<A::Output>(&self.0.label()).panic())
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_start_at(field)
    }
}

#[diagnostic::do_not_recommend]
impl<T, A: LiveAggregate<T>, P: Predicate<T>> LiveAggregate<T> for Filtered<A, P> {
    type Output = A::Output;
    type State = A::State;

    fn apply(&self, state: &mut A::State, row: &T, change: Change) {
        if self.1.holds(row) {
            self.0.apply(state, row, change);
        }
    }
    fn read(&self, state: &A::State) -> A::Output {
        self.0.read(state)
    }
    fn may_read(&self, field: &str) -> bool {
        self.0.may_read(field) || self.1.may_read(field)
    }
}

macro_rules! several {
    ($($part:ident $_other:ident $i:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<T, $($part: LiveAggregate<T>),*> LiveAggregate<T> for ($($part,)*) {
            type Output = ($($part::Output,)*);
            type State = ($($part::State,)*);

            fn apply(&self, state: &mut Self::State, row: &T, change: Change) {
                $(self.$i.apply(&mut state.$i, row, change);)*
            }
            fn read(&self, state: &Self::State) -> Self::Output {
                ($(self.$i.read(&state.$i),)*)
            }
            fn may_read(&self, field: &str) -> bool {
                $(self.$i.may_read(field))||*
            }
        }
    };
}
for_tuples!(several);

/// An accumulator of values of `V` that has a counterpart from which they can leave.
pub trait Reversible<V> {
    type Output;
    type State: Default + Send + Sync;
    fn apply(state: &mut Self::State, value: &V, change: Change);
    /// `None` if a sum does not fit.
    fn read(state: &Self::State) -> Option<Self::Output>;
}

impl<V> Reversible<V> for Count {
    type Output = usize;
    type State = usize;

    fn apply(count: &mut usize, _value: &V, change: Change) {
        change.count(count);
    }
    fn read(count: &usize) -> Option<usize> {
        Some(*count)
    }
}

macro_rules! totalling {
    ($name:ident $(+ $bound:ident)? -> $output:ty,
     |$total:ident, $count:pat_param| $read:expr) => {
        impl<K: Subtractable $(+ $bound)?, V: Borrow<K::Base>> Reversible<V> for $name<K> {
            type Output = $output;
            type State = (K::Running, usize);

            fn apply((running, count): &mut Self::State, value: &V, change: Change) {
                K::apply(running, value.borrow(), change);
                change.count(count);
            }
            fn read((running, $count): &Self::State) -> Option<$output> {
                let $total = K::settle(running);
                $read
            }
        }
    };
}
totalling!(CheckedSum -> Option<K::Sum>, |total, _| Some(K::narrow(total)));
totalling!(Sum -> K::Sum, |total, _| K::narrow(total));
totalling!(Average + Numeric -> Option<K::Mean>, |total, count| {
    Some((*count > 0).then(|| K::mean(total, *count)))
});

impl<V, K: Sort, const MAX: bool> Reversible<V> for Extreme<V, K, MAX>
where
    V: Borrow<K::Base> + Clone + Send + Sync,
{
    type Output = Option<V>;
    /// How many times each value is present.
    type State = BTreeMap<Ranked<V, K>, usize>;

    fn apply(counts: &mut Self::State, value: &V, change: Change) {
        match counts.entry(Ranked(value.clone(), PhantomData)) {
            Entry::Occupied(last) if change == Change::Leaves && *last.get() == 1 => {
                last.remove();
            }
            entry => change.count(entry.or_default()),
        }
    }
    fn read(counts: &Self::State) -> Option<Option<V>> {
        let end = if MAX { counts.last_key_value() } else { counts.first_key_value() };
        Some(end.map(|(value, _)| value.0.clone()))
    }
}

/// A value that is ordered by the rules of its kind.
pub struct Ranked<V, K>(V, PhantomData<fn() -> K>);

impl<V: Borrow<K::Base>, K: Sort> Ord for Ranked<V, K> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        K::order(self.0.borrow(), other.0.borrow(), Direction::default())
    }
}

impl<V: Borrow<K::Base>, K: Sort> PartialOrd for Ranked<V, K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V: Borrow<K::Base>, K: Sort> PartialEq for Ranked<V, K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<V: Borrow<K::Base>, K: Sort> Eq for Ranked<V, K> {}
