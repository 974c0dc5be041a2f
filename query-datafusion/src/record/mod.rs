//! Rust values as Arrow columns. `trace` finds a type's columns through `Deserialize`, `probe`
//! looks at one value through `Serialize`, and `arrays` converts whole columns.

mod arrays;
mod column_type;
mod probe;
mod trace;

use std::any::type_name;
use std::cmp::Ordering;

use datafusion::arrow::datatypes::{DataType, Field};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use arrays::{cast, decimal_scale, decode, decode_rows, encode};
pub(crate) use column_type::{ColumnType, Shape};
use column_type::{short_name, with_variants};
pub(crate) use probe::literal;
pub(crate) use trace::sample;

use crate::{Error, Result};

/// The key of an enum field's metadata: the names of its variants in order, one to a line.
pub(crate) const VARIANTS: &str = "keyquery.variants";

/// A struct that can be a row of a [`Dataset`](crate::Dataset). Derive serde's `Serialize` and
/// `Deserialize` for it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a row of a `Dataset`",
    note = "derive `serde::Serialize` and `serde::Deserialize` for it, and use `String` for text"
)]
pub trait Record: Serialize + DeserializeOwned + Send + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned + Send + 'static> Record for T {}

/// A field of a record, under the name that serde gives it.
pub(crate) struct Column {
    pub name: &'static str,
    pub ty: ColumnType,
    /// Where the field lies in the struct; `None` if serde reaches it through a function.
    offset: Option<usize>,
}

impl Column {
    /// The column as a plan holds it, given the type that its values have there.
    pub fn field(&self, data_type: DataType) -> Field {
        self.ty.field(self.name, data_type)
    }
}

/// The columns of `T`, in the order of its fields.
pub(crate) fn columns<T: Record>() -> Result<Vec<Column>> {
    let (row, ty) = trace::trace::<T>(0)?;
    let offset = |address: usize| {
        address.checked_sub(address_of(&row)).filter(|&offset| offset < size_of::<T>())
    };
    let fields = probe::fields(&row).into_iter().map(|(name, at)| (name, at.and_then(offset)));
    pair_up(ty, fields.collect())
}

fn pair_up(row: ColumnType, fields: Vec<(&'static str, Option<usize>)>) -> Result<Vec<Column>> {
    let refuse = |why: &str| {
        Error::unsupported(format!("`{}` cannot be a row of a dataset: {why}", row.rust))
    };
    let types = match &row.shape {
        Shape::Struct(types) if !fields.is_empty() => types,
        _ => return Err(refuse("it is not a struct with named fields")),
    };
    if types.len() != fields.len() {
        return Err(refuse("serde must skip a field in both directions or in neither"));
    }
    let column = |(ty, (name, offset)): (&ColumnType, _)| match ty.shape {
        Shape::List(_) | Shape::Struct(_) => {
            Err(refuse(&format!("its field `{name}` is a `{}`, not a single value", ty.rust)))
        }
        _ => Ok(Column { name, ty: ty.clone(), offset }),
    };
    types.iter().zip(fields).map(column).collect()
}

/// The types of the columns that hold a `V`: itself, or the fields of its structs and tuples.
pub(crate) fn column_types<V: DeserializeOwned>() -> Result<Vec<ColumnType>> {
    Ok(trace::trace::<V>(0)?.1.flattened())
}

fn address_of<V: ?Sized>(value: &V) -> usize {
    std::ptr::from_ref(value).addr()
}

/// The index of the column that holds a field. It goes by where the field lies in the struct,
/// because serde may know it by any name.
pub(crate) fn position<T: Record, V: ?Sized>(field: impl FnOnce(&T) -> &V) -> Result<usize> {
    position_by_address(|row| Some(address_of(field(row))))
}

/// [`position`], given the address of the field in a row.
pub(crate) fn position_by_address<T: Record>(
    address: impl FnOnce(&T) -> Option<usize>,
) -> Result<usize> {
    let row = sample::<T>(0)?;
    let offset = address(&row).map(|address| address.wrapping_sub(address_of(&row)));
    let position = columns::<T>()?.iter().position(|it| offset.is_some() && it.offset == offset);
    position.ok_or_else(|| {
        Error::unsupported(format!(
            "the query reads a field of `{}` that has no column, as serde skips or converts it",
            short_name(type_name::<T>()),
        ))
    })
}

/// Puts the variants of an enum's field in the order that `compare` gives them, which need not be
/// that of their declaration. `V` is the enum, or anything that holds it.
///
/// Any other type has to order as its column does, as far as a few samples show.
pub(crate) fn in_order<V: DeserializeOwned>(
    field: &Field,
    compare: impl Fn(&V, &V) -> Ordering,
) -> Result<Field> {
    let Some(names) = field.metadata().get(VARIANTS) else {
        let samples = Vec::from_iter(samples::<V>());
        let ascends = samples.is_sorted_by(|a, b| compare(a, b).is_lt());
        return match ascends || *field.data_type() == DataType::Boolean {
            true => Ok(field.clone()),
            false => Err(has_own_order(field.name())),
        };
    };
    let mut variants: Vec<_> = variants::<V>(names).collect();
    variants.sort_by(|(_, a), (_, b)| compare(a, b));
    Ok(with_variants(field.clone(), &variants.iter().map(|(name, _)| *name).collect::<Vec<_>>()))
}

/// Values that ascend by the order of their columns, unless they are enums or `bool`s.
pub(crate) fn samples<V: DeserializeOwned>() -> impl Iterator<Item = V> {
    (0..trace::RUNGS).filter_map(|at| sample(at).ok())
}

pub(crate) fn has_own_order(name: &str) -> Error {
    Error::unsupported(format!(
        "an engine cannot order `{name}`, whose type has another order than the value that it stores"
    ))
}

/// The [`VARIANTS`] of `V` in its own order, if it is an enum or holds one. See [`in_order`].
pub(crate) fn ordered_variants<V: DeserializeOwned + PartialOrd>() -> Result<Option<String>> {
    let Ok((_, ty)) = trace::trace::<V>(0) else { return Ok(None) };
    let data_type = match &ty.shape {
        Shape::Primitive(data_type) => data_type.clone(),
        Shape::List(_) | Shape::Struct(_) => return Ok(None),
        _ => DataType::Utf8,
    };
    let compare = |a: &V, b: &V| a.partial_cmp(b).unwrap_or(Ordering::Equal);
    Ok(in_order(&ty.field(&ty.rust, data_type), compare)?.metadata().get(VARIANTS).cloned())
}

/// Each of the [`VARIANTS`], which are in declared order, with a `V` that holds it.
pub(crate) fn variants<V: DeserializeOwned>(names: &str) -> impl Iterator<Item = (&str, V)> {
    names.split('\n').enumerate().filter_map(|(at, name)| Some((name, sample(at).ok()?)))
}
