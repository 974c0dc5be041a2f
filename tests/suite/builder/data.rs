//! Seeded rows with nulls, NaN, `-0.0`, ties and repeated keys.

use std::sync::LazyLock;

use fastrand::Rng;
use keyquery::Keypath;

/// Enough rows for a parallel query to cut them into three parts.
pub const LARGE: usize = 50_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Keypath, Debug, Clone)]
pub struct Row {
    /// The row's position, which tells it from rows that tie with it.
    pub id: usize,
    /// Spread as the case says.
    pub key: i64,
    pub maybe_key: Option<i64>,
    pub wide: i128,
    pub digit: u8,
    pub small: Option<i16>,
    pub flag: bool,
    pub letter: char,
    pub float: f64,
    pub ratio: Option<f32>,
    /// A multiple of a quarter, so that sums are exact in any order.
    pub amount: Option<f64>,
    pub text: String,
    pub label: Option<String>,
    pub size: Option<Size>,
    pub tags: Vec<Option<u8>>,
}

/// How keys lie, which decides the index that a group or a join gets.
#[derive(Debug, Clone, Copy)]
enum Spread {
    AllEqual,
    Few,
    /// Close enough for an array.
    Dense,
    /// Too far apart for an array, close enough for a bitmap.
    Gappy,
    /// Only a hash table will do.
    Scattered,
    NearMin,
    NearMax,
    /// Close together at both ends, so that a sort's ranks lose the bits that tell them apart.
    BothEnds,
    /// Each outside the range of those before, so that an array has to grow both ways.
    Widening,
    /// Dense but for one, which ends the use of an array.
    LateOutlier,
    /// Each greater than the one before, so that groups need no index and joins no positions.
    Ascending,
    /// Ascending in runs, until they start again near the end.
    Restarting,
}

impl Spread {
    fn key(self, rng: &mut Rng, id: usize, len: usize) -> i64 {
        let dense = rng.i64(0..=len as i64);
        match self {
            Self::AllEqual => 7,
            Self::Few => dense % 5 - 2,
            Self::Dense => dense - len as i64 / 2,
            Self::Gappy => dense * 97,
            Self::Scattered => dense.wrapping_mul(0x2545_f491_4f6c_dd1d),
            Self::NearMin => i64::MIN + dense,
            Self::NearMax => i64::MAX - dense,
            Self::BothEnds if rng.bool() => i64::MIN + dense,
            Self::BothEnds => i64::MAX - dense,
            Self::Widening => id as i64 / 2 * if rng.bool() { 3 } else { -3 },
            Self::LateOutlier if id == len / 2 => 1 << 40,
            Self::LateOutlier => dense % 50,
            Self::Ascending => id as i64 * [1, 70][len % 2],
            Self::Restarting => (id % (len - len / 8) / 3) as i64,
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn maybe<T>(rng: &mut Rng, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u8(..5) > 0).then(|| value(rng))
}

fn float(rng: &mut Rng) -> f64 {
    const ODD: [f64; 8] =
        [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MIN, 5e-324];
    match rng.u8(..4) {
        0 => pick(rng, &ODD),
        1 => 1.0 + f64::EPSILON * f64::from(rng.u8(..4)),
        _ => f64::from(rng.i8(-6..6)) / 2.0,
    }
}

fn text(rng: &mut Rng) -> String {
    let prefix = pick(rng, &["", "", "seven77", "eight888", "a long prefix that many rows share"]);
    let tail = (0..rng.u8(..3)).map(|_| pick(rng, &['\0', 'a', 'b', 'B', 'é', '😀']));
    prefix.chars().chain(tail).collect()
}

fn rows(rng: &mut Rng, spread: Spread, len: usize, key_range: usize) -> Vec<Row> {
    let row = |id| {
        let key = spread.key(rng, id, key_range);
        Row {
            id,
            key,
            maybe_key: maybe(rng, |_| key),
            wide: i128::from(key) + (rng.i128(-1..=1) << 64),
            digit: rng.u8(..10),
            small: maybe(rng, |rng| pick(rng, &[i16::MIN, -1, 0, 1, 2, i16::MAX])),
            flag: rng.bool(),
            letter: pick(rng, &['\0', 'a', 'é', char::MAX]),
            float: float(rng),
            ratio: maybe(rng, |rng| float(rng) as f32),
            amount: maybe(rng, |rng| f64::from(rng.i16(-400..400)) / 4.0),
            text: text(rng),
            label: maybe(rng, text),
            size: maybe(rng, |rng| pick(rng, &[Size::Small, Size::Medium, Size::Large])),
            tags: (0..rng.u8(..4)).map(|_| maybe(rng, |rng| rng.u8(..12))).collect(),
        }
    };
    (0..len).map(row).collect()
}

pub struct Case {
    pub name: String,
    pub rows: Vec<Row>,
    /// The other side of a join or a set operation.
    pub others: Vec<Row>,
}

impl Case {
    fn new(seed: u64, spread: Spread, len: usize, others: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        Self {
            name: format!("seed {seed}, {spread:?} keys, {len} and {others} rows"),
            rows: rows(rng, spread, len, len.max(others)),
            others: rows(rng, spread, others, len.max(others)),
        }
    }
}

/// The lengths lie on both sides of those at which sorts and filters change their method.
static SMALL_CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    use Spread::*;
    let spreads = [
        AllEqual,
        Few,
        Dense,
        Gappy,
        Scattered,
        NearMin,
        NearMax,
        BothEnds,
        Widening,
        LateOutlier,
        Ascending,
        Restarting,
    ];
    let lengths = [(1, 1), (9, 30), (24, 0), (25, 25), (90, 70), (640, 12), (700, 3)];
    let shapes = spreads.into_iter().flat_map(|spread| lengths.map(|lengths| (spread, lengths)));
    let shapes = shapes.chain([(Few, (0, 0)), (Few, (0, 5))]).zip(0..);
    shapes.map(|((spread, (len, others)), seed)| Case::new(seed, spread, len, others)).collect()
});

/// Few groups and many: threads cut the two differently.
static LARGE_CASES: LazyLock<[Case; 2]> = LazyLock::new(|| {
    [Case::new(100, Spread::Few, LARGE, 4), Case::new(101, Spread::Dense, LARGE, 4)]
});

static LARGE_RIGHT: LazyLock<Case> = LazyLock::new(|| Case::new(102, Spread::Few, 4, LARGE));

pub fn small_cases() -> impl Iterator<Item = &'static Case> {
    SMALL_CASES.iter()
}

/// A case with many rows and many different keys.
pub fn large_case() -> &'static Case {
    &LARGE_CASES[1]
}

pub fn cases() -> impl Iterator<Item = &'static Case> {
    small_cases().chain(LARGE_CASES.iter())
}

/// The small cases, one with a large left side, and one with a large right side.
pub fn two_sided_cases() -> impl Iterator<Item = &'static Case> {
    small_cases().chain([&LARGE_CASES[0], &*LARGE_RIGHT])
}
