//! The build side of a hash join: from a key's code to the rows that have it.
//!
//! A code first becomes a *slot*, a small number. A slot has a run of *places*, and each place
//! holds a row's position. With the rows 0 to 4 and the codes `[70, 12, 70, 99, 12]`:
//!
//! ```text
//! code    70 -> slot 0     12 -> slot 1     99 -> slot 2
//! starts  [0,              2,               4,       5]
//! rows    [0, 2,           1, 4,            3]
//! ```
//!
//! There is no allocation per key, and building takes linear time however often keys repeat.

use std::ops::Range;

use super::code_map::CodeMap;
use super::{NONE, extent, offset, position};

/// Every code in range gets a slot if that makes at most this many slots per row.
const SLOTS_PER_ROW: u64 = 6;
/// Failing that, a bitmap is used if it has at most this many bits per row.
const BITS_PER_ROW: u64 = 512;
/// Slots that fit in the processor's cache, so that a bitmap would save nothing.
const CACHED_SLOTS: u64 = 1 << 15;
/// How many codes ahead a large hash table is asked for.
const AHEAD: usize = 24;

pub struct JoinTable {
    slots: Directory,
    /// The number of slots.
    count: u32,
    /// Slot `n` has the places `starts[n]..starts[n + 1]`. If no key repeats, this is empty, and
    /// slot `n` has the place `n`.
    starts: Vec<u32>,
    /// The row at each place, or [`NONE`]. It is empty if that would be the place's own number.
    rows: Vec<u32>,
}

enum Directory {
    /// The code's distance from `base`.
    Dense { base: u64 },
    /// The number of lesser codes, counted in a bitmap that starts at `base`.
    Ranked { base: u64, words: Vec<RankedWord> },
    /// What a hash table has for it.
    Hashed(CodeMap),
}

#[derive(Clone, Copy, PartialEq)]
enum Sortedness {
    /// Each code is greater than the one before.
    Ascending,
    /// None is less.
    Runs,
    None,
}

impl Sortedness {
    fn of(codes: &[u64]) -> Self {
        match codes.windows(2).position(|pair| pair[0] >= pair[1]) {
            None => Self::Ascending,
            Some(at) if codes[at..].is_sorted() => Self::Runs,
            Some(_) => Self::None,
        }
    }
}

/// Replaces each code with the number of its run of equal codes.
fn number_runs(codes: &mut [u64]) {
    let (mut run, mut latest) = (0, codes.first().copied().unwrap_or(0));
    for code in codes {
        run += u64::from(std::mem::replace(&mut latest, *code) != *code);
        *code = run;
    }
}

#[derive(Clone, Copy, Default)]
struct RankedWord {
    bits: u32,
    /// The bits set in all earlier words.
    before: u32,
}

impl JoinTable {
    /// `rows` has the row of each code, or is empty if code number `n` is that of row `n`.
    pub fn new(codes: Vec<u64>, rows: Vec<u32>) -> Self {
        Self::build(codes, rows, hash)
    }

    /// [`new`](Self::new), on the current rayon pool.
    #[cfg(feature = "rayon")]
    pub fn new_parallel(codes: Vec<u64>, rows: Vec<u32>) -> Self {
        match super::threads::are_worthwhile(codes.len()) {
            true => {
                Self::build(codes, rows, |codes| (CodeMap::of_first_positions(codes), codes.len()))
            }
            false => Self::new(codes, rows),
        }
    }

    fn build(mut codes: Vec<u64>, rows: Vec<u32>, hash: Hash) -> Self {
        let order = Sortedness::of(&codes);
        let (slots, count) = Directory::assign(&mut codes, order, hash);
        let (starts, rows) = match order {
            Sortedness::Ascending if count == codes.len() => (Vec::new(), rows),
            _ => arrange(&codes, count, rows),
        };
        Self { slots, count: position(count), starts, rows }
    }

