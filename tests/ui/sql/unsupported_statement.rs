use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(DELETE FROM products p WHERE p.id = 1).all();
}
