//! Deserializes within limits. Derived code would build all of its input before any was checked.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::runtime::error::{self, excerpt};

/// A struct that is filled in key by key.
pub trait Record {
    const NAME: &str;
    const EXPECTING: &str;
    /// In the order in which they are saved.
    const KEYS: &[&str];
    const REQUIRED: &str;
    type Output;

    fn read<'de, D: Deserializer<'de>>(&mut self, key: &str, value: D) -> Result<(), D::Error>;

    fn finish(self) -> error::Result<Self::Output>;

    /// What to say of a key that is not among `KEYS`.
    fn unknown<E: Error>(&self, key: &str) -> E {
        E::unknown_field(key, Self::KEYS)
    }
}

/// Reads a record from a map, or from a sequence of its values.
pub struct RecordSeed<R>(pub R);

impl<'de, R: Record> DeserializeSeed<'de> for RecordSeed<R> {
    type Value = R::Output;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<R::Output, D::Error> {
        deserializer.deserialize_struct(R::NAME, R::KEYS, self)
    }
}

impl<R: Record> RecordSeed<R> {
    fn finish<E: Error>(self, seen: &[&str]) -> Result<R::Output, E> {
        if !seen.contains(&R::REQUIRED) {
            return Err(E::missing_field(R::REQUIRED));
        }
        self.0.finish().map_err(E::custom)
    }
}

impl<'de, R: Record> Visitor<'de> for RecordSeed<R> {
    type Value = R::Output;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(R::EXPECTING)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<R::Output, A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = map.next_key_seed(KeySeed(&self.0))? {
            if seen.contains(&key) {
                return Err(Error::duplicate_field(key));
            }
            seen.push(key);
            map.next_value_seed(ValueSeed(&mut self.0, key))?;
        }
        self.finish(&seen)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut values: A) -> Result<R::Output, A::Error> {
        let mut seen = 0;
        while let Some(key) = R::KEYS.get(seen)
            && values.next_element_seed(ValueSeed(&mut self.0, key))?.is_some()
        {
            seen += 1;
        }
        self.finish(&R::KEYS[..seen])
    }
}

struct KeySeed<'r, R>(&'r R);

impl<'de, R: Record> DeserializeSeed<'de> for KeySeed<'_, R> {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<R: Record> Visitor<'_> for KeySeed<'_, R> {
    type Value = &'static str;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self::Value, E> {
        let known = R::KEYS.iter().copied().find(|known| *known == key);
        known.ok_or_else(|| self.0.unknown(&excerpt(key)))
    }

    fn visit_bytes<E: Error>(self, key: &[u8]) -> Result<Self::Value, E> {
        self.visit_str(str::from_utf8(key).map_err(E::custom)?)
    }

    fn visit_u64<E: Error>(self, position: u64) -> Result<Self::Value, E> {
        let known = usize::try_from(position).ok().and_then(|at| R::KEYS.get(at).copied());
        known.ok_or_else(|| self.0.unknown(&position.to_string()))
    }
}

struct ValueSeed<'r, R>(&'r mut R, &'static str);

impl<'de, R: Record> DeserializeSeed<'de> for ValueSeed<'_, R> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.0.read(self.1, deserializer)
    }
}

/// Reads a string, and lets its function decide what to copy of it.
pub struct TextSeed<F>(pub F);

impl<'de, F: FnOnce(&str) -> error::Result<String>> DeserializeSeed<'de> for TextSeed<F> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_string(self)
    }
}

impl<F: FnOnce(&str) -> error::Result<String>> Visitor<'_> for TextSeed<F> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<String, E> {
        self.0(text).map_err(E::custom)
    }

    fn visit_bytes<E: Error>(self, text: &[u8]) -> Result<String, E> {
        self.visit_str(str::from_utf8(text).map_err(E::custom)?)
    }
}

/// Reads a sequence with a seed from `element` for each, and checks its length as it grows.
pub struct ListSeed<F, C> {
    pub element: F,
    pub check: C,
}

impl<'de, S: DeserializeSeed<'de>, F: Fn() -> S, C> DeserializeSeed<'de> for ListSeed<F, C>
where
    C: Fn(usize) -> error::Result<()>,
{
    type Value = Vec<S::Value>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, S: DeserializeSeed<'de>, F: Fn() -> S, C> Visitor<'de> for ListSeed<F, C>
where
    C: Fn(usize) -> error::Result<()>,
{
    type Value = Vec<S::Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some(element) = elements.next_element_seed((self.element)())? {
            (self.check)(list.len() + 1).map_err(Error::custom)?;
            list.push(element);
        }
        Ok(list)
    }
}

/// Reads a null, or what its seed reads.
pub struct OptionSeed<S>(pub S);

impl<'de, S: DeserializeSeed<'de>> OptionSeed<S> {
    pub fn read<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<S::Value>, D::Error> {
        deserializer.deserialize_option(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for OptionSeed<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_unit<E: Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(deserializer).map(Some)
    }
}
