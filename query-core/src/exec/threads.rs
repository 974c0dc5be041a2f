//! Cuts rows into parts, folds each on some thread, and merges the results in order.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::turns::before_fork;
use super::{Halt, Outcome, finished};

/// The fewest rows worth handing to another thread.
pub const PART: usize = 1 << 14;
/// The rows that the calling thread always folds first.
const FIRST_ROWS: usize = 1 << 10;
/// The most parts, when their states are cheap to merge.
const LIGHT_PARTS: usize = 64;
/// The number of parts when states are dear to merge and rounding ties the cuts to the data.
const HEAVY_PARTS: usize = 4;

thread_local! {
    /// Whether this thread is inside a part.
    static BUSY: Cell<bool> = const { Cell::new(false) };
}

/// The number of threads at hand. Inside a part that is one: a thread that waited for others there
/// could be given another part, which might wait for a value that the first is computing.
pub fn count() -> usize {
    if BUSY.get() { 1 } else { rayon::current_num_threads() }
}

/// Whether work on this many rows is worth spreading.
pub fn are_worthwhile(rows: usize) -> bool {
    rows >= 2 * PART && count() > 1
}

/// Calls `run` with each number below `parts`, taken up in ascending order.
pub fn for_each_part(parts: usize, run: &(dyn Fn(usize) + Sync)) {
    struct Idle;

    impl Drop for Idle {
        fn drop(&mut self) {
            BUSY.set(false);
        }
    }

    let (threads, next) = (count().min(parts), AtomicUsize::new(0));
    let work = || {
        let _idle = (!BUSY.replace(true)).then(|| Idle);
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        numbers.take_while(|&part| part < parts).for_each(run);
    };
    if threads <= 1 {
        return work();
    }
    before_fork();
    rayon::scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| _ = (!BUSY.get()).then(work)));
        work();
    });
}

/// `make` of each number below `parts`, in order.
pub fn map_parts<T: Send>(parts: usize, make: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let slots: Vec<_> = (0..parts).map(|_| Mutex::new(None)).collect();
    for_each_part(parts, &|part| {
        let made = make(part);
        *slots[part].lock().expect("no thread panics under this lock") = Some(made);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?).collect()
}

/// Takes a value out of a slot from which one thread takes it once.
pub fn take<T>(slot: &Mutex<Option<T>>) -> Option<T> {
    slot.lock().ok()?.take()
}

/// A fold over `len` rows into states of type `S`.
pub struct ParallelFold<'f, S> {
    pub len: usize,
    /// Whether the result depends on the cuts, which must then not depend on the threads.
    pub rounds: bool,
    /// Makes the state for so many rows.
    pub start: &'f (dyn Fn(usize) -> S + Sync),
    pub fold: &'f (dyn Fn(&mut S, Range<usize>) -> Outcome + Sync),
    pub merge: &'f dyn Fn(&mut S, S),
    /// See [`State::weight`](super::State::weight).
    pub weight: fn(&S) -> usize,
    /// Whether a state wants no further row, so that a later failure is none of the query's.
    pub is_full: fn(&S) -> bool,
}

impl<S: Send> ParallelFold<'_, S> {
    pub fn run(&self) -> Outcome<S> {
        let (sample, sampled) = self.sample()?;
        self.resume(sample, sampled)
    }

    /// Folds the first rows on the calling thread, and gives their number with their state.
    ///
    /// That shows how dear states are to merge. It also makes this thread the one that first needs
    /// a subquery or a hash table, while all threads are still free to compute it.
    pub fn sample(&self) -> Outcome<(S, usize)> {
        let alone = self.len < 2 * PART || (count() == 1 && !self.rounds);
        let mut state = (self.start)(self.len);
        let mut sampled = if alone { self.len } else { FIRST_ROWS };
        let mut outcome = (self.fold)(&mut state, 0..sampled);
        if outcome.is_ok() && !alone && (self.weight)(&state) > 0 {
            outcome = (self.fold)(&mut state, sampled..PART);
            sampled = PART;
        }
        finished(outcome).map(|()| (state, if outcome.is_ok() { sampled } else { self.len }))
    }

    /// Folds the rows after the sample.
    pub fn resume(&self, sample: S, sampled: usize) -> Outcome<S> {
        if sampled == self.len {
            return Ok(sample);
        }
        let parts = parts(self.len, self.rounds, (self.weight)(&sample));
        let (size, sample) = (self.len.div_ceil(parts), Mutex::new(Some(sample)));
        let (&Self { len, start, fold, .. }, halted) = (self, AtomicUsize::new(usize::MAX));
        let states = map_parts(parts, &|part| {
            let rows = (part * size).max(sampled)..((part + 1) * size).min(len);
            let resumed = if part == 0 { take(&sample) } else { None };
            (part < halted.load(Relaxed)).then(|| {
                let mut state = resumed.unwrap_or_else(|| start(rows.len()));
                let outcome = fold(&mut state, rows);
                (state, outcome.inspect_err(|_| _ = halted.fetch_min(part, Relaxed)))
            })
        });
        let mut states = states.into_iter().flatten();
        let (mut state, mut outcome) = states.next().expect("the first part always runs");
        while outcome.is_ok()
            && let Some((later, ended)) = states.next()
        {
            (self.merge)(&mut state, later);
            outcome = if (self.is_full)(&state) { Err(Halt::Enough) } else { ended };
        }
        finished(outcome).map(|()| state)
    }
}

/// If the sample leaves a heavy state, as grouping by a key with many values does, there are few
/// parts, since each part's groups have to be looked up again: only one, if most rows bring a new
/// group. The first part holds the sample.
fn parts(len: usize, rounds: bool, weight: usize) -> usize {
    let parts = match weight > PART / 16 {
        true if rounds => HEAVY_PARTS,
        true => count(),
        false => LIGHT_PARTS,
    };
    // The fewer of the sample's keys repeat, the more different ones there are in all.
    let groups = PART * PART / (2 * PART.saturating_sub(weight)).max(1);
    let repays_merge = if weight > PART / 2 { len / (8 * groups) } else { usize::MAX };
    parts.min(len / if weight > 0 { PART } else { PART / 4 }).min(repays_merge).max(1)
}

pub(super) fn sort_words(words: &mut [u64]) {
    sort_halves(words, count());
}

/// Splits at the median until each thread has a piece, because std sorts words faster than rayon.
fn sort_halves(words: &mut [u64], threads: usize) {
    if threads == 1 || words.len() < 2 * PART {
        return words.sort_unstable();
    }
    let (low, _, high) = words.select_nth_unstable(words.len() / 2);
    let threads = threads.div_ceil(2);
    before_fork();
    rayon::join(|| sort_halves(low, threads), || sort_halves(high, threads));
}
