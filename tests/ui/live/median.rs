use keyquery::prelude::*;
use shop::*;

pub fn declare(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT MEDIAN(p.price) FROM products p);
}

fn main() {}
