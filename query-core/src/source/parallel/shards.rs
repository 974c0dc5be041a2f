//! Grouping on several threads where few rows share a key.
//!
//! A table for each part of the rows would then hold most of the groups again. Instead each thread
//! owns the groups whose keys hash to its *shard*, and rows are dealt to the shards a wave at a
//! time. Each group gets its rows in order, so the result is exactly that of one thread.

use std::ops::Range;

use rayon::prelude::*;

use super::reduce::PART;
use crate::operator::GroupTable;
use crate::value::Seed;

/// How keys of type `K` are compared, and how values of type `V` make states of type `S`.
pub trait Grouper<K, V, S>: Sync {
    const EXACT: bool;
    fn same(a: &K, b: &K) -> bool;
    fn start(&self, value: V) -> S;
    fn add(state: &mut S, value: V);
}

/// Adds `rows` to the groups in `first`, and returns all in the order first seen. `read` gives the
/// code, the key and the value of at most one entry for each row in a range.
pub fn group_in_shards<K: Send, V: Send, S: Send, G: Grouper<K, V, S>>(
    first: GroupTable<K, S>,
    rows: Range<usize>,
    grouper: &G,
    read: impl Fn(Range<usize>) -> Vec<(u64, K, V)> + Sync,
) -> Vec<(K, S)> {
    let threads = rayon::current_num_threads();
    // Each group remembers the number of its first entry.
    let mut shards: Vec<GroupTable<K, (usize, S)>> = Vec::new();
    shards.resize_with(threads, GroupTable::default);
    for (shard, groups) in shards.iter_mut().zip(deal(first.into_coded(), 0, threads)) {
        shard.absorb_all(groups.into_iter(), G::EXACT, |_, _| false, |state| state, |_, _| ());
    }
    let parts: Vec<_> = rows.clone().step_by(PART).map(|at| at..rows.end.min(at + PART)).collect();
    crate::source::turns::before_fork();
    for wave in parts.chunks(4 * threads) {
        let deal = |part: &Range<usize>| deal(read(part.clone()).into_iter(), part.start, threads);
        let mut hands: Vec<Vec<_>> = shards.iter().map(|_| Vec::new()).collect();
        for dealt in wave.par_iter().map(deal).collect::<Vec<_>>() {
            hands.iter_mut().zip(dealt).for_each(|(hand, entries)| hand.push(entries));
        }
        shards.par_iter_mut().zip(hands).for_each(|(shard, hand)| {
            for entries in hand {
                let start = |(number, value)| (number, grouper.start(value));
                let add = |(_, state): &mut _, (_, value)| G::add(state, value);
                shard.absorb_all(entries.into_iter(), G::EXACT, G::same, start, add);
            }
        });
    }
    interleave(shards.into_iter().map(GroupTable::into_groups).collect())
}

/// The entries of one shard: a code, a key, and a value with its number.
type Hand<K, V> = Vec<(u64, K, (usize, V))>;

/// Sorts entries into shards, and numbers them from `first`.
fn deal<K, V>(
    entries: impl ExactSizeIterator<Item = (u64, K, V)>,
    first: usize,
    shards: usize,
) -> Vec<Hand<K, V>> {
    let (seed, room) = (Seed::default(), entries.len() / shards + entries.len() / shards / 8);
    let mut dealt: Vec<_> = (0..shards).map(|_| Vec::with_capacity(room)).collect();
    for ((code, key, value), number) in entries.zip(first..) {
        // The hash tables use the lowest and the highest bits.
        let middle = seed.hash(code) >> 32 & 0xff_ffff;
        dealt[((middle * shards as u64) >> 24) as usize].push((code, key, (number, value)));
    }
    dealt
}

/// Merges lists that are each in the order of their numbers.
fn interleave<K, S>(lists: Vec<Vec<(K, (usize, S))>>) -> Vec<(K, S)> {
    let mut order = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    for (list, groups) in lists.iter().enumerate() {
        order.extend(groups.iter().map(|(_, (number, _))| (*number, list)));
    }
    // The stable sort finds the sorted runs, and only merges them.
    order.sort_by_key(|&(number, _)| number);
    let mut lists: Vec<_> = lists.into_iter().map(Vec::into_iter).collect();
    let next = |(_, list): (usize, usize)| lists[list].next().expect("each group is listed once");
    order.into_iter().map(next).map(|(key, (_, state))| (key, state)).collect()
}
