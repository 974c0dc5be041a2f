use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p ORDER BY p.id WHERE p.id > 1).all();
}
