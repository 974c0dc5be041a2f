//! Each case in this folder, put right.

#![allow(dead_code)]

use keyquery::prelude::*;
use shop::*;

#[derive(Clone, PartialEq)]
struct Line {
    id: u32,
}

fn not_a_table(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT p.id FROM products p);
}

fn median(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT AVG(p.price) FROM products p);
}

fn whole_row_without_clone(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT p.id FROM products p WHERE p.price > 9);
}

fn key_types(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT a.id FROM products a JOIN products b ON a.name = b.name);
}

fn row_without_clone(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT Line { id: p.id } FROM products p);
}
