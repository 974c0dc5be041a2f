//! The fields that a request may name, and how a name is looked up among them.

use super::Options;
use super::error::{ErrorKind, Result, SpecError, excerpt};
use super::filter::FieldTest;
use super::order::FieldOrder;
use super::syntax::{Operator, Question, State};
use crate::path::{Route, Step};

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
    fn entries() -> Entries<Self>;
}

#[doc(hidden)]
pub type Entries<T> = Vec<Entry<T>>;
pub type Test<T> = Box<dyn FieldTest<T>>;
pub type Key<T> = Box<dyn FieldOrder<T>>;

/// The way to a field, in the steps that its compiled path reports.
#[derive(Default)]
pub struct Steps(Vec<Step>);

impl Steps {
    pub fn of(route: &impl Route) -> Self {
        let mut steps = Vec::new();
        route.steps(&mut |step| steps.push(step));
        Self(steps)
    }

    fn name(&self) -> &'static str {
        match self.0.first() {
            Some(Step::Field { name, .. }) => name,
            _ => "",
        }
    }
}

impl Route for Steps {
    fn steps(&self, step: &mut dyn FnMut(Step)) {
        self.0.iter().copied().for_each(step);
    }
}

/// One marked field of a `T`.
pub struct Entry<T> {
    pub(super) steps: Steps,
    pub(super) shape: Shape<T>,
}

pub enum Shape<T> {
    Scalar(Scalar<T>),
    Nested(Nested<T>),
}

/// Makes a test of an operator and its value.
pub type Compares<T> = fn(Operator, &str) -> Result<Test<T>, Misread>;

/// What a field's type can do, beyond `eq`, `neq`, `in` and `is`.
pub struct Scalar<T> {
    pub equality: fn(&Question) -> Result<Option<Test<T>>, Misread>,
    pub range: Option<Compares<T>>,
    pub pattern: Option<Compares<T>>,
    pub key: Option<fn() -> Key<T>>,
}

/// A field with marked fields of its own. Each function goes on with the rest of the name.
pub struct Nested<T> {
    pub test: fn(&mut Walk<'_>, &Question) -> Result<Test<T>>,
    pub key: fn(&mut Walk<'_>) -> Result<Key<T>>,
    pub names: fn() -> Vec<Name>,
}

/// A value that is not of its field's type.
pub struct Misread {
    pub expected: String,
    pub found: String,
}

/// A field's name, without its type.
pub struct Name {
    name: &'static str,
    within: Option<fn() -> Vec<Name>>,
}

pub fn names<T: RuntimeFields>() -> Vec<Name> {
    let name = |entry: Entry<T>| Name {
        name: entry.steps.name(),
        within: if let Shape::Nested(nested) = entry.shape { Some(nested.names) } else { None },
    };
    T::entries().into_iter().map(name).collect()
}

/// Lists `names` after `parent`, going `depth` levels into those that are nested.
fn list(names: Vec<Name>, parent: &str, depth: usize) -> Vec<String> {
    let expand = |Name { name, within }| match within {
        Some(within) if depth > 0 => list(within(), &format!("{parent}{name}."), depth - 1),
        _ => vec![format!("{parent}{name}")],
    };
    names.into_iter().flat_map(expand).collect()
}

/// Checks that each step of `field` is a marked field, which is what [`Walk`] relies on.
pub fn check_name<T: RuntimeFields>(field: &str, options: &Options) -> Result<()> {
    options.check_depth(field.matches('.').count())?;
    let (mut level, mut read) = (names::<T>(), 0);
    let mut steps = field.split('.').peekable();
    while let Some(step) = steps.next() {
        match level.iter().find(|known| known.name == step) {
            Some(_) if steps.peek().is_none() => break,
            Some(Name { within: Some(within), .. }) => level = within(),
            _ => return Err(SpecError::unknown_field(field, &list(level, &field[..read], 1))),
        }
        read += step.len() + 1;
    }
    Ok(())
}

pub fn test<T: RuntimeFields>(
    field: &str,
    question: &Question,
    options: &Options,
) -> Result<(Steps, Test<T>)> {
    let mut walk = Walk::start::<T>(field, options)?;
    walk.test(question).map(|test| (walk.route, test))
}

pub fn sort_key<T: RuntimeFields>(field: &str, options: &Options) -> Result<(Steps, Key<T>)> {
    let mut walk = Walk::start::<T>(field, options)?;
    walk.key().map(|key| (walk.route, key))
}

/// Follows a dotted name from type to type.
pub struct Walk<'f> {
    field: &'f str,
    rest: std::str::Split<'f, char>,
    route: Steps,
}

impl<'f> Walk<'f> {
    fn start<T: RuntimeFields>(field: &'f str, options: &Options) -> Result<Self> {
        check_name::<T>(field, options)?;
        Ok(Self { field, rest: field.split('.'), route: Steps::default() })
    }

    /// The next field, or `None` if the name ends at the `T` itself.
    fn step<T: RuntimeFields>(&mut self) -> Option<Shape<T>> {
        let name = self.rest.next()?;
        let entry = T::entries().into_iter().find(|entry| entry.steps.name() == name)?;
        self.route.0.extend(entry.steps.0);
        Some(entry.shape)
    }

    pub fn test<T: RuntimeFields>(&mut self, question: &Question) -> Result<Test<T>> {
        use Operator::{Gt, Gte, Ilike, Like, Lt, Lte};

        let scalar = match (self.step::<T>(), question) {
            (Some(Shape::Scalar(scalar)), _) => scalar,
            (Some(Shape::Nested(nested)), _) => return (nested.test)(self, question),
            (None, Question::Is(state @ (State::Null | State::NotNull)))
                if self.route.0.last() != Some(&Step::Each) =>
            {
                return Ok(Box::new(Absent(*state == State::Null)));
            }
            (None, _) => return Err(self.not_a_value::<T>()),
        };
        let compare = |compares: Option<Compares<T>>, operator: &Operator, value| {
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

    pub fn key<T: RuntimeFields>(&mut self) -> Result<Key<T>> {
        match self.step::<T>() {
            Some(Shape::Scalar(Scalar { key: Some(key), .. })) => Ok(key()),
            Some(Shape::Scalar(_)) => Err(self.unsortable()),
            Some(Shape::Nested(nested)) => (nested.key)(self),
            None => Err(self.not_a_value::<T>()),
        }
    }

    pub fn unsortable(&self) -> SpecError {
        self.unsupported(if self.route.0.contains(&Step::Each) {
            "has several values to a row, so it cannot be sorted by"
        } else {
            "has no order, so it cannot be sorted by"
        })
    }

    fn unsupported(&self, problem: &str) -> SpecError {
        SpecError::new(ErrorKind::Unsupported, format!("`{}` {problem}", excerpt(self.field)))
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

/// Asks whether a nested row is missing, or whether it is not.
struct Absent(bool);

impl<T> FieldTest<T> for Absent {
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        (row.is_none() == self.0) == truth
    }
}
