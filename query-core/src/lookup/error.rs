//! Why a load fails.

use std::error::Error;
use std::fmt::{self, Debug, Display};

/// The keys that a message lists before it counts the rest.
const KEYS_SHOWN: usize = 5;

/// Why a load failed.
///
/// It is an [`Error`] whenever the source's error can be printed, so `?` also works with a source
/// that fails with a `String` or a boxed error. The source's message is part of this one's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LookupError<K, E> {
    /// The source failed.
    #[non_exhaustive]
    Fetch {
        /// The keys of the batch that failed.
        keys: Vec<K>,
        /// The source's own error.
        error: E,
    },
    /// More rows arrived than `max_rows` allows.
    #[non_exhaustive]
    TooManyRows {
        /// The value of `max_rows`.
        limit: usize,
    },
}

impl<K: Debug, E: Display> Display for LookupError<K, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fetch { keys, error } => {
                let (shown, hidden) = keys.split_at(keys.len().min(KEYS_SHOWN));
                write!(f, "could not fetch the keys {shown:?}")?;
                if !hidden.is_empty() {
                    write!(f, " and {} more", hidden.len())?;
                }
                write!(f, ": {error}")
            }
            Self::TooManyRows { limit } => {
                write!(f, "a lookup received more rows than its `max_rows` of {limit}")
            }
        }
    }
}

impl<K: Debug, E: Debug + Display> Error for LookupError<K, E> {}

/// A failed load in [`Lookup::enrich`](super::Lookup::enrich), with the stream's rows that it was
/// for. `?` turns it into the [`LookupError`] alone.
#[derive(Clone, PartialEq, Eq)]
pub struct EnrichError<T, K, E> {
    rows: Vec<T>,
    error: LookupError<K, E>,
}

impl<T, K, E> EnrichError<T, K, E> {
    pub(super) fn new(rows: Vec<T>, error: LookupError<K, E>) -> Self {
        Self { rows, error }
    }

    /// The rows that were not enriched, in order.
    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    /// Why they were not.
    pub fn error(&self) -> &LookupError<K, E> {
        &self.error
    }

    /// Takes the rows back, to try again or to pass them on as they are.
    pub fn into_parts(self) -> (Vec<T>, LookupError<K, E>) {
        (self.rows, self.error)
    }
}

impl<T, K, E> From<EnrichError<T, K, E>> for LookupError<K, E> {
    fn from(failed: EnrichError<T, K, E>) -> Self {
        failed.error
    }
}

impl<T, K: Debug, E: Debug> Debug for EnrichError<T, K, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnrichError").field("error", &self.error).finish_non_exhaustive()
    }
}

impl<T, K: Debug, E: Display> Display for EnrichError<T, K, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.error, f)
    }
}

impl<T, K: Debug, E: Debug + Display> Error for EnrichError<T, K, E> {}
