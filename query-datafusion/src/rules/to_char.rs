//! `TO_CHAR`, one piece of its pattern at a time.

use datafusion::arrow::datatypes::DataType::{Date32, Timestamp, Utf8};
use datafusion::arrow::datatypes::TimeUnit;
use datafusion::functions::expr_fn as f;
use datafusion::logical_expr::{Expr, cast, lit};
use keyquery::__private::sql::{CalendarField, LetterCase, PatternField, TimePiece};

use super::failure::when;
use super::{Term, time};

/// The field in chrono's patterns, and whether it is a number that padding applies to.
fn specifier(field: PatternField, width: usize) -> (&'static str, bool) {
    match field {
        PatternField::Calendar(CalendarField::Year) => ("Y", true),
        PatternField::YearOfCentury => ("y", true),
        PatternField::Calendar(CalendarField::IsoYear) => ("G", true),
        PatternField::Calendar(CalendarField::Quarter) => ("q", false),
        PatternField::Calendar(CalendarField::Month) => ("m", true),
        PatternField::MonthName => (if width == 3 { "b" } else { "B" }, false),
        PatternField::Calendar(CalendarField::Week) => ("V", true),
        PatternField::Calendar(CalendarField::Doy) => ("j", true),
        PatternField::Day => ("d", true),
        PatternField::DayName => (if width == 3 { "a" } else { "A" }, false),
        PatternField::Calendar(CalendarField::IsoDow) => ("u", false),
        PatternField::Calendar(CalendarField::Dow) => ("w", false),
        PatternField::Hour => ("H", true),
        PatternField::HourOfTwelve => ("I", true),
        PatternField::Minute => ("M", true),
        PatternField::Second => ("S", true),
        PatternField::Millisecond => ("3f", false),
        PatternField::Microsecond => ("6f", false),
        PatternField::Meridiem => ("p", false),
    }
}

fn formatted(moment: &Expr, piece: TimePiece) -> Expr {
    let (field, width, is_padded, case) = match piece {
        TimePiece::Text(text) => return lit(text),
        TimePiece::Field { field, width, is_padded, case } => (field, width, is_padded, case),
    };
    let (letter, is_number) = specifier(field, width);
    let flag = if is_number && !is_padded { "-" } else { "" };
    let mut text = f::to_char(moment.clone(), lit(format!("%{flag}{letter}")));
    if is_padded && matches!(letter, "A" | "B") {
        text = f::rpad(vec![text, lit(width as i64)]);
    }
    match case {
        LetterCase::Upper if !is_number => f::upper(text),
        LetterCase::Lower if !is_number => f::lower(text),
        _ => text,
    }
}

pub(crate) fn to_char(time: &Term, pattern: &[TimePiece]) -> Term {
    let time = time.beside(&Date32);
    let moment = time.widened(&time::common_type(&time.ty, &Timestamp(TimeUnit::Second, None)));
    let pieces =
        [lit("")].into_iter().chain(pattern.iter().map(|&piece| formatted(&moment, piece)));
    let text = when([(time.unchecked().is_not_null(), f::concat(pieces.collect()))], None);
    Term::of(cast(text, Utf8), Utf8, &[&time])
}
