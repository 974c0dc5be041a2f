//! A filter with a count, a sum or a collect, against the plain iterator chain.
//!
//! `cargo bench --bench filters -- [ROWS..] [WORD..]` runs the work whose name has every word,
//! such as `narrow rare count`. With `--profile dev` before the `--` it measures a debug build.
//! `-- --check` only compares the results.

use std::hint::black_box;

use fastrand::Rng;
use keyquery::prelude::*;
use race::{Arguments, contender, race, versions};

const SIZES: [usize; 4] = [50, 1_000, 20_000, 1_000_000];
/// Values are whole numbers below this, so a sum of floats is exact in any order.
const VALUES: u32 = 1_000;
/// The limit below which a row is kept.
const SELECTIVITIES: [(&str, u32); 2] = [("rare", VALUES / 100), ("even", VALUES / 2)];

/// 16 bytes.
#[derive(Keypath, PartialEq)]
struct Narrow {
    id: u32,
    stock: u32,
    price: f64,
}

/// 128 bytes.
#[derive(Keypath, PartialEq)]
struct Wide {
    id: u32,
    stock: u32,
    price: f64,
    details: [u64; 14],
}

fn narrow(random: &mut Rng) -> Narrow {
    Narrow { id: random.u32(..), stock: random.u32(..VALUES), price: random.u32(..VALUES).into() }
}

fn wide(random: &mut Rng) -> Wide {
    let Narrow { id, stock, price } = narrow(random);
    Wide { id, stock, price, details: [id.into(); 14] }
}

fn inputs<T>(rows: usize, row: fn(&mut Rng) -> T) -> Vec<Vec<T>> {
    let mut random = Rng::with_seed(1);
    (0..versions(rows)).map(|_| (0..rows).map(|_| row(&mut random)).collect()).collect()
}

/// One way to filter rows by a limit.
type Filter<'a, T, Limit, Output> = fn(&'a [T], Limit) -> Output;

/// Prints a line for each selectivity. The first contender is the plain one.
fn compare<'a, T, Limit: From<u32> + Copy, Output: PartialEq>(
    arguments: &Arguments,
    work: &str,
    inputs: &'a [Vec<T>],
    filters: &[Filter<'a, T, Limit, Output>],
) {
    for (selectivity, limit) in SELECTIVITIES {
        let (name, limit) = (format!("{work}, {selectivity}"), Limit::from(limit));
        if !arguments.selects(&name) {
            continue;
        }
        for rows in inputs {
            let expected = filters[0](rows, limit);
            assert!(filters.iter().all(|filter| filter(rows, limit) == expected), "{name}");
        }
        if arguments.has("check") {
            println!("| {name} | the results agree |");
            continue;
        }
        let over_all_inputs = |&filter: &Filter<'a, T, Limit, Output>| {
            contender(move || {
                for rows in inputs {
                    black_box(filter(black_box(rows), black_box(limit)));
                }
            })
        };
        let times = race(15, &mut Vec::from_iter(filters.iter().map(over_all_inputs)));
        let ratio = |at| times.get(at).map_or(String::new(), |t| format!("{:.2}", t / times[0]));
        let plain = times[0] * 1e6 / inputs.len() as f64;
        println!("| {name} | {plain:.3} | {} | {} | {} |", ratio(1), ratio(2), ratio(3));
    }
}

/// Compares each kind of work on one field, whose sum is a `$total`.
macro_rules! compare_on {
    ($arguments:expr, $name:literal, $inputs:expr, $row:ident.$field:ident: $value:ty => $total:ty) => {
        compare::<$row, $value, usize>($arguments, concat!($name, ", count"), $inputs, &[
            |rows, limit| rows.iter().filter(|r| r.$field < limit).count(),
            |rows, limit| rows.lazy_query().filter($row::$field().lt(limit)).count(),
            |rows, limit| query!(SELECT COUNT(*) FROM rows r WHERE r.$field < limit).first().unwrap(),
            |rows, limit| query!(SELECT r FROM rows r WHERE r.$field < limit).count(),
        ]);
        compare::<$row, $value, $total>($arguments, concat!($name, ", sum"), $inputs, &[
            |rows, limit| rows.iter().filter(|r| r.$field < limit).map(|r| <$total>::from(r.$field)).sum(),
            |rows, limit| rows.lazy_query().filter($row::$field().lt(limit)).sum($row::$field()),
            |rows, limit| query!(SELECT SUM(r.$field) FROM rows r WHERE r.$field < limit).first().unwrap(),
        ]);
        compare::<$row, $value, Vec<&$row>>($arguments, concat!($name, ", collect"), $inputs, &[
            |rows, limit| rows.iter().filter(|r| r.$field < limit).collect(),
            |rows, limit| rows.lazy_query().filter($row::$field().lt(limit)).all(),
            |rows, limit| query!(SELECT r FROM rows r WHERE r.$field < limit).all(),
        ]);
        compare::<$row, $value, $total>($arguments, concat!($name, ", eager sum"), $inputs, &[
            |rows, limit| {
                let kept = black_box(Vec::from_iter(rows.iter().filter(|r| r.$field < limit)));
                kept.iter().map(|r| <$total>::from(r.$field)).sum()
            },
            |rows, limit| rows.query().filter($row::$field().lt(limit)).sum($row::$field()),
        ]);
    };
}

fn main() {
    let arguments = &Arguments::from_env();
    for &rows in arguments.sizes_or(&SIZES) {
        println!("\n{rows} rows\n");
        println!(
            "| Work | plain, µs | builder ÷ plain | query! ÷ plain | query!.count() ÷ plain |"
        );
        println!("|---|--:|--:|--:|--:|");
        let (narrow, wide) = (&inputs(rows, narrow), &inputs(rows, wide));
        compare_on!(arguments, "narrow, integer", narrow, Narrow.stock: u32 => u64);
        compare_on!(arguments, "narrow, float", narrow, Narrow.price: f64 => f64);
        compare_on!(arguments, "wide, integer", wide, Wide.stock: u32 => u64);
        compare_on!(arguments, "wide, float", wide, Wide.price: f64 => f64);
    }
}
