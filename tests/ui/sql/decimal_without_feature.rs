use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT CAST(p.id AS DECIMAL) FROM products p).all();
}
