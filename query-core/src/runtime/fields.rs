//! The fields that a request may name, and how a name is looked up among them.

use super::error::{ErrorKind, Result, SpecError, excerpt};
use super::filter::BoxedTest;
use super::json::Json;
use super::options::Options;
use super::order::BoxedOrder;
use super::route::FieldRoute;
use super::scope::Scope;
use super::select::SelectItem;
use super::syntax::{Operator, Question};

/// A type with fields that a [`Spec`](super::Spec) can name. `#[derive(Keypath)]` implements it
/// if a field is marked `#[keypath(runtime)]`; it cannot be implemented by hand.
///
/// A marked field must have a type that text can be converted to, or marked fields of its own.
///
/// ```
/// #[derive(keyquery::Keypath)]
/// struct Server { #[keypath(runtime)] address: std::net::IpAddr }
/// ```
///
/// ```compile_fail,E0277
/// #[derive(keyquery::Keypath)]
/// struct Server { #[keypath(runtime)] address: std::net::TcpListener }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no field that a request can name",
    label = "no field is marked `#[keypath(runtime)]`",
    note = "derive `Keypath`, and mark each field that requests may filter and sort by"
)]
pub trait RuntimeFields: Sized {
    #[doc(hidden)]
    fn entries() -> FieldEntries<Self>;
}

#[doc(hidden)]
pub type FieldEntries<T> = Vec<FieldEntry<T>>;

/// One marked field of a `T`.
pub struct FieldEntry<T> {
    pub(super) route: FieldRoute,
    pub(super) kind: FieldKind<T>,
}

pub enum FieldKind<T> {
    Value(ValueField<T>),
    Nested(NestedField<T>),
}

/// Makes a test of an operator and its value.
pub type MakeTest<T> = fn(Operator, &str) -> Result<BoxedTest<T>, Misread>;

/// Cuts a value down to what a field's type can hold.
pub type Cast = fn(&str) -> &str;

/// What a field's type can do, beyond `eq`, `neq`, `in` and `is`.
pub struct ValueField<T> {
    pub equality: fn(&Question) -> Result<Option<BoxedTest<T>>, Misread>,
    pub range: Option<MakeTest<T>>,
    pub pattern: Option<MakeTest<T>>,
    pub key: Option<fn() -> BoxedOrder<T>>,
    pub to_json: Option<fn(&T) -> Json>,
    pub cast: Cast,
    #[cfg(feature = "engine")]
    pub address: fn(&T) -> Option<usize>,
}

