//! The spellings of rust-queries-builder.

pub use keyquery_core::compat::*;
