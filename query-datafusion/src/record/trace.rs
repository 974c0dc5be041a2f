//! Finds the shape of a type by deserializing a made-up value of it. serde_arrow's own tracing
//! stops at dates and decimals, and gives no value.

use std::any::type_name;

use chrono::{DateTime, FixedOffset};
use datafusion::arrow::datatypes::DataType;
use serde::de::value::Error as TraceError;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, SeqAccess,
    Visitor,
};

use super::{ColumnType, Shape, short_name};
use crate::{Error, Result};

/// Ends the trace of a type that holds itself.
const MAX_DEPTH: usize = 8;

/// Text that ascends by code point, but not if letter case is ignored.
const TEXTS: [&str; RUNGS] = ["a", "aB", "aa"];
/// So many samples ascend in every number, text and time, by the order of their columns.
pub(super) const RUNGS: usize = 3;

/// A value of `V`, in which each enum has the variant at this index, or else its first.
pub(crate) fn sample<V: DeserializeOwned>(variant: usize) -> Result<V> {
    Ok(trace(variant)?.0)
}

/// A [`sample`] and its type.
pub(super) fn trace<V: DeserializeOwned>(variant: usize) -> Result<(V, ColumnType)> {
    trace_seed(std::marker::PhantomData::<V>, variant, 0)
        .map_err(|error| Error::unsupported(format!("the engine has no column type for {error}")))
}

fn trace_seed<'de, S: DeserializeSeed<'de>>(
    seed: S,
    variant: usize,
    depth: usize,
) -> Result<(S::Value, ColumnType), TraceError> {
    let rust = short_name(type_name::<S::Value>());
    let mut ty = ColumnType { shape: Shape::Text, nullable: false, rust };
    let value = if depth > MAX_DEPTH {
        Err(TraceError::custom("it is nested too deeply"))
    } else if type_name::<S::Value>().contains(type_name::<DateTime<FixedOffset>>())
        || ty.rust.contains("DateTime<Local>")
    {
        Err(TraceError::custom("a column keeps no offsets, so use `DateTime<Utc>`"))
    } else {
        seed.deserialize(Tracer { ty: &mut ty, variant, depth })
    };
    match value {
        Ok(value) => Ok((value, ty)),
        Err(error) => Err(TraceError::custom(format!("`{}`: {error}", ty.rust))),
    }
}

struct Tracer<'t> {
    ty: &'t mut ColumnType,
    variant: usize,
    depth: usize,
}

impl Tracer<'_> {
    /// From one rather than zero, for the `NonZero` types.
    fn rung(&self) -> u8 {
        (self.variant % RUNGS) as u8 + 1
    }

    fn parts(&self, count: usize) -> Parts {
        Parts { types: Vec::new(), count, variant: self.variant, depth: self.depth + 1 }
    }
}

macro_rules! primitives {
    ($($method:ident $visit:ident $data_type:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
            self.ty.shape = Shape::Primitive(DataType::$data_type);
            visitor.$visit(self.rung() as _)
        }
    )*};
}

impl<'de> Deserializer<'de> for Tracer<'_> {
    type Error = TraceError;

    primitives! {
        deserialize_u8 visit_u8 UInt8;
        deserialize_u16 visit_u16 UInt16;
        deserialize_u32 visit_u32 UInt32;
        deserialize_u64 visit_u64 UInt64;
        deserialize_i8 visit_i8 Int8;
        deserialize_i16 visit_i16 Int16;
        deserialize_i32 visit_i32 Int32;
        deserialize_i64 visit_i64 Int64;
        deserialize_f32 visit_f32 Float32;
        deserialize_f64 visit_f64 Float64;
    }

    serde::forward_to_deserialize_any! {
        i128 u128 bytes byte_buf unit unit_struct map identifier ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        match Shape::spelled::<V::Value>() {
            Some(_) => self.deserialize_str(visitor),
            None => Err(TraceError::custom(
                "it is not a number of up to 64 bits, text, a date, a time, a `Decimal` or a plain enum",
            )),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        self.ty.shape = Shape::Primitive(DataType::Boolean);
        visitor.visit_bool(true)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        self.ty.shape = Shape::Char;
        visitor.visit_char((b'`' + self.rung()).into())
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        let Some((shape, text)) = Shape::spelled::<V::Value>() else {
            return visitor.visit_str(TEXTS[self.variant % RUNGS]);
        };
        self.ty.shape = shape;
        visitor.visit_str(&text.replacen('1', &self.rung().to_string(), 1))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        self.ty.nullable = true;
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, TraceError> {
        let mut parts = self.parts(1);
        let value = visitor.visit_seq(&mut parts)?;
        if let Some(inner) = parts.types.pop() {
            self.ty.shape = inner.shape;
            self.ty.nullable |= inner.nullable;
        }
        Ok(value)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceError> {
        let mut parts = self.parts(1);
        let value = visitor.visit_seq(&mut parts)?;
        let element = parts.types.pop().ok_or_else(|| TraceError::custom("it has no elements"))?;
        self.ty.shape = Shape::List(Box::new(element));
        Ok(value)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        count: usize,
        visitor: V,
    ) -> Result<V::Value, TraceError> {
        let mut parts = self.parts(count);
        let value = visitor.visit_seq(&mut parts)?;
        self.ty.shape = Shape::Struct(parts.types);
        Ok(value)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        count: usize,
        visitor: V,
    ) -> Result<V::Value, TraceError> {
        self.deserialize_tuple(count, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, TraceError> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, TraceError> {
        self.ty.shape = Shape::Enum(variants);
        let name = variants.get(self.variant).or(variants.first()).copied().unwrap_or_default();
        visitor.visit_enum(name.into_deserializer())
    }
}

/// Traces the fields of a struct, or the element of a list.
struct Parts {
    types: Vec<ColumnType>,
    count: usize,
    variant: usize,
    depth: usize,
}

impl<'de> SeqAccess<'de> for Parts {
    type Error = TraceError;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, TraceError> {
        if self.types.len() == self.count {
            return Ok(None);
        }
        let (value, ty) = trace_seed(seed, self.variant, self.depth)?;
        self.types.push(ty);
        Ok(Some(value))
    }
}
