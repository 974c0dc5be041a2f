use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT CASE WHEN p.id > 1 THEN p.name ELSE p.price END FROM products p).all();
}
