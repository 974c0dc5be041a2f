//! How the cells of one CSV column become values. The check and the expression must agree.

use std::collections::BTreeSet;

use datafusion::arrow::array::{Array, StringArray};
use datafusion::arrow::compute;
use datafusion::arrow::datatypes::{DECIMAL128_MAX_PRECISION, DataType};
use datafusion::common::ScalarValue;
use datafusion::functions::expr_fn::{btrim, coalesce};
use datafusion::prelude::{Expr, cast, lit, when};

use crate::Result;
use crate::record::{Column, ColumnType, Shape, decimal_scale};

/// What an `Option` field reads as `None`.
const NULLS: [&str; 8] = ["", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "\\N"];
const PADDING: [char; 3] = [' ', '\t', '\u{a0}'];

/// A column, and what its cells have been seen to need.
pub(super) struct Cells {
    pub name: &'static str,
    pub ty: ColumnType,
    is_padded: bool,
    nulls: BTreeSet<&'static str>,
    scale: i8,
}

impl Cells {
    pub fn new(column: &Column) -> Self {
        let (name, ty) = (column.name, column.ty.clone());
        Self { name, ty, is_padded: false, nulls: BTreeSet::new(), scale: 0 }
    }

    /// Takes in more cells, and gives the index of the first that is no value of the column.
    pub fn check<'c>(&mut self, cells: impl Iterator<Item = &'c str>) -> Option<usize> {
        let texts: StringArray = cells.map(|cell| self.text_of(cell)).collect();
        let values = self.data_type().map(|data_type| compute::cast(&texts, &data_type));
        let parses = |at| match &values {
            Some(values) => values.as_ref().is_ok_and(|values| values.is_valid(at)),
            None => true,
        };
        (0..texts.len())
            .find(|&at| texts.is_valid(at) && !(parses(at) && self.is_exact(texts.value(at))))
    }

    /// The cell without its padding, or `None` for a null.
    fn text_of<'c>(&mut self, cell: &'c str) -> Option<&'c str> {
        let text = cell.trim_matches(PADDING);
        self.is_padded |= text.len() != cell.len();
        let is_variant = matches!(self.ty.shape, Shape::Enum(names) if names.contains(&text));
        if let Some(null) =
            NULLS.iter().find(|&&null| self.ty.nullable && !is_variant && null == text)
        {
            self.nulls.insert(null);
            return None;
        }
        if let Shape::Decimal = self.ty.shape {
            self.scale = self.scale.max(decimal_scale(text));
        }
        Some(text)
    }

    /// `None` for text.
    fn data_type(&self) -> Option<DataType> {
        match &self.ty.shape {
            Shape::Primitive(data_type) => Some(data_type.clone()),
            Shape::Decimal => Some(DataType::Decimal128(DECIMAL128_MAX_PRECISION, self.scale)),
            _ => None,
        }
    }

    /// Refuses what Arrow's cast would guess at or cut short.
    fn is_exact(&self, text: &str) -> bool {
        match &self.ty.shape {
            Shape::Char => text.chars().count() == 1,
            Shape::Enum(variants) => variants.contains(&text),
            Shape::Decimal => {
                text.contains(|c: char| c.is_ascii_digit()) && !text.contains(['e', 'E'])
            }
            Shape::Primitive(DataType::Date32) => !text.contains(':'),
            Shape::Primitive(DataType::Time64(_)) => text.contains(':'),
            Shape::Primitive(DataType::Timestamp(_, None)) => {
                !text.get(10..).unwrap_or_default().trim_end_matches("+00:00").contains(['+', '-'])
            }
            _ => true,
        }
    }

    /// How to mend a cell that `check` refused.
    pub fn advice(&self, cell: &str) -> String {
        let text = cell.trim_matches(PADDING);
        match &self.ty.shape {
            _ if NULLS.contains(&text) => "make the field an `Option` to read it as `None`".into(),
            Shape::Enum(variants) => format!("expected one of {}", variants.join(", ")),
            Shape::Char => "expected one character".into(),
            Shape::Primitive(DataType::Boolean) => "expected true or false".into(),
            Shape::Primitive(DataType::Date32) => "expected a date such as 2024-03-31".into(),
            Shape::Primitive(DataType::Time64(_)) => "expected a time such as 09:30:00".into(),
            Shape::Primitive(DataType::Timestamp(..)) => {
                "expected a time such as 2024-03-31 09:30:00, from 1678 to 2261, \
                 with an offset only for a `DateTime<Utc>`"
                    .into()
            }
            Shape::Primitive(integer) if integer.is_integer() => {
                "expected a whole number in its range, in digits alone".into()
            }
            _ => "expected a number such as 1234.5, with a decimal point and no grouping".into(),
        }
    }

    /// The value of `cell`, which is null where it is empty.
    pub fn value(&self, mut cell: Expr, text: DataType) -> Result<Expr> {
        if self.is_padded {
            cell = btrim(vec![cell, lit(String::from_iter(PADDING))]);
        }
        if !self.ty.nullable && self.ty.shape.is_text() {
            cell = coalesce(vec![cell, lit("")]);
        } else if !self.nulls.is_empty() {
            let is_null =
                cell.clone().in_list(self.nulls.iter().copied().map(lit).collect(), false);
            cell = when(is_null, lit(ScalarValue::Utf8(None))).otherwise(cell)?;
        }
        Ok(cast(cell, self.data_type().unwrap_or(text)).alias(self.name))
    }
}
