//! The limits on a request.

use super::error::{Result, SpecError};

/// Recursion stays shallow, and a saved spec stays within what JSON parsers will nest.
const DEEPEST: usize = 32;
const LARGEST_PAGE: usize = 1000;

/// What [`Spec::parse_with`](super::Spec::parse_with) allows of a request.
///
/// ```
/// use keyquery::prelude::*;
/// use keyquery::runtime::Options;
///
/// #[derive(Keypath)]
/// struct Product { #[keypath(runtime)] price: f64 }
///
/// let options = Options::new().default_page_size(20).max_page_size(100).ignore(["lang"]);
/// let parse = |query| Spec::<Product>::parse_with(query, &options);
/// assert_eq!(parse("price=lt.5&lang=de").unwrap().limit(), Some(20));
/// assert!(parse("limit=101").is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    length: usize,
    depth: usize,
    list: usize,
    conditions: usize,
    largest_page: Option<usize>,
    default_page: Option<usize>,
    ignored: Vec<String>,
    /// Whether to sort nulls and read timestamps as PostgreSQL does.
    pub(super) postgresql: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults, which each method states.
    pub const fn new() -> Self {
        Self {
            length: 16_384,
            depth: 8,
            list: 1000,
            conditions: 100,
            largest_page: None,
            default_page: None,
            ignored: Vec::new(),
            postgresql: false,
        }
    }

    /// The most bytes in a query string once it is decoded. The default is 16,384.
    pub const fn max_length(mut self, bytes: usize) -> Self {
        self.length = bytes;
        self
    }

    /// The most levels of `and` and `or`, and the most dots in a field's name. The default is 8,
    /// and more than 32 counts as 32.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.depth = if levels < DEEPEST { levels } else { DEEPEST };
        self
    }

    /// The most values in one list. The default is 1,000.
    pub const fn max_list_size(mut self, values: usize) -> Self {
        self.list = values;
        self
    }

    /// The most conditions and sort keys together, which bounds the work per row. The default
    /// is 100. It also bounds the items in a [`ReadRequest`](super::rest::ReadRequest)'s `select`.
    pub const fn max_conditions(mut self, conditions: usize) -> Self {
        self.conditions = conditions;
        self
    }

    /// The largest `limit` that a request may give. The default is 1,000.
    ///
    /// Once this is called it also bounds a request that gives no `limit`.
    pub const fn max_page_size(mut self, rows: usize) -> Self {
        self.largest_page = Some(rows);
        self
    }

    /// The `limit` of a request that gives none, up to [`max_page_size`](Self::max_page_size).
    /// If neither is called, such a request gets every row.
    pub const fn default_page_size(mut self, rows: usize) -> Self {
        self.default_page = Some(rows);
        self
    }

    /// Names parameters that belong to the endpoint. They are passed over, where any other
    /// parameter that is not a field is an error.
    pub fn ignore(mut self, parameters: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.ignored.extend(parameters.into_iter().map(Into::into));
        self
    }

    pub(super) fn for_rest(&self) -> Self {
        Self { postgresql: true, ..self.clone() }
    }

    pub(super) fn ignores(&self, parameter: &str) -> bool {
        self.ignored.iter().any(|ignored| ignored == parameter)
    }

    /// The `limit` of a request that asked for `asked`.
    pub(super) fn page(&self, asked: Option<usize>) -> Result<Option<usize>> {
        let largest = self.largest_page.unwrap_or(LARGEST_PAGE);
        at_most(asked.unwrap_or(0), largest, "rows to a page")?;
        Ok(asked.or(self.default_page.or(self.largest_page).map(|rows| rows.min(largest))))
    }

    /// The same, but there always is a limit, and none is refused.
    pub(super) fn lowered_page(&self, asked: Option<usize>) -> usize {
        let largest = self.largest_page.unwrap_or(LARGEST_PAGE);
        asked.or(self.default_page).unwrap_or(largest).min(largest)
    }

    pub(super) fn check_columns(&self, columns: usize) -> Result<()> {
        at_most(columns, self.conditions, "items in `select`")
    }

    pub(super) fn check_length(&self, bytes: usize) -> Result<()> {
        at_most(bytes, self.length, "bytes in the query string")
    }

    pub(super) fn check_depth(&self, levels: usize) -> Result<()> {
        at_most(levels, self.depth, "levels of nesting")
    }

    pub(super) fn check_list(&self, values: usize) -> Result<()> {
        at_most(values, self.list, "values in a list")
    }

    pub(super) fn check_conditions(&self, conditions: usize) -> Result<()> {
        at_most(conditions, self.conditions, "conditions and sort keys")
    }
}

fn at_most(found: usize, most: usize, what: &str) -> Result<()> {
    if found > most { Err(SpecError::over(most, what)) } else { Ok(()) }
}
