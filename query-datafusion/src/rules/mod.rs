//! keyquery's value rules as DataFusion expressions.
//!
//! DataFusion wraps integers, takes NaN for a number, and evaluates an expression ahead of its
//! guard. Each function here builds an expression that gives the answer of a query in memory, from
//! built-in functions alone, so that a stock cluster runs it. What cannot agree is refused.

mod aggregate;
mod arithmetic;
mod cast;
mod choice;
mod compare;
mod failure;
mod keys;
mod logic;
mod math;
mod quantile;
mod term;
mod text;
mod time;
mod to_char;
mod window;

use datafusion::error::{DataFusionError, Result};

pub(crate) use self::aggregate::{Aggregate, Aggregation, Call};
pub(crate) use self::arithmetic::{arithmetic, negate};
pub(crate) use self::cast::{cast_to_decimal, cast_to_number, cast_to_text};
pub(crate) use self::choice::{case, coalesce, extreme, null_if, unify};
pub(crate) use self::compare::{compare, in_list, not_distinct};
pub(crate) use self::failure::failure;
pub(crate) use self::keys::{SortKey, group_key, same_group};
pub(crate) use self::math::{power, round, sqrt};
pub(crate) use self::term::{Disguise, Projection, Term, fresh_name};
pub(crate) use self::text::{like, like_term, text_function};
pub(crate) use self::time::{date_trunc, extract, time_literal, to_date};
pub(crate) use self::to_char::to_char;
pub(crate) use self::window::{Bound, Frame, Ranking, Window};

/// The error for what an engine cannot compute as a query in memory does.
pub(crate) fn refuse<T>(what: impl std::fmt::Display) -> Result<T> {
    Err(DataFusionError::NotImplemented(format!("an engine cannot run {what}")))
}
