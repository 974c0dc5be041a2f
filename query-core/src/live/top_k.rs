//! `LIMIT` and `OFFSET`: passes on the tuples that are within a range of places in an order.

use std::any::Any;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::heap::EntryHeap;
use super::operator::{Delta, LiveOperator, MISSING, Port, RowId, Upstream};
use super::storage::recycle;
use super::tuple_set::{TupleSet, UNSTEADY};
use crate::exec::Outcome;
use crate::sql::{Cut, OrderKey};
use crate::value::{Direction, Rank};

const SKIPPED: usize = 0;
const KEPT: usize = 1;
const REST: usize = 2;

/// The rank of a row or a group, as a part of a sort key.
impl OrderKey for u64 {
    const BITS: u32 = 64;

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
    fn rank(&self, rank: &mut Rank) {
        rank.word(*self, 64, Direction::default());
    }
}

/// A key that no other tuple has, since it ends with the ranks of its rows.
struct Placing<K>(K);

impl<K: OrderKey> Ord for Placing<K> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0)
    }
}

impl<K: OrderKey> PartialOrd for Placing<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: OrderKey> PartialEq for Placing<K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: OrderKey> Eq for Placing<K> {}

pub struct LiveTopK<K> {
    input: usize,
    kernel: usize,
    cut: Outcome<Cut>,
    tuples: TupleSet,
    /// The entries before the range and within it.
    parts: [BTreeMap<Placing<K>, u32>; 2],
    /// Those after it, of which only the first can be wanted.
    rest: EntryHeap<Placing<K>>,
    /// An entry, each time that it enters the range or leaves it, and whether it enters.
    moves: Vec<(u32, bool)>,
    /// Where the kernel puts its result.
    key: Option<K>,
}

impl<K: OrderKey + 'static> LiveTopK<K> {
    pub fn new(input: usize, columns: &[usize], kernel: usize, cut: Outcome<Cut>) -> Self {
        let (parts, rest, moves, key) = Default::default();
        Self { input, kernel, cut, tuples: TupleSet::new(columns), parts, rest, moves, key }
    }

    /// A tuple's key, and the part in which it belongs.
    fn place(
        &mut self,
        tuple: &[RowId],
        upstream: &mut Upstream<'_>,
    ) -> Outcome<(usize, Placing<K>)> {
        upstream.run(self.kernel, tuple, self)?;
        let key = Placing(self.key.take().expect("the kernel gives a key"));
        let holds =
            |&part: &usize| self.parts[part].last_key_value().is_some_and(|last| key <= *last.0);
        Ok(([SKIPPED, KEPT].into_iter().find(holds).unwrap_or(REST), key))
    }

    fn put(&mut self, part: usize, (key, entry): (Placing<K>, u32)) {
        if part == REST {
            return self.rest.push((key, entry));
        }
        self.parts[part].insert(key, entry);
        if part == KEPT {
            self.moves.push((entry, true));
        }
    }

    /// Moves one entry to another part, if there is one. No entry may lie between the two.
    fn shift(&mut self, from: usize, to: usize) -> bool {
        let moved = match from {
            REST => self.rest.pop(),
            _ if from < to => self.parts[from].pop_last(),
            _ => self.parts[from].pop_first(),
        };
        let Some(moved) = moved else { return false };
        if from == KEPT {
            self.moves.push((moved.1, false));
        }
        self.put(to, moved);
        true
    }

    /// Gives the first two parts their sizes, as far as there are entries.
    fn balance(&mut self, cut: Cut) {
        for (part, size) in [(SKIPPED, cut.skipped()), (KEPT, cut.end() - cut.skipped())] {
            while self.parts[part].len() > size {
                self.shift(part, part + 1);
            }
            while self.parts[part].len() < size
                && (part + 1..=REST).any(|from| self.shift(from, part))
            {}
        }
    }

    fn emit_moves(&mut self, width: usize, delta: &mut Delta) {
        self.moves.sort_by_key(|&(entry, _)| entry);
        for run in self.moves.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() % 2 == 1) {
            let (entry, enters) = run[0];
            let tuples = if enters { &mut delta.added } else { &mut delta.removed };
            let start = tuples.len();
            tuples.resize(start + width, MISSING);
            self.tuples.read(entry, &mut tuples[start..]);
        }
        recycle(&mut self.moves);
    }
}

impl<K: OrderKey + Send + 'static> LiveOperator for LiveTopK<K> {
    fn step(&mut self, upstream: &mut Upstream<'_>, delta: &mut Delta) -> Outcome {
        for tuple in upstream.removed(self.input) {
            if self.rest.remove(self.tuples.remove(tuple)).is_some() {
                continue;
            }
            let (part, key) = self.place(tuple, upstream)?;
            self.parts.get_mut(part).and_then(|part| part.remove(&key)).expect(UNSTEADY);
            if part == KEPT {
                delta.removed.extend_from_slice(tuple);
            }
        }
        for tuple in upstream.added(self.input) {
            let (part, key) = self.place(tuple, upstream)?;
            let entry = self.tuples.insert(tuple);
            self.put(part, (key, entry));
        }
        self.balance(self.cut?);
        self.emit_moves(upstream.width, delta);
        Ok(())
    }

    fn reset(&mut self) {
        self.tuples.clear();
        (self.parts, self.rest, self.moves) = Default::default();
    }
}

impl<K: 'static> Port<LiveTopK<K>> {
    #[inline]
    pub fn give(self, operator: &mut dyn Any, key: K) {
        self.target(operator).key = Some(key);
    }
}
