//! Group-by and join on their own, over keys in random order.
//!
//! Every engine reduces the result to one row: a count, and a sum that changes if a row lands in
//! the wrong group or meets the wrong partner.

use std::fmt::Debug;

use fastrand::Rng;
use keyquery::prelude::*;
use tpch::tables::Cells;

use crate::options::Options;
use crate::suite::{Column, Suite, Workload, scan};

/// Declares a row, with the types of its columns in the other engines.
macro_rules! row {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $ty:ty = $column:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Keypath)]
        struct $name { $($field: $ty),* }

        impl $name {
            const COLUMNS: &[Column<'static>] = &[$((stringify!($field), $column)),*];

            fn cells(&self) -> Vec<&dyn Debug> {
                vec![$(&self.$field),*]
            }
        }
    };
}

row! {
    /// Is in one of 100 groups (`few`) and in one of a tenth as many groups as rows (`many`).
    Event {
        few: u32 = "u32",
        few_text: Box<str> = "text",
        few_high: u32 = "u32",
        few_low: u32 = "u32",
        many: u32 = "u32",
        many_text: Box<str> = "text",
        many_high: u32 = "u32",
        many_low: u32 = "u32",
        amount: f64 = "f64",
    }
}

row! {
    /// Refers to one row of each of the three sides, by either of that row's keys.
    Fact {
        small_dense: u32 = "u32",
        small_sparse: u64 = "u64",
        medium_dense: u32 = "u32",
        medium_sparse: u64 = "u64",
        equal_dense: u32 = "u32",
        equal_sparse: u64 = "u64",
        amount: f64 = "f64",
    }
}

row! {
    /// Has two unique keys: one counts from zero, and the other is spread over all 64 bits.
    Side { dense: u32 = "u32", sparse: u64 = "u64", weight: f64 = "f64" }
}

pub struct Tables {
    events: Vec<Event>,
    facts: Vec<Fact>,
    small: Vec<Side>,
    medium: Vec<Side>,
    equal: Vec<Side>,
}

/// The builder's result, in the form of that of `query!`.
#[derive(Debug)]
#[expect(dead_code, reason = "answers are read from their `Debug` text")]
struct Row {
    found: usize,
    checksum: f64,
}

macro_rules! group {
    ($name:literal, $($key:ident),+) => {
        Workload {
            name: concat!("group, ", $name).to_owned(),
            sql: format!(
                "select count(*), sum(total * total) \
                 from (select sum(amount) as total from events group by {})",
                stringify!($($key),+)
            ),
            runs: [group!(@run [] $($key),+), group!(@run [PARALLEL] $($key),+)],
            builder: Some([group!(@build lazy_query $($key),+), group!(@build par_query $($key),+)]),
        }
    };
    (@build $start:ident $($key:ident),+) => {
        |db| {
            let groups = db.events.$start().group_by(($(Event::$key()),+)).agg(sum(Event::amount())).all();
            let checksum = groups.iter().map(|(_, total)| total * total).sum();
            Box::new([Row { found: groups.len(), checksum }])
        }
    };
    (@run [$($mode:ident)?] $($key:ident),+) => {
        |db| Box::new(query! { $($mode)?
            SELECT COUNT(*) AS found, SUM(g.total * g.total) AS checksum
            FROM (SELECT SUM(e.amount) AS total FROM db.events e GROUP BY $(e.$key),+) AS g
        }.all())
    };
}

macro_rules! join {
    ($side:ident, $key:ident = $reference:ident) => {
        Workload {
            name: format!("join, {} side, {} keys", stringify!($side), stringify!($key)),
            sql: format!(
                "select count(*), sum(amount * weight) from facts join {} on {} = {}",
                stringify!($side),
                stringify!($reference),
                stringify!($key)
            ),
            runs: [
                join!(@run [] $side, $key = $reference),
                join!(@run [PARALLEL] $side, $key = $reference),
            ],
            builder: Some([
                join!(@build lazy_query $side, $key = $reference),
                join!(@build par_query $side, $key = $reference),
            ]),
        }
    };
    (@build $start:ident $side:ident, $key:ident = $reference:ident) => {
        |db| {
            let pairs = db.facts.$start().join(&db.$side, Fact::$reference(), Side::$key());
            let product = computed(|(f, s): &(&Fact, &Side)| f.amount * s.weight);
            let (found, checksum) = pairs.agg((count(), sum(product)));
            Box::new([Row { found, checksum }])
        }
    };
    (@run [$($mode:ident)?] $side:ident, $key:ident = $reference:ident) => {
        |db| Box::new(query! { $($mode)?
            SELECT COUNT(*) AS found, SUM(f.amount * s.weight) AS checksum
            FROM db.facts f JOIN db.$side s ON f.$reference = s.$key
        }.all())
    };
}

