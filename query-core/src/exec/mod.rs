//! The executor, under both the builder and `query!`.
//!
//! It works on row positions and 64-bit key codes, so nearly all of it is compiled once, here. What
//! depends on a user's types reaches it as a [`Kernel`], called once for a [`Block`] of rows, or
//! sits in a thin typed shell such as [`GroupTable`] or [`Sorter`].

#![allow(missing_docs)]

mod block;
mod code_map;
mod group_index;
mod group_table;
mod halt;
pub mod join;
mod join_table;
mod kernel;
mod key_filter;
mod packed_index;
mod pool;
mod prefetch;
mod profile;
mod select;
#[cfg(feature = "rayon")]
mod shards;
mod sort;
mod state;
#[cfg(feature = "rayon")]
pub mod threads;
pub mod turns;
mod window;

pub use block::{BLOCK, Block, Tuple};
#[cfg(feature = "lookup")]
pub use group_index::GroupIndex;
pub use group_table::{DistinctKeys, GroupTable, Grouper};
pub use halt::{Failure, Halt, Outcome, finished};
pub use join_table::JoinTable;
pub use kernel::{Codes, Encoding, Kernel, Kernels, Selection, Support};
pub use key_filter::{Bitmap, KeyFilter};
pub use prefetch::{Memory, prefetch};
pub use profile::Profile;
pub use select::{Taker, is_tally, select};
#[cfg(feature = "rayon")]
pub use shards::group_in_shards;
pub use sort::Sorter;
pub use state::State;
pub use window::{FrameBound, Frames, Window};

/// The position of no row: an empty slot, or the missing side of an outer join.
pub const NONE: u32 = u32::MAX;

/// A position as the executor stores it.
#[inline]
pub fn position(at: usize) -> u32 {
    assert!(at < NONE as usize, "a query can hold at most 2^32 - 2 groups or joined rows");
    at as u32
}

/// The least code, and the distance from it to the greatest.
fn extent(codes: &[u64]) -> (u64, u64) {
    let widen = |(low, high): (u64, u64), &code| (low.min(code), high.max(code));
    let (low, high) = codes.iter().fold((u64::MAX, 0), widen);
    (low.min(high), high.saturating_sub(low))
}

/// The slot of `code` in an array that starts at the code `base`; out of bounds if below.
#[inline]
fn offset(code: u64, base: u64) -> usize {
    usize::try_from(code.wrapping_sub(base)).unwrap_or(usize::MAX)
}
