use keyquery::prelude::*;
use shop::*;

struct Line {
    id: u32,
}

pub fn declare(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT Line { id: p.id } FROM products p);
}

fn main() {}
