use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT TO_CHAR(p.price, "99") FROM products p).all();
}
