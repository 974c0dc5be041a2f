//! Runs the examples in `docs/` as tests.

#[doc = include_str!("../docs/guide.md")]
mod guide {}

#[cfg(all(feature = "chrono", feature = "rust_decimal"))]
#[doc = include_str!("../docs/functions.md")]
mod functions {}

#[doc = include_str!("../docs/value-rules.md")]
mod value_rules {}

#[cfg(all(feature = "tokio", feature = "parking_lot", feature = "dashmap", feature = "scc"))]
#[doc = include_str!("../docs/shared-state.md")]
mod shared_state {}

#[cfg(feature = "chrono")]
#[doc = include_str!("../docs/time.md")]
mod time {}

#[cfg(all(feature = "compat", feature = "chrono", feature = "rayon"))]
#[doc = include_str!("../docs/migrating.md")]
mod migrating {}

#[cfg(all(feature = "runtime", feature = "serde"))]
#[doc = include_str!("../docs/runtime.md")]
mod runtime {}

#[cfg(feature = "runtime")]
#[doc = include_str!("../docs/rest.md")]
mod rest {}

#[cfg(feature = "lookup")]
#[doc = include_str!("../docs/lookups.md")]
mod lookups {}

#[doc = include_str!("../docs/table.md")]
mod table {}

#[doc = include_str!("../docs/live.md")]
mod live {}

#[doc = include_str!("../docs/translating.md")]
mod translating {}

#[doc = include_str!("../docs/architecture.md")]
mod architecture {}

#[cfg(feature = "rayon")]
#[doc = include_str!("../docs/performance.md")]
mod performance {}

#[doc = include_str!("../docs/comparison.md")]
mod comparison {}
