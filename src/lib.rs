#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use keyquery_core::*;
#[cfg(feature = "derive")]
pub use keyquery_derive::Keypath;

/// The names that everyday queries need: `use keyquery::prelude::*`.
pub mod prelude {
    pub use keyquery_core::prelude::*;

    #[cfg(feature = "derive")]
    pub use crate::Keypath;
}

#[cfg(feature = "compat")]
pub mod compat;

#[cfg(doctest)]
mod manual;
