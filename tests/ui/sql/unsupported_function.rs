use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT STRFTIME("%Y", p.price) FROM products p).all();
}
