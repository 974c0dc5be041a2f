//! Small numbers for the tuples that an operator holds.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::operator::RowId;
use super::storage::{make_room, to_id};

/// Gives each tuple an *entry*, by which lists can be indexed. A tuple of one row needs no storage,
/// since the id of that row serves.
pub struct TupleSet {
    columns: Vec<usize>,
    /// The ids in `columns`, for each entry.
    ids: Vec<RowId>,
    entries: HashTable<u32>,
    free: Vec<u32>,
    state: RandomState,
}

/// What an operator says if it is to remove a tuple that it never had.
pub const UNSTEADY: &str = "an expression of a live query gave two answers for one row";

fn hash(state: &RandomState, ids: impl Iterator<Item = RowId>) -> u64 {
    let mut hasher = state.build_hasher();
    ids.for_each(|id| hasher.write_u32(id));
    hasher.finish()
}

fn ids_of(ids: &[RowId], width: usize, entry: u32) -> impl Iterator<Item = RowId> {
    ids[entry as usize * width..][..width].iter().copied()
}

impl TupleSet {
    pub fn new(columns: &[usize]) -> Self {
        let (ids, entries, free, state) = Default::default();
        Self { columns: columns.to_vec(), ids, entries, free, state }
    }

    pub fn clear(&mut self) {
        *self = Self::new(&self.columns);
    }

    #[inline]
    pub fn insert(&mut self, tuple: &[RowId]) -> u32 {
        if let [only] = self.columns[..] { tuple[only] } else { self.insert_wide(tuple) }
    }

    fn insert_wide(&mut self, tuple: &[RowId]) -> u32 {
        let Self { columns, ids, entries, free, state } = self;
        let (width, own) = (columns.len(), columns.iter().map(|&column| tuple[column]));
        let entry = free.pop().unwrap_or_else(|| {
            make_room(ids, width);
            ids.resize(ids.len() + width, 0);
            to_id(ids.len() / width - 1)
        });
        ids[entry as usize * width..].iter_mut().zip(own.clone()).for_each(|(to, id)| *to = id);
        entries.insert_unique(hash(state, own), entry, |&at| hash(state, ids_of(ids, width, at)));
        entry
    }

    #[inline]
    pub fn remove(&mut self, tuple: &[RowId]) -> u32 {
        if let [only] = self.columns[..] { tuple[only] } else { self.remove_wide(tuple) }
    }

    fn remove_wide(&mut self, tuple: &[RowId]) -> u32 {
        let Self { columns, ids, entries, free, state } = self;
        let own = columns.iter().map(|&column| tuple[column]);
        let is_same = |&entry: &u32| ids_of(ids, columns.len(), entry).eq(own.clone());
        let (entry, _) =
            entries.find_entry(hash(state, own.clone()), is_same).expect(UNSTEADY).remove();
        free.push(entry);
        entry
    }

    /// Writes an entry's ids into their places in `tuple`.
    #[inline]
    pub fn read(&self, entry: u32, tuple: &mut [RowId]) {
        if let [only] = self.columns[..] {
            tuple[only] = entry;
        } else {
            let ids = ids_of(&self.ids, self.columns.len(), entry);
            self.columns.iter().zip(ids).for_each(|(&column, id)| tuple[column] = id);
        }
    }
}
