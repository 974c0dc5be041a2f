//! Reads dates and times as HTML forms, JavaScript's `toISOString` and RFC 3339 write them.

use std::time::{Duration, SystemTime};

use chrono::format::{Parsed, StrftimeItems, parse};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeZone, Utc};

use super::read::Read;
use super::syntax::among;
use crate::value::Foreign;

const INSTANT: &str = "a date or a time such as 2024-03-31 or 2024-03-31T09:30:00+02:00";

/// A time with or without seconds, and the text after it.
fn time(text: &str) -> Option<(NaiveTime, &str)> {
    let read = |format| NaiveTime::parse_and_remainder(text, format).ok();
    read("%H:%M:%S%.f").or_else(|| read("%H:%M"))
}

fn offset(text: &str) -> Option<FixedOffset> {
    if among(text.trim(), &["", "Z", "UTC"]) {
        return Some(Utc.fix());
    }
    // A plus sign that was not encoded arrives as a space.
    let lost_sign = text.starts_with(' ') && !text.contains(['+', '-']);
    let signed = format!("{}{}", if lost_sign { "+" } else { "" }, text.trim());
    let mut parsed = Parsed::new();
    parse(&mut parsed, &signed, StrftimeItems::new("%#z")).ok()?;
    parsed.to_fixed_offset().ok()
}

/// A date, and the text after it.
fn date(text: &str) -> Option<(NaiveDate, &str)> {
    // With fewer digits, `01-02-03` would be in the year 1.
    let text = Some(text).filter(|text| text.find('-') == Some(4))?;
    NaiveDate::parse_and_remainder(text, "%Y-%m-%d").ok()
}

/// A date and its time, or midnight, and the text after them.
fn date_time(text: &str) -> Option<(NaiveDateTime, &str)> {
    let (date, rest) = date(text)?;
    let (time, rest) = match rest {
        "" => (NaiveTime::MIN, rest),
        _ => time(rest.strip_prefix(['T', 't', ' '])?)?,
    };
    Some((date.and_time(time), rest))
}

/// A missing offset is zero.
fn instant(text: &str) -> Option<DateTime<FixedOffset>> {
    let (local, rest) = date_time(text.trim())?;
    local.and_local_timezone(offset(rest)?).single()
}

/// What `part` reads of `text`, if all of that is an instant.
fn part_of_instant<V>(text: &str, part: fn(&str) -> Option<(V, &str)>) -> Option<&str> {
    let text = instant(text).map(|_| text.trim())?;
    text.strip_suffix(part(text)?.1)
}

fn without_offset(text: &str) -> Option<&str> {
    let (_, rest) = time(text.trim())?;
    offset(rest).and(text.trim().strip_suffix(rest))
}

/// A field without a zone cannot say what another offset than zero would mean.
fn naive(text: &str) -> Option<NaiveDateTime> {
    instant(text).filter(|instant| *instant.offset() == Utc.fix()).map(|it| it.naive_local())
}

fn system_time(text: &str) -> Option<SystemTime> {
    let instant = instant(text)?;
    let seconds = Duration::from_secs(instant.timestamp().unsigned_abs());
    let whole = match instant.timestamp() {
        0.. => SystemTime::UNIX_EPOCH.checked_add(seconds),
        _ => SystemTime::UNIX_EPOCH.checked_sub(seconds),
    };
    whole?.checked_add(Duration::from_nanos(instant.timestamp_subsec_nanos().into()))
}

macro_rules! read {
    ($($ty:ty, $expected:expr, $read:expr $(, $cast:expr)?;)*) => {$(
        impl Read for Foreign<$ty> {
            type Value = $ty;

            fn read(text: &str) -> Result<$ty, String> {
                let read: fn(&str) -> Option<$ty> = $read;
                read(text).ok_or_else(|| $expected.into())
            }

            $(fn cast(text: &str) -> &str {
                let cast: fn(&str) -> Option<&str> = $cast;
                cast(text).unwrap_or(text)
            })?
        }
    )*};
}
read! {
    SystemTime, INSTANT, system_time;
    NaiveDateTime, "a date or a time such as 2024-03-31 or 2024-03-31T09:30, with no offset", naive,
        |text| part_of_instant(text, date_time);
    NaiveDate, "a date such as 2024-03-31",
        |text| naive(text).filter(|it| it.time() == NaiveTime::MIN).map(|it| it.date()),
        |text| part_of_instant(text, date);
    NaiveTime, "a time such as 09:30 or 09:30:15",
        |text| time(text.trim()).filter(|(_, rest)| rest.is_empty()).map(|(time, _)| time),
        without_offset;
}

/// `Utc`, `FixedOffset` and `Local`.
impl<Tz: TimeZone<Offset: Send + Sync> + 'static> Read for Foreign<DateTime<Tz>>
where
    DateTime<Tz>: From<DateTime<FixedOffset>>,
{
    type Value = DateTime<Tz>;

    fn read(text: &str) -> Result<DateTime<Tz>, String> {
        instant(text).map(Into::into).ok_or_else(|| INSTANT.into())
    }
}
