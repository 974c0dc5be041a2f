#![doc = include_str!("../README.md")]
//!
//! ## Traits
//!
//! These are yours to implement, where their features are on: [`Queryable`], [`Accumulator`],
//! [`Predicate`] with [`Logic`], [`shared::LockValue`] and `lookup::Cache`. The other traits only
//! name what a method takes or gives. Their hidden items, like the types of steps that have no page
//! here, can change in any release.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use keyquery_core::*;
#[cfg(feature = "derive")]
pub use keyquery_derive::{Keypath, Value};

/// SQL over Rust collections, checked and planned at compile time. It gives a [`LazyQuery`].
///
#[doc = include_str!("../docs/sql.md")]
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! query {
    ($($query:tt)*) => {
        $crate::__compile_query! { $crate $($query)* }
    };
}

#[cfg(feature = "macros")]
#[doc(hidden)]
pub use keyquery_macros::compile_query as __compile_query;

/// The names that everyday queries need: `use keyquery::prelude::*`.
pub mod prelude {
    pub use keyquery_core::prelude::*;

    #[cfg(feature = "macros")]
    pub use crate::query;
    #[cfg(feature = "derive")]
    pub use keyquery_derive::{Keypath, Value};
}

#[cfg(feature = "compat")]
pub mod compat;

#[cfg(doctest)]
mod manual;
