//! Sources and modes beyond borrowed collections on one thread.

#[cfg(feature = "rayon")]
pub(crate) mod parallel;
pub mod shared;
