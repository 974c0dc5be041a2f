//! Loads a saved spec. Reading stops at the first value that is over a limit.

use std::cell::Cell;

use serde::de::{DeserializeSeed, Error};
use serde::{Deserialize, Deserializer};

use super::bounded::{ListSeed, OptionSeed, Record, RecordSeed, TextSeed};
use super::{UNKNOWN, store};
use crate::runtime::assemble::Assembly;
use crate::runtime::error::{ErrorKind, Result, SpecError, excerpt};
use crate::runtime::fields::RuntimeFields;
use crate::runtime::grammar;
use crate::runtime::options::Options;
use crate::runtime::spec::Spec;
use crate::runtime::syntax::{LogicTree, Operator, Question, Request, ScopedFilter, Term};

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
        let budget = &Budget { options, bytes: Cell::new(0), conditions: Cell::new(0) };
        let record = SpecRecord { budget, version: None, request: Request::default() };
        assemble(RecordSeed(record).deserialize(deserializer)?, options).map_err(Error::custom)
    }
}

fn assemble<T: RuntimeFields>(request: Request, options: &Options) -> Result<Spec<T>> {
    let mut assembly = Assembly::new(options);
    for (at, filter) in request.filters.into_iter().enumerate() {
        let key = format!("filter[{at}]");
        assembly.require(&key, filter).map_err(|error| error.within(&key))?;
    }
    for (at, term) in request.order.into_iter().enumerate() {
        assembly.sort(term).map_err(|error| error.within(&format!("order[{at}]")))?;
    }
    (assembly.request.limit, assembly.request.offset) = (request.limit, request.offset);
    assembly.finish()
}

/// How much of the limits has been used.
struct Budget<'o> {
    options: &'o Options,
    /// No more than the names and values so far take in a query string.
    bytes: Cell<usize>,
    conditions: Cell<usize>,
}

impl Budget<'_> {
    fn text(&self) -> TextSeed<impl FnOnce(&str) -> Result<String>> {
        TextSeed(|text: &str| {
            self.bytes.update(|bytes| bytes.saturating_add(text.len() + 1));
            self.options.check_length(self.bytes.get()).map(|()| text.to_owned())
        })
    }

    fn count_condition(&self) -> Result<()> {
        self.conditions.update(|conditions| conditions + 1);
        self.options.check_conditions(self.conditions.get())
    }

    /// Reads conditions that are within `depth` groups.
    fn conditions<'de>(
        &self,
        depth: usize,
    ) -> impl DeserializeSeed<'de, Value = Vec<ScopedFilter>> {
        let keys = ConditionKeys::default;
        ListSeed {
            element: move || RecordSeed(ConditionRecord { budget: self, depth, keys: keys() }),
            check: |length| self.options.check_conditions(length),
        }
    }
}

struct SpecRecord<'b> {
    budget: &'b Budget<'b>,
    version: Option<u64>,
    request: Request,
}

impl Record for SpecRecord<'_> {
    const NAME: &'static str = "Saved";
    const EXPECTING: &'static str = "a saved spec";
    const KEYS: &'static [&'static str] = &["version", "filter", "order", "limit", "offset"];
    const REQUIRED: &'static str = "version";
    type Output = Request;

    fn read<'de, D: Deserializer<'de>>(&mut self, key: &str, value: D) -> Result<(), D::Error> {
        let Self { budget, request, .. } = self;
        match key {
            "version" => match u64::deserialize(value)? {
                version @ (1 | 2) => self.version = Some(version),
                other => {
                    return Err(Error::custom(format_args!(
                        "expected a saved spec of version 1 or 2, found version {other}"
                    )));
                }
            },
            "filter" => request.filters = budget.conditions(0).deserialize(value)?,
            "order" => {
                let element = || RecordSeed(TermRecord { budget, term: Term::default() });
                let check = |_| budget.count_condition();
                request.order = ListSeed { element, check }.deserialize(value)?;
            }
            "limit" => request.limit = Deserialize::deserialize(value)?,
            _ => request.offset = Deserialize::deserialize(value)?,
        }
        Ok(())
    }

    fn finish(self) -> Result<Request> {
        if Some(store::version(&self.request.filters)) > self.version {
            let message = "expected version 2 for `embedded` and `unknown`, found version 1";
            return Err(SpecError::new(ErrorKind::Syntax, message));
        }
        Ok(self.request)
    }

    fn unknown<E: Error>(&self, key: &str) -> E {
        let Some(version) = self.version else { return E::unknown_field(key, Self::KEYS) };
        let keys = Self::KEYS.join(", ");
        E::custom(format_args!("unknown field `{key}`; found version {version}, which has {keys}"))
    }
}