/// A field with marked fields of its own.
pub struct NestedField<T> {
    /// Tests whether it has a row that passes the filters of its scope.
    pub exists: fn(&Scope<'_>) -> Result<BoxedTest<T>>,
    /// Tests whether it has no row or, given `false`, whether it has one.
    pub is_null: fn(bool) -> BoxedTest<T>,
    /// This and `key` go on with the rest of a path.
    pub test: fn(&mut Resolver<'_>, &Question) -> Result<BoxedTest<T>>,
    pub key: fn(&mut Resolver<'_>) -> Result<BoxedOrder<T>>,
    pub select: fn(&[SelectItem], &Scope<'_>) -> Result<BoxedOutput<T>>,
    pub names: fn() -> Vec<Name>,
}

/// Shows the rows of a nested field of a `T`.
pub trait ResourceOutput<T>: Send + Sync {
    fn to_json(&self, row: &T) -> Json;
}

pub type BoxedOutput<T> = Box<dyn ResourceOutput<T>>;

/// A value that is not of its field's type.
pub struct Misread {
    pub expected: String,
    pub found: String,
}

/// A field's name, without its type.
pub struct Name {
    name: &'static str,
    within: Option<fn() -> Vec<Name>>,
    cast: Option<Cast>,
}

pub fn names<T: RuntimeFields>() -> Vec<Name> {
    let name = |FieldEntry { route, kind }: FieldEntry<T>| match kind {
        FieldKind::Value(value) => {
            Name { name: route.name(), within: None, cast: Some(value.cast) }
        }
        FieldKind::Nested(it) => Name { name: route.name(), within: Some(it.names), cast: None },
    };
    T::entries().into_iter().map(name).collect()
}

/// Lists `names` after `parent`, going `depth` levels into those that are nested.
fn list(names: Vec<Name>, parent: &str, depth: usize) -> Vec<String> {
    let expand = |Name { name, within, .. }| match within {
        Some(within) if depth > 0 => list(within(), &format!("{parent}{name}."), depth - 1),
        _ => vec![format!("{parent}{name}")],
    };
    names.into_iter().flat_map(expand).collect()
}

/// Checks that each step of `field` is a marked field, which is what [`Resolver`] relies on.
pub fn check_name<T: RuntimeFields>(field: &str, options: &Options) -> Result<()> {
    find_cast::<T>(field, options).map(drop)
}

/// Checks the name of a field, and gives its cast if it holds a value.
pub fn find_cast<T: RuntimeFields>(field: &str, options: &Options) -> Result<Option<Cast>> {
    options.check_depth(field.matches('.').count())?;
    let (mut level, mut read) = (names::<T>(), 0);
    let mut steps = field.split('.').peekable();
    while let Some(step) = steps.next() {
        match level.iter().find(|known| known.name == step) {
            Some(known) if steps.peek().is_none() => return Ok(known.cast),
            Some(Name { within: Some(within), .. }) => level = within(),
            _ => return Err(SpecError::unknown_field(field, &list(level, &field[..read], 1))),
        }
        read += step.len() + 1;
    }
    Ok(None)
}

/// The error for a `name` that no field of `T` has. The `T` is at `embedding`.
pub fn unknown<T: RuntimeFields>(embedding: &str, name: &str) -> SpecError {
    SpecError::unknown_field(&format!("{embedding}{name}"), &list(names::<T>(), embedding, 0))
}

pub fn entry<T: RuntimeFields>(name: &str) -> Option<FieldEntry<T>> {
    T::entries().into_iter().find(|entry| entry.route.name() == name)
}

/// Follows a path from type to type.
pub struct Resolver<'f> {
    /// The whole name, for messages.
    field: String,
    rest: std::iter::Peekable<std::str::Split<'f, char>>,
    route: FieldRoute,
}

impl<'f> Resolver<'f> {
    /// Starts on a `path` within `embedding`, which is at `route`.
    pub(super) fn new(embedding: &str, path: &'f str, route: FieldRoute) -> Self {
        Self { field: format!("{embedding}{path}"), rest: path.split('.').peekable(), route }
    }

    pub(super) fn into_route(self) -> FieldRoute {
        self.route
    }

    /// The next field, or `None` if the name ends at the `T` itself.
    fn step<T: RuntimeFields>(&mut self) -> Option<FieldKind<T>> {
        let entry = entry::<T>(self.rest.next()?)?;
        self.route.extend(&entry.route);
        Some(entry.kind)
    }

    pub fn test<T: RuntimeFields>(&mut self, question: &Question) -> Result<BoxedTest<T>> {
        use Operator::{Gt, Gte, Ilike, Like, Lt, Lte};

        let scalar = match self.step::<T>() {
            Some(FieldKind::Value(scalar)) => scalar,
            Some(FieldKind::Nested(nested)) => {
                return match question.asks_for_null().filter(|_| self.rest.peek().is_none()) {
                    Some(null) => Ok((nested.is_null)(null)),
                    None => (nested.test)(self, question),
                };
            }
            None => return Err(self.not_a_value::<T>()),
        };
        let compare = |compares: Option<MakeTest<T>>, operator: &Operator, value| {
            compares.map(|compares| compares(*operator, value)).transpose()
        };
        let (test, needs) = match question {
            Question::Value(operator @ (Gt | Gte | Lt | Lte), value) => {
                (compare(scalar.range, operator, value), "values that have an order")
            }
            Question::Value(operator @ (Like | Ilike), value) => {
                (compare(scalar.pattern, operator, value), "text")
            }
            _ => ((scalar.equality)(question), "booleans"),
        };
        test.map_err(|misread| self.misread(misread))?.ok_or_else(|| {
            let operator = match question {
                Question::Is(state) => format!("is.{}", state.word()),
                _ => question.operator().to_owned(),
            };
            self.unsupported(&format!("does not take `{operator}`, which is for {needs}"))
        })
    }

    pub fn key<T: RuntimeFields>(&mut self) -> Result<BoxedOrder<T>> {
        match self.step::<T>() {
            Some(FieldKind::Value(ValueField { key: Some(key), .. })) => Ok(key()),
            Some(FieldKind::Value(_)) => Err(self.unsortable()),
            Some(FieldKind::Nested(nested)) => (nested.key)(self),
            None => Err(self.not_a_value::<T>()),
        }
    }

    pub fn unsortable(&self) -> SpecError {
        self.unsupported(if self.route.is_to_many() {
            "has several values to a row, so it cannot be sorted by"
        } else {
            "has no order, so it cannot be sorted by"
        })
    }

    fn unsupported(&self, problem: &str) -> SpecError {
        SpecError::new(ErrorKind::Unsupported, format!("`{}` {problem}", excerpt(&self.field)))
    }

    fn not_a_value<T: RuntimeFields>(&self) -> SpecError {
        let fields = list(names::<T>(), &format!("{}.", self.field), 0).join(", ");
        self.unsupported(&format!("has fields of its own; expected one of: {fields}"))
    }

    fn misread(&self, Misread { expected, found }: Misread) -> SpecError {
        let null = found.trim().eq_ignore_ascii_case("null");
        let hint = if null { " (to find nulls, use `is.null`)" } else { "" };
        let expected = format!("{expected} for `{}`{hint}", self.field);
        SpecError::expected(ErrorKind::InvalidValue, &expected, &found)
    }
}
