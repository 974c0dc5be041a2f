//! Rows on which every case has an output in proportion to its input.

use std::collections::HashSet;

use fastrand::Rng;
use keyquery::prelude::*;
use uuid::Uuid;

/// It can be hashed, but has no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UserId(u64);

#[derive(Keypath, Clone)]
pub struct Event {
    /// Unique, from zero.
    pub id: u32,
    /// Some `id`, or as often a number that is none.
    pub next: u32,
    /// Shared by about eight rows.
    pub key: u32,
    /// One of four values.
    pub shop: u32,
    pub flag: bool,
    /// Null in √n rows, so that the pairs of nulls number n.
    pub parent: Option<u32>,
    /// Unique, and about ten from its neighbours.
    pub at: i64,
    /// With `end`, an interval around a few values of `at`. Two rows cover half of all time.
    pub start: i64,
    pub end: i64,
    /// Above only the first few values of `at`, if any.
    pub early: i64,
    /// Below only the last few values of `at`, if any.
    pub late: i64,
    /// Mostly distinct.
    pub amount: i64,
    pub user: UserId,
    pub token: Uuid,
}

/// Each collection of events is shuffled.
pub struct Data {
    pub events: Vec<Event>,
    pub others: Vec<Event>,
    /// The first three `events` whose `next` is an `id`.
    pub three: Vec<Event>,
    /// The `others`, with a hash index on `key` and an ordered one on `at`.
    pub table: Table<Event, u32>,
    /// Those of half of the `others`.
    pub users: Vec<UserId>,
    pub user_set: HashSet<UserId>,
    pub tokens: Vec<Uuid>,
}

fn events(random: &mut Rng, rows: u32) -> Vec<Event> {
    let time = i64::from(rows) * 10;
    let mut ticks: Vec<_> = (0..time).step_by(10).collect();
    random.shuffle(&mut ticks);
    let event = |(id, tick): (u32, i64)| {
        let (start, user) = (random.i64(0..time), u64::from(random.u32(..rows)));
        let (start, length) =
            if id < 2 { (start / 2, time / 2) } else { (start, random.i64(0..30)) };
        Event {
            id,
            next: random.u32(..2 * rows),
            key: random.u32(..rows.div_ceil(8)),
            shop: random.u32(..4),
            flag: random.bool(),
            parent: (id >= rows.isqrt()).then(|| random.u32(..rows)),
            at: tick + random.i64(0..10),
            start,
            end: start + length,
            early: random.i64(-20..50),
            late: time - random.i64(-20..50),
            amount: random.i64(0..time),
            user: UserId(user),
            token: Uuid::from_u64_pair(Rng::with_seed(user).u64(..), user),
        }
    };
    let mut events: Vec<_> = (0..).zip(ticks).map(event).collect();
    random.shuffle(&mut events);
    events
}

impl Data {
    pub fn new(rows: u32) -> Self {
        let mut random = Rng::with_seed(1);
        let (events, others) = (events(&mut random, rows), events(&mut random, rows));
        let mut table = Table::new(Event::id()).index(Event::key()).ordered_index(Event::at());
        assert!(table.insert_all(others.clone()).is_ok());
        let half = &others[..others.len() / 2];
        Self {
            three: events.iter().filter(|event| event.next < rows).take(3).cloned().collect(),
            table,
            users: half.iter().map(|event| event.user).collect(),
            user_set: half.iter().map(|event| event.user).collect(),
            tokens: half.iter().map(|event| event.token).collect(),
            events,
            others,
        }
    }
}
