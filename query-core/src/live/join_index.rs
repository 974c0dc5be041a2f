//! The tuples of one side of a join, by the code of their key.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::operator::RowId;
use super::storage::grown_to;
use super::tuple_set::TupleSet;

const END: u32 = u32::MAX;

/// Where a tuple is filed: under the code of its key, or apart if computing the key failed. Such a
/// tuple is paired with every other, so that the join's conditions decide whether that matters.
#[derive(Clone, Copy)]
pub enum Bucket {
    Code(u64),
    Failed,
}

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
}

/// The tuples of a bucket form a doubly linked list, so one leaves in O(1) however many share its key.
pub struct LiveIndex {
    pub tuples: TupleSet,
    links: Vec<Link>,
    heads: HashMap<u64, u32, RandomState>,
    failed: u32,
}

impl LiveIndex {
    pub fn new(columns: &[usize]) -> Self {
        let tuples = TupleSet::new(columns);
        Self { tuples, links: Vec::new(), heads: HashMap::default(), failed: END }
    }

    pub fn clear(&mut self) {
        self.tuples.clear();
        self.heads.clear();
        self.failed = END;
    }

    fn head(&mut self, bucket: Bucket) -> &mut u32 {
        match bucket {
            Bucket::Code(code) => self.heads.entry(code).or_insert(END),
            Bucket::Failed => &mut self.failed,
        }
    }

    pub fn insert(&mut self, bucket: Bucket, tuple: &[RowId]) -> u32 {
        let entry = self.tuples.insert(tuple);
        let link = Link { previous: END, next: std::mem::replace(self.head(bucket), entry) };
        *grown_to(&mut self.links, entry, link) = link;
        if link.next != END {
            self.links[link.next as usize].previous = entry;
        }
        entry
    }

    pub fn remove(&mut self, bucket: Bucket, tuple: &[RowId]) -> u32 {
        let entry = self.tuples.remove(tuple);
        let Link { previous, next } = self.links[entry as usize];
        if next != END {
            self.links[next as usize].previous = previous;
        }
        match (previous, next, bucket) {
            (END, END, Bucket::Code(code)) => _ = self.heads.remove(&code),
            (END, ..) => *self.head(bucket) = next,
            _ => self.links[previous as usize].next = next,
        }
        entry
    }

    /// Appends the entries that a tuple in `bucket` of the other side may match.
    pub fn candidates(&self, bucket: Bucket, entries: &mut Vec<u32>) {
        let list = |head: u32| {
            let entry = |entry: u32| (entry != END).then_some(entry);
            std::iter::successors(entry(head), move |&at| entry(self.links[at as usize].next))
        };
        match bucket {
            Bucket::Code(code) => entries.extend(list(*self.heads.get(&code).unwrap_or(&END))),
            Bucket::Failed => {
                entries.extend(self.heads.values().copied().flat_map(list));
                // The order of results must not depend on a hash.
                entries.sort_unstable();
            }
        }
        entries.extend(list(self.failed));
    }
}
