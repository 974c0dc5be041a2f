use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT MAX(p.shape) FROM products p).all();
}
