use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT EXTRACT(YEAR FROM p.id) FROM products p).all();
}
