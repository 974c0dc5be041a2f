//! Date literals, `EXTRACT` and `DATE_TRUNC`.

use std::borrow::Borrow;
use std::cmp::Ordering;

use super::common::{both_ways, common, owned_text};
use super::fill::fills;
use super::{Common, Compares, Fill, NotNullLiteral, OwnedText, Val};
use crate::exec::{Failure, Halt, Outcome};
use crate::predicate::comparison::Comparison;
use crate::time::internals::{
    DAY, Date, SECOND, TimeLiteral, TimeUnit, Timeline, iso_week, truncated,
};
use crate::time::{Moment, Weekday};
use crate::value::{
    Coder, Datum, Direction, Equate, Foreign, Inspect, Kind, NotNull, Nullable, Sort, Text,
};

/// The kind of dates and times that are stored as `S`.
#[diagnostic::on_unimplemented(
    message = "this needs a date or a time, not `{S}`",
    label = "not a date or a time",
    note = "the types of `chrono` and `jiff` need keyquery's features of those names"
)]
pub trait Temporal<S> {
    type Time: Timeline;
    fn time(value: &S) -> &Self::Time;
}

#[diagnostic::do_not_recommend]
impl<T: Moment, S: Borrow<T>> Temporal<S> for Foreign<T> {
    type Time = T;
    #[inline]
    fn time(value: &S) -> &T {
        value.borrow()
    }
}

#[diagnostic::do_not_recommend]
impl Temporal<Self> for TimeLiteral {
    type Time = Self;
    fn time(value: &Self) -> &Self {
        value
    }
}

impl Kind for TimeLiteral {
    type Base = Self;
}

#[diagnostic::do_not_recommend]
impl Equate for TimeLiteral {
    fn code<'s>(value: &Self, coder: Coder<'s>) -> Coder<'s> {
        coder.hash(&value.key())
    }
    fn same(a: &Self, b: &Self) -> bool {
        a == b
    }
}

#[diagnostic::do_not_recommend]
impl Sort for TimeLiteral {
    fn order(a: &Self, b: &Self, direction: Direction) -> Ordering {
        direction.apply(a.key().cmp(&b.key()))
    }
}

impl Inspect for TimeLiteral {
    fn datum(value: &Self) -> Datum<'_> {
        Datum::Other(value)
    }
}

impl NotNullLiteral for TimeLiteral {}
common!([] TimeLiteral: TimeLiteral, TimeLiteral: TimeLiteral => TimeLiteral: TimeLiteral, Some, Some);
both_ways!([T: Timeline<Key = T> + Copy, S: Borrow<T>] Foreign<T>: S, TimeLiteral: TimeLiteral => Foreign<T>: T,
    |time: S| Some(*time.borrow()), |time: TimeLiteral| time.exactly());
fills!([T: Moment<Key = T>,] TimeLiteral: TimeLiteral => T = |time| time.exactly());

