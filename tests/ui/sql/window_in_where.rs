use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.id FROM products p WHERE RANK() OVER (ORDER BY p.price) = 1).all();
}
