use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!("SELECT p.id FROM products p JOIN orders o ON (product_id = p.id)").all();
}
