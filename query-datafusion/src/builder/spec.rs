//! A run-time `Spec` as the builder's steps.

use std::any::Any;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DECIMAL128_MAX_PRECISION, DataType, Field, Fields};
use datafusion::common::ScalarValue;
use datafusion::logical_expr::Operator;
use keyquery::Page;
use keyquery::runtime::{RuntimeFields, Spec, SpecFilter};
use keyquery_core::engine::spec::{self, BoxedTest, FieldRoute, Node, Question, SortColumn, State};
use keyquery_core::engine::{Constraint, Datum, Direction};
use rust_decimal::Decimal;

use super::conditions::{ColumnCondition, like};
use super::paths::{field_at, sort_key, term};
use super::query::DatasetQuery;
use crate::record::{self, Record, VARIANTS};
use crate::rules::{self, SortKey, Term};
use crate::{Error, Result};

impl<T: Record + RuntimeFields> DatasetQuery<T> {
    /// Filters, sorts, skips and limits as `spec` says.
    pub fn apply(self, spec: &Spec<T>) -> Self {
        let keys: Result<Vec<_>> =
            spec::order(spec).iter().map(|part| key(part, &self.columns)).collect();
        let mut rows = self.filter(spec.filter());
        if !spec::order(spec).is_empty() {
            rows = rows.sort(0, keys);
        }
        rows.skip(spec.offset()).limit(spec.limit().unwrap_or(usize::MAX))
    }

    /// The rows of [`apply`](Self::apply), and the number of rows that match on all pages. It runs
    /// two queries.
    pub async fn apply_page(self, spec: &Spec<T>) -> Result<Page<T>> {
        self.clone().apply(spec).page_among(self.filter(spec.filter())).await
    }
}

fn position<T: Record + RuntimeFields>(route: &FieldRoute) -> Result<usize> {
    record::position_by_address::<T>(|row| spec::address(route, row))
}

fn key<T: Record + RuntimeFields>(part: &SortColumn<T>, columns: &Fields) -> Result<SortKey> {
    let compare = |a: &T, b: &T| part.key.compare(Some(a), Some(b), Direction::default());
    let field = record::in_order(field_at(columns, position::<T>(&part.route)?)?, compare)?;
    Ok(sort_key(term(&field), part.direction))
}

#[diagnostic::do_not_recommend]
impl<T: Record + RuntimeFields> ColumnCondition<T> for SpecFilter<T> {
    fn term(&self, columns: &Fields) -> Result<Term> {
        group(spec::conditions(self), false, columns)
    }
}

fn group<T: Record + RuntimeFields>(
    parts: &[Node<T>],
    any: bool,
    columns: &Fields,
) -> Result<Term> {
    let part = |part: &Node<T>| {
        let (not, term) = match part {
            Node::Group { any, not, parts } => (not, group(parts, *any, columns)?),
            Node::Test { not, route, question, test } => {
                (not, ask(route, question, test, field_at(columns, position::<T>(route)?)?)?)
            }
        };
        Ok(if *not { term.not() } else { term })
    };
    let parts = parts.iter().map(part).collect::<Result<Vec<_>>>()?;
    let connected = Term::connect_all(&parts, if any { Term::or } else { Term::and });
    Ok(connected.unwrap_or_else(|| Term::literal((!any).into())))
}

fn ask<T: Record + RuntimeFields>(
    route: &FieldRoute,
    question: &Question,
    test: &BoxedTest<T>,
    field: &Field,
) -> Result<Term> {
    use spec::Operator::{Eq, Gt, Gte, Ilike, Like, Lt, Lte, Neq};

    let column = term(field);
    let value = |text: &String| operand::<T>(route, text, field).map(Term::literal);
    let compare =
        |operator, text| -> Result<_> { Ok(rules::compare(operator, &column, &value(text)?)?) };
    Ok(match (question, field.metadata().get(VARIANTS)) {
        (Question::Unknown, _) => Term::literal(ScalarValue::Boolean(None)),
        (Question::Is(State::Null), _) => column.is_null(),
        (Question::Is(State::NotNull), _) => column.is_null().not(),
        (Question::Is(State::True), _) => column.is_null().not().and(column),
        (Question::Is(State::False), _) => column.is_null().not().and(column.not()),
        (Question::In(texts), variants) if variants.is_none() || texts.is_empty() => {
            rules::in_list(&column, &texts.iter().map(value).collect::<Result<Vec<_>>>()?)?
        }
        (Question::In(_), variants) | (_, variants @ Some(_)) => {
            passing_variants(&column, variants.map_or("", String::as_str), test)?
        }
        (Question::Value(operator, text), None) => match operator {
            Eq => compare(Operator::Eq, text)?,
            Neq => compare(Operator::NotEq, text)?,
            Lt | Lte | Gt | Gte
                if !follows_column(
                    (*operator, operand::<T>(route, text, field)?),
                    test,
                    field,
                )? =>
            {
                return Err(record::has_own_order(route.name()));
            }
            Lt => compare(Operator::Lt, text)?,
            Lte => compare(Operator::LtEq, text)?,
            Gt => compare(Operator::Gt, text)?,
            Gte => compare(Operator::GtEq, text)?,
            Like | Ilike => like(&spec::like(text, *operator == Ilike), field)?,
        },
    })
}

