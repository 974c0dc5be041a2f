//! The date of a time, as a type of the library that the time comes from.

use super::derived::Derive;
use super::moment::Moment;

/// A type of time whose date has a type.
#[diagnostic::on_unimplemented(
    message = "this needs a date or a time, but the column holds `{Self}`",
    label = "not a date or a time",
    note = "for an `i64`, name its unit with `path.epoch_millis()` or `path.epoch_secs()`",
    note = "the date of a `SystemTime` or an epoch needs the feature `chrono`, or jiff's zone first: `path.in_time_zone(TimeZone::UTC).date()`"
)]
pub trait HasDate: Moment {
    type Date;
    /// The nearest date that the type can hold.
    fn nearest_date(&self) -> Self::Date;
}

#[derive(Clone, Copy, Debug)]
pub struct CalendarDate;

impl<T: HasDate> Derive<T> for CalendarDate {
    type Output = T::Date;
    fn name(&self) -> Option<&'static str> {
        Some("date()")
    }
    #[inline]
    fn derive(&self, time: &T) -> T::Date {
        time.nearest_date()
    }
}
