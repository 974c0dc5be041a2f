//! A binary heap from which any entry can be taken.

use super::storage::{grown_to, make_room};

const ABSENT: u32 = u32::MAX;

/// Entries with keys, the least first. A random entry comes or goes in O(1), and any in O(log n).
pub struct EntryHeap<K> {
    items: Vec<(K, u32)>,
    /// The position of each entry in `items`.
    positions: Vec<u32>,
}

impl<K> Default for EntryHeap<K> {
    fn default() -> Self {
        Self { items: Vec::new(), positions: Vec::new() }
    }
}

impl<K: Ord> EntryHeap<K> {
    pub fn push(&mut self, item: (K, u32)) {
        let at = self.items.len();
        *grown_to(&mut self.positions, item.1, ABSENT) = at as u32;
        make_room(&mut self.items, 1);
        self.items.push(item);
        self.sift_up(at);
    }

    pub fn pop(&mut self) -> Option<(K, u32)> {
        self.remove(self.items.first()?.1)
    }

    pub fn remove(&mut self, entry: u32) -> Option<(K, u32)> {
        let at = *self.positions.get(entry as usize).filter(|&&at| at != ABSENT)? as usize;
        self.positions[entry as usize] = ABSENT;
        let item = self.items.swap_remove(at);
        if let Some(moved) = self.items.get(at) {
            self.positions[moved.1 as usize] = at as u32;
            // The key that it replaces says which way it may have to go.
            if moved.0 < item.0 { self.sift_up(at) } else { self.sift_down(at) }
        }
        Some(item)
    }

    fn sift_up(&mut self, mut at: usize) {
        while at > 0 && self.order((at - 1) / 2, at) {
            at = (at - 1) / 2;
        }
    }

    fn sift_down(&mut self, mut at: usize) {
        loop {
            let children = 2 * at + 1..self.items.len().min(2 * at + 3);
            match children.min_by_key(|&child| &self.items[child].0) {
                Some(child) if self.order(at, child) => at = child,
                _ => return,
            }
        }
    }

    /// Swaps a parent and its child if they are out of order, and says whether they were.
    #[inline]
    fn order(&mut self, parent: usize, child: usize) -> bool {
        let swaps = self.items[child].0 < self.items[parent].0;
        if swaps {
            self.items.swap(parent, child);
            for at in [parent, child] {
                self.positions[self.items[at].1 as usize] = at as u32;
            }
        }
        swaps
    }
}

#[test]
fn the_least_key_comes_first_whatever_has_been_removed() {
    let mut rng = fastrand::Rng::with_seed(5);
    let (mut heap, mut model) = (EntryHeap::default(), std::collections::BTreeMap::new());
    for _ in 0..20_000 {
        let entry = rng.u32(..300);
        if rng.u8(..8) == 0 {
            let least = model.iter().map(|(&entry, &key)| (key, entry)).min();
            assert_eq!(heap.pop(), least);
            least.map(|(_, entry)| model.remove(&entry));
        } else if let Some(key) = model.remove(&entry) {
            assert_eq!(heap.remove(entry), Some((key, entry)));
        } else {
            assert_eq!(heap.remove(entry), None);
            heap.push((*model.entry(entry).or_insert(rng.u64(..)), entry));
        }
    }
}
