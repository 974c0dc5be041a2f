use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.id, p.name FROM products p UNION SELECT o.code FROM orders o).all();
}
