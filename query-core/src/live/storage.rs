//! Lists that are kept for a long time, and so should have little spare room.

use std::ops::{Index, IndexMut};

/// Ids are below this, which leaves them a bit for a flag.
pub const ID_LIMIT: u32 = 1 << 31;

/// The capacity that a list keeps between refreshes.
const SCRATCH: usize = 4096;

#[inline]
pub fn to_id(position: usize) -> u32 {
    assert!(position < ID_LIMIT as usize - 1, "a live query cannot hold this many rows");
    position as u32
}

/// Reserves room for `more` items, growing by an eighth rather than twofold.
#[inline]
pub fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more.max(list.len() / 8 + 4));
    }
}

/// The item at `at`, for which the list is first filled up with `filler` if it is too short.
#[inline]
pub fn grown_to<T: Clone>(list: &mut Vec<T>, at: u32, filler: T) -> &mut T {
    let at = at as usize;
    if at >= list.len() {
        make_room(list, at + 1 - list.len());
        list.resize(at + 1, filler);
    }
    &mut list[at]
}

/// Empties a list, and gives back the room that a large batch took.
#[inline]
pub fn recycle<T>(list: &mut Vec<T>) {
    list.clear();
    list.shrink_to(SCRATCH);
}

/// Values under ids, which are given again once they are free.
pub struct Arena<T> {
    cells: Vec<Option<T>>,
    free: Vec<u32>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), free: Vec::new() }
    }
}

impl<T> Arena<T> {
    #[inline]
    pub fn insert(&mut self, value: T) -> u32 {
        if let Some(id) = self.free.pop() {
            self.cells[id as usize] = Some(value);
            return id;
        }
        let id = to_id(self.cells.len());
        make_room(&mut self.cells, 1);
        self.cells.push(Some(value));
        id
    }

    #[inline]
    pub fn remove(&mut self, id: u32) {
        self.free.push(id);
        self.cells[id as usize] = None;
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&T> {
        self.cells.get(id as usize)?.as_ref()
    }

    pub fn ids(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.cells).filter_map(|(id, cell)| cell.as_ref().map(|_| id))
    }
}

const IN_USE: &str = "an id is used only while its row is there";

impl<T> Index<u32> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: u32) -> &T {
        self.get(id).expect(IN_USE)
    }
}

impl<T> IndexMut<u32> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, id: u32) -> &mut T {
        self.cells[id as usize].as_mut().expect(IN_USE)
    }
}
