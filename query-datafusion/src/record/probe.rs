//! Looks at one value through `Serialize`: a parameter's literal, or a struct's fields.

use datafusion::arrow::datatypes::{DECIMAL128_MAX_PRECISION, DataType};
use datafusion::common::ScalarValue;
use serde::de::value::Error as ProbeError;
use serde::ser::{Error as _, Impossible, Serialize, SerializeStruct, Serializer};

use super::{Shape, address_of, cast, decimal_scale, short_name};
use crate::{Error, Result};

/// A value as the engine takes it. `None` is a null without a type.
pub(crate) fn literal<V: Serialize + ?Sized>(value: &V) -> Result<ScalarValue> {
    let refuse = || {
        let name = short_name(std::any::type_name::<V>());
        Error::unsupported(format!("a `{name}` cannot be sent to the engine as one value"))
    };
    match probe(value) {
        Ok(Probed::Value(value)) => Ok(value),
        Ok(Probed::Spelled(text, data_type)) => {
            let text = ScalarValue::from(text).to_array()?;
            Ok(ScalarValue::try_from_array(&cast(&text, &data_type)?, 0)?)
        }
        _ => Err(refuse()),
    }
}

/// The name and the address of each field of a struct. Any other value has none.
pub(super) fn fields(row: &impl Serialize) -> FieldAddresses {
    match probe(row) {
        Ok(Probed::Fields(fields)) => fields,
        _ => Vec::new(),
    }
}

type FieldAddresses = Vec<(&'static str, Option<usize>)>;

enum Probed {
    Value(ScalarValue),
    /// A date, a time or a decimal.
    Spelled(String, DataType),
    Fields(FieldAddresses),
}

fn probe<V: Serialize + ?Sized>(value: &V) -> Result<Probed, ProbeError> {
    value.serialize(Probe(Shape::spelled::<V>().map(|(shape, _)| shape)))
}

/// Holds the shape of the value, if that is not the text which serde makes of it.
struct Probe(Option<Shape>);

macro_rules! primitives {
    ($($method:ident $ty:ty;)*) => {$(
        fn $method(self, value: $ty) -> Result<Probed, ProbeError> {
            match self.0 {
                Some(_) => self.serialize_str(&value.to_string()),
                None => Ok(Probed::Value(value.into())),
            }
        }
    )*};
}

macro_rules! refused {
    ($($method:ident $(<$generic:ident>)? ($($argument:ty),*) -> $output:ty;)*) => {$(
        fn $method $(<$generic: Serialize + ?Sized>)? (
            self $(, _: $argument)*
        ) -> Result<$output, ProbeError> {
            Err(ProbeError::custom("not one value"))
        }
    )*};
}

type Never = Impossible<Probed, ProbeError>;

impl Serializer for Probe {
    type Ok = Probed;
    type Error = ProbeError;
    type SerializeSeq = Never;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeMap = Never;
    type SerializeStruct = FieldProbe;
    type SerializeStructVariant = Never;

    primitives! {
        serialize_bool bool; serialize_f32 f32; serialize_f64 f64;
        serialize_u8 u8; serialize_u16 u16; serialize_u32 u32; serialize_u64 u64;
        serialize_i8 i8; serialize_i16 i16; serialize_i32 i32; serialize_i64 i64;
    }

    refused! {
        serialize_bytes(&[u8]) -> Probed;
        serialize_unit() -> Probed;
        serialize_unit_struct(&'static str) -> Probed;
        serialize_newtype_variant<V>(&'static str, u32, &'static str, &V) -> Probed;
        serialize_seq(Option<usize>) -> Never;
        serialize_tuple(usize) -> Never;
        serialize_tuple_struct(&'static str, usize) -> Never;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Never;
        serialize_map(Option<usize>) -> Never;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Never;
    }

    fn serialize_i128(self, value: i128) -> Result<Probed, ProbeError> {
        Self(Some(Shape::Decimal)).serialize_str(&value.to_string())
    }

    fn serialize_char(self, value: char) -> Result<Probed, ProbeError> {
        self.serialize_str(&value.to_string())
    }

    fn serialize_str(self, text: &str) -> Result<Probed, ProbeError> {
        let data_type = match self.0 {
            Some(Shape::Primitive(data_type)) => data_type,
            Some(_) => DataType::Decimal128(DECIMAL128_MAX_PRECISION, decimal_scale(text)),
            None => return Ok(Probed::Value(text.into())),
        };
        Ok(Probed::Spelled(text.to_owned(), data_type))
    }

    fn serialize_none(self) -> Result<Probed, ProbeError> {
        Ok(Probed::Value(ScalarValue::Null))
    }

    fn serialize_some<V: Serialize + ?Sized>(self, value: &V) -> Result<Probed, ProbeError> {
        probe(value)
    }

    fn serialize_unit_variant(
        self,
        _name: &'static str,
        _index: u32,
        variant: &'static str,
    ) -> Result<Probed, ProbeError> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<V: Serialize + ?Sized>(
        self,
        _name: &'static str,
        value: &V,
    ) -> Result<Probed, ProbeError> {
        probe(value)
    }

    fn serialize_struct(
        self,
        _name: &'static str,
        _count: usize,
    ) -> Result<FieldProbe, ProbeError> {
        Ok(FieldProbe(Vec::new()))
    }
}

struct FieldProbe(FieldAddresses);

impl SerializeStruct for FieldProbe {
    type Ok = Probed;
    type Error = ProbeError;

    fn serialize_field<V: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &V,
    ) -> Result<(), ProbeError> {
        self.0.push((name, Some(address_of(value))));
        Ok(())
    }

    fn skip_field(&mut self, name: &'static str) -> Result<(), ProbeError> {
        self.0.push((name, None));
        Ok(())
    }

    fn end(self) -> Result<Probed, ProbeError> {
        Ok(Probed::Fields(self.0))
    }
}
