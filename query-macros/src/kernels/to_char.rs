//! `TO_CHAR`, whose pattern is taken apart at compile time.

use proc_macro2::{Ident, Span, TokenStream};

use super::Printer;
use crate::ast::{Expr, Kind};
use crate::error::{Result, fail};
use crate::string_form::string_value;
use crate::text::list;

/// Each pattern, before any that it starts with; the core's name for its field; and its width.
const PATTERNS: [(&str, &str, usize); 22] = [
    ("YYYY", "Year", 4),
    ("YY", "YearOfCentury", 2),
    ("IYYY", "IsoYear", 4),
    ("Q", "Quarter", 1),
    ("MM", "Month", 2),
    ("MONTH", "MonthName", 9),
    ("MON", "MonthName", 3),
    ("IW", "Week", 2),
    ("DDD", "Doy", 3),
    ("DD", "Day", 2),
    ("DAY", "DayName", 9),
    ("DY", "DayName", 3),
    ("ID", "IsoDow", 1),
    ("HH24", "Hour", 2),
    ("HH12", "HourOfTwelve", 2),
    ("HH", "HourOfTwelve", 2),
    ("MI", "Minute", 2),
    ("SS", "Second", 2),
    ("MS", "Millisecond", 3),
    ("US", "Microsecond", 6),
    ("AM", "Meridiem", 2),
    ("PM", "Meridiem", 2),
];

fn without_prefix<'p>(pattern: &'p str, prefix: &str) -> Option<&'p str> {
    let (start, rest) = pattern.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// The piece that `pattern` starts with, and what follows it.
fn piece(pattern: &str) -> Option<(TokenStream, &str)> {
    let plain = pattern.find(|c: char| c.is_ascii_alphanumeric() || c == '"');
    let text = match pattern.strip_prefix('"') {
        Some(quoted) => Some(quoted.split_once('"')?),
        None => (plain != Some(0)).then(|| pattern.split_at(plain.unwrap_or(pattern.len()))),
    };
    if let Some((text, rest)) = text {
        return Some((q!(__kq::TimePiece::Text(#text)), rest));
    }
    let unpadded = without_prefix(pattern, "FM");
    let (written, is_padded) = (unpadded.unwrap_or(pattern), unpadded.is_none());
    // PostgreSQL's `SSSS` counts the seconds of the day, and is not `SS` twice.
    if without_prefix(written, "SSSS").is_some() {
        return None;
    }
    let (field, width, rest) = PATTERNS
        .into_iter()
        .find_map(|(name, field, width)| Some((field, width, without_prefix(written, name)?)))?;
    let case = match written.chars().take(2).take_while(char::is_ascii_uppercase).count() {
        0 => q!(Lower),
        1 => q!(Title),
        _ => q!(Upper),
    };
    let name = Ident::new(field, Span::mixed_site());
    let field = match field {
        "Year" | "IsoYear" | "Quarter" | "Month" | "Week" | "Doy" | "IsoDow" => {
            q!(Calendar(__kq::CalendarField::#name))
        }
        _ => q!(#name),
    };
    let piece = q!(__kq::TimePiece::Field {
        field: __kq::PatternField::#field,
        width: #width,
        is_padded: #is_padded,
        case: __kq::LetterCase::#case,
    });
    Some((piece, rest))
}

/// An expression for the slice of a pattern's pieces.
pub fn time_pieces(pattern: &Expr) -> Result<TokenStream> {
    let text = match &pattern.kind {
        Kind::Text(literal) => string_value(&literal.to_string()),
        _ => None,
    };
    let Some(text) = text else {
        return fail(pattern.span, "the pattern of TO_CHAR must be a text literal");
    };
    let (mut pieces, mut rest) = (Vec::new(), &text[..]);
    while !rest.is_empty() {
        let Some((next, after)) = piece(rest) else {
            let known = list(PATTERNS.map(|(name, ..)| name), ", ");
            let message = format!(
                "TO_CHAR has no pattern `{rest}`: it formats dates and times, with {known}; \
                     other letters and digits go in double quotes"
            );
            return fail(pattern.span, message);
        };
        pieces.push(next);
        rest = after;
    }
    Ok(q!(&[#(#pieces),*]))
}

impl Printer<'_> {
    pub(super) fn formatted_time(&mut self, time: &Expr, pattern: &Expr) -> Result<TokenStream> {
        let pieces = time_pieces(pattern)?;
        let (span, time) = (time.span, self.time(time)?);
        Ok(q_at!(span=> __kq::to_char(#time, #pieces)))
    }
}
