use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(
        "SELECT name FROM products
         ORDER BY id WHERE price > 1"
    ).all();
}
