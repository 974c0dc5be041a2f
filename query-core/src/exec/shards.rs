//! Grouping on several threads where few rows share a key.
//!
//! A table for each part of the rows would then hold most of the groups again. Instead each thread
//! owns the groups whose keys hash to its *shard*, and rows are dealt to the shards a wave at a
//! time. Each group gets its rows in order, so the result is exactly that of one thread.

use std::ops::Range;
use std::sync::Mutex;

use super::threads::{self, PART};
use super::{GroupTable, Grouper, Outcome};
use crate::value::Seed;

/// A row with its key's code, and a number that gives its place among all rows.
struct Dealt<R> {
    code: u64,
    number: u64,
    row: R,
}

/// Groups dealt rows. Each group remembers the number of its first.
struct Numbered<'g, G>(&'g G);

impl<R, G: Grouper<R>> Grouper<Dealt<R>> for Numbered<'_, G> {
    type Key = G::Key;
    type State = (u64, G::State);

    #[inline]
    fn is_exact(&self) -> bool {
        self.0.is_exact()
    }
    #[inline]
    fn code(&self, dealt: &Dealt<R>, _seed: &Seed) -> u64 {
        dealt.code
    }
    #[inline]
    fn same(&self, dealt: &Dealt<R>, key: &G::Key) -> bool {
        self.0.same(&dealt.row, key)
    }
    #[inline]
    fn prefetch(&self, key: &G::Key) {
        self.0.prefetch(key);
    }
    #[inline]
    fn start(&self, dealt: Dealt<R>) -> (G::Key, Self::State) {
        let (key, state) = self.0.start(dealt.row);
        (key, (dealt.number, state))
    }
    #[inline]
    fn add(&self, (_, state): &mut Self::State, dealt: Dealt<R>) {
        self.0.add(state, dealt.row);
    }
}

/// Adds the rows that `read` makes of `positions` to the groups in `first`, and returns all groups
/// in the order first seen.
pub fn group_in_shards<R: Send, G: Grouper<R, Key: Send, State: Send> + Sync>(
    first: GroupTable<G::Key, G::State>,
    positions: Range<usize>,
    grouper: &G,
    read: &(dyn Fn(Range<usize>) -> Outcome<Vec<R>> + Sync),
) -> Outcome<Vec<(G::Key, G::State)>> {
    let (count, seed) = (threads::count(), Seed::default());
    let mut shards: Vec<_> = (0..count).map(|_| GroupTable::default()).collect();
    for ((code, key, state), number) in first.into_coded().zip(0..) {
        let shard: &mut GroupTable<_, _> = &mut shards[shard_of(code, count, &seed)];
        let _ = shard.find(grouper.is_exact(), |_| code, |_| false);
        shard.insert(code, grouper.is_exact(), (key, (number, state)));
    }
    let shards: Vec<_> = shards.into_iter().map(Mutex::new).collect();
    let starts: Vec<_> = positions.clone().step_by(PART).collect();
    for wave in starts.chunks(4 * count) {
        let dealt = threads::map_parts(wave.len(), &|part| {
            let rows = read(wave[part]..positions.end.min(wave[part] + PART))?;
            Ok(deal(rows, (wave[part] as u64) << 32, count, grouper))
        });
        let dealt = dealt.into_iter().collect::<Outcome<Vec<_>>>()?;
        threads::for_each_part(count, &|shard| {
            let mut table = shards[shard].lock().expect("each shard has one thread");
            for hand in dealt.iter().filter_map(|hands| threads::take(&hands[shard])) {
                table.add_all(&Numbered(grouper), hand.into_iter());
            }
        });
    }
    let tables = shards.into_iter().filter_map(|shard| shard.into_inner().ok());
    Ok(interleave(tables.map(GroupTable::into_groups).collect()))
}

#[inline]
fn shard_of(code: u64, shards: usize, seed: &Seed) -> usize {
    (((seed.hash(code) >> 32) * shards as u64) >> 32) as usize
}

/// Sorts rows into a hand for each shard, and numbers them from `first`.
fn deal<R>(
    rows: Vec<R>,
    first: u64,
    shards: usize,
    grouper: &impl Grouper<R>,
) -> Vec<Mutex<Option<Vec<Dealt<R>>>>> {
    let (seed, room) = (Seed::default(), rows.len() / shards + rows.len() / shards / 8);
    let mut hands: Vec<_> = (0..shards).map(|_| Vec::with_capacity(room)).collect();
    for (row, number) in rows.into_iter().zip(first..) {
        let code = grouper.code(&row, &seed);
        hands[shard_of(code, shards, &seed)].push(Dealt { code, number, row });
    }
    hands.into_iter().map(|hand| Mutex::new(Some(hand))).collect()
}

/// Merges lists that are each in the order of their numbers.
fn interleave<K, S>(lists: Vec<Vec<(K, (u64, S))>>) -> Vec<(K, S)> {
    let mut order = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    for (list, groups) in lists.iter().enumerate() {
        order.extend(groups.iter().map(|(_, (number, _))| (*number, list)));
    }
    merge_runs(&mut order);
    let mut lists: Vec<_> = lists.into_iter().map(Vec::into_iter).collect();
    let next = |(_, list): (u64, usize)| lists[list].next().expect("each group is listed once");
    order.into_iter().map(next).map(|(key, (_, state))| (key, state)).collect()
}

/// The stable sort finds the sorted runs, and only merges them.
fn merge_runs(order: &mut [(u64, usize)]) {
    order.sort_by_key(|&(number, _)| number);
}
