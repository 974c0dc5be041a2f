use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(PARALLEL SELECT p.id FROM products p).all();
}
