//! `INTERVAL`, and the durations that it compares with.

use std::borrow::Borrow;
use std::time::Duration;

use super::fill::fills;
use super::number::Integer;
use super::time::{NANOS_IN_DAY, map_time};
use super::{Add, Arithmetic, Compares, Fill, HasClockFields, Mul, Signed, Sub, Temporal, Val};
use crate::exec::{Failure, Outcome};
use crate::predicate::comparison::Comparison;
use crate::time::internals::{CalendarInterval, Clock, Length, SECOND, TimeLiteral, shifted};
use crate::value::{Foreign, Kind, NotNull, Nullness, Or};

impl Kind for CalendarInterval {
    type Base = Self;
}

impl CalendarInterval {
    /// `self + other * factor`.
    fn plus_times(self, other: Self, factor: i64) -> Option<Self> {
        let part = |own: i64, other: i64| own.checked_add(other.checked_mul(factor)?);
        Some(Self {
            months: part(self.months, other.months)?,
            days: part(self.days, other.days)?,
            nanos: part(self.nanos, other.nanos)?,
        })
    }

    pub(super) fn times<A: Integer>(self, factor: A) -> Result<Self, Failure> {
        let factor = factor.to_i128().and_then(|factor| factor.try_into().ok());
        let zero = Self { months: 0, days: 0, nanos: 0 };
        factor.and_then(|factor| zero.plus_times(self, factor)).ok_or(Failure::Overflow)
    }

    /// Its length, if a month has 30 days and a day 24 hours.
    pub(super) fn nominal_nanos(self) -> i128 {
        let days = 30 * i128::from(self.months) + i128::from(self.days);
        days * i128::from(NANOS_IN_DAY) + i128::from(self.nanos)
    }

    /// Its length in seconds and nanoseconds, unless it has months, whose length varies.
    fn fixed_length(self) -> Option<(i64, u32)> {
        let (nanos, second) = (self.nominal_nanos(), i128::from(SECOND));
        let seconds = nanos.div_euclid(second).try_into().ok().filter(|_| self.months == 0)?;
        Some((seconds, nanos.rem_euclid(second) as u32))
    }
}

macro_rules! arithmetic {
    ($([$($generics:tt)*] $left:ty, $op:ty, $right:ty = |$a:ident, $b:ident| $result:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Arithmetic<$op, $right, $left, $right> for $left {
            type Stored = CalendarInterval;
            type Kind = CalendarInterval;
            #[inline]
            fn apply(&$a: &$left, &$b: &$right) -> Result<CalendarInterval, Failure> {
                $result
            }
        }
    )*};
}
arithmetic! {
    [] CalendarInterval, Add, CalendarInterval = |a, b| a.plus_times(b, 1).ok_or(Failure::Overflow);
    [] CalendarInterval, Sub, CalendarInterval = |a, b| a.plus_times(b, -1).ok_or(Failure::Overflow);
    [A: Integer] CalendarInterval, Mul, A = |interval, factor| interval.times(factor);
    [A: Integer] A, Mul, CalendarInterval = |factor, interval| interval.times(factor);
}

#[diagnostic::do_not_recommend]
impl Signed<Self> for CalendarInterval {
    type Stored = Self;
    type Kind = Self;

    fn negate(value: Self, only_negative: bool) -> Option<Self> {
        value.times(if only_negative && value.nominal_nanos() > 0 { 1 } else { -1 }).ok()
    }
}

/// `time + interval`, or `time - interval`.
#[inline]
pub fn shift<S, K: Temporal<S>, N: Nullness, M: Nullness>(
    (time, interval): (Val<S, K, N>, Val<CalendarInterval, CalendarInterval, M>),
    subtracts: bool,
    text: &'static str,
) -> Outcome<Val<K::Time, K, Or<N, M>>> {
    let Some(interval) = interval.0 else { return Ok(Val::new(None)) };
    let signed = interval.times(if subtracts { -1 } else { 1 }).ok();
    map_time(time.0.as_ref(), |time| shifted(time, signed?), text)
}

