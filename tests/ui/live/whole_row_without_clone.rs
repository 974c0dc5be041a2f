use keyquery::prelude::*;
use shop::*;

fn is_dear(product: &Product) -> bool {
    product.price > 9.0
}

pub fn declare(products: &Table<Product, u32>) {
    let _ = query!(LIVE SELECT p.id FROM products p WHERE is_dear(p));
}

fn main() {}
