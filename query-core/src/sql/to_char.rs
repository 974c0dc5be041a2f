//! `TO_CHAR`: a date or a time as text, in English.

use super::text::write;
use super::{CalendarField, Temporal, Val};
use crate::time::Weekday;
use crate::time::internals::{Date, Timeline};
use crate::value::Text;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const DAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

#[derive(Clone, Copy)]
pub enum TimePiece {
    Text(&'static str),
    /// A name is cut to `width`. Padding puts spaces after a name, and zeros before a number.
    Field {
        field: PatternField,
        width: usize,
        is_padded: bool,
        case: LetterCase,
    },
}

#[derive(Clone, Copy)]
pub enum PatternField {
    Calendar(CalendarField),
    YearOfCentury,
    MonthName,
    Day,
    DayName,
    Hour,
    HourOfTwelve,
    Minute,
    Second,
    Millisecond,
    Microsecond,
    Meridiem,
}

#[derive(Clone, Copy)]
pub enum LetterCase {
    Upper,
    Title,
    Lower,
}

enum FieldText {
    Number(i64),
    /// Digits after the point, whose leading zeros always count.
    Fraction(u32),
    Name(&'static str),
}

impl PatternField {
    fn read(self, (day, second): (i64, u32), nanos: u32) -> FieldText {
        let (date, weekday, hour) = (Date::of(day), Weekday::of(day), second / 3600);
        FieldText::Number(match self {
            Self::MonthName => return FieldText::Name(MONTHS[date.month as usize - 1]),
            Self::DayName => return FieldText::Name(DAYS[weekday as usize]),
            Self::Meridiem => return FieldText::Name(if hour < 12 { "AM" } else { "PM" }),
            Self::Calendar(field) => field.of(date),
            Self::YearOfCentury => (date.year % 100).into(),
            Self::Day => date.day.into(),
            Self::Hour => hour.into(),
            Self::HourOfTwelve => ((hour + 11) % 12 + 1).into(),
            Self::Minute => (second / 60 % 60).into(),
            Self::Second => (second % 60).into(),
            Self::Millisecond => return FieldText::Fraction(nanos / 1_000_000),
            Self::Microsecond => return FieldText::Fraction(nanos / 1000),
        })
    }
}

fn formatted(clock: (i64, u32), nanos: u32, pattern: &[TimePiece]) -> String {
    let mut text = String::new();
    for &piece in pattern {
        let (field, width, is_padded, case) = match piece {
            TimePiece::Field { field, width, is_padded, case } => (field, width, is_padded, case),
            TimePiece::Text(plain) => {
                text.push_str(plain);
                continue;
            }
        };
        let (start, least) = (text.len(), if is_padded { width } else { 0 });
        match field.read(clock, nanos) {
            FieldText::Number(number) => write(&mut text, &format_args!("{number:0least$}")),
            FieldText::Fraction(digits) => write(&mut text, &format_args!("{digits:0width$}")),
            FieldText::Name(name) => write(&mut text, &format_args!("{name:least$.width$}")),
        }
        match case {
            LetterCase::Upper => text[start..].make_ascii_uppercase(),
            LetterCase::Lower => text[start..].make_ascii_lowercase(),
            LetterCase::Title => {}
        }
    }
    text
}

#[inline]
pub fn to_char<S, K: Temporal<S>, N>(
    time: Val<S, K, N>,
    pattern: &[TimePiece],
) -> Val<String, Text, N> {
    let time = time.0.as_ref().map(K::time);
    Val::new(time.map(|time| formatted(time.clock(), time.stamp().fraction(), pattern)))
}
