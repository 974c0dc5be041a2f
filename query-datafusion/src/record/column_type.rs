//! The Arrow type of each Rust type.

use std::any::type_name;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use datafusion::arrow::datatypes::{DataType, Field, TimeUnit};
use rust_decimal::Decimal;

use super::VARIANTS;

/// What a column must hold to be read as a Rust type.
#[derive(Clone, Debug)]
pub(crate) struct ColumnType {
    pub shape: Shape,
    pub nullable: bool,
    /// The type's name, for messages.
    pub rust: String,
}

/// A Rust type without its `Option` and its newtypes.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// A number, a `bool`, a date or a time.
    Primitive(DataType),
    /// Its precision and scale are those of the data.
    Decimal,
    Text,
    Char,
    /// Stored as the name of the variant.
    Enum(&'static [&'static str]),
    List(Box<ColumnType>),
    Struct(Vec<ColumnType>),
}

impl ColumnType {
    /// A column of this type, given the type that its values have in a plan.
    pub fn field(&self, name: &str, data_type: DataType) -> Field {
        let field = Field::new(name, data_type, self.nullable);
        match self.shape {
            Shape::Enum(variants) => with_variants(field, variants),
            _ => field,
        }
    }

    pub(super) fn flattened(self) -> Vec<Self> {
        match self.shape {
            Shape::Struct(parts) => parts.into_iter().flat_map(Self::flattened).collect(),
            _ => vec![self],
        }
    }
}

pub(super) fn with_variants(field: Field, variants: &[&str]) -> Field {
    field.with_metadata([(VARIANTS.to_owned(), variants.join("\n"))].into())
}

impl Shape {
    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text | Self::Char | Self::Enum(_))
    }

    /// The shape of a type that serde sees as text though it is none, and a value's spelling,
    /// whose first `1` may be raised.
    pub(super) fn spelled<V: ?Sized>() -> Option<(Self, &'static str)> {
        let nanos = TimeUnit::Nanosecond;
        let primitive = |data_type, text| Some((Self::Primitive(data_type), text));
        match type_name::<V>().trim_start_matches('&') {
            name if name == type_name::<Decimal>() => Some((Self::Decimal, "1")),
            name if name == type_name::<NaiveDate>() => primitive(DataType::Date32, "2000-01-01"),
            name if name == type_name::<NaiveTime>() => {
                primitive(DataType::Time64(nanos), "01:00:00")
            }
            name if name == type_name::<NaiveDateTime>() => {
                primitive(DataType::Timestamp(nanos, None), "2000-01-01T00:00:00")
            }
            // chrono reads every zone's times as those with a fixed offset.
            name if [type_name::<DateTime<Utc>>(), type_name::<DateTime<FixedOffset>>()]
                .contains(&name) =>
            {
                primitive(DataType::Timestamp(nanos, Some("UTC".into())), "2000-01-01T00:00:00Z")
            }
            _ => None,
        }
    }
}

/// A type's name without the modules in it.
pub(super) fn short_name(name: &str) -> String {
    let parts = name.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    parts.map(|part| part.rsplit("::").next().unwrap_or(part)).collect()
}
