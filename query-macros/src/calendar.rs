//! Reads the text of `DATE`, `TIMESTAMP` and `INTERVAL` literals.

use crate::function::{Interval, TimeLiteral};

const SECOND: i64 = 1_000_000_000;

/// Digits alone, as many as `widths` allows.
fn number(text: &str, widths: std::ops::RangeInclusive<usize>) -> Option<u32> {
    let is_plain = widths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}

fn date(text: &str) -> Option<(i32, u32, u32)> {
    let [year, month, day] = Vec::from_iter(text.split('-'))[..] else { return None };
    let (year, month, day) = (number(year, 4..=4)?, number(month, 1..=2)?, number(day, 1..=2)?);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let length = *lengths.get(month.checked_sub(1)? as usize)?;
    (1..=length).contains(&day).then_some((year as i32, month, day))
}

/// `hours:minutes[:seconds[.fraction]]`, as seconds and nanoseconds.
fn clock(text: &str) -> Option<(u32, u32)> {
    let (hours, minutes, seconds) = match Vec::from_iter(text.split(':'))[..] {
        [hours, minutes] => (hours, minutes, "00"),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let (seconds, fraction) = seconds.split_once('.').unwrap_or((seconds, "0"));
    let sixtieths = |text| number(text, 2..=2).filter(|&count| count < 60);
    let whole = (number(hours, 1..=6)? * 60 + sixtieths(minutes)?) * 60 + sixtieths(seconds)?;
    Some((whole, number(fraction, 1..=9)? * 10_u32.pow(9 - fraction.len() as u32)))
}

/// `Z`, `+01`, `+0130` or `-01:30`, in seconds.
fn offset(text: &str) -> Option<i32> {
    if text == "Z" {
        return Some(0);
    }
    let digits = text.strip_prefix(['+', '-'])?;
    let (hours, minutes) = digits.split_once(':').or(digits.split_at_checked(2))?;
    let minutes = if digits.len() == 2 { 0 } else { number(minutes, 2..=2)? };
    let seconds =
        (number(hours, 2..=2).filter(|&hours| hours < 24 && minutes < 60)? * 60 + minutes) * 60;
    Some(if text.starts_with('-') { -(seconds as i32) } else { seconds as i32 })
}

/// A date, perhaps with a time of day and then an offset.
pub fn time(text: &str) -> Option<TimeLiteral> {
    let (day, rest) = text.split_once([' ', 'T']).unwrap_or((text, "00:00"));
    let (of_day, zone) = rest.split_at(rest.find(['+', '-', 'Z']).unwrap_or(rest.len()));
    let (second, nanos) = clock(of_day.trim_end()).filter(|&(second, _)| second < 86_400)?;
    let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
    Some(TimeLiteral { text: text.into(), date: date(day)?, second, nanos, offset })
}

/// The months, days and nanoseconds in one of a unit.
pub fn unit(word: &str) -> Option<[i64; 3]> {
    let word = word.to_lowercase();
    Some(match word.strip_suffix('s').unwrap_or(&word) {
        "year" => [12, 0, 0],
        "quarter" => [3, 0, 0],
        "month" | "mon" => [1, 0, 0],
        "week" => [0, 7, 0],
        "day" => [0, 1, 0],
        "hour" => [0, 0, 3600 * SECOND],
        "minute" | "min" => [0, 0, 60 * SECOND],
        "second" | "sec" => [0, 0, SECOND],
        "millisecond" => [0, 0, 1_000_000],
        "microsecond" => [0, 0, 1000],
        _ => return None,
    })
}

/// Whole numbers with their units, and times of day: `1 month -2 days 12:30`.
pub fn interval(text: &str) -> Option<Interval> {
    let (mut words, mut total) = (text.split_whitespace().peekable(), [0_i64; 3]);
    words.peek()?;
    while let Some(word) = words.next() {
        let (count, unit) = match clock(word.strip_prefix(['+', '-']).unwrap_or(word)) {
            Some((seconds, nanos)) => {
                let sign = if word.starts_with('-') { -1 } else { 1 };
                (sign, [0, 0, i64::from(seconds) * SECOND + i64::from(nanos)])
            }
            None => (word.parse().ok()?, unit(words.next()?)?),
        };
        for (total, size) in total.iter_mut().zip(unit) {
            *total = total.checked_add(size.checked_mul(count)?)?;
        }
    }
    let [months, days, nanos] = total;
    Some(Interval { text: text.into(), months, days, nanos })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_and_checked() {
        let read = |text| time(text).map(|t| (t.date, t.second, t.nanos, t.offset));
        assert_eq!(read("2024-02-29"), Some(((2024, 2, 29), 0, 0, None)));
        assert_eq!(read("2000-2-29 1:02"), Some(((2000, 2, 29), 3720, 0, None)));
        assert_eq!(
            read("0001-12-31T23:59:59.25Z"),
            Some(((1, 12, 31), 86_399, 250_000_000, Some(0)))
        );
        assert_eq!(read("2025-01-01 00:00 -01:30"), Some(((2025, 1, 1), 0, 0, Some(-5400))));
        assert_eq!(read("2025-01-01 00:00+02"), read("2025-01-01 00:00+0200"));
        let dates =
            ["", "1900-02-29", "2025-04-31", "2025-00-01", "2025-13-01", "25-01-01", "é-é-é"];
        assert_eq!(dates.map(read), [None; 7]);
        for rest in
            ["", "24:00", "1:60", "1:00:60", "1", "1:00:00.", "1:00+24", "1:00+1", "1:00+1é"]
        {
            assert_eq!(time(&format!("2025-01-01 {rest}")), None, "{rest}");
        }
    }

    #[test]
    fn intervals_are_read_and_checked() {
        let read =
            |text| interval(text).map(|span| (span.months, span.days, span.nanos / 1_000_000));
        assert_eq!(read("1 YEAR 2 mons -1 week 3 days"), Some((14, -4, 0)));
        assert_eq!(read("1 day -25:00:00.5 1 min"), Some((0, 1, -89_940_500)));
        let wrong = ["", "1", "day", "1.5 days", "1 fortnight", "9999999999 hours"];
        assert_eq!(wrong.map(read), [None; 6]);
    }
}
