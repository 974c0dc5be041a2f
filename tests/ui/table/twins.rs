//! Each case in this folder, put right.

#![allow(dead_code)]

use keyquery::prelude::*;
use shop::*;

fn write_during_query() {
    let mut table: Table<Product, u32> = Table::new(Product::id());
    for id in table.lazy_query().filter(Product::price().gt(10.0)).select(Product::id()).all() {
        table.remove(&id);
    }
}

fn nullable_key() {
    let _: Table<Product, _> = Table::new(Product::id()).unique_index(Product::rating());
}

fn index_of_unhashable() {
    let _ = Table::<Product, _>::new(Product::id()).index(Product::size());
}

fn live_median() {
    let _ = Table::<Product, _>::new(Product::id()).live().agg(avg(Product::price()));
}
