//! The paths, predicates, aggregates, operators and sources behind `keyquery`.
//!
//! Depend on `keyquery`, which re-exports all of this and adds the macros.

#![forbid(unsafe_code)]
// That feature exports internals.
#![cfg_attr(not(feature = "engine"), warn(missing_docs))]

mod aggregate;
mod error;
mod exec;
mod live;
mod path;
mod predicate;
mod query;
mod source;
mod sql;
mod value;

#[cfg(feature = "compat")]
pub mod compat;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod engine;
#[cfg(feature = "lookup")]
pub mod lookup;
#[cfg(feature = "pretty")]
mod pretty;
#[cfg(feature = "runtime")]
pub mod runtime;
#[cfg(not(feature = "runtime"))]
#[path = "runtime/absent.rs"]
mod runtime;
pub mod table;
pub mod time;

pub use source::shared;

pub use aggregate::{
    Accumulator, Aggregate, aggregate, avg, checked_sum, count, count_distinct, count_values,
    first, last, list, max, max_row, median, min, min_row, quantile, stddev, sum, variance,
};
pub use error::{QueryError, QueryErrorKind};
pub use live::{LiveChanges, LiveQuery};
pub use path::{
    Field, FieldOf, JoinKey, Key, Order, Path, PathFrom, PathMut, PathTo, Project, SortKey,
    VariantField, computed, itself, left, right,
};
pub use predicate::{Conditions, Logic, Predicate, Test};
#[cfg(feature = "pretty")]
pub use pretty::TextTable;
pub use query::{
    Blocking, GroupBy, Groups, IntoSource, JoinQuery, LazyIter, LazyJoinQuery, LazyQuery,
    NotExactlyOne, Page, Query, Queryable, QueryableMut, RepeatedKey, Rows, Source, Values,
};
#[cfg(feature = "rayon")]
pub use source::parallel::{ParQueryable, Parallel, Splittable};
pub use value::{Operand, Plain, Value};

/// The names that everyday queries need.
pub mod prelude {
    #[cfg(feature = "lookup")]
    pub use crate::lookup::prelude::*;
    #[cfg(feature = "runtime")]
    pub use crate::runtime::prelude::*;
    pub use crate::{shared::prelude::*, table::prelude::*, time::prelude::*};

    #[cfg(feature = "rayon")]
    pub use crate::ParQueryable as _;
    pub use crate::{
        Conditions as _, JoinQuery, LazyJoinQuery, LazyQuery, LiveQuery, Logic as _, Path as _,
        Query, Queryable, QueryableMut as _, SortKey as _, avg, checked_sum, computed, count,
        count_distinct, count_values, first, itself, last, left, list, max, max_row, median, min,
        min_row, quantile, right, stddev, sum, variance,
    };
}

/// What generated code refers to. It is no part of the API.
#[doc(hidden)]
pub mod __private {
    #[doc(hidden)]
    pub mod sql {
        pub use crate::live::glue as live;
        pub use crate::sql::*;
    }
    pub use crate::path::{FieldAccess, FieldProbe, Fields, ProbeFallback, VariantAccess};
    pub use crate::value::{Datum, Foreign, NotNull, Seed};
}
