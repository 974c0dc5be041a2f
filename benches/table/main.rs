//! `Table` at a million rows: against `HashMap`, a scan, `multi_index_map`, and recomputing a view.
//!
//! Name `reads`, `writes`, `ticks` or `views` after `--` to run only those.

mod product;
mod ticks;

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::time::Instant;

use fastrand::Rng;
use keyquery::prelude::*;
use product::{MultiIndexProductMap, Product, ROWS, barcode, products};
use race::{contender, race};

const ROUNDS: usize = 15;
/// Lookups and updates are timed this many at a time.
const BATCH: u32 = 1000;

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    let rows = products();
    println!("{:<34} {:>12} {:>14} {:>10}  peer", "", "table ns", "peer ns", "peer/table");
    if wanted("reads") {
        reads(&rows);
    }
    if wanted("writes") {
        writes(&rows);
    }
    if wanted("ticks") {
        ticks::run(&rows);
    }
    if wanted("views") {
        views(&rows);
    }
}

fn report(work: &str, ours: f64, peer: &str, theirs: f64) {
    let (ours, theirs) = (ours * 1e9, theirs * 1e9);
    println!("{work:<34} {ours:>12.1} {theirs:>14.1} {:>10.2}  {peer}", theirs / ours);
}

/// Calls `work` with a batch of random ids, new ones each time, and adds up its results.
fn at_random(seed: u64, mut work: impl FnMut(u32) -> u32) -> impl FnMut() -> u32 {
    let mut rng = Rng::with_seed(seed);
    move || (0..BATCH).fold(0, |total: u32, _| total.wrapping_add(work(rng.u32(..ROWS))))
}

/// Checks that two kinds of work on a row agree, and times them. Each gets its own ids, so that
/// neither finds rows that the other has brought into the cache.
fn per_row(
    work: &str,
    mut ours: impl FnMut(u32) -> u32,
    peer: &str,
    mut theirs: impl FnMut(u32) -> u32,
) {
    let seed = work.bytes().chain(peer.bytes()).map(u64::from).sum::<u64>() * 3;
    let sample = |work: &mut dyn FnMut(u32) -> u32| at_random(seed, work)();
    assert_eq!(sample(&mut ours), sample(&mut theirs), "{work}");
    let mut both = [contender(at_random(seed + 1, ours)), contender(at_random(seed + 2, theirs))];
    let times = race(ROUNDS, &mut both);
    report(work, times[0] / f64::from(BATCH), peer, times[1] / f64::from(BATCH));
}

fn lookups<S: BuildHasher + Default>(table: &Table<Product, u32>, peer: &str) {
    let stock = |found: Option<&Product>| found.unwrap().stock;
    let by_id: HashMap<_, _, S> = table.iter().map(|row| (row.id, row.clone())).collect();
    let get = |id| stock(by_id.get(&id));
    per_row("get", |id| stock(table.get(&id)), peer, get);
    let query = |id| stock(table.lazy_query().filter(Product::id().eq(id)).first());
    per_row("query by key", query, peer, get);

    let by_code: HashMap<_, _, S> = by_id.into_values().map(|row| (row.barcode, row)).collect();
    let query = |id| stock(table.lazy_query().filter(Product::barcode().eq(barcode(id))).first());
    per_row("query by unique index", query, peer, |id| stock(by_code.get(&barcode(id))));
}

fn reads(rows: &[Product]) {
    let mut table = Table::new(Product::id())
        .unique_index(Product::barcode())
        .index(Product::category())
        .ordered_index(Product::price());
    table.insert_all(rows.iter().cloned()).unwrap();
    lookups::<std::hash::RandomState>(&table, "HashMap::get");
    lookups::<foldhash::fast::RandomState>(&table, "HashMap::get with foldhash");

    macro_rules! against_scan {
        ($work:literal, |$rng:pat_param| $($steps:tt)*) => {
            let (mut first, mut second) = (Rng::with_seed(1), Rng::with_seed(1));
            let mut ours = || {
                let $rng = &mut first;
                table.lazy_query().$($steps)*
            };
            let mut scan = || {
                let $rng = &mut second;
                rows.lazy_query().$($steps)*
            };
            assert_eq!(ours(), scan(), $work);
            let times = race(ROUNDS, &mut [contender(ours), contender(scan)]);
            report($work, times[0], "the query on a Vec", times[1]);
        };
    }
    let prices = rows.lazy_query().order_by(Product::price()).select(Product::price()).all();
    let range_of = |rows: usize, rng: &mut Rng| {
        let low = rng.usize(..prices.len() - rows);
        Product::price().between(prices[low], prices[low + rows - 1])
    };
    against_scan!("range of 100 rows", |rng| filter(range_of(100, rng)).all());
    against_scan!("range of 25,000 rows", |rng| filter(range_of(25_000, rng)).all());
    against_scan!("range of 100,000 rows", |rng| filter(range_of(100_000, rng)).all());
    against_scan!("one of 50 categories", |_| filter(Product::category().eq("Category 7")).all());
    against_scan!("top 10 by price", |_| order_by(Product::price().desc()).limit(10).all());
    against_scan!("no index fits", |_| filter(Product::stock().lt(50)).sum(Product::price()));
}

