//! The builder against `query!` on the same groups and joins, with plain std code beside them.
//!
//! `cargo bench --bench builder -- [ROWS..] [WORD..]` runs the work whose name has every word,
//! such as `join sparse`. `-- --check` only compares the results.

use std::collections::HashMap;
use std::hint::black_box;

use fastrand::Rng;
use keyquery::prelude::*;
use race::{Arguments, contender, race, versions};

const SIZES: [usize; 2] = [20_000, 1_000_000];

#[derive(Keypath)]
struct Sale {
    item: u64,
    code: String,
    amount: u32,
}

#[derive(Keypath)]
struct Item {
    id: u64,
    code: String,
    weight: u32,
}

/// Each sale refers to a random item, by number and by text. The items are shuffled.
struct Shop {
    sales: Vec<Sale>,
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
enum Keys {
    /// From zero, without gaps.
    Dense,
    /// Spread over all 64 bits.
    Sparse,
}

impl Shop {
    fn new(random: &mut Rng, sales: usize, items: usize, keys: Keys) -> Self {
        let item = |number| Item {
            id: match keys {
                Keys::Dense => number as u64,
                Keys::Sparse => random.u64(..),
            },
            code: format!("Item {number}"),
            weight: random.u32(..1_000),
        };
        let mut items: Vec<_> = (0..items).map(item).collect();
        random.shuffle(&mut items);
        let sale = |_| {
            let item = &items[random.usize(..items.len())];
            Sale { item: item.id, code: item.code.clone(), amount: random.u32(..1_000) }
        };
        Self { sales: (0..sales).map(sale).collect(), items }
    }
}

/// A row of any result: a group's key and its total, or an item's weight and a sale's amount.
struct Pair<K, V> {
    key: K,
    value: V,
}

/// A contender's result as it came. It is brought to a common form only to be compared.
type Outcome<'a> = Box<dyn FnOnce() -> Vec<(String, u64)> + 'a>;

fn outcome<'a, K: ToString, V: Into<u64>>(
    rows: impl IntoIterator<Item = (K, V)> + 'a,
) -> Outcome<'a> {
    Box::new(|| {
        let row = |(key, value): (K, V)| (key.to_string(), value.into());
        let mut rows: Vec<_> = rows.into_iter().map(row).collect();
        rows.sort();
        rows
    })
}

fn outcome_of_pairs<'a, K: ToString + 'a, V: Into<u64> + 'a>(rows: Vec<Pair<K, V>>) -> Outcome<'a> {
    outcome(rows.into_iter().map(|row| (row.key, row.value)))
}

/// Plain, eager, lazy and `query!`.
type Contenders = [fn(&Shop) -> Outcome<'_>; 4];

/// `$key` is the type of the key that plain code hashes, and `$read` reads it from the row `$s`.
macro_rules! group_by {
    ($field:ident: $key:ty, |$s:ident| $read:expr) => {[
        |Shop { sales, .. }| {
            let mut totals = HashMap::<$key, u64>::new();
            for $s in sales {
                *totals.entry($read).or_default() += u64::from($s.amount);
            }
            outcome(totals)
        },
        |Shop { sales, .. }| outcome(sales.query().group_by(Sale::$field()).agg(sum(Sale::amount()))),
        |Shop { sales, .. }| outcome(sales.lazy_query().group_by(Sale::$field()).agg(sum(Sale::amount())).all()),
        |Shop { sales, .. }| outcome_of_pairs::<$key, u64>(
            query!(SELECT Pair { key: s.$field, value: SUM(s.amount) } FROM sales s GROUP BY s.$field).all(),
        ),
    ]};
}

macro_rules! join_on {
    ($left:ident = $right:ident) => {[
        |Shop { sales, items }| {
            let mut by_key = HashMap::<_, Vec<&Item>>::new();
            items.iter().for_each(|item| by_key.entry(&item.$right).or_default().push(item));
            let pairs = sales.iter().flat_map(|s| {
                by_key.get(&s.$left).into_iter().flatten().map(|i| (i.weight, s.amount))
            });
            outcome(pairs.collect::<Vec<_>>())
        },
        |Shop { sales, items }| outcome(
            JoinQuery::new(sales, items).inner_join(Sale::$left(), Item::$right(), |s, i| (i.weight, s.amount)),
        ),
        |Shop { sales, items }| outcome(
            sales.lazy_query().join(items, Sale::$left(), Item::$right()).map(|(s, i)| (i.weight, s.amount)).all(),
        ),
        |Shop { sales, items }| outcome_of_pairs::<u32, u32>(
            query!(SELECT Pair { key: i.weight, value: s.amount } FROM sales s JOIN items i ON s.$left = i.$right).all(),
        ),
    ]};
}

const GROUP_BY_INTEGER: Contenders = group_by!(item: u64, |s| s.item);
const GROUP_BY_TEXT: Contenders = group_by!(code: &str, |s| &s.code);
const JOIN_ON_INTEGER: Contenders = join_on!(item = id);
const JOIN_ON_TEXT: Contenders = join_on!(code = code);

const WORK: [(&str, Keys, Contenders); 6] = [
    ("group, dense integers", Keys::Dense, GROUP_BY_INTEGER),
    ("group, sparse integers", Keys::Sparse, GROUP_BY_INTEGER),
    ("group, text", Keys::Dense, GROUP_BY_TEXT),
    ("join, dense integers", Keys::Dense, JOIN_ON_INTEGER),
    ("join, sparse integers", Keys::Sparse, JOIN_ON_INTEGER),
    ("join, text", Keys::Dense, JOIN_ON_TEXT),
];

fn compare(arguments: &Arguments, name: &str, shops: &[Shop], contenders: Contenders) {
    for shop in shops {
        let expected = contenders[0](shop)();
        assert!(contenders[1..].iter().all(|run| run(shop)() == expected), "{name}");
    }
    if arguments.has("check") {
        return println!("| {name} | the results agree |");
    }
    let mut contenders = contenders.map(|run| {
        contender(move || shops.iter().for_each(|shop| drop(black_box(run(black_box(shop))))))
    });
    let times = race(11, &mut contenders);
    let [plain, eager, lazy, sql] = [0, 1, 2, 3].map(|at| times[at] * 1e6 / shops.len() as f64);
    println!(
        "| {name} | {plain:.1} | {eager:.1} | {lazy:.1} | {sql:.1} | {:.2} | {:.2} | {:.2} |",
        eager / sql,
        lazy / sql,
        lazy / plain,
    );
}

fn main() {
    let arguments = Arguments::from_env();
    for &rows in arguments.sizes_or(&SIZES) {
        println!("\n{rows} rows, medians in µs\n");
        println!(
            "| Work | plain | eager | lazy | query! | eager ÷ query! | lazy ÷ query! | lazy ÷ plain |"
        );
        println!("|---{}|", "|--:".repeat(7));
        for (work, keys, contenders) in WORK {
            for (amount, items) in [("few", 8), ("some", 1_000), ("many", rows.div_ceil(10))] {
                let name = format!("{work}, {amount} keys ({items})");
                if arguments.selects(&name) {
                    let mut random = Rng::with_seed(1);
                    let shop = |_| Shop::new(&mut random, rows, items, keys);
                    compare(
                        &arguments,
                        &name,
                        &Vec::from_iter((0..versions(rows)).map(shop)),
                        contenders,
                    );
                }
            }
        }
    }
}
