use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT p.price * 2 AS twice FROM products p WHERE twice > 10).all();
}