struct TermRecord<'b> {
    budget: &'b Budget<'b>,
    term: Term,
}

impl Record for TermRecord<'_> {
    const NAME: &'static str = "SavedTerm";
    const EXPECTING: &'static str = "a sort key";
    const KEYS: &'static [&'static str] = &["field", "descending", "nulls_first"];
    const REQUIRED: &'static str = "field";
    type Output = Term;

    fn read<'de, D: Deserializer<'de>>(&mut self, key: &str, value: D) -> Result<(), D::Error> {
        match key {
            "field" => self.term.field = self.budget.text().deserialize(value)?,
            "descending" => self.term.descending = bool::deserialize(value)?,
            _ => self.term.nulls_first = bool::deserialize(value)?,
        }
        Ok(())
    }

    fn finish(self) -> Result<Term> {
        Ok(self.term)
    }
}

struct ConditionRecord<'b> {
    budget: &'b Budget<'b>,
    depth: usize,
    keys: ConditionKeys,
}

#[derive(Default)]
struct ConditionKeys {
    field: Option<String>,
    not: bool,
    op: String,
    value: Option<String>,
    values: Option<Vec<String>>,
    conditions: Option<Vec<ScopedFilter>>,
    embedded: Option<String>,
}

impl Record for ConditionRecord<'_> {
    const NAME: &'static str = "SavedCondition";
    const EXPECTING: &'static str = "a condition";
    const KEYS: &'static [&'static str] =
        &["field", "not", "op", "value", "values", "conditions", "embedded"];
    const REQUIRED: &'static str = "op";
    type Output = ScopedFilter;

    fn read<'de, D: Deserializer<'de>>(&mut self, key: &str, value: D) -> Result<(), D::Error> {
        let Self { budget, depth, keys } = self;
        budget.options.check_depth(*depth).map_err(Error::custom)?;
        match key {
            "field" => keys.field = OptionSeed(budget.text()).read(value)?,
            "not" => keys.not = bool::deserialize(value)?,
            "op" => keys.op = TextSeed(|op: &str| Ok(excerpt(op))).deserialize(value)?,
            "value" => keys.value = OptionSeed(budget.text()).read(value)?,
            "values" => {
                let (element, check) = (|| budget.text(), |size| budget.options.check_list(size));
                keys.values = OptionSeed(ListSeed { element, check }).read(value)?;
            }
            "conditions" => {
                keys.conditions = OptionSeed(budget.conditions(*depth + 1)).read(value)?
            }
            _ => keys.embedded = OptionSeed(budget.text()).read(value)?,
        }
        Ok(())
    }

    fn finish(mut self) -> Result<ScopedFilter> {
        let embedding = self.keys.embedded.take().map(|name| name + ".").unwrap_or_default();
        if self.depth > 0 && !embedding.is_empty() {
            let message = "expected `embedded` only on the conditions of `filter` itself";
            return Err(SpecError::new(ErrorKind::Syntax, message));
        }
        if self.keys.conditions.is_none() {
            self.budget.count_condition()?;
        }
        Ok(ScopedFilter { embedding, tree: self.keys.into_tree()? })
    }
}

impl ConditionKeys {
    fn into_tree(self) -> Result<LogicTree> {
        let Self { field, not, op, value, values, conditions, .. } = self;
        let malformed = || {
            let what = "`and` or `or` with `conditions`, `in` with a `field` and `values`, \
                        or another operator with a `field` and a `value`";
            SpecError::expected(ErrorKind::Syntax, what, &op)
        };
        let question = match (op.as_str(), value, values, conditions) {
            ("and" | "or", None, None, Some(parts)) if field.is_none() => {
                if parts.is_empty() {
                    return Err(SpecError::expected(
                        ErrorKind::Syntax,
                        "at least one condition",
                        "",
                    ));
                }
                let parts = parts.into_iter().map(|part| part.tree).collect();
                return Ok(LogicTree::Group { any: op == "or", not, parts });
            }
            ("in", None, Some(values), None) => Question::In(values),
            ("is", Some(state), None, None) => Question::Is(grammar::state(&state)?),
            (UNKNOWN, None, None, None) => Question::Unknown,
            (op, Some(value), None, None) => {
                Question::Value(Operator::named(op).ok_or_else(malformed)?, value)
            }
            _ => return Err(malformed()),
        };
        Ok(LogicTree::Test { field: field.ok_or_else(malformed)?, not, question })
    }
}
