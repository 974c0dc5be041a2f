//! Why a query has no answer.

use std::fmt;
use std::sync::{Arc, OnceLock};

/// A failure of keyquery's own, which `try_all` returns where `all` would panic.
///
/// ```
/// use keyquery::{QueryErrorKind, query};
///
/// let error = query!(SELECT 100 / n FROM [4, 0] n).try_all().unwrap_err();
/// assert_eq!(error.kind(), QueryErrorKind::DivisionByZero);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueryError {
    kind: QueryErrorKind,
    message: String,
}

/// The cause of a [`QueryError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueryErrorKind {
    /// A number or a time does not fit in the type of its result.
    Overflow,
    /// A recursive query added more rows than its `MAX ROWS` allows.
    RecursionLimit,
    /// An integer or a decimal was divided by zero.
    DivisionByZero,
    /// A subquery that stands for one value found a second row.
    MoreThanOneRow,
    /// A function, a cast or a window frame was given a value that it does not take.
    InvalidArgument,
}

impl QueryError {
    pub(crate) fn new(kind: QueryErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// The error for a sum that does not fit in the type `T`.
    pub(crate) fn sum_overflow<T>(column: &str) -> Self {
        Self::sum_overflow_of(column, std::any::type_name::<T>())
    }

    #[cold]
    pub(crate) fn sum_overflow_of(column: &str, ty: &str) -> Self {
        let message =
            format!("the sum of `{column}` overflows {ty}; `checked_sum` gives None instead");
        Self::new(QueryErrorKind::Overflow, message)
    }

    /// The cause.
    pub fn kind(&self) -> QueryErrorKind {
        self.kind
    }

    #[cold]
    pub(crate) fn panic(self) -> ! {
        panic!("{self}")
    }
}

impl fmt::Display for QueryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for QueryError {}

/// Where the steps of a query put a failure. By default there is no such place, and they panic.
#[derive(Clone, Default)]
pub struct FailureSlot(Option<Arc<OnceLock<QueryError>>>);

impl FailureSlot {
    pub(crate) fn catching() -> Self {
        Self(Some(Arc::default()))
    }

    /// Keeps the first failure. The step that reports one gives no further row.
    #[cold]
    pub(crate) fn report(&self, error: QueryError) {
        match &self.0 {
            Some(slot) => _ = slot.set(error),
            None => error.panic(),
        }
    }

    #[inline]
    pub(crate) fn is_catching(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn failure(&self) -> Option<QueryError> {
        self.0.as_ref()?.get().cloned()
    }
}
