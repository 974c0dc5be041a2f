//! TPC-H over `Vec`s of structs. The queries are slow to compile, so the example, the test and the
//! benchmark share this one build of them.

pub mod data;
pub mod official;
pub mod queries;
pub mod standard;
pub mod tables;
