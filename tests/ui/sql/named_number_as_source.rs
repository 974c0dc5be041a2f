use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products().len();
    let _ = query!(SELECT p.id FROM products p).all();
}
