use keyquery::prelude::*;
use shop::*;

fn main() {
    let (products, orders) = (products(), orders());
    let rows = query! {
        SELECT p.id FROM products p WHERE p.name IN (SELECT o.code FROM orders o)
    };
    let _ = rows.all();
}
