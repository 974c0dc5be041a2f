//! Fills a hash table on several threads. Each has a stretch of the slots, for the codes whose home
//! lies there.

use std::sync::Mutex;

use super::{CodeMap, home};
use crate::exec::{BLOCK, prefetch, threads};

/// Each thread that fills a table hashes all the codes, so more would gain little.
const MOST_STRETCHES: usize = 8;

impl CodeMap {
    /// Enters each code under the position at which it first stands, and replaces it with that
    /// position.
    pub fn of_first_positions(codes: &mut [u64]) -> Self {
        let mut map = Self::with_room(codes.len());
        let (keys, len) = (map.keys, map.slots.len());
        let size = len.div_ceil(threads::count().min(MOST_STRETCHES));
        let stretches =
            Vec::from_iter(map.slots.chunks_mut(size).map(|slots| Mutex::new(Some(slots))));
        let left = threads::map_parts(stretches.len(), &|part| {
            let slots = threads::take(&stretches[part]).expect("each stretch has one thread");
            fill_stretch(slots, codes, |code| home(code, keys, len).wrapping_sub(part * size))
        });
        let first = |(at, first): (u32, Option<u32>)| {
            (at, first.unwrap_or_else(|| map.get_or_insert(codes[at as usize], at)))
        };
        let left = Vec::from_iter(left.into_iter().flatten().map(first));
        codes.iter_mut().zip(0..).for_each(|(code, at)| *code = at);
        left.into_iter().for_each(|(at, first)| codes[at as usize] = first.into());
        map.room = 0;
        map
    }
}

/// Enters the codes whose `home` is among `slots`. It gives the positions of those that it did not
/// enter: with that of the same code if there is one, or else because the search ran off the end.
fn fill_stretch(
    slots: &mut [[u32; 3]],
    codes: &[u64],
    home: impl Fn(u64) -> usize,
) -> Vec<(u32, Option<u32>)> {
    let (mut own, mut left) = ([(0, 0); BLOCK], Vec::new());
    for (block, first) in codes.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
        let mut count = 0;
        for (&code, at) in block.iter().zip(first..) {
            own[count % BLOCK] = (at, home(code));
            count += usize::from(home(code) < slots.len());
        }
        own[..count].iter().for_each(|&(_, slot)| prefetch(&slots[slot]));
        for &(at, slot) in &own[..count] {
            let code = [codes[at as usize] as u32, (codes[at as usize] >> 32) as u32];
            match slots[slot..].iter_mut().find(|slot| slot[2] == 0 || slot[..2] == code) {
                Some(empty @ [.., 0]) => *empty = [code[0], code[1], at + 1],
                same => left.push((at, same.map(|slot| slot[2] - 1))),
            }
        }
    }
    left
}

#[test]
fn threads_enter_each_code_under_its_first_position() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(7).build().unwrap();
    // Tables this full have searches that run from one stretch into the next.
    for (len, different) in [(0, 1), (50, 7), (400_000, 399_000), (400_000, 1000)] {
        let mut codes = Vec::from_iter((0..len).map(|n: u64| (n % different) << 30));
        let map = pool.install(|| CodeMap::of_first_positions(&mut codes));
        assert!(codes.into_iter().eq((0..len).map(|n| n % different)));
        assert!((0..len.min(different)).all(|n| map.find(n << 30, |_| true) == n as u32));
        assert_eq!(map.find(1, |_| true), crate::exec::NONE);
    }
}