impl Suite for Tables {
    const NAME: &str = "operators";
    const RUNS: usize = 3;
    const SOURCES: &[&str] = &[include_str!("operators.rs")];

    fn title(options: &Options) -> String {
        let ([few, many], [small, medium, rows]) = (groups(options.rows), sides(options.rows));
        format!("{rows} rows in {few} or {many} groups, or joined to {small}, {medium} or {rows}")
    }

    fn generate(options: &Options) -> Self {
        let (rows, rng) = (options.rows, &mut Rng::with_seed(1));
        let [small, medium, equal] = sides(rows).map(|size| side(size, rng));
        Self { events: events(rows, rng), facts: facts(rows, rng), small, medium, equal }
    }

    fn workloads() -> Vec<Workload<Self>> {
        vec![
            group!("few integer keys", few),
            group!("few text keys", few_text),
            group!("few composite keys", few_high, few_low),
            group!("many integer keys", many),
            group!("many text keys", many_text),
            group!("many composite keys", many_high, many_low),
            join!(small, dense = small_dense),
            join!(small, sparse = small_sparse),
            join!(medium, dense = medium_dense),
            join!(medium, sparse = medium_sparse),
            join!(equal, dense = equal_dense),
            join!(equal, sparse = equal_sparse),
        ]
    }

    fn export(&self, mut visit: impl FnMut(&str, &[Column<'_>], Cells<'_, '_>)) {
        visit("events", Event::COLUMNS, &mut self.events.iter().map(Event::cells));
        visit("facts", Fact::COLUMNS, &mut self.facts.iter().map(Fact::cells));
        visit("small", Side::COLUMNS, &mut self.small.iter().map(Side::cells));
        visit("medium", Side::COLUMNS, &mut self.medium.iter().map(Side::cells));
        visit("equal", Side::COLUMNS, &mut self.equal.iter().map(Side::cells));
    }

    fn scan(&self, table: &str, threads: usize) -> Option<u64> {
        Some(match table {
            "events" => scan(&self.events, threads, |row| row.few),
            "facts" => scan(&self.facts, threads, |row| row.small_dense),
            "small" => scan(&self.small, threads, |row| row.dense),
            "medium" => scan(&self.medium, threads, |row| row.dense),
            "equal" => scan(&self.equal, threads, |row| row.dense),
            _ => return None,
        })
    }
}

fn groups(rows: u32) -> [u32; 2] {
    [100, rows / 10]
}

fn sides(rows: u32) -> [u32; 3] {
    [rows / 10_000, rows / 100, rows]
}

fn events(rows: u32, rng: &mut Rng) -> Vec<Event> {
    let [few, many] = groups(rows).map(|count| shuffled_keys(rows, count, rng));
    let text = |key| format!("id{key:010}").into();
    let event = |(few, many)| Event {
        few,
        few_text: text(few),
        few_high: few / 10,
        few_low: few % 10,
        many,
        many_text: text(many),
        many_high: many / 1000,
        many_low: many % 1000,
        amount: price(rng),
    };
    few.into_iter().zip(many).map(event).collect()
}

fn facts(rows: u32, rng: &mut Rng) -> Vec<Fact> {
    let [small, medium, equal] = sides(rows).map(|size| shuffled_keys(rows, size, rng));
    let fact = |(small, medium, equal)| Fact {
        small_dense: small,
        small_sparse: spread(small),
        medium_dense: medium,
        medium_sparse: spread(medium),
        equal_dense: equal,
        equal_sparse: spread(equal),
        amount: price(rng),
    };
    itertools::izip!(small, medium, equal).map(fact).collect()
}

fn side(size: u32, rng: &mut Rng) -> Vec<Side> {
    let keys = shuffled_keys(size, size, rng);
    keys.into_iter()
        .map(|key| Side { dense: key, sparse: spread(key), weight: price(rng) })
        .collect()
}

/// The keys below `distinct`, each equally often.
fn shuffled_keys(rows: u32, distinct: u32, rng: &mut Rng) -> Vec<u32> {
    let mut keys: Vec<u32> = (0..distinct).cycle().take(rows as usize).collect();
    rng.shuffle(&mut keys);
    keys
}

/// Scatters keys over 64 bits. Each step can be undone, so distinct keys stay distinct.
fn spread(key: u32) -> u64 {
    (0..3).fold(u64::from(key), |x, _| (x ^ (x >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn price(rng: &mut Rng) -> f64 {
    f64::from(rng.u32(..100_000)) / 100.0
}
