//! The saved form of a spec. Version 1 must stay readable: a change to it is a new version.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::assemble::Assembly;
use super::error::{ErrorKind, Result, SpecError};
use super::syntax::{Condition, Operator, Question, Term, group_word};
use super::{Options, RuntimeFields, Spec, grammar};

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a saved spec")]
struct Saved {
    #[serde(deserialize_with = "version")]
    version: u64,
    #[serde(default)]
    filter: Vec<SavedCondition>,
    #[serde(default)]
    order: Vec<SavedTerm>,
    limit: Option<usize>,
    #[serde(default)]
    offset: usize,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a condition")]
struct SavedCondition {
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    not: bool,
    op: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conditions: Option<Vec<SavedCondition>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a sort key")]
struct SavedTerm {
    field: String,
    #[serde(default)]
    descending: bool,
    #[serde(default)]
    nulls_first: bool,
}

fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    match u64::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format_args!(
            "expected a saved spec of version {VERSION}, found version {other}"
        ))),
    }
}

impl SavedCondition {
    fn of(condition: &Condition) -> Self {
        match condition {
            Condition::Group { any, not, parts } => Self {
                not: *not,
                op: group_word(*any).into(),
                conditions: Some(parts.iter().map(Self::of).collect()),
                ..Self::default()
            },
            Condition::Test { field, not, question } => {
                let (value, values) = match question {
                    Question::Value(_, value) => (Some(value.clone()), None),
                    Question::Is(state) => (Some(state.word().into()), None),
                    Question::In(values) => (None, Some(values.clone())),
                };
                let (field, op) = (Some(field.clone()), question.operator().into());
                Self { field, not: *not, op, value, values, conditions: None }
            }
        }
    }

    fn load(self) -> Result<Condition> {
        let Self { field, not, op, value, values, conditions } = self;
        let malformed = || {
            let what = "`and` or `or` with `conditions`, `in` with a `field` and `values`, \
                        or another operator with a `field` and a `value`";
            SpecError::expected(ErrorKind::Syntax, what, &op)
        };
        let question = match (op.as_str(), value, values, conditions) {
            ("and" | "or", None, None, Some(parts)) if field.is_none() => {
                let parts = parts.into_iter().map(Self::load).collect::<Result<_>>()?;
                return Ok(Condition::Group { any: op == "or", not, parts });
            }
            ("in", None, Some(values), None) => Question::In(values),
            ("is", Some(state), None, None) => Question::Is(grammar::state(&state)?),
            (op, Some(value), None, None) => {
                Question::Value(Operator::named(op).ok_or_else(malformed)?, value)
            }
            _ => return Err(malformed()),
        };
        Ok(Condition::Test { field: field.ok_or_else(malformed)?, not, question })
    }
}

impl Saved {
    fn load<T: RuntimeFields>(self, options: &Options) -> Result<Spec<T>> {
        let mut assembly = Assembly::new(options);
        for (at, condition) in self.filter.into_iter().enumerate() {
            let loaded = condition.load().and_then(|condition| assembly.require(condition));
            loaded.map_err(|error| error.within(&format!("filter[{at}]")))?;
        }
        for (at, SavedTerm { field, descending, nulls_first }) in self.order.into_iter().enumerate()
        {
            let loaded = assembly.sort(Term { field, descending, nulls_first });
            loaded.map_err(|error| error.within(&format!("order[{at}]")))?;
        }
        assembly.finish(self.limit, self.offset)
    }
}

impl<T> Serialize for Spec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let request = &self.request;
        let terms = request.order.iter().cloned();
        let order = terms
            .map(|Term { field, descending, nulls_first }| SavedTerm {
                field,
                descending,
                nulls_first,
            })
            .collect();
        let filter = request.filter.iter().map(SavedCondition::of).collect();
        Saved { version: VERSION, filter, order, limit: request.limit, offset: request.offset }
            .serialize(serializer)
    }
}

/// Checks the spec against `T`'s present fields and the default [`Options`].
impl<'de, T: RuntimeFields> Deserialize<'de> for Spec<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize_with(deserializer, &Options::new())
    }
}

impl<T: RuntimeFields> Spec<T> {
    /// Loads a saved spec under other limits than the default ones that `Deserialize` applies.
    ///
    /// # Errors
    ///
    /// The deserializer's error, with a [`SpecError`]'s message if the spec does not fit `T` or
    /// the limits.
    pub fn deserialize_with<'de, D: Deserializer<'de>>(
        deserializer: D,
        options: &Options,
    ) -> Result<Self, D::Error> {
        Saved::deserialize(deserializer)?.load(options).map_err(D::Error::custom)
    }
}
