//! Asks the processor for memory that will soon be read. None of this can change a result.

/// How far past the current row a scan asks for rows, in bytes.
const ROWS_AHEAD: usize = 8 << 10;
/// How far ahead it touches each page, which gets the page's address translated in time.
const PAGES_AHEAD: usize = 32 << 10;
const PAGE: usize = 4 << 10;
/// What the caches nearest to a core hold.
const CACHED_BYTES: usize = 256 << 10;

#[inline(always)]
pub(super) fn line(address: *const u8) {
    // Miri cannot run the instruction.
    if cfg!(not(miri)) {
        branches::prefetch_read_data::<u8, 0>(address);
    }
}

/// Asks for the first and the last byte of `value`, and of a large one for the middle.
#[inline(always)]
pub fn prefetch<T: ?Sized>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    line(start);
    if size_of_val(value) > 16 {
        line(start.wrapping_add(size_of_val(value) - 1));
    }
    if size_of_val(value) > 64 {
        line(start.wrapping_add(size_of_val(value) / 2));
    }
}

/// Where the rows of a slice lie, without their type. By default it stands for no rows.
#[derive(Clone, Copy, PartialEq)]
pub struct Memory {
    start: usize,
    size: usize,
}

impl Default for Memory {
    /// Asking for an address that is not mapped would walk the page tables each time.
    #[inline]
    fn default() -> Self {
        Self { start: std::ptr::from_ref(&PAGE).addr(), size: 0 }
    }
}

impl Memory {
    #[inline]
    pub fn new<T>(rows: &[T]) -> Self {
        Self { start: rows.as_ptr().addr(), size: size_of::<T>() }
    }

    #[inline(always)]
    pub(super) fn of(self, row: usize) -> *const u8 {
        std::ptr::without_provenance(self.start.wrapping_add(row.wrapping_mul(self.size)))
    }

    /// Whether this many rows are more than the nearest caches hold.
    pub(super) fn is_far(self, rows: usize) -> bool {
        self.size.saturating_mul(rows) > CACHED_BYTES
    }

    /// Whether most lines of a row can be left unread by a scan that tests a field or two.
    #[inline]
    pub fn is_wide(self) -> bool {
        self.size > 96
    }

    /// Asks for each of these rows, or of a large one for three of its lines.
    pub(super) fn fetch(self, rows: &[u32]) {
        for &row in rows {
            line(self.of(row as usize));
            if self.size > 16 {
                line(self.of(row as usize).wrapping_add(self.size - 1));
            }
            if self.size > 64 {
                line(self.of(row as usize).wrapping_add(self.size / 2));
            }
        }
    }

    /// What a later pass over the same `rows` tuples asks for, so that memory is not idle meanwhile.
    pub(super) fn further(self, rows: usize) -> Self {
        Self { start: self.of(rows).addr(), size: self.size / 2 }
    }

    #[inline(always)]
    pub(super) fn fetch_start(self, row: usize) {
        line(self.of(row));
    }

    /// What to ask for while a scan reads `rows` rows from `first` on: whole rows, unless they
    /// are wide, and the distance in bytes to the same field of a later row.
    pub(super) fn ahead(self, first: usize, rows: usize) -> (Self, usize) {
        if self.size > PAGE {
            return (Self::default(), 0);
        }
        for page in 0..(rows * self.size).div_ceil(PAGE) {
            line(self.of(first + rows).wrapping_add(PAGES_AHEAD + page * PAGE));
        }
        let distance = ROWS_AHEAD.next_multiple_of(self.size);
        let whole = Self { start: self.of(first).addr().wrapping_add(distance), ..self };
        (if self.is_wide() { Self::default() } else { whole }, distance)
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
        if const { matches!(size_of::<T>(), 24..=256) } {
            let later = std::ptr::from_ref(row).cast::<u8>().wrapping_add(self.distance);
            line(later);
            let lines = const { size_of::<T>().div_ceil(64) };
            let mut part = 1;
            while part < lines {
                line(later.wrapping_add(size_of::<T>() / lines * part));
                part += 1;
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
