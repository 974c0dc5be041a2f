use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let _ = query!(SELECT p.id FROM products p UNION SELECT o.note FROM orders o).all();
}
