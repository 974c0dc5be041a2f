//! A stretch of time, with its ends converted once into the column's own type.

use std::ops::Bound::{Excluded, Included, Unbounded};

use super::derived::{Derive, Derived};
use super::moment::{Moment, Stamp, Timeline};
use crate::path::{BaseOf, Typed};
use crate::predicate::{Check, Constraint, Test};
use crate::value::Kind;

/// The condition that the time at `P` lies in a stretch of time.
pub type InWindow<P> = Test<Derived<P, ToKey>, Interval<<<P as Typed>::Stored as Timeline>::Key>>;

/// Keeps the times later than `after` and no later than `until`.
pub fn in_window<P>(path: P, after: Option<Stamp>, until: Option<Stamp>) -> InWindow<P>
where
    P: Typed<Stored: Moment>,
{
    let floor = <P::Stored>::floor;
    // An end outside the type's range lets every time pass, or none.
    let too_late = after.is_some_and(|end| end.seconds > 0 && floor(end).is_none());
    let too_early = until.is_some_and(|end| end.seconds < 0 && floor(end).is_none());
    let (after, until) = (after.and_then(floor), until.and_then(floor));
    Test::new(Derived(path, ToKey), Interval { after, until, possible: !too_late && !too_early })
}

#[derive(Clone, Copy, Debug)]
pub struct ToKey;

impl<T: Moment> Derive<T> for ToKey {
    type Output = T::Key;
    const CHEAP: bool = true;
    fn name(&self) -> Option<&'static str> {
        (!T::is_own_key()).then_some("to_utc()")
    }
    #[inline(always)]
    fn derive(&self, time: &T) -> T::Key {
        time.key()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Interval<K> {
    after: Option<K>,
    until: Option<K>,
    possible: bool,
}

impl<P: Typed<Kind: Kind<Base = K>>, K: Ord> Check<P> for Interval<K> {
    const CHEAP: bool = <P::Kind>::BITS <= 64;

    #[inline(always)]
    fn check(&self, time: Option<&BaseOf<P>>) -> Option<bool> {
        let time = time?;
        let begun = self.after.as_ref().is_none_or(|after| time > after);
        let not_over = self.until.as_ref().is_none_or(|until| time <= until);
        Some(self.possible & begun & not_over)
    }

    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        let after = self.after.as_ref().map_or(Unbounded, |end| Excluded(P::datum(end)));
        let until = self.until.as_ref().map_or(Unbounded, |end| Included(P::datum(end)));
        Some(Constraint::Range(after, until))
    }
}