/// Whether `test` keeps those of a few samples that lie on its side of `bound` in their column.
fn follows_column<T: Record>(
    (operator, bound): (spec::Operator, ScalarValue),
    test: &BoxedTest<T>,
    field: &Field,
) -> Result<bool> {
    if bound.data_type().is_floating() && bound.to_string() == "NaN" {
        return Ok(true);
    }
    let rows = Vec::from_iter(record::samples::<T>());
    let batch = record::encode(&record::columns::<T>()?, &rows, &DataType::Utf8)?;
    let column = batch.column(batch.schema().index_of(field.name())?);
    let keeps_greater = matches!(operator, spec::Operator::Gt | spec::Operator::Gte);
    for (at, row) in rows.iter().enumerate() {
        if let Some(order) = ScalarValue::try_from_array(column, at)?.partial_cmp(&bound)
            && order.is_ne()
            && test.is(true, Some(row)) != (order.is_gt() == keeps_greater)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// An enum's `FromStr` and `Ord` are its own, so the test is tried on a row with each variant.
fn passing_variants<T: Record>(column: &Term, variants: &str, test: &BoxedTest<T>) -> Result<Term> {
    let passing = record::variants::<T>(variants).filter(|(_, row)| test.is(true, Some(row)));
    let passing: Vec<_> = passing.map(|(name, _)| Term::literal(name.into())).collect();
    Ok(match passing[..] {
        // Unlike an empty list, this is unknown for a null.
        [] => rules::compare(Operator::NotEq, column, column)?,
        _ => rules::in_list(column, &passing)?,
    })
}

/// The value that a request means by `text`.
fn operand<T: Record + RuntimeFields>(
    route: &FieldRoute,
    text: &str,
    field: &Field,
) -> Result<ScalarValue> {
    let refuse = || {
        Error::unsupported(format!(
            "an engine cannot compare `{}` with {text:?}, which is not how its column spells the value",
            route.name()
        ))
    };
    let equals = spec::equals::<T>(route, text).ok_or_else(refuse)?;
    let known = match equals.constraint() {
        Some(Constraint::Equals(Datum::Int(number))) => {
            Some(record::literal(&number).and_then(|it| Ok(it.cast_to(field.data_type())?)))
        }
        Some(Constraint::Equals(Datum::Float(number))) => Some(Ok(number.into())),
        Some(Constraint::Equals(Datum::Text(text))) => Some(Ok(text.into())),
        Some(Constraint::Equals(Datum::Other(value))) => known_literal(value),
        _ => None,
    };
    // Of a newtype nothing is known. The text stands for it if a row that holds that passes.
    known.unwrap_or_else(|| {
        let (value, row) = row_with::<T>(field, text).map_err(|_| refuse())?;
        equals.is(true, row.as_ref()).then_some(value).ok_or_else(refuse)
    })
}

fn known_literal(value: &dyn Any) -> Option<Result<ScalarValue>> {
    fn literal<V: serde::Serialize + 'static>(value: &dyn Any) -> Option<Result<ScalarValue>> {
        value.downcast_ref::<V>().map(record::literal)
    }
    let types = [
        literal::<bool>,
        literal::<char>,
        literal::<f32>,
        literal::<Decimal>,
        literal::<NaiveDate>,
        literal::<NaiveTime>,
        literal::<NaiveDateTime>,
        literal::<DateTime<Utc>>,
    ];
    types.iter().find_map(|literal| literal(value))
}

/// `text` as a value of the column `field`, and a row that holds it.
fn row_with<T: Record>(field: &Field, text: &str) -> Result<(ScalarValue, Option<T>)> {
    let value = ScalarValue::from(text).cast_to(&match field.data_type() {
        DataType::Decimal128(..) => {
            DataType::Decimal128(DECIMAL128_MAX_PRECISION, record::decimal_scale(text))
        }
        other => other.clone(),
    })?;
    let (columns, array) = (record::columns::<T>()?, value.to_array()?);
    let row = record::encode(&columns, &[record::sample::<T>(0)?], &DataType::Utf8)?;
    let cells = columns.iter().zip(row.columns());
    let cells = cells
        .map(|(it, own)| (it.name, if it.name == field.name() { &array } else { own }.clone()));
    Ok((value, record::decode_rows(&RecordBatch::try_from_iter(cells)?)?.pop()))
}