/// The kind of times to which hours can be added.
#[diagnostic::on_unimplemented(
    message = "cannot add hours, minutes or seconds to `{S}`",
    label = "it has no time of day",
    note = "the sum keeps the type of the date, so the INTERVAL must be whole days"
)]
pub trait HasTimeOfDay<S> {}

#[diagnostic::do_not_recommend]
impl<T: Clock, S> HasTimeOfDay<S> for Foreign<T> {}
#[diagnostic::do_not_recommend]
impl<S> HasTimeOfDay<S> for TimeLiteral {}

#[inline]
pub fn with_time_of_day<S, K: HasTimeOfDay<S>, N>(time: Val<S, K, N>) -> Val<S, K, N> {
    time
}

/// Lets the difference of two times be compared with an interval, and taken apart by `EXTRACT`.
macro_rules! duration {
    ($kind:ty: $ty:ty, $nanos:expr) => {
        const _: () = {
            #[inline]
            fn nanos(value: &impl Borrow<$ty>) -> i128 {
                ($nanos)(*value.borrow())
            }

            #[diagnostic::do_not_recommend]
            impl<Op: Comparison<i128>, S: Borrow<$ty>>
                Compares<Op, CalendarInterval, S, CalendarInterval> for $kind
            {
                #[inline]
                fn compare(a: &S, b: &CalendarInterval) -> bool {
                    Op::apply(&nanos(a), &b.nominal_nanos())
                }
            }

            #[diagnostic::do_not_recommend]
            impl<Op: Comparison<i128>, S: Borrow<$ty>> Compares<Op, $kind, CalendarInterval, S>
                for CalendarInterval
            {
                #[inline]
                fn compare(a: &CalendarInterval, b: &S) -> bool {
                    Op::apply(&a.nominal_nanos(), &nanos(b))
                }
            }

            #[diagnostic::do_not_recommend]
            impl<S: Borrow<$ty>> HasClockFields<S> for $kind {
                fn day(value: &S) -> i64 {
                    (nanos(value) / i128::from(NANOS_IN_DAY)) as i64
                }
                fn within_day(value: &S) -> i64 {
                    (nanos(value) % i128::from(NANOS_IN_DAY)) as i64
                }
                fn epoch(value: &S) -> (i128, i64) {
                    (nanos(value) / i128::from(SECOND), (nanos(value) % i128::from(SECOND)) as i64)
                }
            }
        };
    };
}

duration!(Foreign<Duration>: Duration, Length::nanos);
fills!([] CalendarInterval: CalendarInterval => Duration = |interval| {
    let (seconds, nanos) = interval.fixed_length()?;
    Some(Duration::new(seconds.try_into().ok()?, nanos))
});

#[cfg(feature = "chrono")]
const _: () = {
    use chrono::TimeDelta;

    duration!(Foreign<TimeDelta>: TimeDelta, Length::nanos);
    fills!([] CalendarInterval: CalendarInterval => TimeDelta = |interval| {
        interval.fixed_length().and_then(|(seconds, nanos)| TimeDelta::new(seconds, nanos))
    });
};

#[cfg(feature = "jiff")]
const _: () = {
    use jiff::{SignedDuration, Span};

    fn span_nanos(span: Span) -> i128 {
        let months = 12 * i64::from(span.get_years()) + i64::from(span.get_months());
        let days = 7 * i64::from(span.get_weeks()) + i64::from(span.get_days());
        let smaller = [
            (60, span.get_minutes()),
            (60, span.get_seconds()),
            (1000, span.get_milliseconds()),
            (1000, span.get_microseconds()),
            (1000, span.get_nanoseconds()),
        ];
        let add = |total: i128, (ratio, count): (i128, i64)| total * ratio + i128::from(count);
        CalendarInterval { months, days, nanos: 0 }.nominal_nanos()
            + smaller.into_iter().fold(span.get_hours().into(), add)
    }

    duration!(Foreign<Span>: Span, span_nanos);
    duration!(Foreign<SignedDuration>: SignedDuration, Length::nanos);
    fills!([] CalendarInterval: CalendarInterval => SignedDuration = |interval| {
        interval.fixed_length().map(|(seconds, nanos)| SignedDuration::new(seconds, nanos as i32))
    });
};
