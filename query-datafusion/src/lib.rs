#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod builder;
#[cfg(feature = "ballista")]
mod cluster;
mod dataset;
mod engine;
mod error;
mod files;
mod merge_joins;
mod query;
mod record;
mod rules;
mod sql;

pub use builder::{DatasetGroups, DatasetQuery};
pub use datafusion;
pub use dataset::Dataset;
pub use engine::Engine;
pub use error::{Error, ErrorKind, Result};
pub use query::EngineQuery;
pub use record::Record;

#[cfg(doctest)]
#[doc = include_str!("../docs/sql.md")]
struct SqlManual;
