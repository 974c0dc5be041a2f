//! Asks the processor for memory that will soon be read. None of this can change a result.

use hashbrown::HashTable;

/// How far past the current row a scan asks for rows, in bytes.
const ROWS_AHEAD: usize = 8 << 10;
/// How far ahead it touches each page, which gets the page's address translated in time.
const PAGES_AHEAD: usize = 32 << 10;
const PAGE: usize = 4 << 10;

#[inline(always)]
fn line(address: *const u8) {
    // Miri cannot run the instruction.
    if cfg!(not(miri)) {
        branches::prefetch_read_data::<u8, 0>(address);
    }
}

/// Asks for the first and the last byte of `value`.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    line(start);
    if size_of::<T>() > 16 {
        line(start.wrapping_add(size_of::<T>() - 1));
    }
}

/// Asks for the entry that `hash` most likely leads to. It reads only the table's control bytes.
#[inline(always)]
pub fn prefetch_entry<T>(table: &HashTable<T>, hash: u64) {
    if let Some(entry) = table.iter_hash(hash).next() {
        prefetch(entry);
    }
}

/// Asks for the rows that a scan will come to, while they lie side by side as in a slice.
pub struct Lookahead<T> {
    earlier: *const T,
    /// Zero while the rows lie apart.
    distance: usize,
}

impl<T> Lookahead<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { earlier: std::ptr::null(), distance: 0 }
    }

    /// To be called for every row.
    #[inline(always)]
    pub fn row(&self, row: &T) {
        // Smaller rows share a cache line with many others. Of larger ones, little is read.
        if (24..=128).contains(&size_of::<T>()) {
            let later = std::ptr::from_ref(row).cast::<u8>().wrapping_add(self.distance);
            line(later);
            if size_of::<T>() > 64 {
                line(later.wrapping_add(size_of::<T>() / 2));
            }
        }
    }

    /// To be called for one row in every `rows`.
    #[inline(always)]
    pub fn block(&mut self, row: &T, rows: usize) {
        let row = std::ptr::from_ref(row);
        let side_by_side = std::mem::replace(&mut self.earlier, row).wrapping_add(rows) == row;
        self.distance = if side_by_side { ROWS_AHEAD } else { 0 };
        if side_by_side && size_of::<T>() <= PAGE {
            for page in 0..(rows * size_of::<T>()).div_ceil(PAGE) {
                line(row.cast::<u8>().wrapping_add(PAGES_AHEAD + page * PAGE));
            }
        }
    }
}
