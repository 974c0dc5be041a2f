//! What the code of a live query calls, besides what any query does.

mod columns;
mod keys;
mod owned;

pub use self::columns::*;
pub use self::keys::*;
pub use self::owned::*;
pub use crate::live::{Dataflow, Emits, JoinKernels, OnFailure, RowCode};
