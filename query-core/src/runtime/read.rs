//! Converts text to a field's type.

use std::any::type_name;
use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;

use super::syntax::among;
use crate::value::Text;

/// A way to read values. The kinds that keyquery knows are their own.
pub trait Read: 'static {
    type Value: Send + Sync + 'static;
    const BOOLEAN: bool = false;

    /// The value, or a phrase for what was expected.
    fn read(text: &str) -> Result<Self::Value, String>;

    /// The part of `text` that PostgreSQL keeps for a column of this type.
    fn cast(text: &str) -> &str {
        text
    }
}

impl Read for Text {
    type Value = String;

    fn read(text: &str) -> Result<String, String> {
        Ok(text.to_owned())
    }
}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Read for $ty {
            type Value = Self;

            fn read(text: &str) -> Result<Self, String> {
                let expected = |_| format!("a whole number from {} to {}", Self::MIN, Self::MAX);
                text.trim().parse().map_err(expected)
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

macro_rules! floats {
    ($($ty:ty)*) => {$(
        impl Read for $ty {
            type Value = Self;

            fn read(text: &str) -> Result<Self, String> {
                // The sign in `1e+21` arrives as a space unless it was encoded.
                match text.trim().to_ascii_lowercase().replace("e ", "e+").parse::<Self>() {
                    Ok(number) if number.is_infinite() && text.contains(char::is_numeric) => {
                        Err(format!("a number from {:e} to {:e}", Self::MIN, Self::MAX))
                    }
                    parsed => parsed.map_err(|_| "a number".into()),
                }
            }
        }
    )*};
}
floats!(f32 f64);

impl Read for bool {
    type Value = Self;
    const BOOLEAN: bool = true;

    fn read(text: &str) -> Result<Self, String> {
        match text.trim() {
            word if among(word, &["true", "t", "yes", "on", "1"]) => Ok(true),
            word if among(word, &["false", "f", "no", "off", "0"]) => Ok(false),
            _ => Err("true or false".into()),
        }
    }
}

impl Read for char {
    type Value = Self;

    fn read(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "one character".into())
    }
}

/// Reads a `V` by its `FromStr`. With `EXPLAINED`, that has an error worth showing.
pub struct Parsed<V, const EXPLAINED: bool>(PhantomData<V>);

/// Spaces around the text are dropped only if the type refuses them.
fn parse<V: FromStr>(text: &str) -> Result<V, V::Err> {
    text.parse().or_else(|error| if text == text.trim() { Err(error) } else { text.trim().parse() })
}

/// Names the type without its module or its parameters.
fn valid<V>() -> String {
    let path = type_name::<V>().split('<').next().unwrap_or_default();
    format!("a valid {}", path.rsplit("::").next().unwrap_or_default())
}

impl<V: FromStr<Err: Display> + Send + Sync + 'static> Read for Parsed<V, true> {
    type Value = V;

    fn read(text: &str) -> Result<V, String> {
        parse(text).map_err(|error| format!("{} ({error})", valid::<V>()))
    }
}

impl<V: FromStr + Send + Sync + 'static> Read for Parsed<V, false> {
    type Value = V;

    fn read(text: &str) -> Result<V, String> {
        parse(text).map_err(|_| valid::<V>())
    }
}
