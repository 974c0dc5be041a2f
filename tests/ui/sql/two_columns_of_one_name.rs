use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT a.id, b.id FROM products a, products b).all();
}