    /// A table in which all `rows` have the code zero.
    pub(super) fn unkeyed(rows: Vec<u32>) -> Self {
        let starts = vec![0, position(rows.len())];
        Self { slots: Directory::Dense { base: 0 }, count: 1, starts, rows }
    }

    /// Whether no key repeats.
    #[inline]
    pub fn is_unique(&self) -> bool {
        self.starts.is_empty()
    }

    /// The name of the way from a code to its slot.
    pub(super) fn method(&self) -> &'static str {
        match self.slots {
            Directory::Dense { .. } => "array",
            Directory::Ranked { .. } => "bitmap",
            Directory::Hashed(_) => "hash table",
        }
    }

    /// A code that no row has gets an empty slot, or one out of bounds.
    #[inline(always)]
    pub fn slot(&self, code: u64) -> u32 {
        match &self.slots {
            Directory::Dense { base } => dense(code, *base),
            Directory::Ranked { base, words } => rank(words, offset(code, *base)),
            Directory::Hashed(map) => map.find(code, |_| true),
        }
    }

    /// [`slot`](Self::slot) for a block of codes, whose waits for memory overlap.
    pub fn find_slots(&self, codes: &[u64], slots: &mut [u32]) {
        let pairs = slots.iter_mut().zip(codes);
        match &self.slots {
            Directory::Dense { base } => pairs.for_each(|(slot, &code)| *slot = dense(code, *base)),
            Directory::Ranked { base, words } => {
                pairs.for_each(|(slot, &code)| *slot = rank(words, offset(code, *base)));
            }
            Directory::Hashed(map) => map.find_all(codes, slots),
        }
    }

    /// Where no key repeats, the row of a slot, or [`NONE`].
    #[inline(always)]
    pub fn only_row(&self, slot: u32) -> u32 {
        if slot < self.count { self.row(slot) } else { NONE }
    }

    /// Where no key repeats, replaces each slot with its row, or with [`NONE`].
    pub fn find_rows(&self, slots: &mut [u32]) {
        if self.rows.is_empty() {
            slots.iter_mut().for_each(|slot| *slot = if *slot < self.count { *slot } else { NONE });
        } else {
            let row = |slot: u32| self.rows.get(slot as usize).copied().unwrap_or(NONE);
            slots.iter_mut().for_each(|slot| *slot = row(*slot));
        }
    }

    #[inline(always)]
    pub fn places(&self, slot: u32) -> Range<u32> {
        match self.starts.get(slot as usize..) {
            Some(&[start, end, ..]) => start..end,
            _ if slot < self.count && self.row(slot) != NONE => slot..slot + 1,
            _ => 0..0,
        }
    }

    #[inline(always)]
    pub fn row(&self, place: u32) -> u32 {
        self.rows.get(place as usize).copied().unwrap_or(place)
    }

    /// The rows with this code, in the order in which they were given.
    #[inline(always)]
    pub fn matches(&self, code: u64) -> impl Iterator<Item = u32> {
        self.places(self.slot(code)).map(|place| self.row(place))
    }

    /// All places. If no key repeats, some may hold no row.
    pub(super) fn all_places(&self) -> Range<u32> {
        0..self.starts.last().copied().unwrap_or(self.count)
    }

    /// Lets `arrange` reorder the rows of each key, given with their places.
    pub(super) fn reorder(&mut self, mut arrange: impl FnMut(Range<usize>, &mut [u32])) {
        if !self.is_unique() && self.rows.is_empty() {
            self.rows = self.all_places().collect();
        }
        for run in self.starts.windows(2).filter(|run| run[1] - run[0] > 1) {
            let places = run[0] as usize..run[1] as usize;
            arrange(places.clone(), &mut self.rows[places]);
        }
    }
}

