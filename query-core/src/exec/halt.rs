//! Failures as values.

use crate::error::{QueryError, QueryErrorKind};

/// Why no more rows are pushed.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    /// The consumer has all the rows that it wants.
    Enough,
    /// The expression with this text has no value.
    Failed(Failure, &'static str),
}

pub type Outcome<T = ()> = Result<T, Halt>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Overflow,
    SumOverflow,
    RecursionLimit,
    DivisionByZero,
    MoreThanOneRow,
    InvalidOffset,
    NoBuckets,
    OutOfDomain,
    InvalidText,
}

/// The outcome of a pipeline that has ended, for which stopping early is a success.
#[inline]
pub fn finished(outcome: Outcome) -> Outcome {
    match outcome {
        Err(Halt::Enough) => Ok(()),
        other => other,
    }
}

impl Failure {
    /// The error for the expression with this text.
    #[cold]
    pub fn error(self, text: &str) -> QueryError {
        let (kind, message) = match self {
            Self::SumOverflow => return QueryError::sum_overflow_of(text, "its type"),
            Self::Overflow => (QueryErrorKind::Overflow, format!("`{text}` overflows")),
            Self::RecursionLimit => (
                QueryErrorKind::RecursionLimit,
                format!(
                    "the recursive query `{text}` added more rows than its limit; if its rows form a \
                     cycle write UNION without ALL, or else raise the limit: `{text} AS (..) MAX ROWS n`"
                ),
            ),
            Self::DivisionByZero => (
                QueryErrorKind::DivisionByZero,
                format!("`{text}` divides by zero; `NULLIF(divisor, 0)` gives NULL instead"),
            ),
            Self::InvalidOffset => (
                QueryErrorKind::InvalidArgument,
                format!("the frame's offset `{text}` is negative, NaN or null"),
            ),
            Self::NoBuckets => {
                (QueryErrorKind::InvalidArgument, format!("`{text}` needs at least one bucket"))
            }
            Self::OutOfDomain => (
                QueryErrorKind::InvalidArgument,
                format!("`{text}` has no value for its arguments"),
            ),
            Self::InvalidText => (
                QueryErrorKind::InvalidArgument,
                format!("`{text}` met text that is not a value of that type"),
            ),
            Self::MoreThanOneRow => (
                QueryErrorKind::MoreThanOneRow,
                format!(
                    "the subquery for `{text}` stands for one value, but found more than one row; \
                     aggregate it or add `LIMIT 1`"
                ),
            ),
        };
        QueryError::new(kind, message)
    }
}
