//! The integration tests, in one binary so that they link once.

mod builder;
#[cfg(feature = "compat")]
mod compat;
#[cfg(feature = "lookup")]
mod lookup;
mod runtime;
mod shared;
mod table;
mod time;
mod tour;