impl Directory {
    /// Replaces each code with its slot, except that ascending codes may be left as they are if
    /// each row's slot is its own number. Also returns the number of slots.
    fn assign(codes: &mut [u64], order: Sortedness, hash: Hash) -> (Self, usize) {
        let rows = u64::from(position(codes.len()));
        let (base, span) = match *codes {
            [first, .., last] if order != Sortedness::None => (first, last - first),
            _ => extent(codes),
        };
        // Over sorted unique codes a bitmap needs no second array, so it wins sooner.
        let per_row = if order == Sortedness::Ascending { 1 } else { SLOTS_PER_ROW };
        if span <= (rows * per_row).max(CACHED_SLOTS.min(rows * 32)).min(u64::from(NONE / 2)) {
            codes.iter_mut().for_each(|code| *code -= base);
            return (Self::Dense { base }, span as usize + usize::from(rows > 0));
        }
        if span <= rows * BITS_PER_ROW {
            let mut words = vec![RankedWord::default(); span as usize / 32 + 1];
            for at in codes.iter().map(|&code| offset(code, base)) {
                words[at / 32].bits |= 1 << (at % 32);
            }
            let mut different = 0;
            for word in &mut words {
                word.before = different;
                different += word.bits.count_ones();
            }
            match order {
                Sortedness::Ascending => {}
                Sortedness::Runs => number_runs(codes),
                Sortedness::None => codes
                    .iter_mut()
                    .for_each(|code| *code = rank(&words, offset(*code, base)).into()),
            }
            return (Self::Ranked { base, words }, different as usize);
        }
        let (map, slots) = hash(codes);
        (Self::Hashed(map), slots)
    }
}

/// Replaces each code with its slot, and gives the table of them and the number of slots.
type Hash = fn(&mut [u64]) -> (CodeMap, usize);

/// A code's slot is the number of different codes that were seen before it.
fn hash(codes: &mut [u64]) -> (CodeMap, usize) {
    let (mut map, mut different) = (CodeMap::with_room(codes.len()), 0);
    for at in 0..codes.len() {
        codes.get(at + AHEAD).inspect(|&&later| map.prefetch(later));
        let slot = map.get_or_insert(codes[at], different);
        different += u32::from(slot == different);
        codes[at] = slot.into();
    }
    (map, different as usize)
}

#[inline(always)]
fn dense(code: u64, base: u64) -> u32 {
    code.wrapping_sub(base).min(NONE.into()) as u32
}

/// The number of bits set before bit `at`, or [`NONE`] if that one is not set.
#[inline(always)]
fn rank(words: &[RankedWord], at: usize) -> u32 {
    let bit = 1 << (at % 32);
    match words.get(at / 32) {
        Some(word) if word.bits & bit != 0 => word.before + (word.bits & (bit - 1)).count_ones(),
        _ => NONE,
    }
}

/// The `starts` and `rows` of a table, given the slot of each row, which is less than `count`.
fn arrange(slots: &[u64], count: usize, rows: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    if slots.iter().copied().eq(0..count as u64) {
        return (Vec::new(), rows);
    }
    let row = |at: usize| rows.get(at).copied().unwrap_or(at as u32);
    let entries = || slots.iter().map(|&slot| slot as usize).enumerate();
    let mut starts = vec![NONE; count + 1];
    if slots.len() <= count
        && entries().all(|(at, slot)| std::mem::replace(&mut starts[slot], row(at)) == NONE)
    {
        return (Vec::new(), starts);
    }
    starts.fill(0);
    if slots.is_sorted() {
        // A slot starts where the last one with rows ends.
        entries().for_each(|(at, slot)| starts[slot + 1] = at as u32 + 1);
        let mut end = 0;
        for start in &mut starts {
            end = end.max(*start);
            *start = end;
        }
        return (starts, rows);
    }
    // A counting sort, which leaves each slot's rows side by side.
    entries().for_each(|(_, slot)| starts[slot] += 1);
    let mut end = 0;
    for start in &mut starts {
        end += *start;
        *start = end;
    }
    let mut sorted = vec![0; slots.len()];
    for (at, slot) in entries().rev() {
        starts[slot] -= 1;
        sorted[starts[slot] as usize] = row(at);
    }
    (starts, sorted)
}
