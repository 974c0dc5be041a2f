//! The integration tests, in one binary so that they link once.

mod builder;
#[cfg(feature = "compat")]
mod compat;
#[cfg(feature = "lookup")]
mod lookup;
mod prelude;
mod runtime;
mod shared;
mod signatures;
mod table;
mod time;
mod tour;
