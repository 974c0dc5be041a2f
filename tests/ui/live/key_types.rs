use keyquery::prelude::*;
use shop::*;

pub fn declare(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT a.id FROM products a JOIN products b ON a.name = b.id);
}

fn main() {}
