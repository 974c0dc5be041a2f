//! Why a request was refused.

use std::fmt;

/// The most characters of a request that a message repeats in one place.
const EXCERPT: usize = 60;

/// Why a [`Spec`](super::Spec) could not be made.
///
/// Its message is meant for whoever sent the request, as the body of a 400 response. It repeats
/// short excerpts of the request and names no field that is not marked `#[keypath(runtime)]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecError {
    kind: ErrorKind,
    parameter: Option<String>,
    message: String,
    nearest: Option<String>,
}

/// The kinds of [`SpecError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text does not follow the grammar.
    Syntax,
    /// No field of that name is marked `#[keypath(runtime)]`.
    UnknownField,
    /// A value cannot be converted to its field's type.
    InvalidValue,
    /// The field's type does not allow the operator, or cannot be sorted.
    Unsupported,
    /// The request is over one of the limits in [`Options`](super::Options).
    LimitExceeded,
}

pub type Result<T, E = SpecError> = std::result::Result<T, E>;

impl SpecError {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, parameter: None, message: message.into(), nearest: None }
    }

    /// Says what should have stood where `found` does.
    pub(super) fn expected(kind: ErrorKind, what: &str, found: &str) -> Self {
        let found = if found.is_empty() { "nothing".into() } else { shown(found) };
        Self::new(kind, format!("expected {what}, found {found}"))
    }

    /// Says that there are more than `most` of something.
    pub(super) fn over(most: usize, what: &str) -> Self {
        Self::new(ErrorKind::LimitExceeded, format!("expected at most {most} {what}"))
    }

    pub(super) fn unknown_field(name: &str, fields: &[String]) -> Self {
        let wanted = excerpt(name).to_lowercase();
        let likeness = |field: &&String| {
            let field = field.to_lowercase();
            let last = field.rsplit('.').next().unwrap_or(&field);
            // A nested field may have been named without its parent.
            strsim::jaro_winkler(&wanted, &field).max(0.99 * strsim::jaro_winkler(&wanted, last))
        };
        let nearest = fields.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.map(|field| format!(" (the nearest is `{field}`)")).unwrap_or_default();
        let (name, fields) = (shown(name), fields.join(", "));
        let message = format!("there is no field {name}{hint}; expected one of: {fields}");
        Self { nearest: nearest.cloned(), ..Self::new(ErrorKind::UnknownField, message) }
    }

    /// Blames `parameter`, unless one is blamed already.
    pub(super) fn within(mut self, parameter: &str) -> Self {
        self.parameter.get_or_insert_with(|| excerpt(parameter));
        self
    }

    /// What kind of mistake this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the parameter at fault, cut short if it is long. It is `None` when the request
    /// as a whole is too long.
    pub fn parameter(&self) -> Option<&str> {
        self.parameter.as_deref()
    }

    /// For an unknown field, the valid name that is most like it.
    pub fn nearest_field(&self) -> Option<&str> {
        self.nearest.as_deref()
    }
}

/// The start of `text`, on one line.
pub fn excerpt(text: &str) -> String {
    let mut chars = text.chars();
    let mut start = String::new();
    for c in chars.by_ref().take(EXCERPT) {
        if c.is_control() { start.extend(c.escape_default()) } else { start.push(c) }
    }
    start.extend(chars.next().map(|_| '…'));
    start
}

fn shown(text: &str) -> String {
    format!("`{}`", excerpt(text))
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(parameter) = &self.parameter {
            write!(f, "parameter `{parameter}`: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for SpecError {}
