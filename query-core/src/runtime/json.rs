//! A field's value as a response shows it: as PostgreSQL's `to_json` would.

use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::SystemTime;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone};

use crate::value::{Foreign, Kind, Text};

pub enum Json {
    Null,
    /// A number or a boolean.
    Bare(String),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(Arc<str>, Json)>),
}

impl Json {
    /// Drops the keys whose value is null, at any depth.
    pub(super) fn strip_nulls(&mut self) {
        match self {
            Self::Array(elements) => elements.iter_mut().for_each(Self::strip_nulls),
            Self::Object(members) => {
                members.retain(|(_, value)| !matches!(value, Self::Null));
                members.iter_mut().for_each(|(_, value)| value.strip_nulls());
            }
            _ => {}
        }
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |at| if at > 0 { "," } else { "" };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bare(literal) => f.write_str(literal),
            Self::Text(text) => quote(text, f),
            Self::Array(elements) => {
                f.write_char('[')?;
                for (at, element) in elements.iter().enumerate() {
                    write!(f, "{}{element}", comma(at))?;
                }
                f.write_char(']')
            }
            Self::Object(members) => {
                f.write_char('{')?;
                for (at, (key, value)) in members.iter().enumerate() {
                    f.write_str(comma(at))?;
                    quote(key, f)?;
                    write!(f, ":{value}")?;
                }
                f.write_char('}')
            }
        }
    }
}

fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            ..' ' => write!(f, "\\u{:04x}", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

/// A kind that keyquery writes itself.
pub trait ToJson: Kind {
    fn to_json(value: &Self::Base) -> Json;
}

macro_rules! to_json {
    (|$value:ident| $json:expr => $($kind:ty),*) => {$(
        impl ToJson for $kind {
            fn to_json($value: &Self::Base) -> Json {
                $json
            }
        }
    )*};
}
to_json!(|value| Json::Bare(value.to_string())
    => bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
to_json!(|value| Json::Text(value.to_string())
    => Text, char, Foreign<NaiveDate>, Foreign<NaiveTime>);
to_json!(|value| float(format!("{value:?}")) => f32, f64);
to_json!(|value| Json::Text(format!("{}T{}", value.date(), value.time()))
    => Foreign<NaiveDateTime>);
to_json!(|value| Json::Text(system_time(*value)) => Foreign<SystemTime>);

impl<Tz: TimeZone + 'static> ToJson for Foreign<DateTime<Tz>> {
    fn to_json(value: &DateTime<Tz>) -> Json {
        Json::Text(value.to_rfc3339())
    }
}

/// JSON has no numbers that are not finite.
fn float(written: String) -> Json {
    match written.as_str() {
        "NaN" => Json::Text(written),
        "inf" | "-inf" => Json::Text(written.replace("inf", "Infinity")),
        _ => Json::Bare(written),
    }
}

fn system_time(time: SystemTime) -> String {
    let (since_epoch, beyond_the_calendar) = match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => (TimeDelta::from_std(after), "infinity"),
        Err(before) => (TimeDelta::from_std(before.duration()).map(|span| -span), "-infinity"),
    };
    let instant = since_epoch.ok().and_then(|span| DateTime::UNIX_EPOCH.checked_add_signed(span));
    instant.map_or_else(|| beyond_the_calendar.into(), |instant| instant.to_rfc3339())
}
