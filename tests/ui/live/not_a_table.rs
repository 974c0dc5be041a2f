use keyquery::prelude::*;
use shop::*;

pub fn declare(products: &Vec<Product>) {
    let _ = query!(LIVE SELECT p.id FROM products p);
}

fn main() {}
