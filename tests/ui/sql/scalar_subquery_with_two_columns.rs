use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT (SELECT MIN(o.total), MAX(o.total) FROM orders o) FROM products p).all();
}
