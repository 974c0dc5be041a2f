//! Random rows, with nulls, duplicates, skew, and dense and sparse keys.

use fastrand::Rng;
use keyquery::Keypath;

/// A row of any table. The generator's `schema.rs` lists the same columns.
#[derive(Keypath, Clone, serde::Serialize, serde::Deserialize)]
pub struct Row {
    pub id: u32,
    /// Mostly some table's `id`.
    pub link: Option<u32>,
    pub num: Option<i64>,
    pub grade: i32,
    pub size: Option<u8>,
    /// Spread over all 64 bits.
    pub code: i64,
    pub price: f64,
    pub cost: Option<f64>,
    pub name: String,
    pub tag: Option<String>,
    pub flag: bool,
}

/// How the values of three tables are spread.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// About how many values a key has.
    keys: u32,
    /// The distance between neighbouring ids.
    stride: u32,
    null_percent: u32,
    /// The share of the rows whose key is one of the first four.
    skew: f64,
    shuffled: bool,
}

impl Spread {
    pub fn new(random: &mut Rng, largest_table: u32) -> Self {
        let keys = (largest_table / [1, 1, 2][random.usize(..3)]).max(2);
        Self {
            keys,
            stride: [1, 1, 1, 2, 1_009][random.usize(..5)],
            null_percent: [0, 2, 15, 30][random.usize(..4)],
            // A join of the popular keys then adds a few rows for each row of a table.
            skew: [0.0, (3.0 / f64::from(keys).sqrt()).min(0.5)][random.usize(..2)],
            shuffled: random.u32(..4) > 0,
        }
    }

    fn key(&self, random: &mut Rng) -> u32 {
        if random.f64() < self.skew { random.u32(..4) } else { random.u32(..self.keys) }
    }

    fn nullable<T>(&self, random: &mut Rng, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
        (random.u32(..100) >= self.null_percent).then(|| value(random))
    }

    fn row(&self, random: &mut Rng, number: u32) -> Row {
        const TAGS: [&str; 6] = ["", "a", "n1", "Red", "red", "blue"];
        // Half of the rows have one key in all their columns, so that joins on several find matches.
        let shared = random.bool().then(|| self.key(random));
        let key = |random: &mut Rng| shared.unwrap_or_else(|| self.key(random));
        let name = match key(random) {
            key if key % 4 == 2 => format!("name with a long start in common, é {key}"),
            key => format!("n{key}"),
        };
        Row {
            id: number * self.stride,
            link: self.nullable(random, |random| key(random) * self.stride),
            num: self.nullable(random, |r| i64::from(key(r)) - i64::from(self.keys / 4)),
            grade: random.i32(-2..5),
            size: self.nullable(random, |random| random.u8(..4)),
            code: match key(random) {
                0 => i64::MIN,
                1 => i64::MAX,
                key => Rng::with_seed(key.into()).i64(..),
            },
            price: (f64::from(key(random)) - 2.0) * 0.75,
            cost: self.nullable(random, |random| f64::from(random.i32(-2..8)) / 2.0),
            name,
            tag: self.nullable(random, |random| TAGS[random.usize(..TAGS.len())].to_owned()),
            flag: random.bool(),
        }
    }

    pub fn rows(&self, random: &mut Rng, count: u32) -> Vec<Row> {
        let mut rows = Vec::from_iter((0..count).map(|number| self.row(random, number)));
        if self.shuffled {
            random.shuffle(&mut rows);
        }
        rows
    }
}
