//! The builder on a dataset. A row is a list of columns, and each path, condition and aggregate
//! that the engine can run implements a trait that turns it into a term of the value rules.

// The traits are private, so that none of their methods is part of the API.
#![expect(private_bounds)]

mod aggregates;
mod conditions;
mod paths;
mod query;
mod spec;
mod summary;

pub use query::DatasetQuery;
pub use summary::DatasetGroups;