/// A text literal that reads as a time. It is text, unless it meets a time.
pub struct DateText(&'static str, TimeLiteral);

impl Borrow<str> for DateText {
    #[inline]
    fn borrow(&self) -> &str {
        self.0
    }
}

impl Borrow<TimeLiteral> for DateText {
    #[inline]
    fn borrow(&self) -> &TimeLiteral {
        &self.1
    }
}

both_ways!([T: Timeline<Key = T> + Copy, S: Borrow<T>] Foreign<T>: S, Text: DateText => Foreign<T>: T,
    |time: S| Some(*time.borrow()), |text: DateText| text.1.exactly());
both_ways!(['a] Text: &'a str, Text: DateText => Text: &'a str, Some, |text: DateText| Some(text.0));
both_ways!([S: OwnedText] Text: S, Text: DateText => Text: String, owned_text, owned_text);

#[inline]
pub fn date_text(text: &'static str, time: TimeLiteral) -> Val<DateText, Text, NotNull> {
    Val::new(Some(DateText(text, time)))
}

macro_rules! compares_with_times {
    ($($kind:ty: $stored:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Op: Comparison<Ordering>, T: Moment, S: Borrow<T>> Compares<Op, $kind, S, $stored> for Foreign<T> {
            #[inline]
            fn compare(time: &S, literal: &$stored) -> bool {
                Op::apply(&TimeLiteral::order_of::<T>(literal.borrow(), time.borrow()), &Ordering::Equal)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Op: Comparison<Ordering>, T: Moment, S: Borrow<T>> Compares<Op, Foreign<T>, $stored, S> for $kind {
            #[inline]
            fn compare(literal: &$stored, time: &S) -> bool {
                Op::apply(&Ordering::Equal, &TimeLiteral::order_of::<T>(literal.borrow(), time.borrow()))
            }
        }
    )*};
}
compares_with_times!(TimeLiteral: TimeLiteral, Text: DateText);

pub fn no_time() -> Val<TimeLiteral, TimeLiteral, Nullable> {
    Val::new(None)
}

/// Computes one time from another. `text` names the expression, should the type not hold the result.
#[inline]
pub(super) fn map_time<S, K: Temporal<S>, N>(
    time: Option<&S>,
    compute: impl FnOnce(&K::Time) -> Option<K::Time>,
    text: &'static str,
) -> Outcome<Val<K::Time, K, N>> {
    let result =
        time.map(|time| compute(K::time(time)).ok_or(Halt::Failed(Failure::Overflow, text)));
    result.transpose().map(Val::new)
}

/// A literal in the type and the zone of `time`, so that one can be taken from the other.
pub fn beside<S, K: Temporal<S>, N>(
    time: &Val<S, K, N>,
    literal: Val<TimeLiteral, TimeLiteral, NotNull>,
    text: &'static str,
) -> Outcome<Val<K::Time, K, N>> {
    map_time(time.0.as_ref(), |time| literal.0?.beside(time), text)
}

#[inline]
pub fn date_trunc<S, K: Temporal<S>, N>(
    time: Val<S, K, N>,
    unit: TimeUnit,
    text: &'static str,
) -> Outcome<Val<K::Time, K, N>> {
    map_time(time.0.as_ref(), |time| truncated(time, unit), text)
}

/// The fields of `EXTRACT` that only a date has.
#[derive(Clone, Copy)]
pub enum CalendarField {
    Year,
    Quarter,
    Month,
    Week,
    IsoYear,
    Dow,
    IsoDow,
    Doy,
}

impl CalendarField {
    #[inline]
    pub(super) fn of(self, date: Date) -> i64 {
        match self {
            Self::Year => date.year.into(),
            Self::Quarter => date.month.div_ceil(3).into(),
            Self::Month => date.month.into(),
            Self::Week => iso_week(date.number()).1.into(),
            Self::IsoYear => iso_week(date.number()).0.into(),
            Self::Dow => (Weekday::of(date.number()) as i64 + 1) % 7,
            Self::IsoDow => Weekday::of(date.number()) as i64 + 1,
            Self::Doy => date.number() - Date { month: 1, day: 1, ..date }.number() + 1,
        }
    }
}

#[inline]
pub fn calendar_field<S, K: Temporal<S>, N>(
    time: Val<S, K, N>,
    field: CalendarField,
) -> Val<i64, i64, N> {
    Val::new(time.0.as_ref().map(|time| field.of(K::time(time).civil())))
}

/// The kind of times and of lengths of time, which have the fields from `DAY` down.
#[diagnostic::on_unimplemented(
    message = "EXTRACT needs a date, a time or a duration, not `{S}`",
    label = "not a date, a time or a duration",
    note = "the types of `chrono` and `jiff` need keyquery's features of those names"
)]
pub trait HasClockFields<S> {
    fn day(value: &S) -> i64;
    /// The nanoseconds beyond whole days.
    fn within_day(value: &S) -> i64;
    /// The seconds and nanoseconds since 1970 began, or in all.
    fn epoch(value: &S) -> (i128, i64);
}

macro_rules! clock_fields {
    ($([$($generics:tt)*] $kind:ty: $time:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Borrow<$time>, $($generics)*> HasClockFields<S> for $kind {
            #[inline]
            fn day(value: &S) -> i64 {
                <$time>::civil(value.borrow()).day.into()
            }
            #[inline]
            fn within_day(value: &S) -> i64 {
                let time: &$time = value.borrow();
                i64::from(time.clock().1) * i64::from(SECOND) + i64::from(time.stamp().fraction())
            }
            #[inline]
            fn epoch(value: &S) -> (i128, i64) {
                let stamp = <$time>::stamp(value.borrow());
                (stamp.seconds, stamp.fraction().into())
            }
        }
    )*};
}
clock_fields!([T: Moment] Foreign<T>: T, [] TimeLiteral: TimeLiteral);

pub(super) const NANOS_IN_DAY: i64 = DAY * SECOND as i64;
const NANOS_IN_MINUTE: i64 = 60 * SECOND as i64;

#[inline]
pub fn day_field<S, K: HasClockFields<S>, N>(value: Val<S, K, N>) -> Val<i64, i64, N> {
    Val::new(value.0.as_ref().map(K::day))
}

#[inline]
pub fn hour_field<S, K: HasClockFields<S>, N>(value: Val<S, K, N>) -> Val<i64, i64, N> {
    Val::new(value.0.map(|value| K::within_day(&value) / NANOS_IN_MINUTE / 60))
}

#[inline]
pub fn minute_field<S, K: HasClockFields<S>, N>(value: Val<S, K, N>) -> Val<i64, i64, N> {
    Val::new(value.0.map(|value| K::within_day(&value) / NANOS_IN_MINUTE % 60))
}

#[inline]
pub fn second_field<S, K: HasClockFields<S>, N>(value: Val<S, K, N>) -> Val<f64, f64, N> {
    Val::new(value.0.map(|value| (K::within_day(&value) % NANOS_IN_MINUTE) as f64 / 1e9))
}

#[inline]
pub fn epoch_field<S, K: HasClockFields<S>, N>(value: Val<S, K, N>) -> Val<f64, f64, N> {
    let parts = value.0.as_ref().map(K::epoch);
    Val::new(parts.map(|(seconds, nanos)| seconds as f64 + nanos as f64 / 1e9))
}

/// The kind of times whose date has a type.
#[diagnostic::on_unimplemented(
    message = "cannot cast `{S}` to DATE",
    label = "not a time of chrono or jiff",
    note = "to read text as a date, name the type: `CAST(x AS NaiveDate)`",
    note = "the types of `chrono` and `jiff` need keyquery's features of those names"
)]
pub trait CastsToDate<S> {
    type Date;
    fn date(value: &S) -> Self::Date;
}

#[cfg(any(feature = "chrono", feature = "jiff"))]
#[diagnostic::do_not_recommend]
impl<T: crate::time::internals::HasDate, S: Borrow<T>> CastsToDate<S> for Foreign<T> {
    type Date = T::Date;
    #[inline]
    fn date(value: &S) -> T::Date {
        T::nearest_date(value.borrow())
    }
}

#[inline]
pub fn to_date<S, K: CastsToDate<S>, N>(time: Val<S, K, N>) -> Val<K::Date, Foreign<K::Date>, N> {
    Val::new(time.0.as_ref().map(K::date))
}
