//! A view of the rows that meet a condition.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use super::{Handle, Live, downcast, handle};
use crate::predicate::Predicate;
use crate::query::{LazyQuery, Rows, Scan};
use crate::table::Table;
use crate::table::follower::Follower;
use crate::table::followers::LiveView;
use crate::table::slots::Slot;

impl<T: 'static, K, P: Predicate<T> + Send + Sync + 'static> Live<'_, T, K, P> {
    /// Keeps track of the rows themselves. It takes a bit for each row of the table, and O(1)
    /// for each write.
    pub fn rows(self) -> LiveRows<T> {
        let view = Matching { condition: Arc::new(self.condition), members: SlotSet::default() };
        LiveRows {
            handle: self.table.register(view),
            members: |view| &downcast::<Matching<P>>(view).members,
            row: PhantomData,
        }
    }
}

/// The handle of a view of rows, made by [`Live::rows`].
///
/// Its methods panic if they are given a table other than the one it was declared on, or a clone.
#[must_use = "a view ends when its handle is dropped"]
pub struct LiveRows<T> {
    handle: Handle,
    members: fn(&dyn Any) -> &SlotSet,
    row: PhantomData<fn(&T)>,
}
handle!(LiveRows<T>);

impl<T: 'static> LiveRows<T> {
    /// The number of rows in the view, in O(1).
    #[track_caller]
    pub fn count<K>(&self, table: &Table<T, K>) -> usize {
        (self.members)(self.handle.view(table)).len
    }

    /// The rows, in the table's order. It takes time for each of them, and for each 4,096 rows
    /// of the table.
    #[track_caller]
    pub fn all<'t, K>(&self, table: &'t Table<T, K>) -> Vec<&'t T> {
        let members = (self.members)(self.handle.view(table));
        let mut rows = Vec::with_capacity(members.len);
        members.iter().for_each(|slot| rows.push(&table.rows[slot]));
        rows
    }

    /// Starts a lazy query over the rows.
    #[track_caller]
    pub fn lazy_query<'t, K>(
        &self,
        table: &'t Table<T, K>,
    ) -> LazyQuery<impl Rows<'t, T> + use<'t, T, K>> {
        let slots = (self.members)(self.handle.view(table)).iter();
        LazyQuery::over(Scan::new(slots.map(|slot| &table.rows[slot])))
    }
}

struct Matching<P> {
    condition: Arc<P>,
    members: SlotSet,
}

impl<T, P: Predicate<T>> Follower<T> for Matching<P> {
    fn add(&mut self, slot: Slot, row: &T) {
        if self.condition.holds(row) {
            self.members.insert(slot as usize);
        }
    }
    fn remove(&mut self, slot: Slot, _row: &T) {
        self.members.remove(slot as usize);
    }
    fn clear(&mut self) {
        self.members = SlotSet::default();
    }
}

impl<T, P: Predicate<T> + Send + Sync + 'static> LiveView<T> for Matching<P> {
    fn emptied(&self) -> Box<dyn LiveView<T>> {
        Box::new(Self { condition: Arc::clone(&self.condition), members: SlotSet::default() })
    }
    fn may_read(&self, field: &str) -> bool {
        self.condition.may_read(field)
    }
}

/// A bit for each slot.
#[derive(Default)]
struct SlotSet {
    words: Vec<u64>,
    /// A bit for each word that is not zero, so that a sparse set is quick to read.
    occupied: Vec<u64>,
    len: usize,
}

fn bit(at: usize) -> u64 {
    1 << (at % 64)
}

/// The positions of the bits that are set in word number `at`.
fn ones(at: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(at * 64 + lowest as usize)
    })
}

impl SlotSet {
    /// Adds a slot that is not in the set.
    fn insert(&mut self, slot: usize) {
        let at = slot / 64;
        if at >= self.words.len() {
            self.words.resize(at + 1, 0);
            self.occupied.resize(at / 64 + 1, 0);
        }
        self.words[at] |= bit(slot);
        self.occupied[at / 64] |= bit(at);
        self.len += 1;
    }

    fn remove(&mut self, slot: usize) {
        let at = slot / 64;
        if let Some(word) = self.words.get_mut(at).filter(|word| **word & bit(slot) != 0) {
            *word ^= bit(slot);
            self.len -= 1;
            if *word == 0 {
                self.occupied[at / 64] ^= bit(at);
            }
        }
    }

    fn iter(&self) -> impl Iterator<Item = Slot> {
        let words = self.occupied.iter().enumerate().flat_map(|(at, &word)| ones(at, word));
        words.flat_map(|at| ones(at, self.words[at])).map(|slot| slot as Slot)
    }
}
