use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT LENGTH(p.id) FROM products p).all();
}
