use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, n) = (products(), 1);
    let _ = query!("SELECT id FROM products LIMIT n").all();
}
