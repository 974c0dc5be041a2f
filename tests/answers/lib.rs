//! Results as rows of text, to compare them with those of another engine.

mod cells;
mod compare;

pub use cells::{cell, cells};
pub use compare::{Answer, compare};
