//! Integers as times.

use std::borrow::Borrow;

use super::derived::Derive;
use super::moment::{Clock, Instants, Moment, SECOND, Stamp, TimeOperand, Timeline};
use crate::value::{Datum, NotNull, Value};

macro_rules! epoch {
    ($(#[$doc:meta])* $name:ident, $derive:ident, $per_second:literal) => {
        $(#[$doc])*
        ///
        /// It compares, sorts, groups and joins as its `i64` does.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i64);

        impl Borrow<i64> for $name {
            #[inline]
            fn borrow(&self) -> &i64 {
                &self.0
            }
        }

        #[diagnostic::do_not_recommend]
        impl Value for $name {
            type Stored = Self;
            type Kind = i64;
            type Null = NotNull;
            #[inline]
            fn stored(&self) -> Option<&Self> {
                Some(self)
            }
            fn datum(value: &i64) -> Datum<'_> {
                i64::datum(value)
            }
        }

        impl Moment for $name {}
        impl Clock for $name {}
        #[cfg(any(feature = "chrono", feature = "jiff"))]
        impl super::moment::Absolute for $name {}

        impl Timeline for $name {
            type Family = Instants;
            type Key = i64;

            #[inline]
            fn stamp(&self) -> Stamp {
                let nanos = self.0.rem_euclid($per_second) as u32 * (SECOND / $per_second);
                Stamp::new(self.0.div_euclid($per_second), nanos)
            }
            #[inline]
            fn key(&self) -> i64 {
                self.0
            }
            fn floor(stamp: Stamp) -> Option<i64> {
                let fraction = stamp.fraction() / (SECOND / $per_second);
                (stamp.seconds * $per_second + i128::from(fraction)).try_into().ok()
            }
            fn moved_to(&self, stamp: Stamp) -> Option<Self> {
                Self::floor(stamp).map(Self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl TimeOperand<$name> for i64 {
            type Moment = $name;
            fn into_moment(self) -> $name {
                $name(self)
            }
        }

        #[derive(Clone, Copy, Debug)]
        pub struct $derive;

        impl Derive<i64> for $derive {
            type Output = $name;
            const CHEAP: bool = true;
            fn name(&self) -> Option<&'static str> {
                None
            }
            #[inline(always)]
            fn derive(&self, count: &i64) -> $name {
                $name(*count)
            }
        }
    };
}

epoch! {
    /// Seconds since 1970 began in UTC: the value of [`epoch_secs`](super::TimePath::epoch_secs).
    EpochSecs, AsSecs, 1
}
epoch! {
    /// Milliseconds since 1970 began in UTC: the value of
    /// [`epoch_millis`](super::TimePath::epoch_millis).
    EpochMillis, AsMillis, 1000
}
