//! What the conditions need to know of a type of time.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::calendar::{DAY, Date};
use crate::value::{Kind, Value};

pub const SECOND: u32 = 1_000_000_000;

/// A time since 1970 began, with room for any time plus or minus any span.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub seconds: i128,
    /// A second or more in a leap second.
    pub nanos: u32,
}

impl Stamp {
    #[inline]
    pub fn new(seconds: i64, nanos: u32) -> Self {
        Self { seconds: seconds.into(), nanos }
    }

    /// The latest time before this one, even if a leap second comes between.
    pub fn previous(self) -> Self {
        match self.nanos.checked_sub(1) {
            Some(nanos) => Self { nanos, ..self },
            None => Self { seconds: self.seconds - 1, nanos: 2 * SECOND - 1 },
        }
    }

    pub fn plus(self, nanos: i128) -> Self {
        let (nanos, second) = (i128::from(self.nanos) + nanos, i128::from(SECOND));
        let seconds = self.seconds + nanos.div_euclid(second);
        Self { seconds, nanos: nanos.rem_euclid(second) as u32 }
    }

    /// The fraction of the second, for a type that has no leap seconds.
    #[inline]
    pub fn fraction(self) -> u32 {
        self.nanos.min(SECOND - 1)
    }

    /// The day, and the second of that day, on a clock that is `offset` seconds ahead.
    #[inline]
    pub fn on_clock(self, offset: i32) -> (i64, u32) {
        let seconds = (self.seconds as i64).saturating_add(offset.into());
        (seconds.div_euclid(DAY), seconds.rem_euclid(DAY) as u32)
    }
}

/// The family of times that name a point in history, whatever their zone.
pub struct Instants;

/// How a type of time is read. It seals [`Moment`].
pub trait Timeline {
    /// Times of one family can be compared.
    type Family;
    /// The form in which times of this type are compared.
    type Key: Value<Kind: Kind<Base = Self::Key>> + Ord + Copy;

    fn stamp(&self) -> Stamp;
    fn key(&self) -> Self::Key;
    /// The latest key that is not after `stamp`, or `None` if that is outside the type's range.
    fn floor(stamp: Stamp) -> Option<Self::Key>;
    /// [`floor`](Self::floor) as a time in this one's zone.
    fn moved_to(&self, stamp: Stamp) -> Option<Self>
    where
        Self: Sized;

    /// Whether an index of these times can be searched with their keys.
    fn is_own_key() -> bool {
        true
    }
    /// The seconds by which this time's clock is ahead of UTC.
    #[inline]
    fn offset(&self) -> i32 {
        0
    }
    /// The offset that this time's zone has at another time.
    #[inline]
    fn offset_at(&self, _other: Stamp) -> i32 {
        0
    }
    /// The day, and the second of that day.
    #[inline]
    fn clock(&self) -> (i64, u32) {
        self.stamp().on_clock(self.offset())
    }
    #[inline]
    fn civil(&self) -> Date {
        Date::of(self.clock().0)
    }
}

/// A type of time: `SystemTime`, [`EpochSecs`](super::EpochSecs),
/// [`EpochMillis`](super::EpochMillis), chrono's `DateTime`, `NaiveDateTime` and `NaiveDate`, and
/// jiff's `Timestamp`, `ZonedDateTime`, `civil::DateTime` and `civil::Date`.
#[diagnostic::on_unimplemented(
    message = "this needs a date or a time, but the column holds `{Self}`",
    label = "not a date or a time",
    note = "for an `i64`, name its unit with `path.epoch_millis()` or `path.epoch_secs()`",
    note = "the types of `chrono` and `jiff` need keyquery's features of those names"
)]
pub trait Moment: Timeline {}

/// A type of time that has a time of day.
#[diagnostic::on_unimplemented(
    message = "this needs a time of day, but the column holds `{Self}`",
    label = "no time of day"
)]
pub trait Clock: Moment {}

/// A type of time that names a point in history.
#[cfg(any(feature = "chrono", feature = "jiff"))]
#[diagnostic::on_unimplemented(
    message = "only an instant can be read in a zone, but the column holds `{Self}`",
    label = "not a `SystemTime`, a timestamp, a time with a zone or an epoch",
    note = "a naive date or time has no zone to convert from"
)]
pub trait Absolute: Moment {}

/// A time that a column of `Column` can be compared with.
///
/// Instants (`SystemTime`, `DateTime` in any zone, epochs) compare with each other, and an epoch
/// also with an `i64` in its own unit. A naive date or time compares with its own type only.
#[diagnostic::on_unimplemented(
    message = "cannot compare a column of `{Column}` with `{Self}`",
    label = "expected a time of the same kind",
    note = "an instant takes any instant, an epoch also an `i64`, and a naive date or time its own type"
)]
pub trait TimeOperand<Column> {
    #[doc(hidden)]
    type Moment: Moment;
    #[doc(hidden)]
    fn into_moment(self) -> Self::Moment;
}

#[diagnostic::do_not_recommend]
impl<Column: Moment, T: Moment<Family = Column::Family>> TimeOperand<Column> for T {
    type Moment = T;
    fn into_moment(self) -> T {
        self
    }
}

impl Moment for SystemTime {}
impl Clock for SystemTime {}
#[cfg(any(feature = "chrono", feature = "jiff"))]
impl Absolute for SystemTime {}

impl Timeline for SystemTime {
    type Family = Instants;
    type Key = Self;

    #[inline]
    fn stamp(&self) -> Stamp {
        match self.duration_since(UNIX_EPOCH) {
            Ok(since) => Stamp { seconds: since.as_secs().into(), nanos: since.subsec_nanos() },
            Err(until) => Stamp::new(0, 0).plus(-(until.duration().as_nanos() as i128)),
        }
    }
    #[inline]
    fn key(&self) -> Self {
        *self
    }
    fn moved_to(&self, stamp: Stamp) -> Option<Self> {
        Self::floor(stamp)
    }
    fn floor(stamp: Stamp) -> Option<Self> {
        let seconds = Duration::from_secs(stamp.seconds.unsigned_abs().try_into().ok()?);
        let whole = match stamp.seconds {
            0.. => UNIX_EPOCH.checked_add(seconds),
            _ => UNIX_EPOCH.checked_sub(seconds),
        };
        whole?.checked_add(Duration::from_nanos(stamp.fraction().into()))
    }
}
