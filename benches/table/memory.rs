//! The bytes per row of each kind of index and view. It is apart from the timings because it
//! replaces the allocator.

// Only the rows are used here, not the map that is derived with them.
#[allow(dead_code)]
mod product;

use keyquery::prelude::*;
use product::{Product, ROWS, products};

type Products = Table<Product, u32>;

/// The bytes per row that `work` leaves allocated.
fn bytes_per_row<R>(work: impl FnOnce() -> R) -> f64 {
    let mut kept = None;
    let bytes = allocation_counter::measure(|| kept = Some(work())).bytes_current;
    bytes as f64 / f64::from(ROWS)
}

/// The bytes per row of a table: filled row by row, and in one batch.
fn filled<R>(rows: &[Product], declare: fn(Products) -> (Products, R)) -> [f64; 2] {
    let fills: [fn(&mut Products, &[Product]); 2] = [
        |table, rows| rows.iter().for_each(|row| table.insert(row.clone()).unwrap()),
        |table, rows| _ = table.insert_all(rows.iter().cloned()).unwrap(),
    ];
    fills.map(|fill| {
        bytes_per_row(|| {
            let mut declared = declare(Table::new(Product::id()));
            fill(&mut declared.0, rows);
            declared
        })
    })
}

fn main() {
    let rows = products();
    let report = |name: &str, [single, batch]: [f64; 2], base: [f64; 2]| {
        println!("{name:<44} {:>8.1} {:>10.1}", single - base[0], batch - base[1]);
    };
    println!("{:<44} {:>8} {:>10}", "bytes per row", "insert", "insert_all");
    let bare = filled(&rows, |table| (table, ()));
    report("u32 key and spare slots, beyond a Vec", bare, [bytes_per_row(|| rows.clone()); 2]);

    type Declare = fn(Products) -> (Products, ());
    let indexes: [(&str, Declare); 6] = [
        ("unique_index, u64", |table| (table.unique_index(Product::barcode()), ())),
        ("index, 50 strings", |table| (table.index(Product::category()), ())),
        ("index, all different", |table| (table.index(Product::name()), ())),
        ("ordered_index, f64", |table| (table.ordered_index(Product::price()), ())),
        ("ordered_index, string", |table| (table.ordered_index(Product::name()), ())),
        ("ordered_index, (u32, f64)", |table| {
            (table.ordered_index((Product::stock(), Product::price())), ())
        }),
    ];
    for (name, declare) in indexes {
        report(name, filled(&rows, declare), bare);
    }
    let greatest = |mut table: Products| {
        let view = table.live().group_by(Product::category()).agg(max(Product::price()));
        (table, view)
    };
    report("live max, f64", filled(&rows, greatest), bare);
}
