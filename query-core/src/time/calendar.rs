//! The Gregorian calendar, from a count of days since 1970-01-01.

pub const DAY: i64 = 86_400;
const MARCH_OF_YEAR_ZERO: i64 = -719_468;

/// A day of the week. It sorts from Monday to Sunday, which chrono's does not.
///
/// With the feature `chrono` or `jiff`, a [`weekday`](super::TimePath::weekday) can be compared
/// with that crate's `Weekday` too, and each converts into the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Weekday {
    /// Monday.
    Mon,
    /// Tuesday.
    Tue,
    /// Wednesday.
    Wed,
    /// Thursday.
    Thu,
    /// Friday.
    Fri,
    /// Saturday.
    Sat,
    /// Sunday.
    Sun,
}

impl Weekday {
    pub(super) const ALL: [Self; 7] =
        [Self::Mon, Self::Tue, Self::Wed, Self::Thu, Self::Fri, Self::Sat, Self::Sun];

    #[inline]
    pub(crate) fn of(day: i64) -> Self {
        // Day zero was a Thursday.
        Self::ALL[(day + 3).rem_euclid(7) as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    pub year: i32,
    pub month: u32,
    pub day: u32,
}

impl Date {
    /// A year beyond `i32` saturates.
    #[inline]
    pub fn of(day: i64) -> Self {
        let (year, since_march) = year_from_march(day);
        // From March on, month lengths repeat every five months, which are 153 days.
        let month = (5 * since_march + 2) / 153;
        let day = since_march - (153 * month + 2) / 5 + 1;
        let year = year + i64::from(month >= 10);
        let year = year.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        Self { year, month: (month + 2) % 12 + 1, day }
    }

    /// The inverse of [`of`](Self::of).
    #[inline]
    pub fn number(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month < 3);
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        let since_march = (153 * ((self.month + 9) % 12) + 2) / 5 + self.day - 1;
        MARCH_OF_YEAR_ZERO + 365 * year + leap_days + i64::from(since_march)
    }

    /// The same day of another month, or that month's last if it is too short.
    pub fn plus_months(self, months: i64) -> Option<Self> {
        let first = |months: i64| {
            let month =
                months.checked_add(12 * i64::from(self.year) + i64::from(self.month) - 1)?;
            let year = month.div_euclid(12).try_into().ok()?;
            Some(Self { year, month: month.rem_euclid(12) as u32 + 1, day: 1 })
        };
        let start = first(months)?;
        let length = first(months + 1)?.number() - start.number();
        Some(Self { day: self.day.min(length as u32), ..start })
    }
}

/// The year and the day within it, for years that begin on 1 March and so end with the leap day.
#[inline]
fn year_from_march(day: i64) -> (i64, u32) {
    const FOUR_CENTURIES: i64 = 146_097;
    const FOUR_YEARS: u32 = 1461;

    // In quarter days, centuries are equally long, and so are the years of a century.
    let quarters = 4 * (day - MARCH_OF_YEAR_ZERO) + 3;
    let century = quarters.div_euclid(FOUR_CENTURIES);
    let quarters = quarters.rem_euclid(FOUR_CENTURIES) as u32 | 3;
    (100 * century + i64::from(quarters / FOUR_YEARS), quarters % FOUR_YEARS / 4)
}

/// The ISO 8601 year and week: those of the week's Thursday.
#[inline]
pub fn iso_week(day: i64) -> (i32, u32) {
    const MARCH_TO_JANUARY: u32 = 306;

    let thursday = day - Weekday::of(day) as i64 + 3;
    let (year, since_march) = year_from_march(thursday);
    let since_january = since_march.checked_sub(MARCH_TO_JANUARY).unwrap_or_else(|| {
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        since_march + 59 + u32::from(leap)
    });
    (Date::of(thursday).year, since_january / 7 + 1)
}