fn writes(rows: &[Product]) {
    const PEER: &str = "multi_index_map";
    let empty = || {
        Table::new(Product::id())
            .unique_index(Product::barcode())
            .index(Product::category())
            .ordered_index(Product::cents())
    };
    // Filling is too slow to repeat often, and must not count cloning or dropping the rows.
    let time = |fill: &mut dyn FnMut(Vec<Product>)| {
        let rows = rows.to_vec();
        let start = Instant::now();
        fill(rows);
        start.elapsed().as_secs_f64() / f64::from(ROWS)
    };
    let (mut table, mut map) = (empty(), MultiIndexProductMap::default());
    let mut samples = [[0.0; 3]; 3];
    for sample in &mut samples {
        let mut batched = empty();
        (table, map) = (empty(), MultiIndexProductMap::default());
        *sample = [
            time(&mut |rows| rows.into_iter().for_each(|row| table.insert(row).unwrap())),
            time(&mut |rows| _ = batched.insert_all(rows).unwrap()),
            time(&mut |rows| rows.into_iter().for_each(|row| _ = map.insert(row))),
        ];
        assert!(table.iter().eq(map.iter().map(|(_, row)| row)) && table.iter().eq(&batched));
    }
    let median =
        |of: usize| samples.query().agg(median(computed(|times: &[f64; 3]| times[of]))).unwrap();
    report("insert", median(0), PEER, median(2));
    report("insert_all", median(1), PEER, median(2));

    // Each kind of update has rows of its own to be checked on, before any is timed.
    let mut checked = 0..ROWS;
    macro_rules! updates {
        ($($kind:literal: $field:ident => $change:expr;)*) => {
            $(for id in checked.by_ref().take(100) {
                table.update(&id, |row| $change(&mut row.$field)).unwrap();
                table.update_field(&id, Product::$field(), $change).unwrap();
                map.modify_by_id(&id, |row| $change(&mut row.$field));
                assert_eq!(table.get(&id), map.modify_by_id(&id, |row| $change(&mut row.$field)));
            })*
            $(
                let peer = "multi_index_map, modify_by_id";
                let mut modify =
                    |id| map.modify_by_id(&id, |row| $change(&mut row.$field)).is_some().into();
                let whole = |id| table.update(&id, |row| $change(&mut row.$field)).unwrap().into();
                per_row(concat!("update, ", $kind), whole, peer, &mut modify);
                let field = |id| table.update_field(&id, Product::$field(), $change).unwrap().into();
                per_row(concat!("update_field, ", $kind), field, peer, &mut modify);
            )*
        };
    }
    let recategorize = |category: &mut String| {
        let next = b'0' + (category.pop().unwrap() as u8 - b'0' + 1) % 10;
        category.push(next.into());
    };
    updates! {
        "ordered field": cents => |cents: &mut u64| *cents = (*cents + 7919) % 100_000;
        "hashed field": category => recategorize;
        "unique field": barcode => |barcode: &mut u64| *barcode = !*barcode;
        "no indexed field": stock => |stock: &mut u32| *stock += 1;
    }
    per_row(
        "update_field, no indexed field",
        |id| u32::from(table.update_field(&id, Product::stock(), |stock| *stock += 1).unwrap()),
        "multi_index_map, update_by_id",
        |id| u32::from(map.update_by_id(&id, |_, _, stock| *stock += 1).is_some()),
    );
}

fn views(rows: &[Product]) {
    let mut table = Table::new(Product::id());
    table.insert_all(rows.iter().cloned()).unwrap();
    let mut rng = Rng::with_seed(3);
    let mut write = |table: &mut Table<Product, u32>| {
        table.update(&rng.u32(..ROWS), |row| row.price = rng.f64() * 1000.0).unwrap();
    };
    let mut against_query = |work: &str,
                             table: &mut Table<Product, u32>,
                             read: &dyn Fn(&Table<Product, u32>) -> usize,
                             recompute: &dyn Fn() -> usize| {
        // The first write frees the view before this one.
        write(table);
        let write_and_read = || {
            write(table);
            read(table)
        };
        let times = race(ROUNDS, &mut [contender(write_and_read), contender(recompute)]);
        report(work, times[0], "the query on a Vec", times[1]);
    };

    let (in_stock, price) = (Product::stock().gt(10), Product::price());
    let totals = (count(), sum(price), avg(price), min(price), max(price));
    let view = table.live().filter(in_stock).group_by(Product::category()).agg(totals);
    let recompute = || rows.lazy_query().filter(in_stock).group_by(Product::category()).agg(totals);
    for (category, (n, total, _, least, most)) in recompute() {
        let live = view.get(&table, &category).unwrap();
        assert_eq!((live.0, live.3, live.4), (n, least, most));
        assert!((live.1 / total - 1.0).abs() < 1e-12);
    }
    let groups = || recompute().all().len();
    let one = |table: &_| view.get(table, "Category 7").unwrap().0;
    against_query("write, read 1 group", &mut table, &one, &groups);
    against_query("write, read 50 groups", &mut table, &|table| view.all(table).len(), &groups);
    drop(view);

    let cheap = price.lt(0.1);
    let view = table.live().filter(cheap).rows();
    assert_eq!(view.all(&table), table.lazy_query().filter(cheap).all());
    let recompute = || rows.lazy_query().filter(cheap).all().len();
    against_query("write, count 100 rows", &mut table, &|table| view.count(table), &recompute);
    against_query("write, list 100 rows", &mut table, &|table| view.all(table).len(), &recompute);
}
