//! The saved form of a spec. Each version must stay readable: a change to one is a new version.
//!
//! Version 2 adds the key `embedded` and the operator `unknown` to version 1. A spec is saved in
//! the lowest version that holds it, so that older programs can read all that they understand.

mod bounded;
mod load;
mod store;

/// The operator for [`Question::Unknown`](super::syntax::Question::Unknown).
const UNKNOWN: &str = "unknown";
